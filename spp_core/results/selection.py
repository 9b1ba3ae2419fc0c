"""Choose, among a fit's many patches, the strong and distinct ones that a person would list."""

from dataclasses import dataclass

import numpy as np

from spp_core.arrays import Array
from spp_core.results.layout import layout
from spp_core.results.membership import Group, match, witnesses
from spp_core.results.outcome import Outcome, once

LEAST_LIKENESS = 0.5
LEAST_LIFT = 1.5
VARIANT_OVERLAP = 0.5


@dataclass(frozen=True, eq=False)
class Selection:
    is_community: Array
    featured: dict[int, Group]
    """By index, in order of rank."""
    variant_of: dict[int, int]


@once
def selection(fit: Outcome, sweep: int) -> Selection:
    patches = layout(fit, sweep)
    is_community = (patches.likeness >= LEAST_LIKENESS) | (fit.data.kind == "bipartite")
    strong = np.flatnonzero((patches.links >= LEAST_LIFT * patches.expected) & (patches.links > 2))
    matches = match(fit, patches, strong, witnesses(fit, sweep))
    featured = {
        int(index): matches.group(place, has_one_list(fit, is_community[index]))
        for place, index in enumerate(strong)
    }
    return Selection(is_community, featured, {})


def has_one_list(fit: Outcome, is_community: bool) -> bool:
    return bool(is_community) and fit.data.kind != "bipartite"


@once
def group_of(fit: Outcome, sweep: int, index: int) -> Group:
    chosen = selection(fit, sweep)
    if index in chosen.featured:
        return chosen.featured[index]
    matches = match(fit, layout(fit, sweep), np.array([index]), witnesses(fit, sweep))
    return matches.group(0, has_one_list(fit, chosen.is_community[index]))
