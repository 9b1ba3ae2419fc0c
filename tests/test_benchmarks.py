"""The command that writes docs/benchmarks.md, with a part that measures nothing."""

import re
import sys
from importlib import import_module
from types import SimpleNamespace

import pytest
from markdown_it import MarkdownIt

from benchmarks.__main__ import PARTS, Part, main
from benchmarks.tables import PAGE, Table, place_of

BEFORE = """Above.

[table]: # (first)

| Old |
| --- |

[end]: #

| Written by hand |
| --- |

[table]: # (second)

[end]: #
"""


@pytest.fixture
def page(tmp_path):
    (tmp_path / "page.md").write_text(BEFORE)
    return tmp_path / "page.md"


@pytest.fixture
def add_part(monkeypatch):
    def add(name, measure, *tables):
        monkeypatch.setitem(PARTS, name, Part(1, tables))
        monkeypatch.setitem(sys.modules, f"benchmarks.{name}", SimpleNamespace(measure=measure))

    return add


def two_tables(data):
    first = Table("Network", "AUC")
    first.add(r"\*1", 0.5)
    return [first, Table("Empty")]


def test_a_part_writes_its_tables_and_nothing_else(page, add_part):
    add_part("quick", two_tables, "first", "second")
    expected = BEFORE.replace(
        "| Old |\n| --- |\n", "| Network | AUC |\n| --- | --- |\n| \\*1 | 0.5 |\n"
    ).replace("(second)\n", "(second)\n\n| Empty |\n| --- |\n")
    for _ in range(2):
        assert main([str(page.parent), "quick"], page) == 0
        assert page.read_text() == expected


@pytest.mark.parametrize(
    ("measure", "tables", "reason"),
    [
        (lambda data: (data / "absent.csv").read_text(), ["first"], "absent.csv"),
        (lambda data: import_module("absent_rival"), ["first"], "absent_rival"),
        (lambda data: 1 / 0, ["first"], "ZeroDivisionError"),
        (two_tables, ["first", "third"], "no markers around a table named third"),
    ],
)
def test_a_failed_part_says_why_and_the_next_one_runs(
    page, add_part, capsys, measure, tables, reason
):
    add_part("failing", measure, *tables)
    add_part("quick", lambda data: [Table("New")], "second")
    assert main([str(page.parent), "failing", "quick"], page) == 1
    assert re.search(f"failing were left alone: .*{reason}", capsys.readouterr().err)
    assert page.read_text() == BEFORE.replace("(second)\n", "(second)\n\n| New |\n| --- |\n")


def test_the_parts_are_listed_and_an_unknown_one_is_refused(page, capsys):
    assert main([], page) == 0
    assert re.search(r"accuracy +\d+\n", capsys.readouterr().out)
    with pytest.raises(SystemExit):
        main([str(page.parent), "acuracy"], page)
    assert "there is no part acuracy" in capsys.readouterr().err


@pytest.mark.parametrize("name", PARTS)
def test_every_part_can_be_imported_and_has_its_tables_on_the_page(name):
    assert callable(import_module(f"benchmarks.{name}").measure)
    text = PAGE.read_text(encoding="utf-8")
    assert f"Part `{name}`" in text
    for table in PARTS[name].tables:
        assert "| --- |" in text[place_of(table, text)]


def test_every_marker_belongs_to_one_part_and_none_is_shown():
    text = PAGE.read_text(encoding="utf-8")
    marked = re.findall(r"^\[table\]: # \((.*)\)$", text, re.MULTILINE)
    assert sorted(marked) == sorted(table for part in PARTS.values() for table in part.tables)
    assert "]: #" not in MarkdownIt("js-default").render(text)
