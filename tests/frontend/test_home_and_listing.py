import pytest

from spp_frontend.home.reading import chosen_columns
from spp_frontend.listing.groups import REFUSED, DatasetRuns, matching, one_page


@pytest.mark.parametrize(
    ("picked", "in_use", "columns"),
    [
        ([None, None, None], [1, 2, 3], None),
        (["2", None, None], [1, 2, 3], ["2", "1", "3"]),
        (["3", None, None], [1, 2, 3], ["3", "2"]),
        ([None, None, "1"], [1, 2], ["3", "2", "1"]),
        ([None, None, "none"], [2, 3, 4], ["2", "3"]),
        ([None, "4", None], [], ["1", "4"]),
    ],
)
def test_picking_one_column_leaves_a_usable_set(picked, in_use, columns):
    assert chosen_columns(picked, in_use) == columns


def group(name, runs, error=None):
    dataset = {"id": name, "name": name, "error": error}
    return DatasetRuns(dataset, [{"name": f"run {n}"} for n in range(runs)])


@pytest.mark.parametrize(("only", "shown"), [(None, "ab"), (REFUSED, "c"), ("c", "c")])
def test_a_refused_upload_is_listed_only_when_asked_for(only, shown):
    everything = [group("a", 0), group("b", 1, "No links."), group("c", 0, "No links.")]
    assert [one.dataset["id"] for one in matching(everything, "", only)] == list(shown)


def test_a_search_keeps_a_named_network_whole_and_only_the_named_runs_of_others():
    found = matching([group("Run 1 club", 3), group("b", 3), group("c", 1)], " RUN 1", None)
    assert [(one.dataset["id"], len(one.runs)) for one in found] == [("Run 1 club", 3), ("b", 1)]


def test_every_run_is_on_some_page():
    busy = group("a", 30)
    [overview], _ = one_page([busy], 1, of_runs=False)
    assert len(overview.runs) + overview.more == 30
    ([first], pages), ([last], _) = (one_page([busy], number, of_runs=True) for number in (1, 99))
    assert pages == 2 and first.runs + last.runs == busy.runs
