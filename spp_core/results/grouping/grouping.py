"""The groups of one kind that a fit has: their tree, and the numbers and names that users see."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from spp_core.errors import InputError
from spp_core.groups.hierarchy import Hierarchy
from spp_core.groups.modularity import modularity
from spp_core.groups.tries import WEAK
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.posterior.shown import snapshot_at
from spp_core.results.earlier import OldGroups
from spp_core.results.grouping import naming
from spp_core.results.grouping.blocks import fitted_blocks, inner_links
from spp_core.results.grouping.colors import group_colors
from spp_core.results.grouping.renaming import given_names
from spp_core.results.grouping.seats import Seats
from spp_core.results.grouping.trees import kept_groups
from spp_core.results.layers import layers_of_group
from spp_core.results.outcome import GivenName, Outcome
from spp_core.results.overview import Level
from spp_core.results.patches.numbering import entries
from spp_core.results.records import Box, Group, Listed, PatchTag
from spp_core.settings import GroupKind

NOUNS: dict[GroupKind, Literal["community", "role"]] = {"communities": "community", "roles": "role"}


@dataclass(frozen=True, eq=False)
class Grouping:
    """Groups go by index, as in the tree."""

    fit: Outcome
    tree: Hierarchy
    numbers: Array
    """With a last one, 0, for no group."""
    old: OldGroups | None = None
    """Those of an earlier fit, whose numbers these carry on."""

    @property
    def kind(self) -> GroupKind:
        return self.tree.kind

    @property
    def noun(self) -> Literal["community", "role"]:
        return NOUNS[self.kind]

    def counted(self, count: int) -> str:
        return f"{count:,} {self.noun if count == 1 else self.kind}"

    @once
    def levels(self) -> list[Level]:
        tree, n_nodes = self.tree, self.fit.network.n_nodes
        return [
            Level(
                level=level,
                n_communities=len(tree.at(level)),
                n_weak=int((tree.support[tree.at(level)] < WEAK).sum()),
                support=tree.mean_support(level),
                n_placed=n_nodes - tree.unplaced(level),
                n_unplaced=tree.unplaced(level),
                n_shared=int((tree.counts(level) > 1).sum()),
                stability=tree.probabilities(level).sum() / (n_nodes - tree.unplaced(level)),
                default=level == tree.default,
                modularity=modularity(self.fit.data.whole, tree.main(level))
                if self.kind == "communities"
                else None,
            )
            for level in range(1, tree.n_levels + 1)
        ]

    def numbered(self, rank: int) -> int:
        found = np.flatnonzero(self.numbers[:-1] == rank)
        if len(found) == 0:
            raise InputError(f"There is no {self.noun} {rank}.")
        return int(found[0])

    @once
    def entry_numbers(self, sweep: int) -> Array:
        """For the list that the groups share with the patches of a state."""
        listed, own = entries(self.fit.final, self.tree, sweep), self.numbers[:-1]
        return listed.numbered(own, self.old.used if self.old else own)

    @property
    def given(self) -> dict[int, GivenName]:
        """The names that the user has given, as they are now."""
        return given_names(self, snapshot_at(self.fit.final)).of_groups

    def name(self, group: int) -> str:
        return self.names(np.array([group]))[0]

    def names(self, groups: Array) -> list[str]:
        given, usual = self.given, naming.group_names(self.fit, self.tree)
        return [given[at].name if at in given else usual[at] for at in groups.tolist()]

    @property
    @once
    def colors(self) -> list[str]:
        return group_colors(self.fit, self.tree, self.numbers, self.old)

    def tag(self, group: int) -> PatchTag:
        rank, name = int(self.numbers[group]), self.name(group)
        return PatchTag(rank=rank, name=name, type=self.noun, color=self.colors[group])

    def listed(self, group: int) -> Listed:
        links, pairs = (counts[group] for counts in inner_links(self.fit.final, self.tree))
        figures = {"links": links, "density": links / max(pairs, 1)}
        return Listed(**dict(self.tag(group)), renamed=group in self.given, **figures)

    def seats(self, groups: Array | int) -> Seats:
        """Of one group, or of several one after another."""
        turn, nodes, probability, main, ties = self.tree.rolls(np.atleast_1d(groups))
        shift = self.tree.column_shift
        sides = np.array(["column" if shift else "both", "row"])[1 * (nodes < shift)]
        return Seats.ranked(nodes - shift * (nodes >= shift), sides, probability, ties, main, turn)

    def _at_default(self, group: int) -> list[int]:
        tree, nodes = self.tree, self.tree.nodes(group)
        own = nodes[tree.mains[tree.first[group], nodes] == group]
        others = np.setdiff1d(tree.main(tree.default)[own], [-1, group])
        return sorted(self.numbers[others].tolist())

    def records(self, groups: Array, most_members: int | None = None) -> list[Group]:
        fit, tree = self.fit, self.tree
        n_children = np.bincount(tree.parent + 1, minlength=len(tree) + 1)[1:]
        blocks = fitted_blocks(fit, tree, snapshot_at(fit.final))
        return [
            Group(
                **dict(self.listed(group)),
                **self.seats(group).described(fit, most_members),
                layers=layers_of_group(fit, tree, group),
                support=tree.support[group],
                weak=tree.support[group] < WEAK,
                levels=list(range(tree.first[group], tree.last[group] + 1)),
                parent=self.numbers[tree.parent[group]] or None,
                n_children=n_children[group],
                at_default=self._at_default(group),
                block=Box.of(blocks[group].tolist()),
            )
            for group in groups.tolist()
        ]


def leading(fit: Outcome) -> GroupKind:
    return kept_groups(fit).leading


@once
def grouping_of(fit: Outcome, kind: GroupKind) -> Grouping:
    tree, numbers = kept_groups(fit).trees[kind]
    return Grouping(
        fit, tree, np.append(numbers, 0), fit.earlier.groups[kind] if fit.earlier else None
    )
