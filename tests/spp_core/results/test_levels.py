import csv
import json
import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks import generated
from benchmarks.matching import best_match_f1, cover
from spp_core import InputError
from spp_core.groups.ties import readings
from spp_core.groups.witnesses import witnesses
from spp_core.posterior.shown import shown_state, snapshot_at
from spp_core.reading import as_network
from spp_core.results.grouping.agreement import adjusted_mutual_information
from spp_core.results.grouping.blocks import (
    fitted_blocks,
    fitted_orders,
    tree_blocks,
    tree_orders,
)
from spp_core.results.patches.detail import patch_detail
from tests.networks import from_dense
from tests.spp_core.results.fits import PATCH_MODELS, dense, fit_of, fitted, grouped


def main_groups(fit, level=None):
    return {
        frozenset(int(member.node[1:]) for member in community.members if member.main)
        for community in fit.communities(level)
    }


def runs(size, total):
    return {frozenset(range(start, start + size)) for start in range(0, total, size)}


def table(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", PATCH_MODELS)
def test_lifts_match_the_dense_intensity(name):
    fit = fitted(name)
    lifts = []
    for state in witnesses(fit.final):
        by_place = np.zeros(fit.data.shape)
        for (top, bottom, left, right), rate in zip(state.boxes, state.rates, strict=True):
            box = np.zeros(fit.data.shape, bool)
            box[top:bottom, left:right] = True
            by_place += rate * (np.triu(box) | np.triu(box).T if fit.final.mirrored else box)
        x = np.empty(fit.data.shape)
        x[np.ix_(state.row_order, state.column_order)] = by_place + state.parameters["background"]
        a, b = (state.parameters.get(f"{s}_activity", np.ones(60)) for s in ("row", "column"))
        lift = x * (a @ x @ b) / np.outer(x @ b, a @ x)
        lifts.append(((lift + lift.T) / 2 if name == "two orders" else lift)[fit.final.data.links])
    assert readings(fit.final).log_lift == pytest.approx(np.log(np.median(lifts, axis=0)), abs=1e-4)


def test_camps_and_their_groups_are_both_levels():
    fit = fitted("nested")
    assert main_groups(fit, 1) == runs(48, 144)
    assert main_groups(fit) == runs(12, 144)
    assert [len(fit.communities(groups=count)) for count in (1, 3, 7, 12)] == [1, 3, 7, 12]
    assert [level.default for level in fit.levels()].count(True) == 1


def test_levels_nest_and_each_community_has_one_number_and_one_name():
    fit, known = fitted("nested"), {}
    rows = fit.nodes()
    for level in fit.levels():
        listed = fit.communities(level.level)
        assert len(listed) == level.n_communities
        for community in listed:
            facts = community.model_dump(exclude={"featured"})
            assert known.setdefault(community.rank, facts) == facts
            assert patch_detail(grouped(fit), community.rank).members == community.members
            main = [row for row in rows if row[f"level_{level.level}"] == community.rank]
            assert {row["node"] for row in main} == {m.node for m in community.members if m.main}
            above = {row.get(f"level_{community.levels[0] - 1}") for row in main}
            assert above == {community.parent}
            at_default = {row["community"] for row in main} - {community.rank}
            assert community.at_default == sorted(at_default)
    assert len({facts["name"] for facts in known.values()}) == len(known)


def test_groups_with_one_centre_are_told_apart_by_other_members():
    fit = fitted("karate")
    groups = {group.rank: group for at in fit.levels() for group in fit.communities(at.level)}
    assert len({group.name for group in groups.values()}) == len(groups) > 4
    for group in groups.values():
        form = re.fullmatch(
            r"(Officer|Mr\. Hi)(?: \(nodes? ([\d, ]+)\))?|nodes ([\d, ]+)", group.name
        )
        named = re.findall(r"\d+", form[2] or form[3] or "")
        assert set(named) <= {member.node for member in group.members}


@pytest.mark.parametrize("name", ["nested", "overlapping", "bipartite"])
def test_every_file_gives_a_community_the_same_members_and_density(name, tmp_path):
    fit = fitted(name)
    names = "communities.csv", "communities.json", "nodes.csv", "levels.csv", "patches.csv"
    fit.export(tmp_path, *names, "network.graphml", "summary.json", level=1)
    members, nodes = table(tmp_path / "communities.csv"), table(tmp_path / "nodes.csv")
    patches = {int(row["rank"]): row for row in table(tmp_path / "patches.csv")}
    levels = {int(row["community"]): row for row in table(tmp_path / "levels.csv")}
    links, seen = dense(fit, fit.final.data.links), dense(fit, fit.final.data.masked) == 0
    if name != "bipartite":
        np.fill_diagonal(seen, False)
    listed = json.loads((tmp_path / "communities.json").read_text())
    assert json.loads((tmp_path / "summary.json").read_text())["n_communities"] == len(listed) > 1
    for community in listed:
        own = [row for row in members if int(row["community"]) == community["rank"]]
        assert [row["node"] for row in own] == [member["node"] for member in community["members"]]
        sides = ([int(r["node"][1:]) for r in own if r["side"] != s] for s in ("column", "row"))
        block = np.ix_(*sides)
        for row in (community, patches[community["rank"]], levels[community["rank"]]):
            assert int(row["size"]) == len(own)
            assert float(row["density"]) == pytest.approx(links[block].sum() / seen[block].sum())
    main = {r["node"]: (r["community"], r["probability"]) for r in members if r["main"] == "True"}
    assert {r["node"]: (r["community"], r["probability"]) for r in nodes if r["community"]} == main
    assert [{k: "" if v is None else str(v) for k, v in r.items()} for r in fit.nodes(1)] == nodes
    graph = nx.read_graphml(tmp_path / "network.graphml")
    assert {r["node"]: int(r["level_1"] or 0) for r in nodes} == dict(graph.nodes("level_1", 0))


def test_a_community_of_any_level_can_be_renamed_and_keeps_its_name():
    fit = fitted("nested")
    camp = fit.communities(1)[1]
    fit.rename(camp.rank, "North")
    again = replace(fit, final_chains=fit.final_chains[::-1][:2])
    (named,) = (community for community in again.communities(1) if community.renamed)
    assert (named.name, named.size) == ("North", 48)
    assert not any(community.renamed for community in again.communities())


def test_blocks_hold_their_members_and_patches_their_nodes():
    fit = fitted("nested")
    tree, state, rows = (
        grouped(fit).tree,
        shown_state(fit.final),
        fitted_orders(fit, snapshot_at(fit.final))[0],
    )
    for start, end in state.boxes.reshape(-1, 2):
        assert set(rows[start:end]) == set(state.row_order[start:end])
    for community in range(len(tree)):
        top, bottom, *_ = tree_blocks(fit.final, tree)[community]
        main = np.flatnonzero(tree.main(tree.first[community]) == community)
        assert sorted(tree_orders(fit.final, tree)[0][top:bottom]) == main.tolist()
    for community in tree.at(tree.default):
        top, bottom, *_ = fitted_blocks(fit, tree, snapshot_at(fit.final))[community]
        assert len(set(rows[top:bottom]) ^ set(tree.nodes(community))) <= 2


def test_nodes_with_stray_links_alone_are_counted_as_unplaced():
    fit = fitted("overlapping")
    unplaced = {int(row["node"][1:]) for row in fit.nodes() if row["community"] is None}
    assert fit.summary().n_unplaced == len(unplaced) >= 5
    assert np.median([row["probability"] or 0 for row in fit.nodes()[80:]]) < 0.8
    assert unplaced <= {*range(43, 50), *range(80, 90)}


def test_a_hub_and_a_lone_pair_are_placed():
    graph = nx.ring_of_cliques(6, 7)
    graph.add_edges_from([*(("hub", node) for node in range(0, 42, 2)), ("ash", "elm")])
    fit = fit_of(as_network(graph), holdout=0, join=False)
    main = {row["node"]: row["community"] for row in fit.nodes()}
    assert None not in main.values()
    assert [node for node in main if main[node] == main["ash"]] == ["ash", "elm"]
    assert sum(community.name.startswith("nodes ") for community in fit.communities()) >= 4


@pytest.mark.parametrize(
    "network", [generated.erdos_renyi(200, 220), generated.configuration(300, 2, 60)]
)
def test_sparse_random_networks_have_no_levels(network):
    fit = fit_of(as_network(nx.Graph(network.links.tolist())), holdout=0, join=False)
    assert fit.levels() == fit.communities() == fit.roles() == []
    with pytest.warns(UserWarning, match="Cannot list 3 communities: this fit found none"):
        assert fit.communities(groups=3) == []
    assert fit.summary().n_unplaced == fit.network.n_nodes
    with pytest.raises(InputError, match="found no communities"):
        fit.communities(1)


def test_counts_alone_make_communities_where_nearly_all_pairs_are_linked():
    group = np.arange(45) // 15
    counts = np.random.default_rng(0).poisson(np.where(group[:, None] == group, 12, 4))
    assert main_groups(fit_of(from_dense(counts, "undirected"), values="count")) == runs(15, 45)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"level": 9}, "no level 9"),
        ({"groups": 0}, "at least 1"),
        ({"level": 1, "groups": 2}, "not both"),
    ],
)
def test_a_bad_level_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        fitted("nested").communities(**given)


def test_agreement_finds_the_level_of_a_label_and_who_disagrees():
    fit = fitted("nested")
    camps = ["abc"[node // 48] for node in range(144)]
    camps[0], camps[1] = "c", ""
    nodes = replace(fit.network.rows, labels={"camp": tuple(camps)})
    fit = replace(fit, network=replace(fit.network, rows=nodes, columns=nodes))
    found = fit.agreement("camp")
    assert (found.level, found.best_level, found.n_labelled) == (1, 1, 143)
    assert found.disagreeing == ["n00000"]
    assert [share.label for share in found.labels] == ["c", "b", "a"]
    assert sorted(row.counts for row in found.rows) == [[0, 48, 0], [1, 0, 46], [48, 0, 0]]
    assert 0.9 < found.score == max(found.scores) > fit.agreement("camp", groups=12).score
    with pytest.raises(InputError, match=r"no label 'club'.*'camp'"):
        fit.agreement("club")


@pytest.mark.parametrize(("size", "groups"), [(30, 2), (200, 40), (5000, 3)])
def test_the_agreement_score_is_that_of_scikit_learn(size, groups):
    rng = np.random.default_rng(0)
    first = rng.integers(groups, size=size)
    second = np.where(rng.random(size) < 0.6, first // 2, rng.integers(5, size=size))
    found = adjusted_mutual_information(sparse.csr_array((np.ones(size, int), (first, second))))
    assert found == pytest.approx(adjusted_mutual_info_score(first, second))


def test_the_benchmarks_scores():
    truth = cover([range(6), range(4, 10), [10]], 12)
    assert best_match_f1(truth, truth) == pytest.approx(1)
    assert best_match_f1(cover([range(12)], 12), truth) == pytest.approx(2 * 6 / 16)
