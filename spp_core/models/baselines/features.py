"""Moves on the nodes' Indian buffet features, given the weights."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spp_core.models.baselines.observed import AxisView, partners_of
from spp_core.models.baselines.odds import fill_odds, log_normaliser, multiply
from spp_core.numerics.arrays import Array
from spp_core.numerics.compiled import kernel
from spp_core.numerics.draws import accept, below

WEIGHT_SPREAD = 1.0


class Partners(NamedTuple):
    """A node's pairs. Its partners are all columns, for its row, then all rows, for its column."""

    lists: AxisView
    reach: Array
    """By node: the range of partners that it has. In a bipartite network, that is one side."""
    nodes: Array
    """The node that each partner is."""
    n_columns: int


class Effects(NamedTuple):
    """What having a feature does to the pair with each partner."""

    logits: Array
    """By partner and feature."""
    gained: Array
    """By feature and partner: the factor on the odds."""
    lost: Array
    """Its inverse."""


@kernel
def update_features(
    features: Array, weights: Array, partners: Partners, concentration: float, rng: Generator
) -> None:
    """Flip each shared feature of each node, then replace the features that it alone has."""
    n_nodes, n_slots = features.shape
    n_partners = len(partners.nodes)
    tables = np.empty((2, n_slots, n_partners))
    effects = Effects(np.empty((n_partners, n_slots)), tables[0], tables[1])
    for partner in range(n_partners):
        _refresh(effects, features, weights, partners, partner, 0, n_slots)
    owners, slots = np.zeros(n_slots, np.int64), np.arange(1, n_slots)
    for node in range(n_nodes):
        for slot in range(n_slots):
            owners[slot] += features[node, slot]
    odds, ones, linked = np.empty(n_partners), np.ones(n_partners), np.empty(n_slots)
    for node in range(n_nodes):
        own, changed = features[node], False
        _pair_odds(odds, linked, own, effects, partners, node)
        normaliser = log_normaliser(odds, ones)
        for turn in range(len(slots)):
            # In a random order: a fixed one would tell old features from new ones.
            pick = turn + below(rng, len(slots) - turn)
            slot, slots[pick] = slots[pick], slots[turn]
            slots[turn], others = slot, owners[slot] - own[slot]
            if others == 0:
                continue
            sign, factors = (-1, effects.lost[slot]) if own[slot] else (1, effects.gained[slot])
            proposed = log_normaliser(odds, factors)
            gain = sign * (linked[slot] + math.log(others / (n_nodes - others)))
            if accept(rng, gain + normaliser - proposed):
                multiply(odds, factors)
                own[slot], normaliser, changed = not own[slot], proposed, True
                owners[slot] += sign
        wanted, alone = rng.poisson(concentration / n_nodes), False
        for slot in range(1, n_slots):
            alone |= own[slot] and owners[slot] == 1
        if wanted or alone:
            changed |= _replace_own(features, weights, owners, effects, partners, node, wanted, rng)
        if changed:
            for partner in range(n_partners):
                if partners.nodes[partner] == node:
                    _refresh(effects, features, weights, partners, partner, 0, n_slots)


@kernel
def _replace_own(
    features: Array,
    weights: Array,
    owners: Array,
    effects: Effects,
    partners: Partners,
    node: int,
    wanted: int,
    rng: Generator,
) -> bool:
    """Propose `wanted` new features from the prior, in place of those that the node alone has."""
    own, proposal = features[node], features[node].copy()
    for slot in range(1, len(own)):
        if owners[slot] == 1:
            proposal[slot] = False
        elif owners[slot] == 0 and wanted:
            proposal[slot], wanted = True, wanted - 1
            for other in range(len(own)):
                weights[slot, other] = WEIGHT_SPREAD * rng.standard_normal()
                weights[other, slot] = WEIGHT_SPREAD * rng.standard_normal()
            for partner in range(len(partners.nodes)):
                _refresh(effects, features, weights, partners, partner, slot, slot + 1)
    before = _log_likelihood(own, effects, partners, node)
    if wanted or not accept(rng, _log_likelihood(proposal, effects, partners, node) - before):
        return False
    for slot in range(len(own)):
        owners[slot] += int(proposal[slot]) - int(own[slot])
        own[slot] = proposal[slot]
    return True


@kernel
def _log_likelihood(own: Array, effects: Effects, partners: Partners, node: int) -> float:
    odds, linked = np.empty(len(partners.nodes)), np.empty(len(own))
    _pair_odds(odds, linked, own, effects, partners, node)
    total = -log_normaliser(odds, np.ones(len(odds)))
    for slot in range(len(own)):
        if own[slot]:
            total += linked[slot]
    return total


@kernel
def _pair_odds(
    odds: Array, linked: Array, own: Array, effects: Effects, partners: Partners, node: int
) -> None:
    """The odds of the node's pairs, and each feature's logits summed over its links."""
    fill_odds(odds, own, effects.gained)
    odds[: partners.reach[node, 0]] = 0
    odds[partners.reach[node, 1] :] = 0
    for partner in partners_of(partners.lists.hidden, node):
        odds[partner] = 0
    linked[:] = 0
    for partner in partners_of(partners.lists.links, node):
        for slot in range(len(linked)):
            linked[slot] += effects.logits[partner, slot]


@kernel
def _refresh(
    effects: Effects,
    features: Array,
    weights: Array,
    partners: Partners,
    partner: int,
    first: int,
    end: int,
) -> None:
    """Work out a range of features' effects on the pair with one partner."""
    theirs, logits = features[partners.nodes[partner]], effects.logits[partner]
    logits[first:end] = 0
    for other in range(len(theirs)):
        if theirs[other]:
            line = weights[:, other] if partner < partners.n_columns else weights[other]
            for slot in range(first, end):
                logits[slot] += line[slot]
    for slot in range(first, end):
        effects.gained[slot, partner] = math.exp(logits[slot])
        effects.lost[slot, partner] = 1 / effects.gained[slot, partner]
