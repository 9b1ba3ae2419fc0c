"""The groups of one kind that a fit has: their tree, and the numbers and names that users see."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.groups.hierarchy import Hierarchy
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping import naming
from spp_core.results.grouping.blocks import fitted_blocks, inner_links
from spp_core.results.grouping.colors import group_colors
from spp_core.results.grouping.renaming import given_names
from spp_core.results.grouping.seats import Seats
from spp_core.results.grouping.trees import community_tree
from spp_core.results.outcome import GivenName, Outcome
from spp_core.results.overview import Level
from spp_core.results.patches.numbering import entries, entry_numbers
from spp_core.results.records import Box, Group, Listed, PatchTag


@dataclass(frozen=True, eq=False)
class Grouping:
    """Groups go by index, as in the tree."""

    fit: Outcome
    tree: Hierarchy
    numbers: Array
    """With a last one, 0, for no group."""

    def level_of(self, level: int | None = None, groups: int | None = None) -> int:
        """The level that the user asks for: by number, by about how many groups, or the default."""
        tree = self.tree
        if level is not None and groups is not None:
            raise InputError("Give a level or a number of groups, not both.")
        if groups is not None and groups < 1:
            raise InputError("groups must be at least 1.")
        if level is not None and not 1 <= level <= tree.n_levels:
            has = {0: "found no communities", 1: "has only level 1"}
            how_many = has.get(tree.n_levels, f"has levels 1 to {tree.n_levels}")
            raise InputError(f"There is no level {level}: this fit {how_many}.")
        if groups is not None and tree.n_levels:
            counts = np.array([each.n_communities for each in self.levels()])
            return int(np.maximum(counts / groups, groups / counts).argmin()) + 1
        return tree.default if level is None else level

    @once
    def levels(self) -> list[Level]:
        tree, n_nodes = self.tree, self.fit.network.n_nodes
        return [
            Level(
                level=level,
                n_communities=len(tree.at(level)),
                n_placed=n_nodes - tree.unplaced(level),
                n_unplaced=tree.unplaced(level),
                n_shared=int((tree.counts(level) > 1).sum()),
                stability=tree.probabilities(level).sum() / (n_nodes - tree.unplaced(level)),
                default=level == tree.default,
            )
            for level in range(1, tree.n_levels + 1)
        ]

    def level_facts(self, level: int | None = None) -> dict[str, Any]:
        """What a summary says of them."""
        level = self.tree.default if level is None else level
        counts = {
            "n_communities": len(self.tree.at(level)),
            "n_unplaced": self.tree.unplaced(level),
        }
        return counts | {"level": level or None, "levels": self.levels()}

    def numbered(self, rank: int) -> int:
        found = np.flatnonzero(self.numbers[:-1] == rank)
        if len(found) == 0:
            raise InputError(f"There is no community {rank}.")
        return int(found[0])

    @property
    def given(self) -> dict[int, GivenName]:
        """The names that the user has given, as they are now."""
        return given_names(self.fit, snapshot_at(self.fit.final)).of_communities

    def name(self, group: int) -> str:
        given = self.given.get(group)
        return given.name if given else naming.group_names(self.fit, self.tree)[group]

    @property
    @once
    def colors(self) -> list[str]:
        return group_colors(self.fit, self.tree, self.numbers)

    def tag(self, group: int) -> PatchTag:
        rank, name = int(self.numbers[group]), self.name(group)
        return PatchTag(rank=rank, name=name, type="community", color=self.colors[group])

    def listed(self, group: int) -> Listed:
        links, pairs = (counts[group] for counts in inner_links(self.fit.final, self.tree))
        figures = {"links": links, "density": links / max(pairs, 1)}
        return Listed(**dict(self.tag(group)), renamed=group in self.given, **figures)

    def seats(self, group: int) -> Seats:
        tree, shift, nodes = self.tree, self.tree.column_shift, self.tree.nodes(group)
        probability = tree.members.data[tree.members.indptr[group] :][: len(nodes)]
        main = tree.mains[tree.first[group], nodes] == group
        sides = np.where(nodes < shift, "row", "column" if shift else "both")
        nodes = nodes - shift * (nodes >= shift)
        return Seats.ranked(nodes, sides, probability, tree.inner_ties(group), main)

    def records(self, groups: Array, most_members: int | None = None) -> list[Group]:
        fit, tree = self.fit, self.tree
        n_children = np.bincount(tree.parent + 1, minlength=len(tree) + 1)[1:]
        blocks = fitted_blocks(fit.final, tree, snapshot_at(fit.final))
        return [
            Group(
                **dict(self.listed(group)),
                **self.seats(group).described(fit, most_members),
                levels=list(range(tree.first[group], tree.last[group] + 1)),
                parent=self.numbers[tree.parent[group]] or None,
                n_children=n_children[group],
                block=Box.of(blocks[group].tolist()),
            )
            for group in groups.tolist()
        ]


@once
def communities_of(fit: Outcome) -> Grouping:
    sweep = snapshot_at(fit.final)
    numbers = entry_numbers(fit, sweep)[entries(fit, sweep).of_community]
    return Grouping(fit, community_tree(fit), np.append(numbers, 0))
