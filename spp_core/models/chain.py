"""One chain, and `advance`: the unit of work that every runner hands out."""

import math
import time
from dataclasses import dataclass, field, replace

import numpy as np

from spp_core.data.masked import Data
from spp_core.models.acceptance import Acceptance, summed
from spp_core.models.interface import State
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc
from spp_core.settings import Settings

TRACE = np.dtype(
    [("sweep", "i8"), ("seconds", "f8"), ("log_likelihood", "f8"), ("auc", "f8"), ("blocks", "i8")]
)
MOST_TRACE_ROWS = 2000
MOST_DRAWS = 24
SWEEPS_PER_AUC = 5
FINAL_SHARE = 0.2
MOST_TRACED_NON_LINKS = 20_000
PAIRS_PER_LINK = 6
"""Scoring this many pairs for each link and node takes a small share of a sweep's time."""


@dataclass(frozen=True, eq=False)
class Chain:
    """All there is to a chain. `Chain(index)` has not started.

    Its randomness is a function of the seed, the index and the sweep, so the result does not
    depend on how a run is sliced, or where.
    """

    index: int
    sweep: int = 0
    seconds: float = 0.0
    """Time spent on this chain."""
    state: State | None = None
    scores: Array = field(default_factory=lambda: np.empty(0))
    """For each masked pair: the mean probability over kept sweeps, or the latest in warm-up."""
    kept: int = 0
    draws: dict[int, State] = field(default_factory=dict)
    """By sweep: evenly thinned states after warm-up, which predict the pairs not masked."""
    early: dict[int, State] = field(default_factory=dict)
    """By sweep: a few states of warm-up, for the replay."""
    trace: Array = field(default_factory=lambda: np.empty(0, TRACE))
    """Evenly thinned rows of `TRACE`. The AUC is of `scores`, and NaN where it was not taken."""
    origin: int = 0
    """For a final chain, which sees all links: the sweep at which it left its scored chain."""
    weight: int = 1
    """Its vote in `pooled_scores`."""
    acceptance: Acceptance = field(default_factory=dict)
    """Over the kept sweeps."""

    def final(self) -> "Chain":
        """A chain that goes on from here with all links. This one stays fit to be scored."""
        return Chain(self.index, self.sweep, state=self.state, origin=self.sweep)

    def without_past(self) -> "Chain":
        """All that `advance` needs, to send to a worker. `joined` puts the past back."""
        return replace(self, draws={}, early={}, trace=self.trace[:0])


def advance(
    data: Data, settings: Settings, chain: Chain, sweeps: int, seconds: float = math.inf
) -> Chain:
    """Run `sweeps` more sweeps, or stop sooner, after at least one, once `seconds` have passed."""
    if sweeps < 1:
        return chain
    began, data = time.perf_counter(), data.whole if chain.origin else data
    model, warmup = model_for(data, settings), _warmup(settings, chain)
    state = chain.state or model.start(_generator(settings, chain, 0))
    scores, kept, rows, gap = chain.scores, chain.kept, [], _sweeps_per_score(data, settings)
    (places, truth), acceptance = _traced_pairs(data.tested), chain.acceptance
    draws: dict[int, State] = {}
    early = {} if chain.sweep else {0: state}
    for sweep in range(chain.sweep + 1, chain.sweep + sweeps + 1):
        warming = (sweep - 1) / warmup if sweep <= warmup else None
        state, counters = model.sweep(state, _generator(settings, chain, sweep), warming)
        if warming is None:
            kept, acceptance = kept + 1, summed([acceptance, counters])
            draws = _thinned_draws(data, draws | {sweep: state}, warmup, kept)
        elif not chain.origin and _is_replayed(data, sweep):
            early[sweep] = state
        step = kept or sweep - chain.origin
        score = None
        if step == 1 or step % gap == 0:
            latest, count = model.score(state, data.tested.masked), kept // gap + (gap > 1)
            scores = scores + (latest - scores) / count if kept > 1 else latest
            if sweep == 1 or sweep % SWEEPS_PER_AUC < gap:
                score = auc(scores[places], truth)
        likelihood = model.log_likelihood(state)
        spent = time.perf_counter() - began
        rows.append((sweep, chain.seconds + spent, likelihood, score, state.n_patches))
        if spent >= seconds:
            break
    trace, total = np.array(rows, TRACE), chain.seconds + spent
    later = Chain(chain.index, sweep, total, state, scores, kept, draws, early, trace, chain.origin)
    return joined(data, chain, replace(later, acceptance=acceptance))


def joined(data: Data, past: Chain, later: Chain) -> Chain:
    """`later` went on from `past`. Their states and traces together, thinned."""
    trace = np.concatenate([past.trace, later.trace])
    stride = _stride(later.sweep - later.origin, MOST_TRACE_ROWS)
    return replace(
        later,
        draws=_thinned_draws(data, past.draws | later.draws, later.sweep - later.kept, later.kept),
        early=past.early | later.early,
        trace=trace[trace["sweep"] % stride == 0],
    )


def final_sweeps(origin: int) -> int:
    """How long a final chain runs, after this many scored sweeps."""
    return math.ceil(origin * FINAL_SHARE)


def pooled_scores(chains: list[Chain]) -> Array | None:
    """Each masked pair's probability, over all chains. None until one has started.

    They count alike, even in warm-up: chains differ far more than the sweeps of one chain do, so
    the pool would get worse if it leant on whichever has kept the most.
    """
    voting = [chain for chain in chains if chain.sweep]
    if not voting:
        return None
    weights = [c.weight for c in voting] if any(c.weight for c in voting) else [1] * len(voting)
    total = sum(weight * chain.scores for weight, chain in zip(weights, voting, strict=True))
    return np.asarray(total / sum(weights))


def pooled_draws(chains: list[Chain]) -> list[State]:
    """The stored states that stand for the posterior; the latest ones before any is kept."""
    draws = [draw for chain in chains for draw in chain.draws.values()]
    return draws or [chain.state for chain in chains if chain.state]


def _generator(settings: Settings, chain: Chain, sweep: int) -> np.random.Generator:
    seeds = np.random.SeedSequence(settings.seed, spawn_key=(chain.index, sweep))
    return np.random.default_rng(seeds)


def _warmup(settings: Settings, chain: Chain) -> int:
    """The last sweep that is not kept."""
    return chain.origin + final_sweeps(chain.origin) // 3 if chain.origin else settings.warmup or 0


def _sweeps_per_score(data: Data, settings: Settings) -> int:
    """On a sparse network, scoring the masked pairs costs as much as many sweeps.

    Sweeps that follow each other are much alike, so little is lost by scoring only some.
    """
    work = data.tested.links.size + sum(data.shape)
    wanted = data.tested.masked.size // (PAIRS_PER_LINK * work)
    return max(1, min(wanted, max(3, (settings.warmup or 0) // 4)))


def _traced_pairs(data: Data) -> tuple[Array, Array]:
    """The held-out links and an even sample of the rest, since sorting all costs several sweeps."""
    chosen = data.truth > 0
    chosen[:: 1 + len(chosen) // MOST_TRACED_NON_LINKS] = True
    return data.held_out[chosen], data.truth[chosen]


def _is_replayed(data: Data, sweep: int) -> bool:
    """Powers of 2; of 8 where states are large."""
    large = most_draws(data) < MOST_DRAWS // 2
    return sweep.bit_count() == 1 and (not large or sweep.bit_length() % 3 == 1)


def most_draws(data: Data) -> int:
    """Fewer on large networks, to spare memory and disk."""
    return min(MOST_DRAWS, max(4, 400_000 // max(data.shape)))


def _thinned_draws(data: Data, draws: dict[int, State], warmup: int, kept: int) -> dict[int, State]:
    stride = _stride(kept, most_draws(data))
    return {sweep: draw for sweep, draw in draws.items() if (sweep - warmup) % stride == 0}


def _stride(count: int, most: int) -> int:
    """The least power of two that thins `count` items to `most` or fewer."""
    return 1 << (count // (most + 1)).bit_length()
