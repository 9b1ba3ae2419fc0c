import networkx as nx
import numpy as np
import pytest

from spp_core import InputError
from spp_core.reading import as_network
from spp_core.storage.checking import Stored
from spp_core.storage.networks import network_from_arrays, network_to_arrays
from tests.spp_core.reading.forms import pairs_of, said, spelled

CALLS = "from,to,year\nelm,oak,2003\nash,elm,2002\nelm,ash,2001\noak,oak,1999\noak,yew,2005\n"


def first_times(network):
    events = network.events
    return [events.clock.spelled(time) for time in events.first_times(network.n_links)]


def events_of(network):
    pairs = pairs_of(network, network.links.take(network.events.links))
    return sorted(zip(network.events.times.tolist(), map("-".join, pairs), strict=True))


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("1709251200", "1710288000", None),
        ("1709251200000", "1710288000000", None),
        ("2024-03-01", "2024-03-13T01:00:00+01:00", None),
        ("20240301", "20240313", None),
        ("45352", "45364", None),
        ("01/03/2024", "13/03/2024", None),
        ("3/1/24", "3/13/24 12:00 AM", None),
        ("2024/03/01", "2024/3/13", None),
        ("1 Mar 2024", "Wed Mar 13 00:00:00 +0000 2024", None),
        ("01.03.2024", "02.03.2024 09:30", ["2024-03-01", "2024-03-02 09:30"]),
        ("1999", "2024", ["1999", "2024"]),
        ("", "7", ["7", "7"]),
    ],
)
def test_forms_of_time(read, one, other, expected):
    network = read(f"from;to;date\nash;elm;{one}\nelm;oak;{other}\n")
    assert first_times(network) == (expected or ["2024-03-01", "2024-03-13"])
    assert (spelled(network), network.events.clock.asked) == ("ash>elm elm>oak", False)


def test_a_doubtful_date_is_asked_about_only_when_times_are_wanted(read):
    text = "from,to,date\nash,elm,01/02/2024\nelm,oak,03/02/2024\n"
    assert (read(text).events, "Set dates" in said(read(text))) == (None, True)
    with pytest.raises(InputError, match="'01/02/2024' may have the day or the month first"):
        read(text, time="date")
    assert first_times(read(text, time="date", dates="month-first")) == ["2024-01-02", "2024-03-02"]


@pytest.mark.parametrize(
    ("last", "options", "cause"),
    [
        ("soon", {"time": 3}, "'soon' is not a date"),
        ("02/13/2024", {"time": 3}, "has the day first, and '02/13/2024' the month"),
        ("01/02/2024", {"time": 3, "dates": "month-first"}, "'13/02/2024' is not a date"),
        ("01/02/2024", {"time": "sent"}, "no column 'sent'"),
    ],
)
def test_refusals_name_the_cause(read, last, options, cause):
    with pytest.raises(InputError, match=cause):
        read(f"from,to,date\nash,elm,13/02/2024\nelm,oak,{last}\n", **options)


def test_a_column_named_as_the_time_is_no_weight(read):
    assert spelled(read("a b 5\nb c 7\n")) == "a>b:5 b>c:7"
    timed = read("a b 5\nb c 7\n", time=3)
    assert (spelled(timed), first_times(timed)) == ("a>b b>c", ["5", "7"])


def test_events_follow_their_links(read):
    every = [(2001, "ash-elm"), (2002, "ash-elm"), (2003, "elm-oak"), (2005, "oak-yew")]
    network = read(CALLS, kind="undirected", time="year")
    assert (events_of(network), first_times(network)) == (every, ["2001", "2003", "2005"])
    assert events_of(as_network(read(CALLS), kind="undirected")) == every
    assert events_of(read(CALLS, kind="undirected", top=2)) == [(2003, "elm-oak")]
    assert events_of(read(CALLS + "oak,yew,2006\n", threshold=2))[0] == (2005, "oak-yew")
    stored = network_from_arrays(Stored("network.npz", network_to_arrays(network)))
    assert (events_of(stored), stored.events.clock) == (every, ("year", False, True))


def test_a_graph_has_its_times_in_an_attribute():
    graph = nx.DiGraph([("a", "b", {"met": np.int64(3)}), ("b", "c", {"met": 1})])
    assert first_times(as_network(graph, time="met")) == ["3", "1"]
