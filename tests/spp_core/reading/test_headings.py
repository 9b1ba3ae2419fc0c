"""The sides of a bipartite network keep what the file calls them."""

import pandas as pd
import pytest

import spp_core as spp
from spp_core.reading import as_network
from spp_core.storage.checking import Stored
from spp_core.storage.networks import network_from_arrays, network_to_arrays

VISITS = "ash,bee\nash,fly\nelm,bee\noak,moth\noak,bee\n"


def headings_of(network):
    return network.rows.heading, network.columns.heading


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("plant,pollinator\n" + VISITS, ("plant", "pollinator")),
        ("source,Flower visitor\n" + VISITS, ("", "Flower visitor")),
        ("source,target\n" + VISITS, ("", "")),
        ("node1,node2\n" + VISITS, ("", "")),
        ("V1,V2\n" + VISITS, ("", "")),
        (VISITS, ("", "")),
        ("plant \\ visitor,bee,fly,moth\nash,1,0,1\nelm,0,1,1\n", ("plant", "visitor")),
        ("plant,bee,fly,moth\nash,1,0,1\nelm,0,1,1\n", ("plant", "")),
        (",bee,fly,moth\nash,1,0,1\nelm,0,1,1\n", ("", "")),
        ("paper,authors\nOn moss,A; B\nOn ferns,B; C; A\nOn bark,C; A\n", ("paper", "authors")),
        ("paper,author 1,author 2\nOn moss,A,B\nOn ferns,B,C\nOn bark,C,A\n", ("paper", "author")),
    ],
)
def test_a_side_is_called_as_the_file_calls_it(read, text, expected):
    assert headings_of(read(text, kind="bipartite")) == expected


def test_one_mode_networks_have_no_heading(read):
    assert headings_of(read("plant,pollinator\n" + VISITS, kind="directed")) == ("", "")


def test_frames_give_their_headings():
    links = pd.DataFrame([row.split(",") for row in VISITS.split()], columns=["plant", "visitor"])
    assert headings_of(as_network(links)) == ("plant", "visitor")
    assert headings_of(as_network(pd.crosstab(links.plant, links.visitor))) == ("plant", "visitor")


def test_headings_survive_additions_and_storing(saved):
    labels = saved("name,height\nash,tall\nelm,short\n", "labels")
    path = saved("plant,pollinator\n" + VISITS)
    network = spp.read(path, top=4, labels=labels, unknown=[("yew", "bee")])
    stored = network_from_arrays(Stored("network", network_to_arrays(network)))
    assert headings_of(stored) == ("plant", "pollinator")


def test_an_update_without_headings_keeps_the_old_ones(saved):
    short = {"sweeps": 1, "chains": 1, "holdout": 0, "seed": 1}
    old = spp.fit(saved("plant,pollinator\n" + VISITS), **short)
    new = spp.fit(
        saved("source,target\n" + VISITS + "elm,fly\n", "later"), start_from=old, sweeps=1
    )
    assert (new.network.n_links, headings_of(new.network)) == (6, ("plant", "pollinator"))
