"""Patches and communities as one numbered list, which is how the files and routes give them.

A community and a patch are different things everywhere else. Only here does a community borrow the
rectangle of the patch that stands for it, or get a row of rate 0.
"""

from functools import cached_property
from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.posterior.patch_table import LEAST_LIKENESS, covering, patch_table
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping.blocks import fitted_blocks, inner_links
from spp_core.results.grouping.colors import plain_color
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.grouping.naming import group_names, patch_name
from spp_core.results.grouping.renaming import given_names
from spp_core.results.grouping.seats import Seats
from spp_core.results.patches.matching import matches
from spp_core.results.patches.members import patch_seats
from spp_core.results.patches.numbering import entries
from spp_core.results.records import Box, Community, PatchRow, PatchTag, PatchType

MOST_FIRST_SHOWN = 12
NOTABLE_SHARE = 0.03
"""A patch with this share of the links would be missed in the picture, even a diffuse one."""


class Catalogue:
    """The entries of one snapshot, under the names that the fit has now."""

    def __init__(self, grouping: Grouping, sweep: int | None = None) -> None:
        fit, self.grouping, self.tree = grouping.fit, grouping, grouping.tree
        self.fit, self.sweep = fit, snapshot_at(fit.final, sweep)
        self.table = patch_table(fit.final, self.sweep)
        self.matches = matches(fit.final, self.tree, self.sweep)
        self.entries = entries(fit.final, self.tree, self.sweep)
        self.numbers = grouping.entry_numbers(self.sweep)
        self.given = given_names(grouping, self.sweep).of_entries

    def entry_numbered(self, rank: int) -> int:
        found, last = np.flatnonzero(self.numbers == rank), self.numbers.max(initial=0)
        if len(found) == 0:
            raise InputError(f"There is no patch {rank}: this fit's numbers end at {last}.")
        return int(found[0])

    def listed(self, level: int | None = None) -> Array:
        """By number: every patch; and, but for a replay, each community of this level."""
        shown = self.entries.patch >= 0
        if self.sweep == snapshot_at(self.fit.final) and self.tree.kind == "communities":
            at = self.tree.at(self.tree.default if level is None else level)
            shown[self.entries.of_group[at]] = True
        found = np.flatnonzero(shown)
        return np.asarray(found[np.argsort(self.numbers[found])])

    def featured(self, level: int | None = None) -> Array:
        """For each entry: whether it is a community of this level, or a featured bridge."""
        featured = np.append(self.matches.bridges, False)[self.entries.patch]
        at = self.tree.at(self.tree.default if level is None else level)
        featured[self.entries.of_group[at]] = True
        return np.asarray(featured)

    def is_bridge(self, entry: Array | int) -> Array:
        return np.asarray(self._bridging[entry])

    @cached_property
    def _bridging(self) -> Array:
        return np.asarray(
            np.append(self.table.likeness < LEAST_LIKENESS, False)[self.entries.patch]
        )

    def first_shown(self) -> int:
        """How many show until the user asks for a number: to the last that matters, or a dozen."""
        notable = (self.table.share >= NOTABLE_SHARE) & (self.matches.repeats < 0)
        matter = (self.featured() | np.append(notable, False)[self.entries.patch])[self.listed()]
        return min(
            int(np.flatnonzero(matter)[-1]) + 1 if matter.any() else len(matter), MOST_FIRST_SHOWN
        )

    def tag(self, entry: int) -> PatchTag:
        rank, name, kind, color = self._tag(entry)
        return PatchTag(rank=rank, name=name, type=kind, color=color)

    def _tag(self, entry: int) -> tuple[int, str, PatchType, str]:
        rank, community = int(self.numbers[entry]), self.entries.group[entry]
        if entry in self.given:
            name = self.given[entry].name
        elif community >= 0:
            name = group_names(self.fit, self.tree)[community]
        else:
            name = patch_name(self.fit, self.sweep, self.entries.patch[entry])
        kind: PatchType = self.grouping.noun if community >= 0 else "community"
        return rank, name, "bridge" if self._bridging[entry] else kind, self.color(entry)

    def color(self, entry: int) -> str:
        if (community := self.entries.group[entry]) >= 0:
            return self.grouping.colors[community]
        return plain_color(self.fit, int(self.numbers[entry]))

    def seats(self, entry: int) -> Seats:
        if (community := self.entries.group[entry]) >= 0:
            return self.grouping.seats(community)
        return patch_seats(self.fit.final, int(self.entries.patch[entry]))

    def tags_over(self, row: int, column: int) -> list[PatchTag]:
        """The patches over the cell at these positions, highest rate first."""
        over = covering(self.fit.final, self.table, row, column)
        return [self.tag(entry) for entry in self.entries.of_patch[over]]

    def patches(self, which: Array, level: int | None = None) -> list[PatchRow]:
        columns = self.columns(which, level)
        rows = zip(*columns.values(), strict=True)
        return [PatchRow(**dict(zip(columns, row, strict=True))) for row in rows]

    def communities(self, which: Array, level: int, most_members: int | None) -> list[Community]:
        """`which` are their indices in the tree."""
        groups = self.grouping.records(which, most_members)
        patches = self.patches(self.entries.of_group[which], level)
        return [Community(**dict(a) | dict(b)) for a, b in zip(patches, groups, strict=True)]

    def columns(self, which: Array, level: int | None) -> dict[str, list[Any]]:
        """The fields of `PatchRow`. A community's links and density are its members'.

        Without a patch it has its block.
        """
        patch, community = self.entries.patch[which], self.entries.group[which]
        table, tree, boxes = self.table, self.tree, np.empty((len(which), 4), int)
        boxes[patch >= 0] = table.boxes[patch[patch >= 0]]
        if (patch < 0).any():
            boxes[patch < 0] = fitted_blocks(self.fit, tree, self.sweep)[community[patch < 0]]

        def of_patch(values: Array) -> Array:
            return np.append(values, 0)[patch]

        counts = zip(inner_links(self.fit.final, tree), (table.links, table.pairs), strict=True)
        links, pairs = (
            np.where(community < 0, of_patch(plain), np.append(own, 0)[community])
            for own, plain in counts
        )
        repeated = np.append(self.numbers[self.entries.of_group], 0)[self.matches.repeats]
        arrays = dict(zip(Box.model_fields, boxes.T, strict=True)) | {
            "featured": self.featured(level)[which],
            "renamed": np.isin(which, list(self.given)),
            "n_rows": boxes[:, 1] - boxes[:, 0],
            "n_columns": boxes[:, 3] - boxes[:, 2],
            "rate": of_patch(table.rates),
            "links": links,
            "density": links / pairs.clip(1),
            "links_explained": of_patch(table.explained),
            "share": of_patch(table.share),
        }
        optional = {"variant_of": of_patch(repeated), "size": np.append(tree.sizes, 0)[community]}
        tags = [self._tag(entry) for entry in which.tolist()]
        return (
            {name: [tag[at] for tag in tags] for at, name in enumerate(PatchTag.model_fields)}
            | {name: values.tolist() for name, values in arrays.items()}
            | {name: [x or None for x in values.tolist()] for name, values in optional.items()}
        )


def patches(grouping: Grouping, level: int | None = None) -> list[PatchRow]:
    catalogue = Catalogue(grouping)
    return catalogue.patches(catalogue.listed(level), level)


def communities(grouping: Grouping, level: int) -> list[Community]:
    catalogue = Catalogue(grouping)
    return catalogue.communities(catalogue.tree.at(level), level, None)
