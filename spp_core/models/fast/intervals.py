"""Draw one interval among all of them, exactly, in linear time."""

import math

from numpy.random import Generator

from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import inner
from spp_core.numerics.draws import pick
from spp_core.numerics.elementary import exp

NEVER = -1e100  # a log-weight of zero that can still be subtracted from itself


@inner
def draw_interval(
    rng: Generator, starts: Array, ends: Array, room: Array
) -> tuple[int, int, float]:
    """first <= last, with weight exp(starts[first] + ends[last]); and the log of their total."""
    size = len(starts)
    # A running log-sum, kept as peak + log(sum) so that the exponentials vectorise.
    peaks, kept, added, weights = room[0, :size], room[1, :size], room[2, :size], room[3, :size]
    peak, top = NEVER, -math.inf
    for at in range(size):
        added[at] = starts[at] - peak
        peaks[at] = peak = starts[at] if starts[at] > peak else peak
        top = peak + ends[at] if peak + ends[at] > top else top
    for at in range(size):
        shrink = exp(-abs(added[at]))
        kept[at], added[at] = (shrink, 1.0) if added[at] > 0 else (1.0, shrink)
    for at in range(size):
        weights[at] = exp(-abs(peaks[at] + ends[at] - top))
    running, total = 0.0, 0.0
    for at in range(size):
        running = running * kept[at] + added[at]
        weights[at] *= running
        total += weights[at]
    last = pick(rng, weights)
    peak = peaks[last]
    for at in range(last + 1):
        weights[at] = exp(starts[at] - peak)
    return pick(rng, weights[: last + 1]), last, top + math.log(total)
