"""Node labels that sort nodes into groups, with a colour for each group."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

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
    """For each row node, and each column node: its place in `labels`, or -1."""


@once
def attributes(fit: Outcome) -> dict[str, Attribute]:
    """Without those that nearly every node has its own value of, such as a full name."""
    axes = fit.network.rows, fit.network.columns
    found = {}
    for name in axes[0].labels | axes[1].labels:
        texts = [nodes.labels.get(name, ("",) * len(nodes)) for nodes in axes]
        counts = Counter(texts[0] + texts[1] if fit.data.kind == "bipartite" else texts[0])
        del counts[""]
        if counts and len(counts) <= max(len(COLORS), counts.total() / 2):
            labels = sorted(counts, key=lambda label: (-counts[label], label))
            place = {label: number for number, label in enumerate(labels)}
            rows, columns = (np.array([place.get(text, -1) for text in axis]) for axis in texts)
            found[name] = Attribute(labels, (rows, columns))
    return found


def attribute_named(fit: Outcome, name: str) -> Attribute:
    if name not in attributes(fit):
        known = ", ".join(map(repr, attributes(fit))) or "none"
        raise InputError(f"The nodes have no label {name!r} that groups them; they have {known}.")
    return attributes(fit)[name]


def shares(labels: list[str] | tuple[str, ...], codes: Array, color: Coloring) -> list[Share]:
    """The make-up of some codes, largest share first. Unlabelled ones count in the whole only."""
    present, counts = np.unique(codes[codes >= 0], return_counts=True)
    return [
        Share(label=labels[code], count=count, share=count / len(codes), color=color(code))
        for code, count in sorted(zip(present, counts, strict=True), key=lambda pair: -pair[1])
    ]


def makeup(fit: Outcome, rows: Array, columns: Array) -> dict[str, list[Share]]:
    if attributes(fit) and fit.data.kind != "bipartite":
        rows, columns = np.union1d(rows, columns), columns[:0]
    return {
        name: shares(
            found.labels, np.append(found.codes[0][rows], found.codes[1][columns]), label_color
        )
        for name, found in attributes(fit).items()
    }
