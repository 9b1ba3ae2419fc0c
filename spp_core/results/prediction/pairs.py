"""Pairs by name, and what their links are expected to carry."""

from collections.abc import Iterable
from typing import Any

from spp_core.errors import InputError
from spp_core.links.probabilities import expected_values
from spp_core.numerics.arrays import Pairs
from spp_core.posterior.memo import once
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


def _refuse_unless_reversed(
    source: str, target: str, rows: dict[str, int], columns: dict[str, int]
) -> None:
    for name in (source, target):
        if name not in rows and name not in columns:
            raise InputError(f"The network has no node named {name!r}.")
    if target not in rows or source not in columns:
        raise InputError(f"{source!r} and {target!r} are on the same side of a bipartite network.")
