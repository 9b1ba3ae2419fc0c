"""A drawing with its names and colours, as the page and the figure both show it."""

import numpy as np
from pydantic import BaseModel, Field

from spp_core.numerics.arrays import Array, Pairs, find
from spp_core.results.drawing.dots import Dots, dots_of
from spp_core.results.grouping import node_table
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.outcome import Outcome
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures.raster import ink_of
from spp_core.results.records import PatchTag
from spp_core.values.family import Amounts

_LEADER_BONUS = 3
"""A community's best-linked node is named as if it had this many times its links."""


class Scene(BaseModel):
    """The lists from `names` to `main` have one item a dot, the largest first."""

    of_communities: bool = Field(description="Each dot is a community, which can be opened.")
    opened: list[PatchTag] = Field(description="The community shown, after those that it lies in.")
    communities: list[PatchTag] = Field(description="Those of the dots, the largest first.")
    names: list[str]
    x: list[float] = Field(description="From -0.5 to 0.5.")
    y: list[float]
    radius: list[float]
    size: list[int] = Field(description="A node's links, or a community's members.")
    main: list[int] = Field(description="A place in `communities`, or -1.")
    others: dict[int, list[int]] = Field(description="By dot: the further communities of a node.")
    columns: list[int] = Field(description="The dots of a bipartite network's second set.")
    naming: list[int] = Field(description="All dots, in the order in which they deserve a name.")
    sources: list[int] = Field(description="For each line, its first dot.")
    targets: list[int]
    strengths: list[float] = Field(
        default=[],
        description="With counts or weights, for each line: up to 1, and below 0 if negative.",
    )
    dots_left_out: int
    lines_left_out: int


def scene(grouping: Grouping, level: int, opened: int | None = None) -> Scene:
    """`opened` is a community's rank. Its members take the colours of its parts, if it has any."""
    tree = grouping.tree
    index = None if opened is None else grouping.numbered(opened)
    dots = dots_of(grouping, level, index)
    if index is not None:
        level = int(tree.last[index]) + bool(len(tree.children(index)))
    main = dots.items if dots.are_communities else tree.main(level)[dots.items]
    others = {} if dots.are_communities else _others(grouping, level, dots.items, main)
    used = np.union1d(main[main >= 0], [at for found in others.values() for at in found])
    used = used.astype(int)[np.argsort(-tree.sizes[used.astype(int)], kind="stable")]
    place = np.full(len(tree) + 1, -1)
    place[used] = np.arange(len(used))
    tags = [grouping.tag(community) for community in used.tolist()]
    if dots.are_communities:
        names, columns = [tags[at].name for at in place[main]], np.empty(0, int)
    else:
        every, shift = node_table.names(grouping.fit), grouping.fit.data.column_shift
        names = [every[node] for node in dots.items.tolist()]
        columns = np.flatnonzero((dots.items >= shift) & (shift > 0))
    return Scene(
        of_communities=dots.are_communities,
        opened=[grouping.tag(community) for community in _lineage(grouping, index)],
        communities=tags,
        names=names,
        x=dots.places.real.round(5).tolist(),
        y=dots.places.imag.round(5).tolist(),
        radius=dots.radii.round(6).tolist(),
        size=dots.sizes.tolist(),
        main=place[main].tolist(),
        others={dot: place[found].tolist() for dot, found in others.items()},
        columns=columns.tolist(),
        naming=_naming(dots, main).tolist(),
        sources=dots.lines[0].tolist(),
        targets=dots.lines[1].tolist(),
        strengths=_strengths(grouping.fit, dots).round(2).tolist(),
        dots_left_out=dots.dots_left_out,
        lines_left_out=dots.lines_left_out,
    )


def member_dots(grouping: Grouping, rank: int, level: int, opened: int | None = None) -> list[int]:
    """The dots of a scene that hold members of a community or patch."""
    tree, seated = (
        grouping.tree,
        Catalogue(grouping).seats(Catalogue(grouping).entry_numbered(rank)),
    )
    dots = dots_of(grouping, level, None if opened is None else grouping.numbered(opened))
    nodes = seated.nodes + grouping.fit.data.column_shift * (seated.sides == "column")
    if not dots.are_communities:
        return list(np.flatnonzero(np.isin(dots.items, nodes)).tolist())
    held = np.asarray(tree.members[dots.items][:, nodes].astype(bool).sum(axis=1))
    # A few shared members do not make a community part of the selection.
    return list(np.flatnonzero(4 * held >= np.minimum(dots.sizes, max(len(nodes), 1))).tolist())


def _strengths(fit: Outcome, dots: Dots) -> Array:
    if dots.are_communities or not isinstance(ink := ink_of(fit), Amounts):
        return np.empty(0)
    sources, targets = dots.items[dots.lines]
    lines = Pairs(sources, targets - fit.data.column_shift)
    shades = ink.shades[find(fit.data.codes_of(ink.links), fit.data.codes_of(lines))]
    return np.asarray(np.copysign(abs(shades).clip(0.01), shades))


def _others(grouping: Grouping, level: int, nodes: Array, main: Array) -> dict[int, list[int]]:
    members = grouping.tree.by_node(level)[nodes].tocoo()
    found: dict[int, list[int]] = {}
    for at in np.flatnonzero(members.col != main[members.row]):
        found.setdefault(int(members.row[at]), []).append(int(members.col[at]))
    return found


def _lineage(grouping: Grouping, community: int | None) -> list[int]:
    if community is None or community < 0:
        return []
    return [*_lineage(grouping, int(grouping.tree.parent[community])), community]


def _naming(dots: Dots, main: Array) -> Array:
    worth = dots.sizes.astype(float)
    communities, leaders = np.unique(main, return_index=True)
    worth[leaders[communities >= 0]] *= _LEADER_BONUS
    return np.argsort(-worth, kind="stable")
