"""`spp export`, and the flags that choose a level of groups."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spp_core.settings import GroupingChoice

if TYPE_CHECKING:
    from spp_core.results.fit import Fit

LevelFlag = Annotated[
    int | None,
    typer.Option(min=1, help="The level of the leading groups to list, from 1, the coarsest."),
]
GroupsFlag = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="List N of the leading groups.")
]


def _limit_flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Which links to list")


FromFlag = Annotated[
    str | None, _limit_flag("LABEL", "Only from nodes with this label, such as type=drug.")
]
ToFlag = Annotated[str | None, _limit_flag("LABEL", "Only to nodes with this label.")]
LayerFlag = Annotated[str | None, _limit_flag("NAME", "Only in this layer, with --values layer.")]
WithinFlag = Annotated[
    str | None, _limit_flag("NAME", "Only between nodes that are alike in this attribute.")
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
    grouping: Annotated[
        GroupingChoice, typer.Option(help="Which groups lead. With auto, those of the fit.")
    ] = "auto",
    file: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this file, such as network.gexf.")
    ] = None,
    per_node: Annotated[
        int | None, typer.Option(metavar="K", help="Also write K suggestions for every node.")
    ] = None,
    from_label: FromFlag = None,
    to_label: ToFlag = None,
    within: WithinFlag = None,
    layer: LayerFlag = None,
) -> None:
    """Write a saved fit's files again, at any level of groups, without fitting again."""
    from spp_core.results.fit import load

    result, folder = load(saved), out or (saved if saved.is_dir() else saved.parent)
    wanted = {
        "per_node": per_node,
        "from_label": from_label,
        "to_label": to_label,
        "within": within,
        "layer": layer,
    }
    lines = exported(result, folder, file or [], grouping, level, groups, **wanted)
    print(*lines, f"The results are in {folder}.", sep="\n")


def exported(
    result: "Fit",
    folder: Path,
    names: list[str],
    grouping: GroupingChoice,
    level: int | None,
    groups: int | None,
    **wanted: Any,
) -> list[str]:
    """Writes the files, and returns what to say of the groups in them."""
    from spp_core.results.grouping.view import view_of

    result.export(folder, *names, level=level, groups=groups, grouping=grouping, **wanted)
    view = view_of(result, grouping, level, groups)
    (communities, at, _), tree = view.of("communities"), view.grouping.tree
    lines = [f"Patches: {result.n_patches}. Communities: {len(communities.tree.at(at))}."]
    if at and (unplaced := communities.tree.unplaced(at)):
        lines[0] += f" Nodes in none: {unplaced}."
    if roles := len(view.of("roles").listed):
        lines[0] += f" Roles: {roles}."
    lines += [result.summary().grouping_reason] * (grouping == "auto")
    if weak := view.level and view.grouping.levels()[view.level - 1].n_weak:
        lines.append(
            f"Weak, as other chains often group them otherwise: {view.grouping.counted(weak)}."
        )
    if tree.n_levels > 1:
        counts = ", ".join(str(each.n_communities) for each in view.grouping.levels())
        lines.append(
            f"That is level {view.level}; the levels have {counts} {tree.kind}. "
            "For another, run spp export with --level or --groups."
        )
    return lines
