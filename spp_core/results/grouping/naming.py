"""Default names: a group's dominant label, the attributes that mark it, or its central members."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import count, pairwise

import numpy as np

from spp_core.groups.hierarchy import Hierarchy
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.posterior.patch_table import LEAST_LIKENESS, patch_table
from spp_core.results.attributes.marks import is_plural, marks_of
from spp_core.results.labels import attributes
from spp_core.results.outcome import Outcome
from spp_core.results.text import shortened

_LONGEST_PART = 32
_DOMINANT_SHARE = 0.5
_LEAST_EXCESS = 0.25
_LIKE_OURS = re.compile(r"(?i)(comm|role|group|cluster|module|block|patch|level)[a-z_ ]*\W*\d")
"""A label that would be taken for the number of one of the fit's own groups."""
_BETWEEN = {"directed": " → ", "undirected": " ↔ ", "bipartite": " × "}


@once
def group_names(fit: Outcome, tree: Hierarchy) -> list[str]:
    """By index. No two are the same, whatever their levels."""
    shift, rolls = tree.column_shift, tree.rolls(np.arange(len(tree)))
    members = rolls.nodes[np.lexsort((-rolls.ties, rolls.turn))]
    ranked = [
        [nodes[nodes < shift], nodes[nodes >= shift] - shift] if shift else [nodes]
        for nodes in (members[start:end] for start, end in pairwise(tree.members.indptr.tolist()))
    ]
    pairs = [_names(fit, sides) for sides in ranked]
    ambiguous = set()
    for level in range(1, tree.n_levels + 1):
        listed = tree.at(level).tolist()
        uses = Counter(pairs[community][0] for community in listed)
        ambiguous |= {community for community in listed if uses[pairs[community][0]] > 1}
    names: dict[str, None] = {}
    for community, (short, full) in enumerate(pairs):
        choices = _choices(fit, ranked[community], full if community in ambiguous else short, full)
        names[next(name for name in choices if name not in names)] = None
    return list(names)


@once
def patch_name(fit: Outcome, sweep: int, patch: int) -> str:
    patches = patch_table(fit.final, sweep)
    one_list = fit.data.kind != "bipartite" and patches.likeness[patch] >= LEAST_LIKENESS
    sides = zip(patches.nodes(patch)[: 2 - one_list], fit.final.data.axis_degrees, strict=False)
    return _names(
        fit, [nodes[np.argsort(-degree[nodes], kind="stable")] for nodes, degree in sides]
    )[1]


def _choices(fit: Outcome, sides: list[Array], short: str, full: str) -> Iterator[str]:
    """A group and its parts often share their centre. Other members then tell them apart."""
    yield from (short, full)
    yield from (_names(fit, sides, skip)[1] for skip in range(1, max(map(len, sides))))
    yield from (f"{full} ({number})" for number in count(2))


def _names(fit: Outcome, sides: list[Array], skip: int = 0) -> tuple[str, str]:
    """A short name, and a fuller one. Each side's nodes come with the most central first."""
    parts = [
        _side_names(fit, axis, nodes, 4 - len(sides), skip)
        for axis, nodes in enumerate(sides)
        if len(nodes)
    ]
    if len(parts) == 1:
        return parts[0]
    short, full = (_BETWEEN[fit.data.kind].join(part[form] for part in parts) for form in (0, 1))
    return (parts[0][0] if parts[0][0] == parts[1][0] else short), full


def _side_names(fit: Outcome, axis: int, nodes: Array, most: int, skip: int) -> tuple[str, str]:
    """The last member that is named comes `skip` places further from the centre."""
    names = (fit.network.rows, fit.network.columns)[axis].names
    label = _dominant_label(fit, axis, nodes) if len(nodes) > 2 and attributes(fit) else None
    if fit.network.features and not label:  # kept, since a name is often tried again
        label = _marking(fit, axis, nodes.astype(np.int32).tobytes())
    last = most - 1 - bool(label)
    first = nodes[: last + skip + 1].tolist()
    named = first[:last] + first[last + skip :] or first[:1]
    members = _listed([shortened(names[node], _LONGEST_PART) for node in named])
    return (label, f"{label} ({members})") if label else (members, members)


def _listed(members: list[str]) -> str:
    """Bare numbers would be taken for the community's own."""
    text = ", ".join(members)
    return text if any(map(str.isalpha, text)) else f"node{'s' * (len(members) > 1)} {text}"


def _dominant_label(fit: Outcome, axis: int, nodes: Array) -> str | None:
    """One that most of these nodes have, and far fewer of all nodes."""
    best, found = _LEAST_EXCESS, None
    informing = [c.name for c in fit.network.features.columns] if fit.network.features else []
    for name, attribute in attributes(fit).items():
        if name in informing:  # it is among the marks
            continue
        counts = attribute.counts(axis, nodes)
        code, share = counts.argmax(), counts.max() / len(nodes)
        excess = share - _label_shares(fit, name, axis)[code]
        if share >= _DOMINANT_SHARE and excess > best:
            label = attribute.labels[code]
            best, found = excess, label if any(map(str.isalpha, label)) else f"{name} {label}"
    return found and shortened(_unlike_ours(found), _LONGEST_PART)


@once
def _marking(fit: Outcome, axis: int, nodes: bytes) -> str:
    """Two values that most members have, or else three telling words."""
    marks = marks_of(fit, np.frombuffer(nodes, np.int32) + axis * fit.data.column_shift)
    values = [mark for mark in marks if not is_plural(mark.kind)][:2]
    return ", ".join(_unlike_ours(mark.text) for mark in values or marks[:3])


def _unlike_ours(label: str) -> str:
    return f"given {label}" if _LIKE_OURS.match(label) else label


@once
def _label_shares(fit: Outcome, name: str, axis: int) -> Array:
    carried = attributes(fit)[name].carried[axis]
    return np.asarray(carried.sum(axis=0) / carried.shape[0])
