"""Learn which links come next, by going back to earlier times and looking at what followed."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spp_core.attributes.traits import Traits
from spp_core.data.history import History, next_links
from spp_core.links.attributes.likeness import as_asked
from spp_core.links.evidence.features import Evidence
from spp_core.links.evidence.learning import MOST_LINKS, NON_LINKS_PER_LINK, Examples, log_odds
from spp_core.links.evidence.perceptron import Perceptron, train
from spp_core.links.evidence.recency import Recency
from spp_core.numerics.arrays import Array, Arrays, Pairs

GROWTH = 0.1
"""A forecast is for the time in which the links grow by this share."""
LOOKS_BACK = 16
LOOKS_PER_GROWTH = 2
LEAST_EXAMPLES = 20


class TimedEvidence(Evidence):
    """The local evidence, and then recent activity."""

    def __init__(self, history: History, traits: Traits | None = None) -> None:
        super().__init__(history.kind, history.shape, history.links, history.codes[:0], traits)
        self.recency = Recency(history)

    def __call__(self, pairs: Pairs) -> Array:
        return np.hstack([super().__call__(pairs), self.recency(pairs)])


class Forecaster(NamedTuple):
    """The net's log-odds plus the simple rule's, on the scale that the past bears out.

    A burst unlike any before can carry the net away, and the rule holds it back.
    """

    net: Perceptron
    line: Array
    """A slope and a shift."""

    def __call__(self, evidence: TimedEvidence, pairs: Pairs) -> Array:
        """The log-odds that each unlinked pair links next."""
        return np.polyval(self.line, log_odds(partial(_with_rule, self.net), evidence, pairs))

    def to_arrays(self) -> Arrays:
        return self.net._asdict() | {"line": self.line}

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Forecaster":
        return Forecaster(
            Perceptron(*(arrays[name] for name in Perceptron._fields)), arrays["line"]
        )


def learn(history: History, seed: int, traits: Traits | None = None) -> Forecaster | None:
    """None if the past is too short to learn from."""
    rng, found, count = np.random.default_rng([seed, history.links.size]), [], 0
    for start, end in _periods(history):
        past, then = history.until(start), history.until(end)
        news = then.links.size - past.links.size
        share = min(1, MOST_LINKS / LOOKS_PER_GROWTH / news)
        others = round(NON_LINKS_PER_LINK * news * share)
        trial = next_links(past, then, others, others, rng)
        chosen = ~trial.linked | (rng.random(len(trial.codes)) < share)
        codes, linked = trial.codes[chosen], trial.linked[chosen]
        # Tied times make some periods longer than others.
        length = news / (GROWTH * past.links.size)
        offsets = np.log(share * length / trial.sample.chance(codes))
        features = TimedEvidence(past, traits)(Pairs.from_codes(codes, history.shape[1]))
        found.append(Examples(features, linked, offsets))
        if (count := count + linked.sum()) >= 0.9 * MOST_LINKS:
            break
    if count < LEAST_EXAMPLES:
        return None
    examples = Examples(*map(np.concatenate, zip(*found, strict=True)))
    net = as_asked(train(*examples, rng), traits)
    return Forecaster(net, _line(_with_rule(net, examples.features), examples))


def _with_rule(net: Perceptron, features: Array) -> Array:
    return np.asarray(net(features) + features[:, -1])


def _line(scores: Array, examples: Examples) -> Array:
    """Logistic regression, with a weak prior that halves the sum of the two opinions."""
    from scipy.optimize import minimize  # slow to import

    def loss(line: Array) -> float:
        odds = np.polyval(line, scores) + examples.offsets
        prior = (line[0] - 0.5) ** 2 / 0.02 + line[1] ** 2 / 20
        return float((np.logaddexp(0, odds) - odds * examples.linked).sum() + prior) / len(odds)

    return np.asarray(minimize(loss, [0.5, 0]).x)


def _periods(history: History) -> list[tuple[float, float]]:
    """The latest first. They overlap, and each begins with links and adds some."""
    times = np.sort(history.first_times)
    shares = (1 + GROWTH) ** -(np.arange(LOOKS_BACK + LOOKS_PER_GROWTH) / LOOKS_PER_GROWTH)
    cuts = times[np.ceil(shares * len(times)).astype(int) - 1].tolist()
    periods = [
        pair for at in range(LOOKS_PER_GROWTH) for pair in pairwise(cuts[at::LOOKS_PER_GROWTH])
    ]
    return sorted({(start, end) for end, start in periods if start < end}, reverse=True)
