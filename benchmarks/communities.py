"""How well the listed communities match known groups, and how steady they are."""

from collections.abc import Iterable
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks.labelled import SEEDS, WITH_HUBS, Shown, found, infomap, labelled, leiden
from benchmarks.matching import Cover, best_match_f1, cover
from benchmarks.tables import Table
from spp_core.numerics.arrays import Array

TUNED_ON = tuple(
    f"groups/{name}"
    for name in (
        "karate", "polbooks", "polblogs", "cora", "football", "primary_school", "fb_348", "fb_1684",
        "yeast_collins", "amazon",
    )
)  # fmt: skip
KEPT_ASIDE = (
    "attributes/wiki", "attributes/webkb_wisconsin", "layers/lazega", "weights/brain_fmri",
    "weights/yeast_cell_cycle", "networks/usairports2010",
)  # fmt: skip
GENERATED = ("steady/hubs", "sparse_planted", "lfr_mixing_30_overlap_30")
UNLABELLED = ("networks/thrones", "les_miserables")
RESOLUTIONS = (1, 0.25, 0.5, 3, 10, 50)
SURE = 0.95


def _cover(groups: Array) -> Cover:
    return cover((np.flatnonzero(groups == group) for group in np.unique(groups)), len(groups))


def _scores(folder: Path, name: str, seed: int) -> list[float]:
    known = labelled(folder, name)
    truth, network = known.numbered(known.groups), known.network
    ours = [
        best_match_f1(s.members, truth) for s in found(folder, name, seed).levels["communities"]
    ]
    theirs = [best_match_f1(_cover(leiden(network, seed, r)), truth) for r in RESOLUTIONS]
    by_infomap = best_match_f1(_cover(infomap(network, seed)), truth)
    return [ours[0], theirs[0], by_infomap, max(ours), max(theirs)]


def _defaults(folder: Path, name: str) -> list[Shown]:
    return [found(folder, name, seed).levels["communities"][0] for seed in SEEDS]


def matches(folder: Path, names: Iterable[str], mean: str | None, table: Table) -> None:
    scores = []
    for name in names:
        scores.append(np.mean([_scores(folder, name, seed) for seed in SEEDS], axis=0))
        counts = ", ".join(
            str(len(np.trim_zeros(np.unique(s.main)))) for s in _defaults(folder, name)
        )
        leading = " or ".join(sorted({found(folder, name, seed).leading for seed in SEEDS}))
        table.add(Path(name).name, leading, counts, *(f"{f1:.2f}" for f1 in scores[-1]))
    if mean:
        table.add(f"**{mean}**", "", "", *(f"{f1:.3f}" for f1 in np.mean(scores, axis=0)))


def _staying(shown: Shown, other: Shown) -> float:
    """Of the pairs that are surely in one community, the share that are in one of `other`."""
    sure = shown.probability >= SURE
    own, theirs = shown.main[sure], other.main[sure]

    def pairs(*groups: Array) -> int:
        sizes = np.unique(groups, axis=1, return_counts=True)[1]
        return int(sizes @ (sizes - 1))

    return pairs(own[theirs > 0], theirs[theirs > 0]) / pairs(own) if pairs(own) else 1


def _steadiness(folder: Path, name: str) -> list[float]:
    plain, hubbed = labelled(folder, name), labelled(folder, name + WITH_HUBS)
    number = {node: at for at, node in enumerate(hubbed.names)}
    same, ours = [number[node] for node in plain.names], _defaults(folder, name)
    theirs = [leiden(plain.network, seed) for seed in SEEDS]
    hasty = [leiden(plain.network, seed, rounds=2) for seed in SEEDS]
    ours_with_hubs = found(folder, name + WITH_HUBS, SEEDS[0]).levels["communities"][0].main
    theirs_with_hubs = leiden(hubbed.network, SEEDS[0])
    compared = (
        combinations([shown.main for shown in ours], 2),
        combinations(theirs, 2),
        combinations(hasty, 2),
        [(shown.main, ours_with_hubs[same]) for shown in ours],
        [(groups, theirs_with_hubs[same]) for groups in theirs],
    )
    return [
        *(float(np.mean([adjusted_mutual_info_score(*two) for two in each])) for each in compared),
        float(np.mean([shown.probability >= SURE for shown in ours])),
        min(_staying(*two) for two in permutations(ours, 2)),
    ]


def steadiness(folder: Path, names: Iterable[str]) -> Table:
    seeds = "Seeds", "Leiden", "Leiden, 2 rounds"
    table = Table("Network", *seeds, "Hubs", "Leiden", "Sure nodes", "Their pairs stay")
    rows = []
    for name in names:
        rows.append(_steadiness(folder, name))
        table.add(Path(name).name, *(f"{figure:.2f}" for figure in rows[-1]))
    table.add("**Mean**", *(f"{figure:.3f}" for figure in np.mean(rows, axis=0)))
    return table


def measure(data: Path) -> list[Table]:
    columns = "SPP", "Leiden", "Infomap", "SPP's best level", "Leiden's best"
    table = Table("Network", "What leads", "Communities, by seed", *columns)
    matches(data, TUNED_ON, "Mean, tuned on", table)
    matches(data, KEPT_ASIDE, "Mean, not tuned on", table)
    matches(data, GENERATED, None, table)
    return [table, steadiness(data, (*TUNED_ON, *UNLABELLED))]
