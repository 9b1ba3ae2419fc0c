import csv
import json
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import spp_core as spp
from spp_core.running.workers import InProcess
from tests.networks import from_dense
from tests.spp_core.results.fits import fit_of, fitted

PLANTED = {
    "stages": ([25, 35, 20, 30], np.eye(4, k=1) * 0.4 + 0.01, "directed"),
    "three parts": ([25, 35, 40], 0.3 - 0.29 * np.eye(3), "undirected"),
    "core": ([25, 95], np.array([[0.7, 0.2], [0.2, 0.01]]), "undirected"),
}


def drawn(name):
    sizes, chances, kind = PLANTED[name]
    rng = np.random.default_rng(0)
    truth = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    linked = rng.random((len(truth),) * 2) < chances[np.ix_(truth, truth)]
    return from_dense(linked, kind), truth


@cache
def planted(name, **given):
    return fit_of(drawn(name)[0], sweeps=45, join=False, **given)


def column(fit, name, **view):
    return np.array([row[name] or 0 for row in fit.nodes(**view)])


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("name", PLANTED)
def test_planted_roles_lead_and_are_found(name):
    fit, truth = planted(name), drawn(name)[1]
    summary = fit.summary()
    assert (summary.grouping, summary.n_roles) == ("roles", truth.max() + 1)
    assert summary.grouping_reason.startswith("Roles lead, because")
    assert adjusted_mutual_info_score(truth, column(fit, "role")) > 0.95
    assert not any(role.weak for role in fit.roles())
    assert np.median(column(fit, "role_probability")) > 0.95


def test_communities_that_mean_nothing_are_not_listed():
    assert planted("three parts").communities() == []


def test_communities_lead_where_nodes_link_among_themselves():
    assert fitted("nested").summary().grouping == "communities"


def test_the_setting_overrides_which_grouping_leads():
    summary = planted("stages", grouping="communities").summary()
    assert summary.grouping == "communities"
    assert summary.grouping_reason == "Communities lead, as you asked."


def test_the_files_count_the_links_between_roles(tmp_path):
    fit, (network, truth) = planted("stages"), drawn("stages")
    fit.export(tmp_path, "roles.csv", "nodes.csv", "summary.json")
    role = np.array([int(row["role"]) for row in table(tmp_path / "nodes.csv")])
    sources, targets = (role[ends] for ends in network.links)
    rows = table(tmp_path / "roles.csv")
    assert list(rows[0])[:4] == ["from_role", "to_role", "links", "density"]
    for row in rows:
        first, second = int(row["from_role"]), int(row["to_role"])
        links = np.sum((sources == first) & (targets == second))
        pairs = np.sum(role == first) * (np.sum(role == second) - (first == second))
        assert (int(row["links"]), float(row["density"])) == (links, pytest.approx(links / pairs))
    assert sum(int(row["links"]) for row in rows) == network.n_links
    assert json.loads((tmp_path / "summary.json").read_text())["grouping"] == "roles"
    stages = [np.bincount(role[truth == stage]).argmax() for stage in range(4)]
    ties = {(tie.from_role, tie.to_role) for each in fit.roles() for tie in each.ties}
    assert ties == set(pairwise(stages))


def test_a_role_keeps_to_one_side_of_a_bipartite_network():
    roles = fitted("bipartite").roles()
    assert sorted(role.side for role in roles) == ["column"] * 3 + ["row"] * 3
    assert all({member.side for member in role.members} == {role.side} for role in roles)


@pytest.mark.parametrize("count", [2, 3, 7])
def test_as_many_roles_as_are_asked_for(count):
    fit = planted("stages")
    assert len(fit.roles(groups=count)) == count
    assert len(set(column(fit, "role", groups=count, grouping="roles"))) == count


def test_a_number_that_cannot_be_had_is_explained():
    with pytest.warns(UserWarning, match="each side of a bipartite network has its own"):
        assert len(fitted("bipartite").roles(groups=1)) == 2


def test_a_saved_fit_shows_its_own_groups_whatever_the_method_has_become(tmp_path, monkeypatch):
    fit = planted("core", seed=1)
    fit.rename(2, "Core", grouping="roles")
    shown = fit.roles(), fit.roles(groups=5), fit.nodes()
    fit.save(tmp_path / "fit.npz")
    for finder in ("find_groups", "so_many"):
        monkeypatch.setattr(f"spp_core.results.grouping.trees.{finder}", None)
    again = spp.load(tmp_path / "fit.npz")
    assert (again.roles(), again.roles(groups=5), again.nodes()) == shown
    assert [role.name for role in again.roles() if role.renamed] == ["Core"]


def test_roles_keep_their_numbers_and_names_through_an_update():
    before, (network, truth) = planted("stages", seed=1), drawn("stages")
    before.rename(3, "Third", grouping="roles")
    linked = np.zeros((len(truth) + 40,) * 2)
    linked[network.links] = 1
    # The smallest stage doubles twice over, so numbers by size would change.
    smallest = np.flatnonzero(truth == 2)
    # Each link is copied from another member: exact twins would be finer roles of their own.
    others, rng = np.arange(len(truth)), np.random.default_rng(0)
    for new in range(len(truth), len(linked)):
        models = rng.choice(smallest, len(truth))
        linked[new, others], linked[others, new] = linked[models, others], linked[others, models]
    after = spp.fit(from_dense(linked), start_from=before, executor=InProcess(), quiet=True)
    old, new = column(before, "role"), column(after, "role")
    assert np.mean(new[: len(old)] == old) > 0.97
    assert set(new[len(old) :]) == {np.bincount(old[smallest]).argmax()}
    assert [role.rank for role in after.roles() if role.name == "Third"] == [3]
