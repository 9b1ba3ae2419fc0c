"""The names that users give. Each follows its nodes, since numbers change when a fit goes on."""

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.results.communities.blocks import on_axes
from spp_core.results.communities.boxes import side_lengths, side_sums
from spp_core.results.communities.hierarchy import hierarchy
from spp_core.results.communities.layout import layout
from spp_core.results.communities.numbering import entries, numbers
from spp_core.results.outcome import GivenName, Outcome, once
from spp_core.results.shown import snapshot_at

LONGEST_NAME = 120
_LEAST_OVERLAP = 0.4


def given_names(fit: Outcome, sweep: int) -> dict[int, GivenName]:
    """By entry. Each name goes to the entry most like the one it was given to, if any is."""
    names, found = fit.given_names, {}
    claims = [
        (-worth, at, entry)
        for at, given in enumerate(names)
        for entry, worth in _claims(fit, sweep, given)
    ]
    placed = set()
    for _, at, entry in sorted(claims):
        if at not in placed and entry not in found:
            found[entry] = names[at]
            placed.add(at)
    return found


def renamed(fit: Outcome, entry: int, name: str) -> tuple[GivenName, ...]:
    """The given names after this change. An empty name brings back the default."""
    name, sweep = " ".join(name.split()), snapshot_at(fit)
    if len(name) > LONGEST_NAME:
        raise InputError(f"A name has at most {LONGEST_NAME} characters, and this has {len(name)}.")
    former = given_names(fit, sweep).get(entry)
    others = tuple(given for given in fit.given_names if given != former)
    return (_given(fit, sweep, entry, name), *others) if name else others


def _given(fit: Outcome, sweep: int, entry: int, name: str) -> GivenName:
    listed = entries(fit, sweep)
    if (community := listed.community[entry]) >= 0:
        rows, columns = (members[[community]].indices for members in on_axes(fit))
    else:
        rows, columns = layout(fit, sweep).nodes(listed.patch[entry])
    return GivenName(
        name, int(numbers(fit, sweep)[entry]), tuple(rows.tolist()), tuple(columns.tolist())
    )


@once
def _claims(fit: Outcome, sweep: int, given: GivenName) -> list[tuple[int, float]]:
    """The entries that this name could go to, each with how well it suits."""
    listed, tree = entries(fit, sweep), hierarchy(fit)
    of_patch, of_community = _overlaps(fit, sweep, given.rows, given.columns)
    if fit.data.kind == "undirected":
        of_patch = np.maximum(of_patch, _overlaps(fit, sweep, given.columns, given.rows)[0])
    # Earlier releases named a community by its patch, whose sides may be a part of it each.
    common = len(set(given.rows) & set(given.columns))
    if fit.data.kind != "bipartite" and 2 * common >= min(len(given.rows), len(given.columns)):
        nodes = given.rows + tuple(set(given.columns) - set(given.rows))
        of_community = _overlaps(fit, sweep, nodes, nodes)[1]
    # A name should go to a community that is in plain sight, not to a variant of that.
    of_community *= 1.5 * (of_community >= _LEAST_OVERLAP)
    of_community[tree.at(tree.default)] *= 1.2
    worth = np.zeros(len(listed.patch))
    worth[listed.of_patch] = of_patch
    worth[listed.of_community] = np.maximum(worth[listed.of_community], of_community)
    for entry in np.flatnonzero(numbers(fit, sweep) == given.rank).tolist():
        lives_on = fit.earlier and given.rank in fit.earlier.numbers  # whatever its nodes are now
        if lives_on or _given(fit, sweep, entry, given.name) == given:
            worth[entry] = np.inf
    return [(int(entry), worth[entry]) for entry in np.flatnonzero(worth >= _LEAST_OVERLAP)]


def _overlaps(fit: Outcome, sweep: int, *named: tuple[int, ...]) -> tuple[Array, Array]:
    """For each patch and community, the lesser of its two sides' Jaccard indices with these."""
    patches, found = layout(fit, sweep), []
    for axis, order in enumerate((patches.state.row_order, patches.state.column_order)):
        inside, members = np.isin(np.arange(len(order)), named[axis]), on_axes(fit)[axis]
        common = side_sums(order, patches.boxes[:, 2 * axis : 2 * axis + 2], inside)
        common = np.append(common, members @ inside.astype(np.int32))
        sizes = np.append(side_lengths(patches.boxes)[axis], np.diff(members.indptr))
        found.append(common / np.maximum(sizes + len(named[axis]) - common, 1))
    least = np.minimum(*found)
    return least[: len(patches)], least[len(patches) :]
