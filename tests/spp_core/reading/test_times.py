import time

import networkx as nx
import numpy as np
import pytest

import spp_core as spp
from spp_core import InputError
from spp_core.reading import as_network
from spp_core.storage.checking import Stored
from spp_core.storage.networks import network_from_arrays, network_to_arrays
from tests.spp_core.reading.forms import pairs_of, said, spelled

CALLS = "from,to,year\nelm,oak,2003\nash,elm,2002\nelm,ash,2001\noak,oak,1999\noak,yew,2005\n"


def first_times(network):
    events = network.events
    return list(map(events.clock.spelled, events.first_times(network.n_links)))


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
        ("02/13/2024", {"time": 3}, "'02/13/2024' is not written like '13/02/2024'"),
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


def timed(read, *cells, **options):
    rows = "".join(f"n{k}\tn{k + 1}\t{cell}\n" for k, cell in enumerate(cells))
    return read("from\tto\twhen\n" + rows, time="when", **options)


@pytest.mark.parametrize(
    "expected",
    [
        {"Feb-21": "2021-02-01", "Dec-99": "1999-12-01"},
        {"February 2021": "2021-02-01", "Sept. '20": "2020-09-01", "2021 Mar 3": "2021-03-03"},
        {"13/02/65": "1965-02-13", "01/03/02": "2002-03-01"},
        {"13/02/24": "2024-02-13", "14/02/24": "2024-02-14"},
        {"99-03-13": "1999-03-13", "01-02-03": "2001-02-03"},
        {"01-Mar-24": "2024-03-01", "02MAR2024:10:15:00": "2024-03-02 10:15"},
        {"Mar 03-06, 2021": "2021-03-03", "3–6 May 2021": "2021-05-03"},
        {"Mar 30-Apr 02, 2021": "2021-03-30", "Dec 30 - Jan 2, 2021": "2020-12-30"},
        {"202403011015": "2024-03-01 10:15", "202412312359": "2024-12-31 23:59"},
        {"2024030110": "2024-03-01 10:00", "20240301101500": "2024-03-01 10:15"},
        {"13022024": "2024-02-13", "1032024": "2024-03-01"},
        {"11.2020": "2020-11-01", "2.2021": "2021-02-01"},
        {"Fri Mar 01 2024 10:00:00 GMT+0100 (Central European Time)": "2024-03-01 09:00"},
        {
            "2024/03/01 1:00:00 PM GMT-5": "2024-03-01 18:00",
            "2024/3/2 12:30 am": "2024-03-02 00:30",
        },
        {"Mon, 14 May 2001 16:39:00 -0700 (PDT)": "2001-05-14 23:39"},
        {"10/Oct/2000:13:55:36 +0530": "2000-10-10 08:25"},
        {"1 Mar 2024 10h15": "2024-03-01 10:15", "2 Mar 2024 10:15:00:250": "2024-03-02 10:15"},
        {"March 1st, 2024 at 9 PM": "2024-03-01 21:00"},
        {"2024-03-01 10:00 IST": "2024-03-01 10:00", "2024-03-02 10:00 IST": "2024-03-02 10:00"},
        {"2021Q1": "2021-01-01", "Q4 2020": "2020-10-01", "3Q21": "2021-07-01"},
        {"Fall 2020": "2020-10-01", "Spring 2021": "2021-04-01"},
        {"1999/00": "1999-01-01", "2011-12": "2011-01-01", "2019–2020": "2019-01-01"},
        {"2011-12": "2011-12-01", "2012-01": "2012-01-01"},
        {"09:01:02.041255360": "1970-01-01 09:01", "17:30:00.000000001": "1970-01-01 17:30"},
    ],
    ids=lambda expected: next(iter(expected)),
)
def test_a_column_is_read_in_one_form(read, expected):
    assert first_times(timed(read, *expected)) == list(expected.values())


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (
            ["24-03-13", "24-03-14"],
            "the day or the year first. Set dates to day-first or year-first",
        ),
        (["2024-03-01", "13/02/2024"], "'13/02/2024' is not written like '2024-03-01'"),
        (["24/03/01", "24/03/13"], "Set dates to day-first or year-first"),
        (["2021Q1", "Feb 2021"], "Write all dates alike"),
        (["MAR 18", "APR 20"], "'MAR 18' is not a date in a known form, with a year"),
        (["Feb-21 10:00", "Feb-22 10:00"], "with a year"),
        (["30/02/2024"], "'30/02/2024' is not a date"),
        (["1 Mar 2024 25:00"], "is not a date"),
        (["202403011015", "202413011015"], "is not a date"),
        (["1 Mar 2024 10:00 IST", "1 Mar 2024 10:00 GMT"], "time zone 'IST' is not known"),
        (["10:00", "??"], "is not a date"),
        (["1", "inf"], "'inf' is not like the others"),
    ],
)
def test_no_date_is_guessed(read, cells, cause):
    with pytest.raises(InputError, match=cause):
        timed(read, *cells)


def test_the_order_of_a_date_can_be_said_and_is_shown(read):
    network = timed(read, "24-03-13", "24-03-14", dates="year-first")
    assert first_times(network) == ["2024-03-13", "2024-03-14"]
    assert "'24-03-13' is read as 2024-03-13" in said(network)
    assert first_times(timed(read, "24-03-13", dates="day-first")) == ["2013-03-24"]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="The zone of a process cannot be set.")
@pytest.mark.parametrize("zone", ["EST5EDT", "JST-9"])
def test_times_do_not_depend_on_the_machine(read, monkeypatch, zone):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        named = timed(read, "1 Jul 2024 10:00 EST", "1 Jul 2024 10:00 EDT")
        bare = timed(read, "2024-07-01 10:00")
    time.tzset()
    assert first_times(named) == ["2024-07-01 15:00", "2024-07-01 14:00"]
    assert first_times(bare) == ["2024-07-01 10:00"]


@pytest.mark.parametrize(
    ("edge", "name"),
    [
        ('start="{}" end="2030">', "start"),
        ('timestamp="{}">', "timestamp"),
        ('timestamps="&lt;[{}, 2030]&gt;">', "timestamp"),
        ('><spells><spell start="{}" end="2020"/><spell start="2030"/></spells>', "start"),
    ],
)
def test_gexf_has_times_of_its_own(read, edge, name):
    edges = "".join(
        f'<edge source="a" target="{target}" {edge.format(year)}</edge>'
        for target, year in (("b", 2007), ("c", 2004))
    )
    text = f'<gexf><graph mode="dynamic" start="1990"><edges>{edges}</edges></graph></gexf>'
    for network in (read(text), read(text, time=name)):
        assert (spelled(network), first_times(network)) == ("a>b a>c", ["2007", "2004"])


@pytest.mark.parametrize("stamp", ["200{}", "2024-03-0{}T10:15:07.25"])
def test_a_fit_keeps_its_times_in_its_files(read, tmp_path, stamp):
    # The two directions of ash and elm agree, so that their weights count once.
    links = ["ash,elm,2", "elm,ash,2", "elm,oak,1", "elm,oak,3", "oak,yew,1", "yew,ash,5"]
    rows = "".join(f"{link},{stamp.format(day)}\n" for day, link in enumerate(links, 1))
    network = read("from,to,weight,sent\n" + rows, kind="undirected", time="sent")
    fit = spp.fit(network, sweeps=1, chains=1, holdout=0, seed=1)
    fit.export(tmp_path, "fit.npz", "network.gexf", "network.graphml")
    saved = spp.read(tmp_path / "fit.npz")
    assert (events_of(saved), saved.events.clock) == (events_of(network), network.events.clock)
    for back in (saved, *map(spp.read, tmp_path.glob("network.g*"))):
        assert (spelled(back), back.events.clock.dated) == (spelled(network), "T" in stamp)
        assert back.events.first_times(4).tolist() == network.events.first_times(4).tolist()
