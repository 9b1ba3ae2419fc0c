"""What the chains together predict for any pairs."""

import math

import numpy as np

from spp_core.errors import InputError
from spp_core.models.chain import pooled_scores
from spp_core.models.interface import State
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Array, Pairs
from spp_core.posterior.chains import Final, Posterior
from spp_core.posterior.memo import once
from spp_core.scoring.value_scores import pooled_values

SCOUTS = 8
"""The least number of draws that nominate pairs, unless the network is very large."""
_MOST_SCOUTED_NODES = 1_000_000


@once
def masked_probabilities(posterior: Posterior) -> Array:
    if (scores := pooled_scores(posterior.chains)) is None:
        raise InputError("The fit has no result yet.")
    return scores


def probabilities(posterior: Posterior, pairs: Pairs, draws: list[State] | None = None) -> Array:
    """Over all kept sweeps for a masked pair, else over the stored draws. 0 for a self-loop."""
    pooled, place = masked_probabilities(posterior), posterior.data.tested.places_in_masked(pairs)
    result = np.zeros(pairs.size)
    result[place >= 0] = pooled[place[place >= 0]]
    rest = (place < 0) & ~posterior.data.on_diagonal(pairs)
    if rest.any():
        result[rest] = mean_score(posterior, draws or posterior.draws, pairs.take(rest))
    return result


def mean_score(posterior: Posterior, states: list[State], pairs: Pairs) -> Array:
    model, pairs = model_for(posterior.data, posterior.settings), posterior.data.as_stored(pairs)
    return np.asarray(sum(model.score(state, pairs) for state in states) / len(states))


def scouts(posterior: Posterior, count: int | None = None) -> list[State]:
    """A few of the draws, evenly spread."""
    draws = posterior.draws
    count = count or min(max(_MOST_SCOUTED_NODES // max(posterior.data.shape), 2), SCOUTS)
    return draws[:: -math.ceil(len(draws) / count)]


def expected_values(final: Final, pairs: Pairs) -> Array:
    """As the family of the fit's values predicts them."""
    return pooled_values(final.data, final.settings, final.chains, final.data.as_stored(pairs))
