"""How the roles of one level link to each other."""

import numpy as np
from scipy import sparse

from spp_core.groups.partitions import indicator
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.memo import once
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.records import Role, RoleLink, Side

STRONG_SHARE = 0.1
"""A tie between groups is strong if it has this share of either group's links, and is dense."""


@once
def role_links(grouping: Grouping, level: int) -> list[RoleLink]:
    """Between main members, the most links first. An undirected pair of groups stands once."""
    data, main = grouping.fit.final.data, grouping.tree.main(level)
    member, shift = indicator(main), data.column_shift
    numbers, undirected = grouping.numbers, data.kind == "undirected"

    def table(pairs: Pairs) -> sparse.csr_array:
        cells, shape = (pairs.rows, pairs.columns + shift), (data.n_nodes,) * 2
        counts = member.T @ sparse.csr_array((np.ones(pairs.size), cells), shape) @ member
        return (sparse.triu(counts) + sparse.tril(counts, -1).T if undirected else counts).tocsr()

    links = table(data.links).tocoo()
    if links.nnz == 0:
        return []
    first, second = links.coords
    rows, columns = member[: data.shape[0]].sum(axis=0), member[shift:].sum(axis=0)
    same = (first == second) & (data.kind != "bipartite")
    pairs = rows[first] * (columns[second] - same) / (1 + (same & undirected))
    density = links.data / (pairs - table(data.masked)[first, second])
    sent, received = links.sum(axis=1), links.sum(axis=0)
    if undirected:
        sent = received = sent + received - links.diagonal()
    share = links.data / np.minimum(sent[first], received[second])
    strong = (share >= STRONG_SHARE) & (density > data.density)
    return [
        RoleLink(
            from_role=numbers[first[at]],
            to_role=numbers[second[at]],
            links=links.data[at],
            density=density[at],
            lift=density[at] / data.density,
            strong=strong[at],
        )
        for at in np.lexsort((second, first, -links.data))
    ]


def roles(grouping: Grouping, which: Array, level: int, most_members: int | None) -> list[Role]:
    """`which` are their indices in the tree."""
    network, shift, found = grouping.fit.network, grouping.tree.column_shift, []
    links = role_links(grouping, level)
    for index, group in zip(which.tolist(), grouping.records(which, most_members), strict=True):
        is_row = grouping.tree.nodes(index)[0] < shift
        side: Side = "row" if is_row else "column" if shift else "both"
        heading = (network.rows if is_row else network.columns).heading
        ties = ties_of(group.rank, links)
        found.append(Role(**dict(group), side=side, heading=heading, ties=ties))
    return found


def ties_of(role: int, links: list[RoleLink]) -> list[RoleLink]:
    """A role with few links has no strong tie, yet still has others that it links to most."""
    own = [link for link in links if role in (link.from_role, link.to_role)]
    return [link for link in own if link.strong] or own[:1]
