"""How well the groups match known ones, with the nodes' attributes and without them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

import spp_core as spp
from benchmarks.labelled import Labelled, labelled
from benchmarks.tables import Table
from spp_core.data.features import Features
from spp_core.groups.finding import find_groups, so_many
from spp_core.numerics.arrays import Array
from spp_core.posterior.chains import Final
from spp_core.reading import with_features

NETWORKS = ("cora", "citeseer", "wiki", "amazon_photo", "webkb_wisconsin", "amherst")


def _mains(final: Final, features: Features | None, count: int) -> tuple[Array, Array]:
    """With so many groups, and at the default level. The chains never read the attributes."""
    final = Final(replace(final, data=replace(final.data, features=features)))
    found = find_groups(final, {})
    tree = getattr(found, found.leading)
    return so_many(final, tree, count).main(1), tree.main(tree.default)


def _scores(folder: Path, name: str) -> list[float]:
    table = folder / "attributes" / f"{name}.nodes.csv"
    table = next(table.parent.glob(f"{name}.features.csv*"), table)
    plain = labelled(folder, f"attributes/{name}")
    known = Labelled(with_features(plain.network, table), plain.groups)
    truth, nodes = known.numbered(known.groups).nonzero()
    final = spp.fit(known.network, seed=0, join=False, quiet=True).final
    features = final.data.features
    assert features
    shuffled = features.of_nodes(np.random.default_rng(0).permutation(final.data.n_nodes))
    informed, alone, misled = (
        [main[nodes] for main in _mains(final, each, len(known.groups))]
        for each in (features, None, shuffled)
    )
    return [
        normalized_mutual_info_score(truth, informed[0]),
        *(adjusted_mutual_info_score(truth, main) for main in (*informed, *alone, misled[0])),
    ]


def measure(data: Path) -> list[Table]:
    with_them, without = ("NMI", "AMI", "Default level"), ("Links alone", "Default level")
    table, rows = Table("Network", *with_them, *without, "Shuffled attributes"), []
    for name in NETWORKS:
        rows.append(_scores(data, name))
        table.add(name, *(f"{figure:.3f}" for figure in rows[-1]))
    table.add("**Mean**", *(f"{figure:.3f}" for figure in np.mean(rows, axis=0)))
    return [table]
