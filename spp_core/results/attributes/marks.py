"""What marks a set of nodes out: the features that they have far more often than other nodes."""

import numpy as np
from scipy.sparse import csr_array
from scipy.special import rel_entr

from spp_core.data.features import ColumnKind, Features
from spp_core.numerics.arrays import Array, spans
from spp_core.posterior.memo import once
from spp_core.reading.numbers import TRUTH
from spp_core.results.attributes.records import Mark
from spp_core.results.outcome import Outcome
from spp_core.results.text import shortened

MOST_MARKS = 6
_MOST, _OFTEN = 0.5, 0.15
"""The least share of the members: for a value or a range, and for a word or a tag."""
_LEAST_ODDS = 3
"""A mark's odds among the members, over its odds elsewhere."""
_LEAST_EVIDENCE = 3
"""In nats, beyond what picking the best of all features would give."""
_LONGEST = 32


def marks_of(fit: Outcome, nodes: Array) -> list[Mark]:
    """The most telling first. `nodes` are numbered together."""
    features = fit.network.features
    if not features or not len(nodes):
        return []
    held, described = _holdings(features)
    # As held[nodes].indices, which takes far longer for each of thousands of small groups.
    _, places = spans(held.indptr[nodes], held.indptr[nodes + 1] - held.indptr[nodes])
    found, counts = np.unique(held.indices[places], return_counts=True)
    inside = described[nodes].sum(axis=0)[features.column_of[found]]
    is_common = counts >= np.maximum(_OFTEN * inside, 2)
    found, counts, inside = found[is_common], counts[is_common], inside[is_common]
    column = features.column_of[found]
    holders, everyone = _totals(features)
    share = counts / inside
    elsewhere = (holders[found] - counts) / (everyone[column] - inside).clip(1)
    usual = holders[found] / everyone[column]
    among, outside = (
        size * (rel_entr(part, usual) + rel_entr(1 - part, 1 - usual))
        for size, part in ((inside, share), (everyone[column] - inside, elsewhere))
    )
    is_several = np.array([is_plural(each.kind) for each in features.columns])[column]
    telling = (
        (is_several | (share >= _MOST))
        & (share * (1 - elsewhere) > _LEAST_ODDS * elsewhere * (1 - share))
        & (among + outside > np.log(len(features.names)) + _LEAST_EVIDENCE)
    )
    marks: list[Mark] = []
    for k in np.flatnonzero(telling)[
        np.argsort(-(among + outside)[telling], kind="stable")
    ].tolist():
        if len(marks) == MOST_MARKS:
            break
        name, kind = features.columns[column[k]]
        text = in_words(features, found[k])
        is_said = any(m.text == text or (m.column == name and not is_several[k]) for m in marks)
        if not is_said:
            feature, shares = (
                features.names[found[k]],
                {"share": share[k], "elsewhere": elsewhere[k]},
            )
            marks.append(Mark(column=name, kind=kind, feature=feature, text=text, **shares))
    return marks


def marks_in_words(marks: list[Mark]) -> str:
    """Such as "mostly litigation, Boston; often appeal, jury"."""
    parts = {"mostly": [m for m in marks if m.share >= _MOST and not is_plural(m.kind)]}
    parts["often"] = [mark for mark in marks if mark not in parts["mostly"]]
    return "; ".join(f"{how} {', '.join(m.text for m in own)}" for how, own in parts.items() if own)


def is_plural(kind: ColumnKind) -> bool:
    """Whether a node has many of the column's features, each with a meaning of its own."""
    return kind in ("text", "list", "vector")


def in_words(features: Features, feature: int, with_column: bool = False) -> str:
    """With its column where it would say nothing alone, and if asked, for any category."""
    (column, kind), name = features.columns[features.column_of[feature]], features.names[feature]
    name = shortened(name, _LONGEST)
    if kind == "vector":
        return f"high {name}"
    is_mute = sum(map(str.isalpha, name)) < (1 if kind == "list" else 2) or name.casefold() in TRUTH
    if is_mute or kind == "number" or (with_column and kind == "category"):
        return f"{shortened(column, _LONGEST)} {name}"
    return name


@once
def _holdings(features: Features) -> tuple[csr_array, Array]:
    """[node, feature], where a vector's counts if it is above the mean; and [node, column]."""
    columns = csr_array(
        (np.ones(len(features.names)), features.column_of, np.arange(len(features.names) + 1))
    )
    return csr_array(features.matrix > 0), (abs(features.matrix) @ columns > 0).toarray()


@once
def _totals(features: Features) -> tuple[Array, ...]:
    return tuple(np.asarray(each.sum(axis=0)) for each in _holdings(features))
