"""How many chains and sweeps the fast sampler gets, for each effort.

The groups and the joined score hardly change after a few dozen sweeps. The patches' own score
rises for longer, and gains as much from more chains as from longer ones.
"""

from typing import NamedTuple

from spp_core.data.masked import Data
from spp_core.settings import Effort

TINY, SMALL, SHORT_WARMUP = 200, 1000, 20
"""Links, and sweeps. A longer warm-up has restarts, which can wipe out a small network's groups."""
LARGE, HUGE = 10_000, 50_000
"""Nodes. A large network's start is already good, and each further sweep is dear."""


class Plan(NamedTuple):
    chains: int
    sweeps: int
    """At most."""


def plan_for(effort: Effort, data: Data) -> Plan:
    nodes, links = max(data.shape), data.tested.links.size

    def affordable(work: float, least: int, most: int) -> int:
        return min(most, max(least, 3 * int(work / (data.links.size + nodes) + 0.25)))

    if effort == "quick":
        return Plan(2 if nodes <= HUGE else 1, affordable(8e5, 2, 18))
    if nodes > LARGE and effort == "normal":
        return Plan(2, affordable(2.5e6, 6, 48))
    if nodes > LARGE:
        return Plan(4 if nodes <= HUGE else 2, affordable(1e7, 24, 120))
    if effort == "normal":
        # Rows and columns with activities of their own take longer to average.
        return Plan(4, 36 if links < TINY else 72 if data.kind == "undirected" else 108)
    work = links + data.tested.masked.size / 10
    return Plan(8, 150 if work < TINY else 450 if work < 3000 else 300 if work < 15_000 else 150)


def warmup_for(sweeps: int, data: Data) -> int:
    """Of a plan's sweeps."""
    return min(sweeps // 3, SHORT_WARMUP) if data.tested.links.size < SMALL else sweeps // 3
