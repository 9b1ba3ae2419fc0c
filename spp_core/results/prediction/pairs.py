"""Pairs by name, and what their links are expected to carry."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.links.probabilities import expected_values
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.memo import once
from spp_core.results.layers import layer_named
from spp_core.results.outcome import Outcome, family_of
from spp_core.results.records import Value


def value_records(fit: Outcome, pairs: Pairs) -> list[Value]:
    if not (family_of(fit).columns and pairs.size):
        return [Value()] * pairs.size
    records = family_of(fit).records(fit.network, expected_values(fit.final, pairs))
    return [Value(**record) for record in records]


@once
def node_numbers(fit: Outcome) -> tuple[dict[str, int], dict[str, int]]:
    rows, columns = (
        {name: number for number, name in enumerate(nodes.names)}
        for nodes in (fit.network.rows, fit.network.columns)
    )
    return rows, columns


def pairs_named(fit: Outcome, named: Iterable[Any]) -> Pairs:
    """A bipartite pair may name its column node first."""
    rows, columns = node_numbers(fit)
    sources, targets = [], []
    for pair in named:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"Give a list of (source, target) pairs; {pair!r} is not a pair.")
        source, target = map(str, pair)
        if source not in rows or target not in columns:
            _refuse_unless_reversed(source, target, rows, columns)
            source, target = target, source
        sources.append(rows[source])
        targets.append(columns[target])
    return Pairs.of(sources, targets)


def cells_named(fit: Outcome, named: Iterable[Any], layer: object = None) -> tuple[Pairs, Array]:
    """Pairs and their layers, -1 for any. With layers, a pair may name its own as a third."""
    named, usual = list(named), layer_named(fit, layer)
    layers = np.full(len(named), -1 if usual is None else usual)
    for place, each in enumerate(named if fit.data.cells else ()):
        if isinstance(each, Sequence | np.ndarray) and not isinstance(each, str) and len(each) == 3:
            named[place], own = each[:2], layer_named(fit, each[2])
            layers[place] = -1 if own is None else own
    return pairs_named(fit, named), layers


def _refuse_unless_reversed(
    source: str, target: str, rows: dict[str, int], columns: dict[str, int]
) -> None:
    for name in (source, target):
        if name not in rows and name not in columns:
            raise InputError(f"The network has no node named {name!r}.")
    if target not in rows or source not in columns:
        raise InputError(f"{source!r} and {target!r} are on the same side of a bipartite network.")
