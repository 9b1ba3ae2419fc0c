"""Communities and patches with their members, by node name."""

from typing import Any

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.results.communities.blocks import fitted_blocks
from spp_core.results.communities.hierarchy import hierarchy
from spp_core.results.communities.naming import inner_strength
from spp_core.results.communities.numbering import community_numbers
from spp_core.results.communities.patch_members import patch_seats
from spp_core.results.communities.patches import Catalogue
from spp_core.results.communities.seats import Seats
from spp_core.results.communities.ties import column_shift
from spp_core.results.labels import makeup
from spp_core.results.outcome import Outcome
from spp_core.results.records import Box, Community


def communities(fit: Outcome, level: int, most_members: int | None = None) -> list[Community]:
    catalogue = Catalogue(fit)
    listed = catalogue.entries.of_community[catalogue.tree.at(level)]
    return with_members(catalogue, listed, level, most_members)


def with_members(
    catalogue: Catalogue, which: Array, level: int | None = None, most: int | None = None
) -> list[Community]:
    fit, tree, found = catalogue.fit, catalogue.tree, []
    n_children = np.bincount(tree.parent + 1, minlength=len(tree) + 1)[1:]
    for entry, patch in zip(which.tolist(), catalogue.patches(which, level), strict=True):
        seated, community = seats(catalogue, entry), catalogue.entries.community[entry]
        fields: dict[str, Any] = dict(patch) | {
            "size": seated.size,
            "stability": seated.probability.mean() if seated.size else 0,
            "members": seated.take(slice(most)).members(fit),
            "makeup": makeup(fit, *seated.on_axes()),
            "block": Box(**{side: getattr(patch, side) for side in Box.model_fields}),
        }
        if community >= 0:
            fields |= {
                "levels": range(tree.first[community], tree.last[community] + 1),
                "parent": community_numbers(fit)[tree.parent[community]] or None,
                "n_children": n_children[community],
                "block": Box.of(fitted_blocks(fit, catalogue.sweep)[community].tolist()),
            }
        found.append(Community(**fields))
    return found


def seats(catalogue: Catalogue, entry: int) -> Seats:
    if (community := catalogue.entries.community[entry]) >= 0:
        return community_seats(catalogue.fit, community)
    return patch_seats(catalogue.fit, int(catalogue.entries.patch[entry]))


def community_seats(fit: Outcome, community: int) -> Seats:
    tree, shift = hierarchy(fit), column_shift(fit)
    nodes, level = tree.nodes(community), int(tree.first[community])
    probability = tree.members.data[tree.members.indptr[community] :][: len(nodes)]
    main = tree.mains[level, nodes] == community
    centrality = inner_strength(fit, level)[nodes] * main
    sides = np.where(nodes < shift, "row", "column" if shift else "both")
    return Seats.ranked(nodes - shift * (nodes >= shift), sides, probability, centrality, main)
