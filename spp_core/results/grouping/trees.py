"""A fit's trees of groups. Once found they are kept, so that a saved fit shows the same ones."""

from typing import get_args

import numpy as np

from spp_core.groups.finding import Groups, find_groups, so_many
from spp_core.groups.hierarchy import Hierarchy
from spp_core.groups.lineage import forebears
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.posterior.shown import snapshot_at
from spp_core.results.outcome import Outcome
from spp_core.results.patches.numbering import entries
from spp_core.results.shelf import KeptGroups, Numbered
from spp_core.settings import GroupKind


@once
def kept_groups(fit: Outcome) -> KeptGroups:
    if kept := fit._shelf.take():
        return kept
    if fit.patches_only:
        empty = (Hierarchy.of(kind, fit.data, [], 0) for kind in get_args(GroupKind))
        found = Groups(next(empty), next(empty), "communities", "")
    else:
        old = fit.earlier.groups if fit.earlier else {}
        mains = {
            kind: each.mains[each.default, : fit.network.n_nodes] for kind, each in old.items()
        }
        found = find_groups(fit.final, mains)
    trees = {tree.kind: Numbered(tree, _numbers(fit, tree)) for tree in found[:2]}
    kept = KeptGroups(found.leading, found.reason, trees, {})
    fit._shelf.put(kept)
    return kept


@once
def exactly(fit: Outcome, kind: GroupKind, count: int) -> Numbered:
    """One level of `count` groups, or as near as can be. They are numbered afresh."""
    kept = kept_groups(fit)
    if (kind, count) not in kept.asked:
        tree = so_many(fit.final, kept.trees[kind].tree, count)
        kept.asked[kind, count] = Numbered(tree, np.arange(len(tree)) + 1)
    return kept.asked[kind, count]


def _numbers(fit: Outcome, tree: Hierarchy) -> Array:
    """An update's groups keep theirs, so there may be gaps."""
    listed, inherited = entries(fit.final, tree, snapshot_at(fit.final)), np.zeros(len(tree), int)
    if old := fit.earlier and fit.earlier.groups[tree.kind]:
        heirs = forebears(tree, old.mains, old.default, fit.earlier.new_nodes)
        inherited = np.append(old.numbers, 0)[heirs]
    return listed.numbered(inherited, old.used if old else inherited)[listed.of_group]
