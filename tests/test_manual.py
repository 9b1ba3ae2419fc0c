"""The docs' tables are complete, and their links lead somewhere."""

import re
from pathlib import Path

import pytest

from spp_core.reading import ReadOptions
from spp_core.reading.formats.registry import TITLES
from spp_core.results.exports.files import FILES
from spp_core.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_every_setting_has_one_row_with_its_default():
    rows = re.findall(r"^\| `(\w+)` \| \w+ \| (.*?) \|", page("settings.md"), re.M)
    fields = Settings.model_fields | ReadOptions.model_fields
    assert sorted(name for name, _ in rows) == sorted(
        [*fields, "workers", "start_from", "labels", "features", "unknown"]
    )
    for name, field in fields.items():
        if field.default is not None and not isinstance(field.default, bool):
            assert dict(rows)[name] == f"`{field.default}`"


def test_every_format_and_export_is_described():
    assert [title for title in TITLES if title not in page("formats.md")] == []
    assert [name for name in FILES if f"`{name}`" not in page("outputs.md")] == []


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_to_a_file_and_a_heading(path):
    text = path.read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = path.parent / name if name else path
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
