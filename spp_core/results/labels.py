"""Node labels that sort nodes into groups, with a colour for each group."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from spp_core.data.network import BETWEEN_LABELS
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.results.outcome import Outcome, once
from spp_core.results.pictures.palette import COLORS, Coloring, label_color
from spp_core.results.records import Share


@dataclass(frozen=True, eq=False)
class Attribute:
    labels: list[str]
    """The commonest first."""
    codes: tuple[Array, Array]
    """For each row node, and each column node: the place in `labels` of its first, or -1."""
    carried: tuple[sparse.csr_array, sparse.csr_array]
    """For both likewise, [node, label]: 1 for each label that the node has."""

    def counts(self, axis: int, nodes: Array) -> Array:
        """How many of these nodes have each label."""
        return np.bincount(self.carried[axis][nodes].indices, minlength=len(self.labels))


@once
def attributes(fit: Outcome) -> dict[str, Attribute]:
    """Without those that nearly every node has its own value of, such as a full name."""
    axes = fit.network.rows, fit.network.columns
    found = {}
    for name in axes[0].labels | axes[1].labels:
        texts = [nodes.labels.get(name, ("",) * len(nodes)) for nodes in axes]
        every = texts[0] + texts[1] if fit.data.kind == "bipartite" else texts[0]
        parts = {text: _labels_in(text) for text in set(every)}
        counts = Counter(label for text in every for label in parts[text])
        if counts and len(counts) <= max(len(COLORS), counts.total() / 2):
            labels = sorted(counts, key=lambda label: (-counts[label], label))
            place = {label: number for number, label in enumerate(labels)}
            codes = {text: sorted(map(place.__getitem__, own)) for text, own in parts.items()}
            sides = (_coded([codes[text] for text in axis], len(labels)) for axis in texts)
            found[name] = Attribute(labels, *zip(*sides, strict=True))
    return found


def _labels_in(text: str) -> set[str]:
    """A comma parts only whole numbers: "14, 7" is two labels, and "Paris, Texas" is one."""
    return set(text.split(", " if re.fullmatch(r"\d+(, \d+)+", text) else BETWEEN_LABELS)) - {""}


def _coded(codes: list[list[int]], n_labels: int) -> tuple[Array, sparse.csr_array]:
    flat = np.array([code for own in codes for code in own], np.int64)
    parts = np.ones_like(flat), flat, np.cumsum([0, *map(len, codes)])
    first = np.array([own[0] if own else -1 for own in codes])
    return first, sparse.csr_array(parts, (len(codes), n_labels))


def carried_by_node(fit: Outcome, attribute: Attribute) -> sparse.csr_array:
    """[node, label], with a bipartite network's columns after its rows."""
    return sparse.vstack(attribute.carried[: 1 + (fit.data.kind == "bipartite")], format="csr")


def attribute_named(fit: Outcome, name: str) -> Attribute:
    if name not in attributes(fit):
        known = ", ".join(map(repr, attributes(fit))) or "none"
        raise InputError(f"The nodes have no label {name!r} that groups them; they have {known}.")
    return attributes(fit)[name]


def shares(labels: Sequence[str], codes: Array, color: Coloring) -> list[Share]:
    """The make-up of some codes, largest share first. Unlabelled ones count in the whole only."""
    return counted_shares(labels, np.bincount(codes[codes >= 0]), len(codes), color)


def counted_shares(
    labels: Sequence[str], counts: Array, whole: int, color: Coloring = label_color
) -> list[Share]:
    return [
        Share(label=labels[code], count=counts[code], share=counts[code] / whole, color=color(code))
        for code in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
    ]


def makeup(fit: Outcome, rows: Array, columns: Array) -> dict[str, list[Share]]:
    if attributes(fit) and fit.data.kind != "bipartite":
        rows, columns = np.union1d(rows, columns), columns[:0]
    return {
        name: counted_shares(
            found.labels, found.counts(0, rows) + found.counts(1, columns), len(rows) + len(columns)
        )
        for name, found in attributes(fit).items()
    }
