"""Keep only the heavier links: above a threshold, or the strongest of each node."""

import math

import numpy as np

from spp_core.data.network import Caution, Network
from spp_core.data.split import count_pairs
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Kind, Pairs
from spp_core.reading.options import ReadOptions
from spp_core.reading.wording import counted

NEARLY_FULL = 0.75
LEAST_PAIRS = 10


def strong_links(
    links: Pairs, weights: Array | None, kind: Kind, options: ReadOptions, notes: list[str]
) -> Array:
    """Marks the links that the options keep."""
    kept = np.ones(links.size, bool)
    if options.threshold is None and options.strongest is None:
        return kept
    if weights is None:
        need = "A threshold" if options.strongest is None else "Keeping the strongest links"
        raise InputError(f"{need} needs a weight for each link, and there are none.")
    if options.threshold is not None:
        kept = _above(weights, options.threshold, notes)
    if options.strongest is not None and links.size:
        before = int(kept.sum())
        kept &= _among_strongest(links, weights, kind, options.strongest)
        notes.append(
            f"Kept each node's {counted(options.strongest, 'strongest link')}: "
            f"{int(kept.sum()):,} of {before:,}."
        )
    return kept


def note_if_nearly_full(network: Network, each_pair_once: bool, notes: list[str]) -> None:
    """In correlations or trade the structure is in the weights, which a binary fit ignores."""
    kind: Kind = "undirected" if each_pair_once else network.kind
    pairs, weights = count_pairs(kind, network.shape), network.weights
    if network.values != "binary" or weights is None or pairs < LEAST_PAIRS:
        return
    if network.n_links >= NEARLY_FULL * pairs and weights.min() < weights.max():
        few = max(1, min(10, math.isqrt(min(network.shape))))
        note = (
            f"{min(network.n_links / pairs, 1):.0%} of all pairs have a weight, so a fit of which "
            "pairs are linked has little to find. To use the weights, set values to weight. "
            "To keep only each node's strongest links"
        )
        notes.append(Caution(f"{note}, set strongest to {few}."))


def _above(weights: Array, threshold: float, notes: list[str]) -> Array:
    kept = weights >= threshold
    if len(kept) and not kept.any():
        largest = f"the largest weight is {weights.max():g}"
        raise InputError(f"No link reaches the threshold {threshold:g}: {largest}.")
    dropped = counted(int((~kept).sum()), "link")
    notes.append(f"Dropped {dropped} with a weight below the threshold {threshold:g}.")
    return kept


def _among_strongest(links: Pairs, weights: Array, kind: Kind, count: int) -> Array:
    """A link stays if either end has it among its heaviest. Of equal ones, the first by name."""
    offset = links.rows.max() + 1 if kind == "bipartite" else 0
    ends = np.column_stack([links.rows, links.columns + offset]).ravel()
    order = np.lexsort((-np.repeat(weights, 2), ends))
    ranks = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    kept = np.zeros(links.size, bool)
    kept[order[ranks < count] // 2] = True
    return kept
