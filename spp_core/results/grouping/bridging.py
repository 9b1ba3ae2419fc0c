"""Who bridges the groups: the nodes whose links go to several of them."""

from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, Field
from scipy import sparse

from spp_core.groups.partitions import indicator, strongest
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.results.grouping import node_table
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.records import PatchTag, Side

MOST_GROUPS = 8


class Reached(PatchTag):
    """A group that a node has links with."""

    links: int
    share: float = Field(description="Of the node's `links`.")


class BridgingNode(BaseModel):
    node: str
    side: Side
    community: PatchTag | None = Field(description="Its own main group, if it has one.")
    links: int = Field(description="Its links, either way, with nodes that have a group.")
    across: int = Field(description="Those that are not with the first of its `groups`.")
    n_groups: int = Field(description="How many groups it has links with.")
    groups: list[Reached] = Field(description=f"The {MOST_GROUPS} with the most of its links.")


class _Spread(NamedTuple):
    table: sparse.csr_array
    """[node, group]: the node's links with the group's main members."""
    links: Array
    across: Array


def ranked(grouping: Grouping, level: int) -> Array:
    """By their links across, times the share that those are of their links.

    The count alone would favour any hub with a few stray links, and the share alone any node
    with just two links.
    """
    _, links, across = _spread(grouping, level)
    nodes = np.flatnonzero(across)
    return nodes[np.lexsort((-links[nodes], -(across[nodes] ** 2) / links[nodes]))]


def records(grouping: Grouping, nodes: Array, level: int) -> list[BridgingNode]:
    table, links, across = _spread(grouping, level)
    names, main = node_table.names(grouping.fit), grouping.tree.main(level)
    shift, found = grouping.tree.column_shift, []
    for node in nodes.tolist():
        row = slice(*table.indptr[node : node + 2])
        groups, counts = table.indices[row], table.data[row]
        first = np.lexsort((groups, groups != main[node], -counts))[:MOST_GROUPS]
        found.append(
            BridgingNode(
                node=names[node],
                side="row" if node < shift else "column" if shift else "both",
                community=grouping.tag(main[node]) if main[node] >= 0 else None,
                links=links[node],
                across=across[node],
                n_groups=len(groups),
                groups=[
                    Reached(**dict(grouping.tag(group)), links=count, share=count / links[node])
                    for group, count in zip(groups[first], counts[first], strict=True)
                ],
            )
        )
    return found


@once
def _spread(grouping: Grouping, level: int) -> _Spread:
    network, tree = grouping.fit.network, grouping.tree
    ends = network.links.rows, network.links.columns + tree.column_shift
    linked = sparse.csr_array((np.ones(len(ends[0])), ends), (network.n_nodes,) * 2)
    table = (linked + linked.T) @ indicator(tree.main(level), len(tree))
    links = table.sum(axis=1)
    return _Spread(table, links, links - strongest(table)[0])
