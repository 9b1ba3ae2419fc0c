import numpy as np
import pytest

from spp_core.groups import locality
from spp_core.groups.communities import find_communities
from spp_core.groups.ties import mean_weights
from tests.networks import planted_groups
from tests.spp_core.results.fits import fit_of


@pytest.mark.parametrize("kind", ["undirected", "directed", "bipartite"])
def test_groups_found_in_the_fitted_order_are_the_same(kind, monkeypatch):
    final, seen = fit_of(planted_groups(kind), chains=2, sweeps=15).final, []

    def find(given, old):
        seen.append(given)
        return find_communities(given, old)

    plain = locality.found_in_order(find, final, None)
    monkeypatch.setattr(locality, "HUGE", 0)
    ordered = locality.found_in_order(find, final, None)
    assert seen[0] is final and not np.array_equal(seen[1].data.links, final.data.links)
    assert np.allclose(*(np.sort(mean_weights(each)) for each in seen))
    assert members(ordered) == members(plain) and len(members(plain)) > 1
    main = ordered.main(ordered.default)
    assert ordered.members[main, np.arange(len(main))].all()


def members(tree):
    return {tuple(tree.nodes(group)) for group in tree.at(tree.default)}
