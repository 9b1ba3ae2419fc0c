"""The names that users give. Each follows its nodes, since numbers change when a fit goes on."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.posterior.boxes import side_lengths, side_sums
from spp_core.posterior.memo import once
from spp_core.posterior.patch_table import patch_table
from spp_core.posterior.shown import snapshot_at
from spp_core.results.outcome import GivenName
from spp_core.results.patches.numbering import entries

if TYPE_CHECKING:
    from spp_core.results.grouping.grouping import Grouping

LONGEST_NAME = 120
_LEAST_OVERLAP = 0.4


class Given(NamedTuple):
    of_entries: dict[int, GivenName]
    of_groups: dict[int, GivenName]


def given_names(grouping: "Grouping", sweep: int) -> Given:
    """Each name goes to the entry most like the one it was given to, if any is."""
    own = tuple(given for given in grouping.fit.given_names if given.grouping == grouping.kind)
    return _placed(grouping, sweep, _Same(own))


@dataclass(frozen=True)
class _Same:
    """Names as a key that is quick to hash: they may list a million nodes."""

    names: tuple[GivenName, ...]

    def __hash__(self) -> int:
        return hash(tuple(given[:2] for given in self.names))


@once
def _placed(grouping: "Grouping", sweep: int, same: _Same) -> Given:
    claims = [
        (-worth, at, entry)
        for at, given in enumerate(same.names)
        for entry, worth in _claims(grouping, sweep, given)
    ]
    found, placed = {}, set()
    for _, at, entry in sorted(claims):
        if at not in placed and entry not in found:
            found[entry] = same.names[at]
            placed.add(at)
    community = entries(grouping.fit.final, grouping.tree, sweep).group
    return Given(found, {community[at]: found[at] for at in found if community[at] >= 0})


def renamed(grouping: "Grouping", entry: int, name: str) -> tuple[GivenName, ...]:
    """The given names after this change. An empty name brings back the default."""
    name, sweep = " ".join(name.split()), snapshot_at(grouping.fit.final)
    if len(name) > LONGEST_NAME:
        raise InputError(f"A name has at most {LONGEST_NAME} characters, and this has {len(name)}.")
    former = given_names(grouping, sweep).of_entries.get(entry)
    others = tuple(given for given in grouping.fit.given_names if given != former)
    return (_given(grouping, sweep, entry, name), *others) if name else others


def _given(grouping: "Grouping", sweep: int, entry: int, name: str) -> GivenName:
    listed = entries(grouping.fit.final, grouping.tree, sweep)
    if (community := listed.group[entry]) >= 0:
        rows, columns = (members[[community]].indices for members in grouping.tree.on_axes())
    else:
        rows, columns = patch_table(grouping.fit.final, sweep).nodes(listed.patch[entry])
    return GivenName(
        name,
        int(grouping.entry_numbers(sweep)[entry]),
        tuple(rows.tolist()),
        tuple(columns.tolist()),
        grouping.kind,
    )


@once
def _claims(grouping: "Grouping", sweep: int, given: GivenName) -> list[tuple[int, float]]:
    """The entries that this name could go to, each with how well it suits."""
    listed, tree = entries(grouping.fit.final, grouping.tree, sweep), grouping.tree
    of_patch, of_community = _overlaps(grouping, sweep, given.rows, given.columns)
    if grouping.fit.data.kind == "undirected":
        of_patch = np.maximum(of_patch, _overlaps(grouping, sweep, given.columns, given.rows)[0])
    # A name should go to a community that is in plain sight, not to a variant of that.
    of_community *= 1.5 * (of_community >= _LEAST_OVERLAP)
    of_community[tree.at(tree.default)] *= 1.2
    worth = np.zeros(len(listed.patch))
    worth[listed.of_patch] = of_patch
    worth[listed.of_group] = np.maximum(worth[listed.of_group], of_community)
    for entry in np.flatnonzero(grouping.entry_numbers(sweep) == given.rank).tolist():
        lives_on = grouping.old and given.rank in grouping.old.numbers  # whatever its nodes are now
        if lives_on or _given(grouping, sweep, entry, given.name) == given:
            worth[entry] = np.inf
    return [(int(entry), worth[entry]) for entry in np.flatnonzero(worth >= _LEAST_OVERLAP)]


def _overlaps(grouping: "Grouping", sweep: int, *named: tuple[int, ...]) -> tuple[Array, Array]:
    """For each patch and community, the lesser of its two sides' Jaccard indices with these."""
    patches, found = patch_table(grouping.fit.final, sweep), []
    for axis, order in enumerate((patches.state.row_order, patches.state.column_order)):
        inside, members = (
            np.isin(np.arange(len(order)), named[axis]),
            grouping.tree.on_axes()[axis],
        )
        common = side_sums(order, patches.boxes[:, 2 * axis : 2 * axis + 2], inside)
        common = np.append(common, members @ inside.astype(np.int32))
        sizes = np.append(side_lengths(patches.boxes)[axis], np.diff(members.indptr))
        # A role of a bipartite network has nodes on one side alone.
        either = sizes + len(named[axis]) - common
        found.append(np.where(either, common / either.clip(1), 1))
    least = np.minimum(*found)
    return least[: len(patches)], least[len(patches) :]
