"""Hold the highest probabilities to what the hidden links bear out.

The top of a list is picked from millions of pairs, so it is where an estimate's errors gather, and
a correction for all pairs alike does not reach it. This one bends the log-odds at a few heights.
It always rises, so it changes no ranking.
"""

import numpy as np

from spp_core.links.blending import LEAST_HIDDEN_LINKS, most_probable
from spp_core.numerics.arrays import Array

STRAIGHT = np.empty((0, 2))
_THINNING = 4
"""Each knot has this many times fewer hidden links above it than the one before."""
_SPREAD = 0.25
"""The prior's standard deviation for the change of slope at a knot."""
_LEAST_SLOPE = 0.05


def learn_bends(log_odds: Array, linked: Array, offsets: Array) -> Array:
    """[knot, its log-odds or the slope above it]. No slope is above 1: it only ever doubts."""
    knots = -np.sort(-log_odds[linked])[links_above_knots(int(linked.sum()))]
    if not len(knots):
        return STRAIGHT
    high = log_odds > knots[0]
    hinges, spreads = np.subtract.outer(log_odds[high], knots).clip(0), np.full(len(knots), _SPREAD)
    turns = most_probable(hinges, (log_odds + offsets)[high], linked[high], 0 * spreads, spreads)
    return np.column_stack([knots, (1 + turns.cumsum()).clip(_LEAST_SLOPE, 1)])


def links_above_knots(hidden: int) -> list[int]:
    """
    >>> links_above_knots(400)
    [200, 50, 12]
    """
    counts = (hidden // 2 // _THINNING**knot for knot in range(hidden.bit_length()))
    return [count for count in counts if count >= LEAST_HIDDEN_LINKS]


def tamed(bends: Array, log_odds: Array) -> Array:
    knots, slopes = bends.T
    turns = np.diff(slopes, prepend=1)
    return np.asarray(log_odds + np.subtract.outer(log_odds, knots).clip(0) @ turns)
