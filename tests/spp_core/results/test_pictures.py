from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from spp_core.data.network import Network
from spp_core.data.split import split
from spp_core.models.chain import Chain
from spp_core.models.interface import State
from spp_core.models.registry import model_for
from spp_core.numerics.arrays import Pairs
from spp_core.posterior.shown import shown_state
from spp_core.results.fit import Fit
from spp_core.results.overview import Layer
from spp_core.results.pictures import palette, raster
from spp_core.results.pictures.picture import picture
from spp_core.results.pictures.window import Arrangement, Window, cell, orders
from spp_core.settings import Settings
from tests.networks import numbered
from tests.spp_core.results.fits import PATCH_MODELS, dense, fitted, grouped


def drawn(fit, layer="links", size=None, theme="light", **window):
    size = size or fit.data.shape[::-1]
    return np.asarray(raster.draw_window(grouped(fit), Window(**window), size, layer, theme))


@pytest.mark.parametrize("name", PATCH_MODELS)
def test_pixels_are_the_reordered_matrix_without_unknown_pairs(name):
    fit = fitted(name)
    links = dense(fit, fit.network.links) * (dense(fit, fit.network.unknown) == 0)
    expected = links[np.ix_(*orders(grouped(fit), "fitted"))][10:30, 5:45]
    image = drawn(fit, size=(80, 60), row_start=10, row_end=30, column_start=5, column_end=45)
    assert np.array_equal(image[..., 0] < 128, np.kron(expected, np.ones((3, 2))))


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("half", [40_000, 5_000, 300, 20, 1])
def test_a_lone_link_beside_a_dense_block_is_visible_at_every_zoom(half, theme):
    nodes, block = numbered(80_000), np.divmod(np.arange(10_000), 100)
    links = Pairs.of(np.append(block[0], 40_000), np.append(block[1] + 100, 40_001))
    network, settings = Network("directed", nodes, nodes, links), Settings(holdout=0)
    state = State(nodes.file_order, nodes.file_order, np.empty((0, 4), np.int32), np.empty(0), 0)
    fit = Fit(
        network, settings, split(network, settings), [Chain(0, state=state)], patches_only=True
    )
    start, end = 40_000 - half, 40_002 + half
    window = {"row_start": start, "row_end": end, "column_start": start, "column_end": end}
    image = drawn(fit, size=(400, 400), theme=theme, **window)[100:, 100:].astype(int)
    contrast = np.abs(image - palette.rgb(palette.SHADES[theme].background)).max(axis=2)
    assert (contrast > 60).sum() >= 4


def test_every_layer_has_a_legend_and_a_picture_of_its_own():
    fit, layers = fitted("undirected"), get_args(Layer)
    assert set(picture(grouped(fit)).layers) == set(layers)
    assert len({drawn(fit, layer).tobytes() for layer in layers}) == len(layers)
    with pytest.raises(KeyError):
        drawn(fit, "another")


def test_held_out_layer_marks_exactly_the_held_out_links_and_unknown_pairs():
    fit = fitted("undirected")
    image, data = drawn(fit, "held-out", order="file"), fit.data
    order = np.ix_(fit.network.rows.file_order, fit.network.rows.file_order)
    held_out = dense(fit, data.masked.take(data.held_out), data.truth)[order]
    assert np.array_equal((image == palette.rgb(raster.HELD_OUT_LINK)).all(axis=2), held_out)
    assert (image == palette.rgb(raster.UNKNOWN)).all(axis=2).sum() == 4


def test_probability_layer_shows_each_cell_of_the_state():
    fit = fitted("directed")
    state = shown_state(fit.final)
    order = orders(grouped(fit), "fitted")
    rows, columns = np.meshgrid(order.rows[:20], order.columns[20:], indexing="ij")
    chance = model_for(fit.data, fit.settings).score(state, Pairs.of(rows.ravel(), columns.ravel()))
    expected = palette.along(palette.SHADES["light"].ramp, np.sqrt(chance).reshape(20, 40))
    image = drawn(fit, "probability", (40, 20), row_end=20, column_start=20)
    assert np.abs(image.astype(int) - expected).max() <= 3


@pytest.mark.parametrize("name", ["category", "count"])
def test_values_have_the_colours_of_the_legend(name):
    fit = fitted(name)
    image, swatches = drawn(fit, order="file"), picture(grouped(fit)).layers["links"].swatches
    for group, swatch in ((0, swatches[0]), (2, swatches[-1])):
        row, column = fit.network.links.take(fit.network.links.rows == group).take(0)
        assert image[row, column].tolist() == palette.rgb(swatch.color).tolist()
        assert cell(grouped(fit), row, column, Arrangement(order="file")).value == swatch.label


def test_cells_tell_their_role():
    fit = fitted("directed")
    hidden = fit.data.masked.take(fit.data.held_out[fit.data.truth > 0][0])
    cells = [cell(grouped(fit), *at, Arrangement(order="file")) for at in (hidden, (3, 0), (4, 4))]
    assert [(found.role, found.linked) for found in cells] == [
        ("held-out", True),
        ("unknown", None),
        ("diagonal", None),
    ]
    assert cells[1].probability == fit.predict([("n00003", "n00000")])[0]


def test_labels_that_name_each_node_make_no_strip():
    fit = fitted("directed")
    labels = {"full name": fit.network.rows.names, "team": (*"ab" * 29, "", "")}
    nodes = replace(fit.network.rows, labels=labels)
    fit = replace(fit, network=replace(fit.network, rows=nodes, columns=nodes))
    assert list(picture(grouped(fit)).labels) == ["team"]


def test_the_figure_shows_itself_in_a_notebook():
    assert fitted("karate").figure(layer="probability", theme="dark")._repr_png_()[1:4] == b"PNG"
