"""A damaged fit is refused, or else it works. A kernel that is let at it ends the process."""

import re
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

import spp_core as spp
from spp_core.models.chain import advance
from spp_core.results.saving import fit_from_arrays, fit_to_arrays
from spp_core.storage.chains import chain_to_arrays
from spp_core.storage.checking import Stored
from spp_core.storage.parts import json_from_array, json_to_array, nested
from tests.exactness.harness import EFFORT
from tests.spp_core.results.fits import firm, fitted
from tests.spp_core.storage.mutations import MAY_BE_HARMLESS, mutations

ARCHIVE = Path(__file__).parents[2] / "released" / "c6105b1-fits.zip"
NEWER = ("correlations", "layers")
"""Than the release."""
KINDS = [
    *("directed", "update", "forecast", "count", "category", "undirected", "bipartite"),
    *("spp", "paper", "irm", "lfrm", "mondrian", "mta"),
    "attributes",
    *NEWER,
]
CANNOT_TELL = {
    ("network.weights", "dropped"),
    ("network.event_weights", "dropped"),
    ("states/parameters.burst", "dropped"),
    ("join.weighing.bends", "dropped"),
    ("join.lists", "dropped"),
    ("join.attributes.worth", "dropped"),
    ("curve", "shortened"),
    ("earlier.new_nodes", "shortened"),
}
"""What is left could have been saved so. Only the checksum tells."""


@cache
def saved(kind):
    """In today's format. With one chain of few states, it is quick to check."""
    if kind == "attributes":
        return fit_to_arrays(firm())
    with zipfile.ZipFile(ARCHIVE) as archive, TemporaryDirectory() as folder:
        fit = fitted(kind) if kind in NEWER else spp.load(archive.extract(f"{kind}.npz", folder))
    chains, finals = (
        [replace(first, early={}, draws={first.sweep: first.state})]
        for first, *_ in (fit.chains, fit.final_chains)
    )
    settings = fit.settings.model_copy(update={"chains": 1})
    return fit_to_arrays(replace(fit, settings=settings, chains=chains, final_chains=finals))


@cache
def first_with(name):
    """Most arrays are alike in all kinds of fit, and need to be damaged only in one."""

    def has(kind):
        entry, _, inner = name.partition("/")
        if not inner:
            return entry in saved(kind)
        return inner in [each[0] for each in json_from_array(saved(kind)[f"{entry}.index"])[-1][1]]

    return next(filter(has, KINDS))


def opened(arrays):
    return fit_from_arrays(Stored("fit.npz", arrays), spp.Fit)


def use(fit):
    rows, columns = fit.network.rows.names, fit.network.columns.names
    chances = fit.predict([(row, column) for row in rows[:3] for column in columns])
    assert ((chances >= 0) & (chances <= 1)).all()
    assert fit.patches() and fit.nodes()
    if fit.earlier:
        assert fit.changes().headline
    for chain in (*fit.chains, *fit.final_chains):
        assert advance(fit.data, fit.settings, chain, 1).sweep == chain.sweep + 1
    if EFFORT > 1:
        assert fit.missing_links(3) and fit.summary()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # such as the logarithm of a zeroed rate
@pytest.mark.parametrize("seed", range(EFFORT))
@pytest.mark.parametrize("kind", KINDS)
def test_every_array_is_checked(kind, seed):
    def wanted(name):
        if EFFORT > 1 or name.endswith(("0.states/boxes", "0.states/column_order")):
            return EFFORT > 1 or name.startswith("final")
        return first_with(name) == kind and not name.startswith("chain0.states/")

    refused = 0
    for name, how, arrays in mutations(saved(kind), np.random.default_rng(seed), wanted):
        try:
            fit = opened(arrays)
        except spp.InputError as error:
            assert str(error).startswith("fit.npz is damaged: ")
            refused += 1
            continue
        plain = re.sub(r"^(chain|final)0\.", "", name)
        assert how in MAY_BE_HARMLESS or (plain, how) in CANNOT_TELL, f"{name} was {how}"
        print(name, how, flush=True)  # the last line of a crash
        use(fit)
    assert refused


@pytest.mark.parametrize(
    ("part", "donor"),
    [
        ("network.", "update"),
        ("data.", "count"),
        ("data.", "undirected"),
        ("chain0.", "update"),
        ("chain0.", "irm"),
        ("final0.", "spp"),
        ("join.", "undirected"),
        ("earlier.", "update"),
    ],
)
def test_a_part_of_another_fit_is_refused(part, donor):
    own = {name: array for name, array in saved("directed").items() if not name.startswith(part)}
    other = {name: array for name, array in saved(donor).items() if name.startswith(part)}
    with pytest.raises(spp.InputError, match="is damaged"):
        opened(own | other)


@pytest.mark.parametrize(
    "change",
    [
        {"chains": 10**12},
        {"given_names": [["Named", 1, [30], [0]]]},
        {"settings": {"model": "irm"}},
        {"settings": {"values": "category"}},
    ],
)
def test_facts_that_disagree_with_the_arrays_are_refused(change):
    facts = json_from_array(saved("directed")["facts"]) | change
    with pytest.raises(spp.InputError, match="is damaged"):
        opened(saved("directed") | {"facts": json_to_array(facts)})


@pytest.mark.parametrize("box", [[5, 20, 4, 25], [5, 20, 6, 19]])
def test_a_folded_box_must_start_and_end_above_the_diagonal(box):
    fit = opened(saved("undirected"))
    [chain] = fit.chains
    state = replace(chain.state, boxes=np.vstack([chain.state.boxes[1:], box]))
    with pytest.raises(spp.InputError, match="below the diagonal"):
        opened(saved("undirected") | nested("chain0", chain_to_arrays(replace(chain, state=state))))


def test_an_array_that_nothing_checks_is_refused():
    with pytest.raises(spp.InputError, match=r"chain0\.extra does not belong"):
        opened(saved("directed") | {"chain0.extra": np.zeros(1)})
