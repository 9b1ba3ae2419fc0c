import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from spp_core import sample_prior
from tests.backend.api import fitted

DRAW = {"shape": [60, 60], "theta": 0.95, "tau": 0.25, "gamma": 1e-4, "seed": 2}


def opacity(response):
    assert response.status_code == 200, response.text
    return np.asarray(Image.open(io.BytesIO(response.content)).convert("RGBA"))[..., 3] / 255


def test_draws_are_those_of_python(module_client):
    answer = module_client.post("/prior/draws", json=DRAW | {"draws": 2}).json()
    first, second = answer["draws"]
    assert answer["expected_patches"] == pytest.approx(0.25 * 3.95**2) and first != second
    assert [patch["rate"] for patch in first] == sample_prior(**DRAW).rates.tolist()


def test_the_pictures_and_the_summary_show_one_draw(module_client):
    draw, summary = sample_prior(**DRAW), module_client.get("/prior/summary", params=DRAW).json()
    chances, links, shuffled = (
        opacity(module_client.get("/prior/matrix.png", params=DRAW | {"layer": layer}))
        for layer in ("probability", "links", "shuffled")
    )
    assert summary["drawn"]["patches"] == len(draw) > 1
    np.testing.assert_allclose(chances, draw.link_probabilities(), atol=1 / 255)
    assert links.sum() == summary["links"]["drawn"]
    planted = draw.sample_network(seed=DRAW["seed"])
    self_loops = links[planted.row_order[:, None] == planted.column_order].sum()
    assert shuffled.sum() == links.sum() - self_loops


@pytest.mark.parametrize("tau", [1e-9, 0.25])
def test_three_dimensions_give_a_group_for_each_box(module_client, tau):
    cube = DRAW | {"shape": [60, 40, 20], "tau": tau}
    svg = ElementTree.fromstring(module_client.get("/prior/patches.svg", params=cube).text)
    assert len(svg) == 2 + len(sample_prior(**cube))


@pytest.mark.parametrize("route", ["summary", "patches.svg", "matrix.png", "consistency"])
def test_a_draw_without_patches_is_no_error(module_client, route):
    assert module_client.get(f"/prior/{route}", params=DRAW | {"tau": 1e-12}).status_code == 200


@pytest.mark.parametrize(
    ("route", "given", "cause"),
    [
        ("draws", {"shape": [2000, 2000], "theta": 0, "tau": 5}, "20,000,000 patches"),
        ("draws", {"theta": 0, "draws": 1000}, "fewer draws"),
        ("draws", {"theta": -1}, "theta"),
        ("datasets", {"shape": [60, 50]}, "square"),
        ("datasets", {"shape": [3, 3], "gamma": 1e6}, "no link"),
        ("summary", {"shape": [2000, 2000], "theta": 0}, "1,000,000 patches"),
        ("summary", {"shape": [5000, 5000]}, "at most 2,000"),
        ("matrix.png", {"shape": [9, 9, 9]}, "two dimensions"),
        ("patches.svg", {"start": [50, 50], "window": [20, 20]}, "within"),
        ("consistency", {"window": [20]}, "within"),
        ("consistency", {"shape": [1] * 40}, "two or three"),
    ],
)
def test_refusals_name_their_cause(module_client, route, given, cause):
    if route in ("draws", "datasets"):
        response = module_client.post(f"/prior/{route}", json=DRAW | given)
    else:
        response = module_client.get(f"/prior/{route}", params=DRAW | given)
    assert response.status_code == 422 and cause in response.json()["detail"]


def test_a_fit_of_a_shuffled_draw_finds_its_strongest_patch(module_client):
    dataset = module_client.post("/prior/datasets", json=DRAW).json()
    network = sample_prior(**DRAW).sample_network(seed=DRAW["seed"]).network
    assert (dataset["n_nodes"], dataset["n_links"]) == (60, network.n_links)
    job = fitted(module_client, dataset["id"], model="spp", order="separate", sweeps=60)
    strongest = module_client.get(f"/prior/fits/{job}", params=DRAW).json()["items"][0]
    assert strongest["found"] != "missed"
    links = opacity(module_client.get(f"/prior/fits/{job}/links.png", params=DRAW))
    assert links.sum() == network.n_links
    other = module_client.get(f"/prior/fits/{job}", params=DRAW | {"seed": 6})
    assert other.status_code == 422 and "no SPP fit" in other.json()["detail"]
