"""The names that users give. Each follows its nodes, since numbers change when a fit goes on."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.posterior.boxes import side_lengths, side_sums
from spp_core.posterior.memo import once
from spp_core.posterior.patch_table import patch_table
from spp_core.posterior.shown import snapshot_at
from spp_core.results.grouping.trees import community_tree
from spp_core.results.outcome import GivenName, Outcome
from spp_core.results.patches.numbering import entries, entry_numbers

LONGEST_NAME = 120
_LEAST_OVERLAP = 0.4


class Given(NamedTuple):
    of_entries: dict[int, GivenName]
    of_communities: dict[int, GivenName]


def given_names(fit: Outcome, sweep: int) -> Given:
    """Each name goes to the entry most like the one it was given to, if any is."""
    return _placed(fit, sweep, _Same(fit.given_names))


@dataclass(frozen=True)
class _Same:
    """Names as a key that is quick to hash: they may list a million nodes."""

    names: tuple[GivenName, ...]

    def __hash__(self) -> int:
        return hash(tuple(given[:2] for given in self.names))


@once
def _placed(fit: Outcome, sweep: int, same: _Same) -> Given:
    claims = [
        (-worth, at, entry)
        for at, given in enumerate(same.names)
        for entry, worth in _claims(fit, sweep, given)
    ]
    found, placed = {}, set()
    for _, at, entry in sorted(claims):
        if at not in placed and entry not in found:
            found[entry] = same.names[at]
            placed.add(at)
    community = entries(fit, sweep).community
    return Given(found, {community[at]: found[at] for at in found if community[at] >= 0})


def renamed(fit: Outcome, entry: int, name: str) -> tuple[GivenName, ...]:
    """The given names after this change. An empty name brings back the default."""
    name, sweep = " ".join(name.split()), snapshot_at(fit.final)
    if len(name) > LONGEST_NAME:
        raise InputError(f"A name has at most {LONGEST_NAME} characters, and this has {len(name)}.")
    former = given_names(fit, sweep).of_entries.get(entry)
    others = tuple(given for given in fit.given_names if given != former)
    return (_given(fit, sweep, entry, name), *others) if name else others


def _given(fit: Outcome, sweep: int, entry: int, name: str) -> GivenName:
    listed = entries(fit, sweep)
    if (community := listed.community[entry]) >= 0:
        rows, columns = (members[[community]].indices for members in community_tree(fit).on_axes())
    else:
        rows, columns = patch_table(fit.final, sweep).nodes(listed.patch[entry])
    return GivenName(
        name, int(entry_numbers(fit, sweep)[entry]), tuple(rows.tolist()), tuple(columns.tolist())
    )


@once
def _claims(fit: Outcome, sweep: int, given: GivenName) -> list[tuple[int, float]]:
    """The entries that this name could go to, each with how well it suits."""
    listed, tree = entries(fit, sweep), community_tree(fit)
    of_patch, of_community = _overlaps(fit, sweep, given.rows, given.columns)
    if fit.data.kind == "undirected":
        of_patch = np.maximum(of_patch, _overlaps(fit, sweep, given.columns, given.rows)[0])
    # A name should go to a community that is in plain sight, not to a variant of that.
    of_community *= 1.5 * (of_community >= _LEAST_OVERLAP)
    of_community[tree.at(tree.default)] *= 1.2
    worth = np.zeros(len(listed.patch))
    worth[listed.of_patch] = of_patch
    worth[listed.of_community] = np.maximum(worth[listed.of_community], of_community)
    for entry in np.flatnonzero(entry_numbers(fit, sweep) == given.rank).tolist():
        lives_on = fit.earlier and given.rank in fit.earlier.numbers  # whatever its nodes are now
        if lives_on or _given(fit, sweep, entry, given.name) == given:
            worth[entry] = np.inf
    return [(int(entry), worth[entry]) for entry in np.flatnonzero(worth >= _LEAST_OVERLAP)]


def _overlaps(fit: Outcome, sweep: int, *named: tuple[int, ...]) -> tuple[Array, Array]:
    """For each patch and community, the lesser of its two sides' Jaccard indices with these."""
    patches, found = patch_table(fit.final, sweep), []
    for axis, order in enumerate((patches.state.row_order, patches.state.column_order)):
        inside, members = (
            np.isin(np.arange(len(order)), named[axis]),
            community_tree(fit).on_axes()[axis],
        )
        common = side_sums(order, patches.boxes[:, 2 * axis : 2 * axis + 2], inside)
        common = np.append(common, members @ inside.astype(np.int32))
        sizes = np.append(side_lengths(patches.boxes)[axis], np.diff(members.indptr))
        found.append(common / np.maximum(sizes + len(named[axis]) - common, 1))
    least = np.minimum(*found)
    return least[: len(patches)], least[len(patches) :]
