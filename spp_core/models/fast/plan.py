"""How much of each move a sweep makes: after warm-up, and at each stage of it."""

import math
from typing import NamedTuple

from spp_core.models.fast.patch_moves.windows import Reach

GREEDY_SWEEPS = 32
GREEDY_SHARE = 0.65
"""Of a short warm-up. The rest is left to prune what greed overdid."""
SHORT_SEED = 8
"""Segments."""

# In nats. Less than the prior charges, since a patch is worth more once nodes have moved in.
ADDITION_PRICE = 6.0
MERGER_PRICE = 8.0


class SweepPlan(NamedTuple):
    """Leaves the posterior unchanged if it shuffles, and has no additions or mergers."""

    nodes: bool = True
    patches: bool = True
    shuffle: bool = True
    """Otherwise nodes keep their relative order within a segment."""
    always_offered: int = 48
    """Up to this many segments, every node is offered them all."""
    far_tiles: float = 2.0
    """How many tiles a node is offered at random, on average."""
    spare_cuts: float = 40
    reach: Reach = Reach(least=32, per_cell=4)
    additions: int = 0
    short_additions: int = 0
    mergers: int = 0
    reshapes: int = 200
    """At most this many patches, chosen at random, get new sides and a new rate."""
    rate_steps: int = 4
    births: int = 100
    short_births: int = 0
    hyperparameters: bool = True

    @property
    def most_seeds(self) -> int:
        additions = self.additions + self.short_additions
        return 2 * additions + self.mergers + self.births + self.short_births


def exact_plan(n_nodes: int, expected: float) -> SweepPlan:
    """It grows with the expected number of patches, which the patch moves leave as it is.

    If it grew with their actual number, the moves would no longer be exact.
    """
    expected = min(expected, 2.0 * n_nodes)
    return SweepPlan(
        spare_cuts=40 + expected / 10,
        reshapes=max(200, n_nodes // 5),
        births=min(100, 10 + n_nodes // 2),
        short_births=int(expected / 2),
    )


def warm_plan(n_nodes: int, expected: float, done: int, warmup: int) -> SweepPlan:
    plan = exact_plan(n_nodes, expected)
    plan = plan._replace(mergers=min(20, 2 + n_nodes // 10) + plan.short_births // 20)
    if done >= min(GREEDY_SWEEPS, GREEDY_SHARE * warmup):
        return plan
    return plan._replace(
        shuffle=False,
        spare_cuts=plan.spare_cuts + 80,
        additions=min(150, n_nodes, 30 + 1_000_000 // n_nodes),
        short_additions=plan.short_births // 4,
        rate_steps=8,
    )


def addition_price(n_cells: int) -> float:
    """On a larger grid, more rectangles look good by chance."""
    return max(ADDITION_PRICE, math.log(n_cells) - 7)
