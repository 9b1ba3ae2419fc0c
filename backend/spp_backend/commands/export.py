"""`spp export`, and the flags that choose a level of communities."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from spp_core.results.fit import Fit

LevelFlag = Annotated[
    int | None, typer.Option(min=1, help="The level of communities to list, from 1, the coarsest.")
]
GroupsFlag = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="List the level with about N communities.")
]


def export(
    saved: Annotated[
        Path, typer.Argument(metavar="DIR", help="What `spp fit` wrote, or a fit.npz.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Another folder to write to.")
    ] = None,
    level: LevelFlag = None,
    groups: GroupsFlag = None,
    file: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this file, such as network.gexf.")
    ] = None,
) -> None:
    """Write a saved fit's files again, at any level of communities, without fitting again."""
    from spp_core.results.fit import load

    result, folder = load(saved), out or (saved if saved.is_dir() else saved.parent)
    result.export(folder, *file or (), level=level, groups=groups)
    print(*community_lines(result, level, groups), f"The results are in {folder}.", sep="\n")


def community_lines(result: "Fit", level: int | None, groups: int | None) -> list[str]:
    from spp_core.results.grouping.grouping import communities_of

    grouping = communities_of(result)
    facts = grouping.level_facts(grouping.level_of(level, groups))
    lines = [f"Patches: {result.n_patches}. Communities: {facts['n_communities']}."]
    if facts["level"] and facts["n_unplaced"]:
        lines[0] += f" Nodes in none: {facts['n_unplaced']}."
    if len(facts["levels"]) > 1:
        counts = ", ".join(str(level.n_communities) for level in facts["levels"])
        lines.append(
            f"That is level {facts['level']}; the levels have {counts} communities. "
            "For another, run spp export with --level or --groups."
        )
    return lines
