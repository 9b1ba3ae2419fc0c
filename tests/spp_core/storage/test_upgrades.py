"""What tests/released does not show of format 1."""

import zipfile
from pathlib import Path

import numpy as np
import pytest

import spp_core as spp
from spp_core.models.chain import advance
from spp_core.storage.parts import json_from_array, json_to_array
from tests.spp_core.storage.mutations import MAY_BE_HARMLESS, mutations

ARCHIVE = Path(__file__).parents[2] / "released" / "3c98cc3-fits.zip"


def first_form(kind):
    with zipfile.ZipFile(ARCHIVE) as archive, archive.open(f"{kind}.npz") as file:
        return dict(np.load(file))


@pytest.fixture
def load(tmp_path):
    def load(arrays, **changes):
        """Each change goes into the facts that it names."""
        for name, change in changes.items():
            arrays = arrays | {name: json_to_array(json_from_array(arrays[name]) | change)}
        np.savez(tmp_path / "old.npz", **arrays)
        return spp.load(tmp_path / "old.npz")

    return load


def test_old_draws_keep_their_poisson_counts_and_the_chain_goes_on_with_bursts(load):
    fit = load(first_form("count"))
    chain = fit.chains[0]
    assert all(draw.burst is None for draw in chain.draws.values())
    assert chain.state.burst == 2 * (fit.data.link_values.mean() - 1)
    assert advance(fit.data, fit.settings, chain, 1).state.burst > 0


def test_a_chain_whose_last_state_predicts_stays_poisson(load):
    arrays = first_form("count")
    facts = json_from_array(arrays["chain0.facts"])
    warming = {"early": facts["early"] + facts["draws"], "draws": [], "kept": 0}
    fit = load(arrays, **{"chain0.facts": warming})
    assert fit.chains[0].state.burst is None
    assert advance(fit.data, fit.settings, fit.chains[0], 2).sweep == 14


@pytest.mark.parametrize(
    ("kind", "columns", "expected"),
    [
        ("directed", [9, 3, 0], ((0, 3, 6, 9), (0, 3, 6, 9))),
        ("directed", [1, 3, 4], ((6, 0, 3), (1, 3, 4))),
        ("bipartite", [9, 3, 0], ((6, 0, 3), (9, 3, 0))),
    ],
)
def test_a_name_given_to_a_communitys_patch_gets_all_its_nodes(load, kind, columns, expected):
    fit = load(first_form(kind), facts={"given_names": [["Named", 1, [6, 0, 3], columns]]})
    assert fit.given_names == (("Named", 1, *expected, "communities"),)


@pytest.mark.parametrize(
    ("kind", "pairs"), [("directed", 870), ("undirected", 435), ("bipartite", 900)]
)
def test_an_old_sample_of_non_links_was_uniform(load, kind, pairs):
    data = load(first_form(kind), **{"data.facts": {"sampled": True}}).data
    assert data.chances.tolist() == [(data.truth == 0).sum() / pairs] * data.masked.size


def test_the_upgrade_lets_no_damage_through(load):
    """Format 1 has no checksums, and its upgrade reads arrays that are not yet checked."""
    arrays = first_form("count")
    stamp, passed = {"format": arrays.pop("format")}, []

    def read_by_the_upgrade(name):
        inner = ("states.index", "states.content", "order", "boxes", "rates", "beta")
        return name.endswith(("facts", "texts", "link_values", *inner)) and "chain1" not in name

    for name, how, changed in mutations(arrays, np.random.default_rng(0), read_by_the_upgrade):
        if how not in MAY_BE_HARMLESS:
            try:
                passed.append((name, how, load(stamp | changed)))
            except spp.InputError as error:
                assert str(error).startswith("old.npz is damaged")
    assert passed == []
