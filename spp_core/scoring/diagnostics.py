"""Should the fit run longer? A verdict in plain words, which never looks at the held-out truth.

Chains settle in different orders, each with its own likelihood, so R-hat is high on nearly every
real network. It stands in the details. The verdict rests on what changes the predictions.
"""

from typing import Literal

import numpy as np
from pydantic import BaseModel, Field
from scipy.special import entr

from spp_core.data.masked import Data
from spp_core.models.acceptance import acceptance_rates
from spp_core.models.chain import Chain
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Array, Pairs
from spp_core.scoring.mixing import effective_size, r_hat
from spp_core.settings import Settings

LEAST_SWEEPS = 10
MORE_SWEEPS = 100
NOTABLE_RISE = 0.025
TREND_WANDERS = 5
NOTABLE_NOISE = 0.03
MOST_PAIRS = 50_000
MOST_DRAWS = 12

Status = Literal["too_early", "rising", "disagreeing", "stuck", "enough"]


class Details(BaseModel):
    """A figure that cannot be computed is null."""

    chains: int = Field(description="Chains with enough sweeps after warm-up to be judged.")
    sweeps: int = Field(description="Sweeps after warm-up, in the slowest chain.")
    rise: float | None = Field(
        default=None,
        description=f"The share by which the log-likelihood is on course to improve in "
        f"{MORE_SWEEPS} more sweeps, or in half as many again as so far, if that is more. "
        "The verdict ignores a trend that is within the likelihood's own scatter.",
    )
    agreement: float | None = Field(
        default=None, description="The mean correlation between two chains' predictions."
    )
    noise: float | None = Field(
        default=None,
        description="The share of the log loss that pooling endless chains would remove.",
    )
    r_hat: float | None = Field(
        default=None,
        description="R-hat of the log-likelihood: 1 if all chains fit the links equally well. Far "
        "above 1 is usual and no fault, since chains settle in different orders of the nodes.",
    )
    ess: float | None = Field(
        default=None,
        description="The bulk effective sample size of the log-likelihood: how many independent "
        "draws the sweeps are worth.",
    )
    acceptance: dict[str, float] = Field(
        default_factory=dict,
        description="For each move of the patch samplers: the share of its proposals that were "
        "accepted after warm-up, in all chains.",
    )


class Verdict(BaseModel):
    status: Status
    run_longer: bool = Field(description="Whether more sweeps are advised.")
    headline: str
    reasons: list[str]
    details: Details


_HEADLINES: dict[Status, str] = {
    "too_early": "Too few sweeps so far to judge: let it run longer.",
    "rising": "Run longer: the fit is still improving.",
    "disagreeing": "Use more chains: the predictions still depend on chance.",
    "stuck": "A chain is stuck: fit again with other settings.",
    "enough": "Long enough: more sweeps would change the predictions little.",
}


def verdict(data: Data, settings: Settings, chains: list[Chain]) -> Verdict:
    """Judge the run so far. `settings` have been through `with_defaults`."""
    ready = [chain for chain in chains if chain.kept >= LEAST_SWEEPS]
    details = Details(chains=len(ready), sweeps=min((c.kept for c in chains), default=0))
    details.acceptance = acceptance_rates(chain.acceptance for chain in chains)
    if not ready:
        reason = f"A verdict needs {LEAST_SWEEPS} sweeps after warm-up."
        found = _verdict("too_early", [reason], details)
        if settings.effort == "quick":
            found.headline = "A quick fit is a first look: use effort normal for results to keep."
        return found

    traces = [_settled_trace(chain) for chain in ready]
    details.rise, beyond_chance = _rise(traces)
    rising = beyond_chance and details.rise > NOTABLE_RISE
    details.agreement, details.noise = _agreement(_predictions(data, settings, ready))
    frozen = any(np.ptp(trace["log_likelihood"]) == 0 for trace in traces)
    if not frozen:
        details.r_hat, details.ess = _r_hat_and_ess(traces)
    noisy = details.noise > NOTABLE_NOISE
    reasons = [_say_rise(details.rise, beyond_chance), _say_noise(details.noise, noisy, len(ready))]
    # Tile analysis climbs to an optimum and stays there; a sampler must keep moving.
    if frozen and settings.model != "mta":
        return _verdict("stuck", ["One of the runs (chains) has not changed at all."], details)
    return _verdict("rising" if rising else "disagreeing" if noisy else "enough", reasons, details)


def as_settled(found: Verdict) -> Verdict:
    """Where only the patches' own probabilities would gain, which the local evidence evens out."""
    headline = (
        "Long enough: the groups and the lists have settled. "
        "Only the patches' own score would gain from effort thorough."
    )
    return found.model_copy(update={"status": "enough", "run_longer": False, "headline": headline})


def _verdict(status: Status, reasons: list[str], details: Details) -> Verdict:
    return Verdict(
        status=status,
        run_longer=status in ("too_early", "rising"),
        headline=_HEADLINES[status],
        reasons=reasons,
        details=details,
    )


def _settled_trace(chain: Chain) -> Array:
    """The trace after warm-up, and after the first third of a run that was extended."""
    first = min(max(chain.sweep - chain.kept, chain.sweep // 3), chain.sweep - LEAST_SWEEPS)
    return np.asarray(chain.trace[chain.trace["sweep"] > first])


def _rise(traces: list[Array]) -> tuple[float, bool]:
    """The share that more sweeps would gain, and whether the trend is beyond chance.

    On real networks the likelihood creeps up for ever, by about as much in each doubling of the
    run. So the trend is a line in log(sweep), and what counts is how soon it pays.
    """
    trends, wanders, gains, levels = [], [], [], []
    for trace in traces:
        time, likelihood = np.log(trace["sweep"]), trace["log_likelihood"]
        slope, offset = np.polyfit(time, likelihood, 1)
        trends.append(slope * np.ptp(time))
        wanders.append(np.var(likelihood - slope * time - offset))
        gains.append(slope * np.log1p(max(MORE_SWEEPS / trace["sweep"][-1], 0.5)))
        levels.append(abs(likelihood[-1]))
    chance = TREND_WANDERS * np.sqrt(np.mean(wanders) / len(traces))
    return float(np.mean(gains) / max(np.mean(levels), 1)), bool(np.mean(trends) > chance)


def _predictions(data: Data, settings: Settings, chains: list[Chain]) -> Array:
    """One row of link probabilities a chain, or for each half of a lone chain."""
    if len(chains) > 1 and data.tested.masked.size >= min(data.n_pairs // 20 + 1, MOST_PAIRS):
        stride = 1 + data.tested.masked.size // MOST_PAIRS
        return np.array([chain.scores[::stride] for chain in chains])
    groups = [list(chain.draws.values()) for chain in chains]
    if len(groups) == 1:
        middle = len(groups[0]) // 2
        groups = [groups[0][:middle], groups[0][middle:]]
    model, pairs = model_for(data, settings), _some_pairs(data)
    thinned = [draws[:: -1 - len(draws) // (MOST_DRAWS + 1)] for draws in groups]
    return np.array([np.mean([model.score(draw, pairs) for draw in d], axis=0) for d in thinned])


def _some_pairs(data: Data) -> Pairs:
    rng = np.random.default_rng(0)
    count = min(MOST_PAIRS, 20 * data.n_pairs)
    pairs = Pairs.of(*(rng.integers(side, size=count) for side in data.shape))
    return pairs if data.kind == "bipartite" else pairs.take(pairs.rows != pairs.columns)


def _agreement(predictions: Array) -> tuple[float | None, float]:
    """The chains' mean correlation, and the log loss that their scatter adds to their mean.

    A mean with variance v about the probability p loses v / (2 p (1 - p)) nats on average.
    """
    count = len(predictions)
    pooled = predictions.mean(axis=0).clip(1e-12, 1 - 1e-12)
    lost = predictions.var(axis=0, ddof=1) / count / (2 * pooled * (1 - pooled))
    # Where every pair is all but certain, there is no loss to speak of a share of.
    noise = float(lost.mean() / max((entr(pooled) + entr(1 - pooled)).mean(), 1e-6))
    if (np.ptp(predictions, axis=1) < 1e-12).any():
        return None, noise
    return float(np.corrcoef(predictions)[np.triu_indices(count, 1)].mean()), noise


def _r_hat_and_ess(traces: list[Array]) -> tuple[float | None, float | None]:
    length = min(map(len, traces))
    table = np.array([trace["log_likelihood"][-length:] for trace in traces])
    with np.errstate(all="ignore"):
        return _finite(r_hat(table)), _finite(effective_size(table))


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _say_rise(share: float, beyond_chance: bool) -> str:
    if not beyond_chance or share < 0.001:
        return "The fit to the links has stopped improving."
    state = "is still improving" if share > NOTABLE_RISE else "has nearly stopped improving"
    return f"The fit to the links {state}: a longer run would gain about {share:.1%}."


def _say_noise(noise: float, noisy: bool, chains: int) -> str:
    subject = "The separate runs (chains)" if chains > 1 else "The two halves of the one run"
    if noisy:
        return f"{subject} differ: averaging more runs could cut the error by about {noise:.0%}."
    gain = f"about {noise:.0%}" if noise >= 0.01 else "less than 1%"
    return f"{subject} agree well enough: averaging more runs would cut the error by {gain}."
