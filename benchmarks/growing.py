"""Updates beside fresh fits, and forecasts beside two simple rules."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import spp_core as spp
from benchmarks.networks import file_of
from benchmarks.tables import Table
from spp_core.data.history import History
from spp_core.data.network import Network, Nodes
from spp_core.links.evidence.recency import Recency
from spp_core.numerics.arrays import Array, Pairs, find
from spp_core.running.completing import complete
from spp_core.running.run import Run
from spp_core.running.workers import InProcess
from spp_core.settings import Settings

TIMED = ("hospital", "collegemsg", "bitcoin_otc")
BY_NODES = ("groups/football", "groups/polblogs", "groups/cora", "networks/email_eu_core")
GROWTH = 0.1
CHAINS = 2
KNOWN_SHARES = (0.5, 0.6, 0.7, 0.8, 0.9)
TOP = 200
HERE: dict[str, Any] = {"executor": InProcess(), "quiet": True}


def measure(data: Path) -> list[Table]:
    titles = "Fresh AUC", "Update's AUC", "Fresh seconds", "Update's", "Ratio", "Same number"
    updates = Table("Network", "Grown by", *titles)
    for name, how, before, after in list(grown(data)):
        updates.add(name, how, *compare_update(before, after))
    rules = "Resource allocation", "With recent activity"
    forecasts = Table("Network", "Forecast", *rules, "Cuts won")
    for name in TIMED:
        whole = timed(data, name)
        shares = np.array([forecast(whole, known) for known in KNOWN_SHARES])
        won = np.count_nonzero(shares[:, 0] >= shares[:, 1:].max(axis=1))
        forecasts.add(name, *(f"{x:.3f}" for x in shares.mean(axis=0)), f"{won} of {len(shares)}")
    return [updates, forecasts]


def timed(folder: Path, name: str) -> Network:
    return spp.read(file_of(folder / "timed", name), kind="undirected", time="time")


def grown(folder: Path) -> Iterator[tuple[str, str, Network, Network]]:
    for name in TIMED:
        whole = timed(folder, name)
        yield name, "time", past_of(whole, 1 / (1 + GROWTH)), whole
    for name in BY_NODES:
        whole = spp.read(file_of(folder, name), kind="undirected")
        early = np.random.default_rng(0).random(whole.n_nodes) < 1 / (1 + GROWTH)
        links = whole.links.take(early[whole.links.rows] & early[whole.links.columns])
        yield Path(name).name, "nodes", with_only(whole, links), whole


def past_of(whole: Network, share: float) -> Network:
    history = History.of(whole)
    past = history.until(history.cut(1 - share))
    return replace(with_only(whole, past.links), events=past.events)


def with_only(whole: Network, links: Pairs) -> Network:
    """These links, and only their nodes."""
    kept, ends = np.unique(np.concatenate(links), return_inverse=True)
    nodes = Nodes(tuple(whole.rows.names[node] for node in kept), np.arange(len(kept)))
    return Network(whole.kind, nodes, nodes, Pairs.of(*np.split(ends, 2)))


def compare_update(before: Network, after: Network) -> list[str]:
    """The fresh fit gets the update's split. Times are CPU seconds."""
    old = spp.fit(before, chains=CHAINS, **HERE, join=False)
    old.communities()  # as its user has seen them
    began = time.process_time()
    update = spp.fit(after, start_from=old, chains=CHAINS, **HERE, join=False)
    between = time.process_time()
    run = Run.on(after, Settings(join=False, chains=CHAINS), update.data)
    complete([run], executor=InProcess(), progress=False)
    fits = run.fit(), update
    seconds = time.process_time() - between, between - began
    return [
        *(f"{fit.auc:.4f}" for fit in fits),
        *(f"{spent:.1f}" for spent in seconds),
        f"{seconds[1] / seconds[0]:.2f}",
        f"{update.changes().kept_share:.0%}",
    ]


def forecast(whole: Network, known: float) -> list[float]:
    """The share of the top pairs that link later: ours, and by each rule."""
    past, number = past_of(whole, known), {name: at for at, name in enumerate(whole.rows.names)}
    fit = spp.fit(past, **HERE, holdout=0, chains=CHAINS, sweeps=60)
    ours = Pairs.of(
        *zip(*((number[x.source], number[x.target]) for x in fit.missing_links(TOP)), strict=True)
    )
    pairs, allocation = _allocation(past)
    nodes = np.array([number[name] for name in past.rows.names])
    rules = allocation, allocation * Recency(History.of(past)).of_both(pairs)
    tops = [pairs.take(np.argsort(-scores, kind="stable")[:TOP]) for scores in rules]
    lists = [ours, *(Pairs(nodes[top.rows], nodes[top.columns]) for top in tops)]
    links = whole.links.codes(whole.n_nodes)
    return [float(np.mean(find(links, top.upper().codes(whole.n_nodes)) >= 0)) for top in lists]


def _allocation(network: Network) -> tuple[Pairs, Array]:
    """Of every unlinked pair that has any."""
    links = sparse.csr_array((np.ones(network.n_links), tuple(network.links)), network.shape)
    links = links + links.T
    shared = links @ sparse.diags_array(1 / links.sum(axis=1)) @ links
    found = sparse.triu(shared - shared * links, 1).tocoo()
    return Pairs.of(found.row, found.col), found.data
