"""What stands beside the two ends costs no link, and an end can say that there is none."""

import pytest

from spp_core import InputError
from spp_core.reading import preview
from tests.spp_core.reading.forms import pairs_of, said, spelled

LINKS = [(a, b) for k, a in enumerate("abcdefgh") for b in ("abcdefgh" * 2)[k + 1 : k + 3]]
AMOUNTS = "3 1 4 1 5 9 2 6 5 3 5 8 9 7 9 3"


def table(heading, cells, row="{a},{b},{cell}"):
    """Sixteen links, with the cells in turn beside them."""
    rows = zip(LINKS, (cells.split() * 16)[:16], strict=True)
    header = [row.format(a="from", b="to", cell=heading)] if heading else []
    return "\n".join(header + [row.format(a=a, b=b, cell=cell) for (a, b), cell in rows])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("age", "31 NA 17 45"),
        ("player_age", "31 17 45"),
        ("wiek", "31 31 17 17 45 45 52 52 60 60 19 19 23 23 31 31"),  # a trait of the source
        ("transfer_type", "0 1 2"),
        ("RouteType", "3 7"),
        ("flight number", "411 902 77"),
        ("rodzaj", "0 1 2"),
        ("", "0 1 2 3"),
        ("", "15744365 14832946 24581392 13966228 20639266"),
        ("", "15744365 14832946 24581392;13966228"),
        ("part", "100 majorité 50 100 membre"),
        ("delay", "0 12.5 3"),
        ("grade", "2 NA 5"),
        ("ratio", "2 inf 5"),
    ],
)
@pytest.mark.parametrize("row", ["{a},{b},{cell}", "{a},{b},{cell},seen"])
def test_a_column_that_is_not_plainly_a_weight_costs_no_link(read, heading, cells, row):
    network = read(table(heading, cells, row))
    assert (pairs_of(network), network.weights, network.unknown.size) == (sorted(LINKS), None, 0)


def test_mixed_text_between_the_ends(read):
    assert pairs_of(read(table("part", "100 majorité 50", "{a},{cell},{b}"))) == sorted(LINKS)


def test_one_word_far_down_a_long_column_refuses_nothing(read):
    rows = [f"n{k},n{k + 1},{k % 7 + 1}" for k in range(1000)]
    rows[501] = "n501,n502,many"
    network = read("\n".join(rows))
    assert (network.n_links, network.weights) == (1000, None)
    assert "'many'" in network.cautions[0]


@pytest.mark.parametrize("heading", ["", "weight", "edge_weight", "Hours", "n_calls", "tie"])
def test_a_plain_weight_of_zero_is_no_link(read, heading):
    network = read(table(heading, "0 5 NA 7"))
    assert (network.n_links, network.unknown.size) == (8, 4)


def test_a_harmless_guess_is_still_the_weight(read):
    assert read(table("Menge", AMOUNTS)).weights.sum() == 80


def test_a_doubtful_weight_is_pointed_out_and_can_be_asked_for(read):
    text = table("Menge", "0 5 3 7")
    (caution,) = read(text).cautions
    assert "holds '0'" in caution
    assert "set columns to 1,2,3" in caution
    for options in ({"columns": "1,2,3"}, {"values": "count"}, {"threshold": 1}):
        assert read(text, **options).weights.sum() == 60


@pytest.mark.parametrize(("heading", "options"), [("weight", {}), ("part", {"columns": "1,2,3"})])
def test_a_named_weight_must_be_a_number(read, heading, options):
    with pytest.raises(InputError, match="has the weight 'most'"):
        read(table(heading, "100 most 50"), **options)


def test_codes_are_types(read):
    assert read(table("transfer_type", "0 1 2")).type_names == ("0", "1", "2")


def test_a_header_of_two_rows(read):
    header = "Left,Entered,Y2016,Y2017\nLeft,Entered,Movers,Movers\n"
    assert pairs_of(read(header + table("", "-,4 12,7 9,3"))) == sorted(LINKS)


@pytest.mark.parametrize("none", ["NA", "NULL", "#N/A", "\\N", ""])
@pytest.mark.parametrize(
    ("header", "links"),
    [("employee,manager", "elm>ash oak>elm"), ("child,parent", "ash>elm elm>oak")],
)
def test_an_end_can_say_that_there_is_none(read, none, header, links):
    network = read(f"{header}\nash,{none}\nyew,{none}\nelm,ash\noak,elm\n")
    assert (network.rows.names, spelled(network)) == (("ash", "elm", "oak", "yew"), links)
    assert "as naming a node and no link" in said(network)


def test_a_root_has_no_parent(read):
    assert spelled(read("parent,child\nNULL,ash\nash,elm\nelm,oak\n")) == "ash>elm elm>oak"


@pytest.mark.parametrize(
    "text",
    [
        "from,to\nash,NA\nNA,elm\n",
        "from,to,weight\nash,NA,3\nelm,ash,2\n",
        "company,country\nash,NA\nelm,ZA\noak,DE\n",
    ],
)
def test_na_can_still_be_a_name(read, text):
    assert "NA" in read(text).columns.names


@pytest.mark.parametrize(
    ("header", "row", "root"),
    [
        ("StaffId,GivenName,Surname,ReportsTo", "{id},g{id},s{id},{above}", "NA"),
        ("Nr,Imie,Nazwisko,Szef", "{id},g{id},s{id},{above}", "NULL"),
        ("id,name,department,salary,manager_id", "{id},n{id},{team},{id}500,{above}", ""),
        ("id,name,city,manager_id", "{id},n{id},c{id},{above}.0", None),
        ("StaffId,Given,Surname,ReportsTo", "{id}.0,g{id},s{id},{above}", "NA"),
        ("parent_id,name,id", "{above},n{id},{id}", "NULL"),
    ],
)
def test_an_org_chart_links_each_id_to_its_parent(read, header, row, root):
    rows = [row.format(id=k, above=k // 2 or root, team="xyz"[k % 3]) for k in range(1, 13)]
    network = read("\n".join([header, *rows]).replace("None.0", ""))
    assert set(pairs_of(network)) == {(str(k), str(k // 2)) for k in range(2, 13)}


def test_an_org_chart_may_have_a_decimal_point_in_both_ids(read):
    rows = [f"{k}.0,g{k},s{k},{k // 2}.0".replace(",0.0", ",") for k in range(1, 13)]
    network = read("\n".join(["StaffId,Given,Surname,ReportsTo", *rows]))
    assert set(pairs_of(network)) == {(f"{k}.0", f"{k // 2}.0") for k in range(2, 13)}


def test_one_long_row_of_words_is_a_header(read):
    with pytest.raises(InputError, match="a header but no links"):
        read("Nr,Rufname,Zuname,Vorgesetzter\n")


def test_small_counts_beside_row_numbers_are_no_parents(read):
    rows = [f"{k + 1},{a},{b.upper()}x,{k % 4 + 1}" for k, (a, b) in enumerate(LINKS)]
    assert read("\n".join(["Lp,Kunde,Ware,Menge", *rows])).shape == (8, 8)


def test_a_bibliography_with_field_tags_links_its_authors(saved):
    shown = preview(
        saved(
            "PT\tAU\tTI\tPD\tPY\tPG\nJ\tAsh, A; Elm, E; Oak, O\tOn moss\tMAR 18\t2006\t18\n"
            "J\tElm, E; Ash, A\tOn ferns\tFEB\t2014\t9\nJ\tYew, Y\tOn bark\tAUG 9\t2015\t6\n"
        )
    )
    counts = [(r.kind, r.n_nodes, r.n_links, r.in_use) for r in shown.readings]
    assert counts == [("undirected", 4, 3, True), ("bipartite", 7, 6, False)]
    assert shown.time == "5"
