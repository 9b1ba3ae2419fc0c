"""What the chains together predict for any pairs."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.models.chain import pooled_draws, pooled_scores
from spp_core.models.interface import State
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Array, Pairs
from spp_core.results.links import place_in_masked
from spp_core.results.outcome import Outcome, once
from spp_core.results.records import Value
from spp_core.results.shown import shown_chain
from spp_core.scoring.value_scores import pooled_values


@once
def masked_probabilities(fit: Outcome) -> Array:
    shown_chain(fit)  # refuses a fit that has no state yet
    return np.asarray(pooled_scores(fit.chains))


def probabilities(fit: Outcome, pairs: Pairs, draws: list[State] | None = None) -> Array:
    """Over all kept sweeps for a masked pair, else over the stored draws. 0 for a self-loop."""
    pooled, place = masked_probabilities(fit), place_in_masked(fit, pairs)
    result = np.zeros(pairs.size)
    result[place >= 0] = pooled[place[place >= 0]]
    rest = (place < 0) & ~on_diagonal(fit, pairs)
    if rest.any():
        result[rest] = mean_score(fit, draws or pooled_draws(fit.chains), pairs.take(rest))
    return result


def mean_score(fit: Outcome, states: list[State], pairs: Pairs) -> Array:
    model, pairs = model_for(fit.data, fit.settings), _as_stored(fit, pairs)
    return np.asarray(sum(model.score(state, pairs) for state in states) / len(states))


def expected_values(fit: Outcome, pairs: Pairs) -> Array:
    """Expected counts, or for each type its probability if there is a link."""
    if fit.settings.values == "binary":
        raise InputError("This fit has binary values: fit with values count or category.")
    final = fit.final
    values = pooled_values(final.data, fit.settings, final.chains, _as_stored(fit, pairs))
    if fit.settings.values == "count":
        values[on_diagonal(fit, pairs)] = 0
    return values


def value_records(fit: Outcome, pairs: Pairs) -> list[Value]:
    if fit.settings.values == "binary" or pairs.size == 0:
        return [Value()] * pairs.size
    values = expected_values(fit, pairs)
    if fit.settings.values == "count":
        return [Value(expected_count=count) for count in values]
    names = fit.network.type_names
    return [Value(type=names[mix.argmax()], type_probability=mix.max()) for mix in values]


def on_diagonal(fit: Outcome, pairs: Pairs) -> Array:
    return np.asarray((pairs.rows == pairs.columns) & (fit.data.kind != "bipartite"))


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


def _as_stored(fit: Outcome, pairs: Pairs) -> Pairs:
    return pairs.upper() if fit.data.kind == "undirected" else pairs
