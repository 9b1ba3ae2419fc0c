"""How often each move's proposals are accepted."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from spp_core.numerics.arrays import Array, Arrays

Acceptance = dict[str, list[int]]
"""By move: the proposals that were accepted, and all that were made."""


def new_counters() -> Arrays:
    """For one sweep. Any move's name gives its two counts, which it raises in place."""
    return defaultdict(lambda: np.zeros(2, np.int64))


def summed(records: Iterable[Mapping[str, Array | list[int]]]) -> Acceptance:
    """Without the moves that proposed nothing."""
    totals = new_counters()
    for record in records:
        for move, counts in record.items():
            totals[move] += counts
    return {move: counts.tolist() for move, counts in sorted(totals.items()) if counts[1]}


def acceptance_rates(records: Iterable[Acceptance]) -> dict[str, float]:
    return {move: accepted / made for move, (accepted, made) in summed(records).items()}
