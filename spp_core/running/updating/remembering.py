"""An old fit's communities and given names, in terms of the new network's nodes."""

import numpy as np

from spp_core.data.network import Network
from spp_core.numerics.arrays import Array, find
from spp_core.results.earlier import Earlier
from spp_core.results.grouping.grouping import communities_of
from spp_core.results.outcome import GivenName, Outcome
from spp_core.results.patches.catalogue import Catalogue
from spp_core.running.updating.mapping import Mapping


def earlier_of(old: Outcome, network: Network, mapping: Mapping) -> Earlier:
    grouping = communities_of(old)
    tree, numbers = grouping.tree, grouping.numbers[:-1]
    nodes, names = mapping.rows, old.network.rows.names
    if network.kind == "bipartite":
        columns = np.where(mapping.columns >= 0, mapping.columns + network.shape[0], -1)
        nodes, names = np.append(nodes, columns), names + old.network.columns.names
    gone = nodes < 0
    mains = np.full((len(tree.mains), network.n_nodes + gone.sum()), -1, np.int32)
    mains[:, np.where(gone, network.n_nodes + gone.cumsum() - 1, nodes)] = tree.mains
    links = network.links.codes(network.shape[1])
    common = int(np.count_nonzero(find(links, mapping.codes(old.network.links, network)) >= 0))
    return Earlier(
        title=old.title,
        mains=mains,
        default=tree.default,
        numbers=numbers,
        names=[grouping.name(group) for group in range(len(tree))],
        colors=grouping.colors,
        used=np.union1d(numbers, old.earlier.used if old.earlier else numbers),
        new_nodes=np.setdiff1d(np.arange(network.n_nodes), nodes),
        gone_nodes=[names[node] for node in np.flatnonzero(gone)],
        new_links=network.n_links - common,
        gone_links=old.network.n_links - common,
    )


def names_of(old: Outcome, mapping: Mapping) -> tuple[GivenName, ...]:
    def moved(nodes: tuple[int, ...], known: Array) -> tuple[int, ...]:
        return tuple(node for node in known[list(nodes)].tolist() if node >= 0)

    catalogue = Catalogue(old)
    return tuple(
        GivenName(
            given.name,
            int(catalogue.numbers[entry]),
            moved(given.rows, mapping.rows),
            moved(given.columns, mapping.columns),
        )
        for entry, given in catalogue.given.items()
    )
