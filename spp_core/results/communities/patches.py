"""Patches and communities as records. Each is made only when asked for."""

from functools import cached_property
from typing import Any

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.results.communities.blocks import fitted_blocks, inner_links
from spp_core.results.communities.colors import community_colors, plain_color
from spp_core.results.communities.hierarchy import hierarchy
from spp_core.results.communities.layout import LEAST_LIKENESS, covering, layout
from spp_core.results.communities.matching import roles
from spp_core.results.communities.naming import community_names, patch_name
from spp_core.results.communities.numbering import entries, numbers
from spp_core.results.communities.renaming import given_names
from spp_core.results.outcome import Outcome
from spp_core.results.records import Patch, PatchTag
from spp_core.results.shown import snapshot_at

MOST_FIRST_SHOWN = 12
NOTABLE_SHARE = 0.03
"""A patch with this share of the links would be missed in the picture, even a diffuse one."""


class Catalogue:
    """The entries of one snapshot, under the names that the fit has now."""

    def __init__(self, fit: Outcome, sweep: int | None = None) -> None:
        self.fit, self.sweep = fit, snapshot_at(fit, sweep)
        self.tree, self.layout = hierarchy(fit), layout(fit, self.sweep)
        self.roles, self.entries = roles(fit, self.sweep), entries(fit, self.sweep)
        self.numbers, self.given = numbers(fit, self.sweep), given_names(fit, self.sweep)

    def listed(self, level: int | None = None) -> Array:
        """By number: every patch; and, but for a replay, each community of this level."""
        shown = self.entries.patch >= 0
        if self.sweep == snapshot_at(self.fit):
            at = self.tree.at(self.tree.default if level is None else level)
            shown[self.entries.of_community[at]] = True
        found = np.flatnonzero(shown)
        return np.asarray(found[np.argsort(self.numbers[found])])

    def featured(self, level: int | None = None) -> Array:
        """For each entry: whether it is a community of this level, or a featured bridge."""
        featured = np.append(self.roles.bridges, False)[self.entries.patch]
        at = self.tree.at(self.tree.default if level is None else level)
        featured[self.entries.of_community[at]] = True
        return np.asarray(featured)

    def is_bridge(self, entry: Array | int) -> Array:
        return np.asarray(self._bridging[entry])

    @cached_property
    def _bridging(self) -> Array:
        return np.asarray(
            np.append(self.layout.likeness < LEAST_LIKENESS, False)[self.entries.patch]
        )

    def first_shown(self) -> int:
        """How many show until the user asks for a number: to the last that matters, or a dozen."""
        notable = (self.layout.share >= NOTABLE_SHARE) & (self.roles.repeats < 0)
        matter = (self.featured() | np.append(notable, False)[self.entries.patch])[self.listed()]
        return min(
            int(np.flatnonzero(matter)[-1]) + 1 if matter.any() else len(matter), MOST_FIRST_SHOWN
        )

    def name(self, entry: int) -> str:
        if entry in self.given:
            return self.given[entry].name
        if (community := self.entries.community[entry]) >= 0:
            return community_names(self.fit)[community]
        return patch_name(self.fit, self.sweep, self.entries.patch[entry])

    def tag(self, entry: int) -> PatchTag:
        return PatchTag(**self._tag_fields(entry))

    def _tag_fields(self, entry: int) -> dict[str, Any]:
        kind = "bridge" if self._bridging[entry] else "community"
        rank = int(self.numbers[entry])
        return {"rank": rank, "name": self.name(entry), "type": kind, "color": self.color(entry)}

    def color(self, entry: int) -> str:
        if (community := self.entries.community[entry]) >= 0:
            return community_colors(self.fit)[community]
        return plain_color(self.fit, int(self.numbers[entry]))

    def community_tag(self, community: int) -> PatchTag:
        return self.tag(self.entries.of_community[community])

    def tags_over(self, row: int, column: int) -> list[PatchTag]:
        """The patches over the cell at these positions, highest rate first."""
        over = covering(self.fit, self.layout, row, column)
        return [self.tag(entry) for entry in self.entries.of_patch[over]]

    def patches(self, which: Array, level: int | None = None) -> list[Patch]:
        featured = self.featured(level)
        return [self._patch(entry, bool(featured[entry])) for entry in which.tolist()]

    def _patch(self, entry: int, featured: bool) -> Patch:
        """A community's links and density are its members'. Without a patch it has its block."""
        patch, community, found = (
            self.entries.patch[entry],
            self.entries.community[entry],
            self.layout,
        )
        box = found.boxes[patch] if patch >= 0 else fitted_blocks(self.fit, self.sweep)[community]
        top, bottom, left, right = box.tolist()
        if community >= 0:
            links, pairs = (counts[community] for counts in inner_links(self.fit))
        else:
            links, pairs = found.links[patch], found.pairs[patch]
        repeats = self.roles.repeats[patch] if patch >= 0 else -1
        return Patch(
            **self._tag_fields(entry),
            featured=featured,
            variant_of=self.numbers[self.entries.of_community[repeats]] if repeats >= 0 else None,
            renamed=entry in self.given,
            size=len(self.tree.nodes(community)) if community >= 0 else None,
            row_start=top,
            row_end=bottom,
            column_start=left,
            column_end=right,
            n_rows=bottom - top,
            n_columns=right - left,
            rate=found.rates[patch] if patch >= 0 else 0,
            links=links,
            density=links / max(pairs, 1),
            links_explained=found.explained[patch] if patch >= 0 else 0,
            share=found.share[patch] if patch >= 0 else 0,
        )


def patches(fit: Outcome, level: int | None = None) -> list[Patch]:
    catalogue = Catalogue(fit)
    return catalogue.patches(catalogue.listed(level), level)
