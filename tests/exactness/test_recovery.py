"""On networks drawn from the model, a fit finds the patches and its probabilities are honest."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from spp_core import sample_prior
from spp_core.models.chain import advance, pooled_scores
from spp_core.numerics.metrics import log_loss, reliability
from spp_core.prior.recovery import Pairing
from spp_core.running.run import Run
from spp_core.settings import Settings
from tests.exactness.definition import intensity

VARIANTS = {
    "the paper's model": ("bipartite", "separate", "spp"),
    "one order": ("directed", "shared", "spp"),
    "defaults": ("directed", "shared", "spp-dc"),
}
PREDICTING = ["the paper's model", "defaults"]


def fitted(variant, seed, theta, tau, **given):
    kind, order, model = VARIANTS[variant]
    draw = sample_prior((150, 150), theta=theta, tau=tau, gamma=4e-5, seed=seed)
    planted = draw.sample_network(kind=kind, order=order, seed=seed)
    run = Run.of(planted.network, Settings(model=model, **given))
    chains = [advance(run.data, run.settings, chain, run.settings.sweeps) for chain in run.chains]
    return draw, planted, run.data, chains


# The draws have no activities, so the default model may take a faint patch for active nodes.
@pytest.mark.parametrize(
    ("variant", "least"), [("the paper's model", 0.6), ("one order", 0.6), ("defaults", 0.4)]
)
def test_the_planted_patches_are_found(variant, least):
    links, found, by_chance = [], [], []
    for seed in range(3):
        draw, planted, _, (chain,) = fitted(variant, seed, 0.95, 0.1, chains=1, sweeps=90)
        shuffled = replace(chain.state, row_order=np.arange(150), column_order=np.arange(150))
        links.extend(draw.volumes * np.tanh(draw.rates / 2))
        found.extend(Pairing(draw, planted, chain.state).overlaps.max(axis=1))
        by_chance.extend(Pairing(draw, planted, shuffled).overlaps.max(axis=1))
    assert np.average(found, weights=links) > least
    assert np.average(by_chance, weights=links) < 0.1


@cache
def predictions(variant):
    """For the held-out pairs of a few networks: fitted chances, planted chances, and the truth."""
    found = []
    for seed in range(4):
        draw, planted, data, chains = fitted(
            variant, seed, 0.97, 0.2, chains=3, sweeps=36, holdout=0.2
        )
        boxes = np.stack([draw.starts, draw.starts + draw.lengths], axis=2).reshape(-1, 4)
        x = intensity((planted.row_order, planted.column_order), boxes, draw.rates, np.exp(-6))
        chances = np.tanh(x / 2)[data.masked.take(data.held_out)]
        found.append([pooled_scores(chains)[data.held_out], chances, data.truth])
    return np.hstack(found)


@pytest.mark.parametrize("variant", PREDICTING)
def test_predictions_come_close_to_the_planted_probabilities(variant):
    fit, planted, truth = predictions(variant)
    best, blind = log_loss(planted, truth), log_loss(np.full(len(truth), truth.mean()), truth)
    assert log_loss(fit, truth) < best + 0.1 * (blind - best)


def worst_bin(probabilities, truth):
    """The largest gap between predicted and observed links, in binomial standard errors."""
    predicted, observed, pairs = reliability(probabilities, truth, bins=5)
    return np.abs((observed - predicted) / np.sqrt(predicted * (1 - predicted) / pairs)).max()


@pytest.mark.parametrize("variant", PREDICTING)
def test_held_out_probabilities_are_calibrated(variant):
    fit, _, truth = predictions(variant)
    assert worst_bin(fit, truth) < 4
    # The control: what taking the held-out fifth for non-links would give.
    assert worst_bin(0.8 * fit, truth) > 6
