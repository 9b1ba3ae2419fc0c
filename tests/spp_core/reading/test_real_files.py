import csv
import re

import pytest

import spp_core as spp
from tests.networks import SHARED_DATA, needs_shared_data
from tests.spp_core.reading.forms import said

pytestmark = needs_shared_data


@pytest.mark.parametrize("folder", ["files", "typed"])
def test_published_files_give_their_counts(folder):
    with (SHARED_DATA / folder / "EXPECTED.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    networks = [spp.read(SHARED_DATA / folder / row["file"], kind=row["kind"]) for row in rows]
    found = {row["file"]: (n.n_nodes, n.n_links) for row, n in zip(rows, networks, strict=True)}
    assert found == {row["file"]: (int(row["nodes"]), int(row["links"])) for row in rows}


@pytest.mark.parametrize("folder", ["shapes", "columns"])
def test_the_shapes_of_real_files_are_read_with_no_option(folder):
    with (SHARED_DATA / folder / "EXPECTED.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            network = spp.read(SHARED_DATA / folder / row["file"])
            assert network.kind in row["kind"].split("|"), row["file"]
            counts = int(row["nodes"]), int(row["links"])
            assert (network.n_nodes, network.n_links) == counts, row["file"]


@pytest.mark.parametrize(
    ("file", "column", "span"),
    [
        ("time-month-dash-year.csv", "date", r"2021-02-01 to 2023-07-01"),
        ("time-day-range.csv", "date", r"2021-03-02 to 2023-07-\d\d"),
        ("time-quarters.csv", "quarter", r"2021-01-01 to 2023-\d\d-01"),
        ("time-gexf-start.gexf", "start", r"2022-03-01 to 2022-03-22"),
        ("time-clock-nanoseconds.csv", "time", r"1970-01-01 09:01 to 1970-01-01"),
    ],
)
def test_the_times_of_real_files(file, column, span):
    assert re.search(span, said(spp.read(SHARED_DATA / "columns" / file, time=column)))


def test_values_and_labels_of_real_networks():
    folder = SHARED_DATA / "networks"
    assert len(spp.read(folder / "kinships.csv", values="category").type_names) == 25
    signed = spp.read(folder / "bitcoin_alpha.csv", values="category", signs=True)
    assert (signed.n_links, signed.type_names) == (24_186, ("negative", "positive"))
    emails = spp.read(folder / "email_eu_core.csv", labels=folder / "email_eu_core.labels.csv")
    assert len(set(emails.rows.labels["label"])) == 42
