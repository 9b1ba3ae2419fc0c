"""Several kinds of link on one pair: from the file to the groups, the lists and the pictures."""

import csv

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score, roc_auc_score

import spp_core as spp
from spp_core.data import split as splitting
from spp_core.data.cells import in_every_layer, of_cells
from spp_core.data.split import split
from spp_core.numerics.arrays import Pairs
from spp_core.reading import as_network, preview
from spp_core.results.pictures import raster
from spp_core.results.pictures.charts import score_charts
from spp_core.results.pictures.window import Arrangement, Window, cell
from spp_core.running.workers import InProcess
from spp_core.settings import Settings
from tests.spp_core.models.fast.plain import PlainLayers
from tests.spp_core.results.fits import fit_of, fitted, grouped, layered

LAYER = Settings(values="layer")
SHORT = {"chains": 1, "sweeps": 15, "executor": InProcess(), "quiet": True}
RING = [(a, a % 6 + 1, 1) for a in range(1, 7)] + [(1, 2, 2), (3, 5, 2), (4, 6, 2)]


def lines(form, top=""):
    return top + "".join(form.format(a=a, b=b, t=t) + "\n" for a, b, t in RING)


def triples(network):
    links, numbers, names = network.layers
    ends = zip(*network.links.take(links), numbers, strict=True)
    return {(network.rows.names[i], network.columns.names[j], names[t]) for i, j, t in ends}


FILES = {
    "a layer column": lines("{a},{b},{t}", "source,target,layer\n"),
    "with weights": lines("{a},{b},0.5,{t}", "source,target,weight,layer\n"),
    "the layer first": lines("{t},{a},{b}", "layer,source,target\n"),
    "no header": lines("{a} {b} {t}"),
    "triples": lines("{a}\t{t}\t{b}", "subject\trelation\tobject\n"),
    "head and tail": lines("{a},{t},{b}", "head,relation,tail\n"),
    "muxViz": lines("{t} {a} {b} 1"),
    "muxViz, with a header": lines("{t} {a} {b} 1", "layerID nodeID nodeID weight\n"),
    "muxViz, extended": lines("{a} {t} {b} {t} 1") + "1 1 3 2 1\n",
    "Pajek": lines("{t}: {a} {b}", "*Vertices 6\n*Arcs\n"),
    "Infomap": lines("{t} {a} {b} 1", "*Vertices 6\n*Intra\n"),
    "Infomap, multilayer": lines("{t} {a} {t} {b} 1", "*Multilayer\n"),
}


@pytest.mark.parametrize("name", FILES)
def test_each_form_of_file_gives_the_same_layers(name, tmp_path):
    (path := tmp_path / "links.txt").write_text(FILES[name])
    assert triples(spp.read(path, values="layer")) == {tuple(map(str, row)) for row in RING}


@pytest.mark.parametrize("form", ["n{a}\tis_{t}\tn{b}", "n{a} n{b} is_{t}", "n{a},is_{t},n{b}"])
def test_triples_need_no_header(form, tmp_path):
    (path := tmp_path / "train.txt").write_text(lines(form))
    wanted = {(f"n{a}", f"n{b}", f"is_{t}") for a, b, t in RING}
    assert triples(spp.read(path, values="layer")) == wanted


@pytest.mark.parametrize("name", ["a layer column", "muxViz", "muxViz, extended", "Infomap"])
def test_a_preview_finds_layers_likely(name, tmp_path):
    (path := tmp_path / "links.txt").write_text(FILES[name])
    shown = preview(path)
    assert shown.likelier_values == "layer" and "layer" in shown.possible_values


def test_objects_and_networks_that_were_read_as_binary_keep_their_layers():
    graph = nx.MultiDiGraph((a, b, {"layer": t}) for a, b, t in RING)
    wanted = {tuple(map(str, row)) for row in RING}
    for source in (graph, RING, as_network(graph)):
        assert triples(as_network(source, values="layer")) == wanted
    both_ways = as_network(as_network(graph), values="layer", kind="undirected")
    assert len(triples(both_ways)) == len(RING)


def test_a_link_is_returned_only_within_its_layer():
    rows = [("a", "b", "x"), ("b", "a", "y"), ("a", "c", "y"), ("c", "a", "x")]
    assert as_network(rows, values="layer").kind == "directed"
    returned = rows + [(b, a, layer) for a, b, layer in rows]
    assert as_network(returned, values="layer").kind == "undirected"


def test_too_few_and_too_many_layers_are_refused():
    with pytest.raises(spp.InputError, match="no column of them"):
        as_network([("a", "b"), ("b", "c")], values="layer")
    for count in (1, 256):
        rows = [("a", "b", f"k{k}") for k in range(count)] + [("b", "c", "k0")]
        with pytest.raises(spp.InputError, match=f"2 to 255 layers, and this network has {count}"):
            split(as_network(rows, values="layer"), LAYER)


def test_255_layers_are_fitted():
    rng = np.random.default_rng(0)
    rows = [(*(k % 3 + 3 * rng.choice(9, 2, False)), f"k{k}") for k in range(255) for _ in range(6)]
    fit = fit_of(as_network(rows, values="layer"), values="layer", chains=1, join=False)
    last = fit.predict_values([(a, b) for a in range(27) for b in range(27)])[:, -1].reshape(27, 27)
    assert fit.network.layers.names[-1] == "k99" and fit.auc > 0.8
    assert last[::3, ::3].sum() > last.sum() / 2


@pytest.mark.parametrize("kind", ["undirected", "directed", "bipartite"])
def test_the_sampler_agrees_with_its_twin(kind):
    plain, rng = PlainLayers(kind, {"values": "layer"}, size=9), np.random.default_rng(0)
    state = plain.draw_prior(rng)
    matrix, pairs = plain.simulate(state, rng), Pairs.of(*np.nonzero(plain.listed))
    sampler = plain.sampler(matrix)
    assert sampler.log_likelihood(state) == pytest.approx(plain.log_likelihood(state, matrix))
    cells, wanted = in_every_layer(pairs, 3, plain.shape[1]), plain.chances(state)[:, *pairs].T
    assert sampler.score(state, cells) == pytest.approx(wanted.ravel())
    assert sampler.score(state, cells.take(slice(1, 2))) == pytest.approx(wanted[0, 1])
    assert sampler.score(state, pairs) == pytest.approx(1 - (1 - wanted).prod(axis=1))


@pytest.mark.parametrize("most", [10**6, 200])
def test_cells_are_hidden_and_put_back(most, monkeypatch):
    monkeypatch.setattr(splitting, "MOST_HELD_OUT", most)
    network = as_network(layered(), kind="undirected", values="layer")
    data, n_cells = split(network, LAYER), len(layered())
    cells = data.cells
    assert cells.sampled == (most == 200)
    assert cells.truth.sum() == pytest.approx(n_cells / 10, rel=0.4)
    assert data.link_values.sum() == cells.links.size == n_cells - cells.truth.sum()
    assert not cells.values_of(cells.masked).any()
    assert np.array_equal(data.whole.links, network.links)
    assert data.whole.link_values.sum() == n_cells


def test_each_group_says_where_it_lives():
    homes = {
        int(group.members[0].node) % 3: {share.label for share in group.layers if share.share > 0.2}
        for group in fitted("layers").communities()
    }
    assert homes == {0: {"work", "lunch"}, 1: {"work"}, 2: {"work"}}


def test_layers_are_scored_one_by_one():
    fit = fitted("layers")
    cells, scores = fit.data.cells, {each.layer: each for each in fit.summary().layers}
    layers = of_cells(cells.masked.take(cells.held_out), 45)[1]
    pooled = np.mean([chain.scores for chain in fit.chains], axis=0)[cells.held_out]
    own = layers == fit.network.layers.names.index("work")
    assert scores["work"].auc == pytest.approx(roc_auc_score(cells.truth[own], pooled[own]))
    assert min(scores["lunch"].auc, scores["lunch"].joined_auc) > 0.9
    assert sum(each.n_hidden_links for each in scores.values()) == fit.summary().n_hidden_links


def test_lists_can_be_asked_for_a_layer():
    fit, known = fitted("layers"), set(layered())

    def is_new(one, other, layer):
        return {(one, other, layer), (other, one, layer)}.isdisjoint(known - {("0", "3", "lunch")})

    every, lunch = fit.missing_links(30), fit.missing_links(8, layer="lunch")
    assert {link.layer for link in every} == {"work", "lunch"}
    asked = [(link.source, link.target, link.layer) for link in (*every, *lunch)]
    assert fit.predict(asked) == pytest.approx([link.probability for link in (*every, *lunch)])
    assert all(is_new(*row) for row in asked[30:])
    assert {(int(a) % 3, int(b) % 3, layer) for a, b, layer in asked[30:]} == {(0, 0, "lunch")}
    assert any("other layers: work" in " ".join(link.reasons) for link in lunch)
    (best,) = fit.suggestions(1, nodes=[6], layer="lunch")
    assert int(best.suggestion) % 3 == 0 and is_new("6", best.suggestion, "lunch")
    assert fit.predict([(best.suggestion, 6)], layer="lunch") == pytest.approx(best.probability)
    with pytest.raises(spp.InputError, match=r"no layer 'tea'.*'lunch'"):
        fit.missing_links(layer="tea")
    with pytest.raises(spp.InputError, match="has no layers"):
        fitted("count").predict([("n00000", "n00001")], layer="work")


def test_the_matrix_shows_one_layer_or_all_in_one_order():
    grouping = grouped(fitted("layers"))

    def inked(**view):
        return (np.asarray(raster.draw_window(grouping, Window(**view), (45, 45))) < 250).any(
            axis=2
        )

    each = [inked(in_layer=name) for name in grouping.fit.network.layers.names]
    assert np.array_equal(np.any(each, axis=0), inked())
    assert 0 < each[1].sum() < each[2].sum() / 2
    row, column = np.argwhere(each[2] & ~each[1])[0]
    shown = [cell(grouping, row, column, Arrangement(in_layer=x)) for x in ("work", "lunch", None)]
    assert [one.linked for one in shown] == [True, False, True] and "work" in shown[2].value


def test_layers_are_exported_saved_and_updated(tmp_path):
    fit = fitted("layers")
    fit.export(tmp_path, "unknown.csv", "layers.csv", "group_layers.csv", "fit.npz")

    def rows(name):
        return list(csv.DictReader((tmp_path / name).read_text().splitlines()))

    assert [(row["layer"], float(row["probability"]) > 0.4) for row in rows("unknown.csv")] == [
        ("lunch", True), ("lunch", False), ("", True),
    ]  # fmt: skip
    assert [row["layer"] for row in rows("layers.csv")] == ["'=chance", "lunch", "work"]
    assert {row["grouping"] for row in rows("group_layers.csv")} >= {"community"}
    again = spp.load(tmp_path)
    assert again.missing_links(5) == fit.missing_links(5) and again.summary() == fit.summary()
    newer = [*layered(), ("0", "new", "work"), ("3", "new", "tea")]
    update = spp.fit(
        newer, kind="undirected", start_from=again, unknown=tmp_path / "unknown.csv", **SHORT
    )
    assert update.network.unknown_layers.tolist() == [1, 1, -1] and update.auc > 0.85


def test_a_directed_fit_charts_all_its_simple_rules():
    network = as_network(layered(), kind="directed", values="layer")
    assert score_charts(fit_of(network, values="layer", chains=1, sweeps=6, join=False)).axes


def test_two_layers_that_cross_give_their_crossings():
    rng, group = np.random.default_rng(0), np.arange(128) % 16
    rows = [
        (i, j, name)
        for name, own in (("floor", group // 4), ("team", group % 4))
        for i, j in np.argwhere(
            np.triu(rng.random((128, 128)) < 0.02 + 0.3 * (own[:, None] == own))
        )
    ]
    network = as_network(rows, kind="undirected", values="layer")
    nodes = fit_of(network, values="layer", chains=1, join=False).nodes()
    found = [(int(row["node"]) % 16, row["community"]) for row in nodes]
    assert adjusted_mutual_info_score(*zip(*found, strict=True)) > 0.9
