"""An old fit's communities and given names, in terms of the new network's nodes."""

from typing import get_args

import numpy as np

from spp_core.data.network import Network
from spp_core.numerics.arrays import Array, find
from spp_core.results.earlier import Earlier, OldGroups
from spp_core.results.grouping.grouping import Grouping, grouping_of
from spp_core.results.outcome import GivenName, Outcome
from spp_core.results.patches.catalogue import Catalogue
from spp_core.running.updating.mapping import Mapping
from spp_core.settings import GroupKind


def earlier_of(old: Outcome, network: Network, mapping: Mapping) -> Earlier:
    nodes, names = mapping.rows, old.network.rows.names
    if network.kind == "bipartite":
        columns = np.where(mapping.columns >= 0, mapping.columns + network.shape[0], -1)
        nodes, names = np.append(nodes, columns), names + old.network.columns.names
    gone = nodes < 0

    def remembered(grouping: Grouping) -> OldGroups:
        tree, numbers = grouping.tree, grouping.numbers[:-1]
        mains = np.full((len(tree.mains), network.n_nodes + gone.sum()), -1, np.int32)
        mains[:, np.where(gone, network.n_nodes + gone.cumsum() - 1, nodes)] = tree.mains
        used = np.union1d(numbers, grouping.old.used if grouping.old else numbers)
        titles = [grouping.name(group) for group in range(len(tree))]
        return OldGroups(mains, numbers, used, tree.default, titles, grouping.colors)

    links = network.links.codes(network.shape[1])
    common = int(np.count_nonzero(find(links, mapping.codes(old.network.links, network)) >= 0))
    return Earlier(
        title=old.title,
        groups={kind: remembered(grouping_of(old, kind)) for kind in get_args(GroupKind)},
        new_nodes=np.setdiff1d(np.arange(network.n_nodes), nodes),
        gone_nodes=[names[node] for node in np.flatnonzero(gone)],
        new_links=network.n_links - common,
        gone_links=old.network.n_links - common,
    )


def names_of(old: Outcome, mapping: Mapping) -> tuple[GivenName, ...]:
    def moved(nodes: tuple[int, ...], known: Array) -> tuple[int, ...]:
        return tuple(node for node in known[list(nodes)].tolist() if node >= 0)

    return tuple(
        given._replace(
            rank=int(catalogue.numbers[entry]),
            rows=moved(given.rows, mapping.rows),
            columns=moved(given.columns, mapping.columns),
        )
        for catalogue in (Catalogue(grouping_of(old, kind)) for kind in get_args(GroupKind))
        for entry, given in catalogue.given.items()
    )
