"""The tree of a fit's communities."""

from spp_core.groups.hierarchy import Hierarchy, find_communities
from spp_core.posterior.memo import once
from spp_core.results.outcome import Outcome


@once
def community_tree(fit: Outcome) -> Hierarchy:
    if fit.patches_only:
        return Hierarchy.empty(fit.data)
    old = fit.earlier.mains[fit.earlier.default, : fit.network.n_nodes] if fit.earlier else None
    return find_communities(fit.final, old)
