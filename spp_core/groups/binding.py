"""The links and chains that groups are found from, where some links bind more than others."""

from dataclasses import replace

import numpy as np

from spp_core.groups.ties import heaviness, readings
from spp_core.models.chain import Chain, advance
from spp_core.numerics.arrays import Array
from spp_core.posterior.chains import Final, Posterior
from spp_core.posterior.channels import chain_through
from spp_core.posterior.memo import once
from spp_core.values.weights import HEAVINESS, graded

LEAST_LOG_LIFT = 0.02
BLIND = 0.25
"""A mean log-lift. Below it, the chains have found little in the counts."""
CHAINS, SWEEPS, MOST_LINKS = 4, 90, 60_000
"""Of a second look at counts."""


@once
def binding(final: Final) -> Final:
    if final.settings.values == "weight":
        return _by_grade(final)
    if final.settings.values == "count" and not final.live and _seen(final) < BLIND:
        return max(final, _as_weights(final), key=_seen)
    return final


def _by_grade(final: Final) -> Final:
    """A grade counts for the mean log-lift of its links, among the heavy ones; a negative for 0.

    So light links count as much as heavy ones where they too keep to groups, and else for little.
    """
    count = final.data.n_types
    first = _through(final, HEAVINESS[:count])
    grades = first.data.link_values - 1
    links = np.bincount(grades, minlength=count)
    worth = np.bincount(grades, readings(first).log_lift, count) / links.clip(1)
    worth = worth.clip(LEAST_LOG_LIFT) * (HEAVINESS[:count] > 0)
    return _through(final, worth / worth[grades].mean())


def _through(final: Final, worth: Array) -> Final:
    own = worth[final.data.link_values - 1] + 1e-9 * (not worth[final.data.link_values - 1].any())
    links, values = final.data.links.take(own > 0), final.data.link_values[own > 0]
    data = replace(final.data, links=links, link_values=values)
    chains = [chain_through(chain, worth) for chain in final.chains]
    return Final(replace(final, data=data, chains=chains, heaviness=own[own > 0]))


def _as_weights(final: Final) -> Final:
    """A count's law ties its size to its chance of being above 0, and a weight's does not.

    So groups that lie only in the counts are looked for by a few short chains of their own.
    """
    data = graded(final.data.visible)
    if data.links.size > MOST_LINKS or len(np.unique(final.data.link_values)) < 2:
        return final
    short = {"values": "weight", "sweeps": SWEEPS, "warmup": SWEEPS // 3}
    settings = final.settings.model_copy(update=short)
    chains = [advance(data, settings, Chain(index), SWEEPS) for index in range(CHAINS)]
    return _by_grade(Final(Posterior(data, settings, chains)))


def _seen(final: Final) -> float:
    return float(heaviness(final) @ readings(final).log_lift / max(heaviness(final).sum(), 1e-9))
