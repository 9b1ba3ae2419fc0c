"""How many chains and sweeps the fast sampler gets, for each effort.

The groups and the joined score hardly change after a few dozen sweeps. The patches' own score
rises for longer, and gains as much from more chains as from longer ones.
"""

from typing import NamedTuple

from spp_core.data.masked import Data
from spp_core.settings import Effort

TINY = 200
"""Links."""
LARGE, HUGE = 10_000, 50_000
"""Nodes. A large network's start is already good, and each further sweep is dear."""


class Plan(NamedTuple):
    chains: int
    sweeps: int
    """At most. A third of them are warm-up."""


def plan_for(effort: Effort, data: Data) -> Plan:
    nodes = max(data.shape)

    def affordable(work: float, least: int, most: int) -> int:
        return min(most, max(least, 3 * int(work / (data.links.size + nodes) + 0.25)))

    if effort == "quick":
        return Plan(2 if nodes <= HUGE else 1, affordable(8e5, 2, 18))
    if effort == "normal" and data.tested.links.size < TINY:
        return Plan(3, 36)
    if effort == "normal":
        return Plan(4, 108) if nodes <= LARGE else Plan(2, affordable(2.5e6, 15, 48))
    if nodes > LARGE:
        return Plan(4 if nodes <= HUGE else 2, affordable(1e7, 24, 120))
    work = data.tested.links.size + data.tested.masked.size / 10
    return Plan(8, 150 if work < TINY else 450 if work < 3000 else 300 if work < 15_000 else 150)
