"""Hidden cells of layered networks, layers that cross, and what a sweep costs with values."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import logit
from sklearn.metrics import adjusted_mutual_info_score

import spp_core as spp
from benchmarks.networks import file_of
from benchmarks.tables import Table
from benchmarks.tensors import best_factorisation
from spp_core.data.cells import layer_of, of_cells
from spp_core.data.masked import Coding, Data
from spp_core.data.split import split
from spp_core.links.predictor import Predictor
from spp_core.models.chain import Chain, advance
from spp_core.models.defaults import with_defaults
from spp_core.models.effort import plan_for
from spp_core.numerics.arrays import Array, Kind
from spp_core.numerics.metrics import auc
from spp_core.posterior.chains import Final, Posterior, Scored
from spp_core.reading import as_network
from spp_core.results.prediction.measured import joined_score
from spp_core.settings import Settings

KINDS: dict[str, Kind] = {
    "aucs": "undirected",
    "lazega": "directed",
    "eu_air": "undirected",
    "malaria": "undirected",
    "umls": "directed",
}
CROSSINGS = ((160, 0.3, 0.02), (400, 0.1, 0.01))
"""Nodes, and the chance of a link inside a layer's group and outside."""
WARMUP, TIMED = 30, 20


def _predictor(data: Data) -> Predictor:
    settings, plan = with_defaults(Settings(), data), plan_for("normal", data)
    chains = [advance(data, settings, Chain(index), plan.sweeps) for index in range(plan.chains)]
    posterior = Posterior(data, settings, chains)
    return Predictor(Scored(posterior), Final(posterior))


def each_alone(data: Data) -> float | None:
    """With the local evidence. A layer that has no link to learn from rates all alike."""
    odds, linked = [], []
    for layer in range(data.n_types):
        alone = layer_of(data, layer)[0]
        if alone.links.size:
            odds.append((predictor := _predictor(alone)).weighing().unseen)
            linked.append(predictor.trial().linked)
        else:
            odds.append(np.full(len(alone.truth), logit(1 / alone.n_pairs)))
            linked.append(alone.truth > 0)
    return auc(np.concatenate(odds), np.concatenate(linked))


def merged(data: Data) -> float | None:
    """The chance that a pair is linked, or 1 if that is known, times the layer's share of pairs."""
    cells, ones = data.tested, np.ones(data.links.size, np.int64)
    pairs, layers = of_cells(cells.masked.take(cells.held_out), data.shape[1])
    plain = replace(data, cells=None, coding=Coding(), link_values=ones)
    chances = np.where(plain.values_of(pairs), 1, _predictor(plain).predict(pairs))
    sizes = np.bincount(of_cells(cells.links, data.shape[1])[1], minlength=data.n_types) + 1
    return auc(chances * sizes[layers], cells.truth)


def hidden_cells(networks: dict[str, spp.Network]) -> Table:
    table = Table("Network", "Layers", "Patches", "Joined", "Each alone", "Merged", "Tensor")
    for name, network in networks.items():
        fit = spp.fit(network, all_links=False, quiet=True)
        joined, rivals = joined_score(fit), (each_alone, merged, best_factorisation)
        scores = [fit.auc, joined and joined.auc, *(rival(fit.data) for rival in rivals)]
        table.add(name, fit.data.n_types, *(f"{score:.4f}" for score in scores))
    return table


def _planted(layers: list[Array], inside: float, outside: float) -> spp.Network:
    """Each layer has its own group for each node."""
    rng, rows = np.random.default_rng(0), []
    for layer, group in enumerate(layers):
        chance = np.where(group[:, None] == group, inside, outside)
        links = np.argwhere(np.triu(rng.random(chance.shape) < chance, 1)).tolist()
        rows += [(one, other, f"layer {layer}") for one, other in links]
    return as_network(rows, kind="undirected", values="layer")


def crossing() -> Table:
    table = Table("Nodes", "Inside", "Outside", "Communities", "Their AMI", "Merged, best level")
    for size, inside, outside in CROSSINGS:
        group = np.arange(size) % 16
        network = _planted([group // 4, group % 4], inside, outside)
        fits = (spp.fit(network, values=v, join=False, quiet=True) for v in ("layer", "binary"))
        ours, theirs = (fit.nodes() for fit in fits)
        truth = [group[int(row["node"])] for row in ours]
        found = [row["community"] or 0 for row in ours]
        levels = ([row[k] or 0 for row in theirs] for k in theirs[0] if k.startswith("level_"))
        best = max((adjusted_mutual_info_score(truth, level) for level in levels), default=0)
        ami = adjusted_mutual_info_score(truth, found)
        table.add(size, inside, outside, len(set(found) - {0}), f"{ami:.2f}", f"{best:.2f}")
    return table


def _milliseconds(data: Data, values: str) -> float:
    """Of CPU, for a sweep after warm-up with its scoring."""
    settings = Settings.checked(values=values, warmup=WARMUP, sweeps=WARMUP + TIMED)
    settings = with_defaults(settings, data)
    warm, began = advance(data, settings, Chain(0), WARMUP), time.process_time()
    advance(data, settings, warm, TIMED)
    return 1000 * (time.process_time() - began) / TIMED


def sweeps(networks: dict[str, spp.Network]) -> Table:
    table = Table("Network", "Values", "Links", "ms", "Binary links", "ms", "Ratio", "Per link")
    for name, network in networks.items():
        data = split(network, Settings(values=network.values))
        pairs = network.links.take(network.places_of(data.whole.links))
        plain = split(spp.Network(network.kind, network.rows, network.columns, pairs), Settings())
        ours, theirs = _milliseconds(data, network.values), _milliseconds(plain, "binary")
        counts = f"{data.tested.links.size:,}", f"{ours:.1f}", f"{plain.links.size:,}"
        ratios = ours / theirs, ours / theirs * plain.links.size / data.tested.links.size
        table.add(name, network.values, *counts, *(f"{x:.1f}" for x in (theirs, *ratios)))
    return table


def timed_networks(data: Path, layered: dict[str, spp.Network]) -> dict[str, spp.Network]:
    names = "primary_school", "sp500"
    weighted = {name: spp.read(file_of(data / "weights", name), values="weight") for name in names}
    group = np.arange(1500) // 50
    planted = {f"planted, {n} layers": _planted([group] * n, 0.3 / n, 0.004 / n) for n in (5, 100)}
    return weighted | layered | planted


def measure(data: Path) -> list[Table]:
    networks = {
        name: spp.read(file_of(data / "layers", name), kind=kind, values="layer")
        for name, kind in KINDS.items()
    }
    return [hidden_cells(networks), crossing(), sweeps(timed_networks(data, networks))]
