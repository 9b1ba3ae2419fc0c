"""What attributes do for links: hard non-links, useless attributes, newcomers, and time."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

import spp_core as spp
from benchmarks.commands import whole_command
from benchmarks.networks import file_of
from benchmarks.planted import write_planted
from benchmarks.tables import Table
from spp_core.data.features import unit_rows
from spp_core.data.network import Network
from spp_core.data.walks import Adjacency
from spp_core.links.node_trial import recall_and_ndcg
from spp_core.links.suggesting import USUAL_COUNT, Block
from spp_core.numerics.arrays import Array
from spp_core.results.outcome import predictor
from spp_core.results.prediction.measured import joined_score
from spp_core.running.workers import InProcess

NCNC = {"cora": 36.7, "citeseer": 52.8}
"""Hits@10 on HeaRT's official non-links, as a third party reran it."""
NETWORKS = ("webkb_wisconsin", "cora", "citeseer", "wiki", "amherst", "amazon_photo")
TIMED = ("cora", "wiki")
"""With few features a node, and with the most."""
SEEDS = (1, 2, 3)
LARGE_NODES, LARGE_FEATURES, FEATURES_A_NODE = 100_000, 10_000, 30


def table_of(data: Path, name: str) -> Path:
    wide = data / "attributes" / f"{name}.nodes.csv"
    return wide if wide.exists() else file_of(data / "attributes", f"{name}.features")


def fitted(source: Any, seed: int = 1, **more: Any) -> spp.Fit:
    return spp.fit(source, seed=seed, executor=InProcess(), quiet=True, **more)


def with_features(fit: spp.Fit, order: Array | None) -> spp.Fit:
    """The same chains, with the attributes dealt out in this order, or with none."""
    assert fit.network.features
    features = None if order is None else fit.network.features.of_nodes(order)
    network, data = replace(fit.network, features=features), replace(fit.data, features=features)
    return replace(fit, network=network, data=data)


def hits_at_10(fit: spp.Fit, links: Array, hard: Array) -> float:
    """Each link among its own 500 non-links. A tie counts half."""
    own = fit.predict(links.tolist())[:, None]
    others = fit.predict(hard[:, 1:].tolist()).reshape(len(links), -1)
    return 100 * float((((others > own).sum(axis=1) + (others >= own).sum(axis=1)) / 2 < 10).mean())


def citations(data: Path) -> Table:
    table = Table("Network", "Links alone", "With attributes", "By seed", "NCNC")
    for name, theirs in NCNC.items():
        train, *tests = (
            file_of(data / "citations", f"{name}.{part}")
            for part in ("train_pos", "test_pos", "test_hard")
        )
        links, hard = (np.loadtxt(file, int, delimiter=",", skiprows=1) for file in tests)
        network = spp.read(train, kind="undirected", features=table_of(data, name))
        # A few nodes have neither a word nor a training link.
        absent = sorted(set(map(str, np.append(links, hard[:, 1:]))) - set(network.rows.names))
        fits = [fitted(network, seed, unknown=[(n, n) for n in absent] or None) for seed in SEEDS]
        alone = [hits_at_10(with_features(fit, None), links, hard) for fit in fits]
        ours = [hits_at_10(fit, links, hard) for fit in fits]
        by_seed = ", ".join(f"{each:.1f}" for each in ours)
        table.add(name, f"{np.mean(alone):.1f}", f"{np.mean(ours):.1f}", by_seed, theirs)
    return table


def nearest_neighbours(network: Network, nodes: Array, busy: Array) -> list[Array]:
    """By the cosine of TF-IDF rows, of raw rows, and of factors. Ties go to the busier node."""
    assert network.features
    features, found = network.features, []
    factors = csr_array(features.embedding)
    for rows in (features.weighted, unit_rows(features.matrix), unit_rows(factors)):
        scores = (rows[nodes] @ rows.T).toarray().round(5) + 1e-10 * busy
        scores[np.arange(len(nodes)), nodes] = -np.inf
        found.append(np.argsort(-scores)[:, :USUAL_COUNT])
    return found


def newcomers(data: Path) -> Table:
    """One fit a network, with every link of a tenth of the nodes taken out."""
    aucs = "AUC: links alone", "With attributes", "With shuffled ones"
    table = Table("Network", "Nearest neighbours", "Suggestions", *aucs)
    for name in NETWORKS:
        file, rng = file_of(data / "attributes", name), np.random.default_rng(1)
        network = spp.read(file, kind="undirected", features=table_of(data, name))
        links, size = network.links, network.n_nodes
        is_new, truth = rng.permutation(size) < size / 10, Adjacency.both_ways(links, size).matrix()
        kept = links.take(~(is_new[links.rows] | is_new[links.columns]))
        fit = fitted(replace(network, links=kept))
        nodes = np.flatnonzero(is_new & (truth.sum(axis=1) > 0))
        wanted, lists = truth[nodes].toarray(), predictor(fit).suggester(True)
        found = lists.lists([Block(nodes)], USUAL_COUNT)
        ours = found.others[np.argsort(found.nodes, kind="stable")].reshape(len(nodes), -1)
        own, *rivals = (
            recall_and_ndcg(
                np.take_along_axis(wanted, each, axis=1), wanted.sum(axis=1).astype(int)
            )
            for each in (ours, *nearest_neighbours(network, nodes, fit.data.whole.degrees))
        )
        fits = with_features(fit, None), fit, with_features(fit, rng.permutation(size))
        joined = [f"{score.auc:.4f}" for each in fits if (score := joined_score(each))]
        cells = ("{:.3f} / {:.3f}".format(*each) for each in (np.max(rivals, axis=0), own))
        table.add(name, *cells, *joined)
    return table


def write_large(folder: Path) -> tuple[Path, Path]:
    """Planted groups. A third of a node's features come from 40 that its group favours."""
    links, table, rng = folder / "large.csv", folder / "words.csv", np.random.default_rng(0)
    group = write_planted(links, LARGE_NODES)
    topics = rng.integers(LARGE_FEATURES, size=(group.max() + 1, 40))
    nodes = np.arange(LARGE_NODES).repeat(FEATURES_A_NODE)
    usual = (LARGE_FEATURES ** rng.random(len(nodes))).astype(int)  # Zipf's law
    own = topics[group[nodes], rng.integers(40, size=len(nodes))]
    words = np.where(rng.random(len(nodes)) < 1 / 3, own, usual)
    table.write_text("node,feature\n" + "".join(map("{},w{}\n".format, nodes, words)))
    return links, table


def seconds(data: Path) -> Table:
    table = Table("Network", "Without, s", "With, s", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        files = {n: (file_of(data / "attributes", n), table_of(data, n)) for n in TIMED}
        files[f"{LARGE_NODES:,} planted nodes"] = write_large(Path(folder))
        for name, (file, features) in files.items():
            without, informed = (
                whole_command(file, "undirected", Path(folder) / "out", *flags).seconds
                for flags in ([], ["--features", str(features)])
            )
            table.add(name, f"{without:.0f}", f"{informed:.0f}", f"{informed / without:.2f}")
    return table


def measure(data: Path) -> list[Table]:
    return [citations(data), newcomers(data), seconds(data)]
