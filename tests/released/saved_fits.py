"""Save one small fit of each kind, with what it showed, for all later versions to open.

At a release: python -m tests.released.saved_fits tests/released/COMMIT-fits.zip
It uses public names alone, so that it runs on any release.
"""

import inspect
import json
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

import spp_core as spp

SHORT = {"chains": 2, "sweeps": 12, "seed": 1, "workers": 1, "progress": False}
PAIRS = [("a00", "a03"), ("a01", "a05"), ("a02", "a29")]


def edge_list(folder, size=30, sides="aa"):
    """Three groups, with a count and a time for each link."""
    rng, group = np.random.default_rng(0), np.arange(36) % 3
    linked = rng.random((36, 36)) < np.where(group[:, None] == group, 0.7, 0.02)
    rows = [
        f"{sides[0]}{i:02},{sides[1]}{j:02},{1 + i % 3},{rng.integers(1000)}\n"
        for i, j in np.argwhere(linked[:size, :size])
        if i != j
    ]
    path = folder / f"{sides}{size}.csv"
    path.write_text("source,target,weight,time\n" + "".join(rows))
    return path


def fits(folder):
    links, labels = edge_list(folder), folder / "teams.csv"
    labels.write_text("node,team\n" + "".join(f"a{n:02},team {n % 3}\n" for n in range(30)))
    named = spp.fit(spp.read(links, labels=labels), unknown=PAIRS[:1], **SHORT)
    named.rename(1, "Named")
    yield "directed", named
    yield "undirected", spp.fit(links, kind="undirected", **SHORT)
    yield "bipartite", spp.fit(edge_list(folder, sides="ab"), kind="bipartite", **SHORT)
    for values in ("count", "category"):
        yield values, spp.fit(links, values=values, **SHORT)
    for model in ("spp", "irm", "lfrm", "mondrian", "mta"):
        yield model, spp.fit(links, model=model, **SHORT)
    yield "paper", spp.fit(links, sampler="paper", **SHORT)
    if "start_from" in inspect.signature(spp.fit).parameters:
        yield "forecast", spp.fit(links, time="time", holdout_by="time", **SHORT)
        yield "update", spp.fit(edge_list(folder, 36), start_from=named, **SHORT)


def shown(fit):
    """What a user may have copied from it."""
    target = "b" if fit.network.kind == "bipartite" else "a"
    return {
        "auc": fit.auc,
        "n_patches": fit.n_patches,
        "predicted": fit.predict([(a, target + b[1:]) for a, b in PAIRS]).tolist(),
        "communities": [
            [each.rank, each.name, {member.node: member.probability for member in each.members}]
            for each in fit.communities()
        ],
    }


def main(target):
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(target, "x", 8) as archive:
        facts, file = {}, Path(scratch, "fit.npz")
        for name, fit in fits(Path(scratch)):
            fit.save(file)
            archive.write(file, f"{name}.npz")
            facts[name] = shown(spp.load(file))
        archive.writestr("facts.json", json.dumps(facts))


if __name__ == "__main__":
    main(sys.argv[1])
