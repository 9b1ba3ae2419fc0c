"""Tables of figures, and their places in docs/benchmarks.md."""

import re
from collections.abc import Iterable
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


class Table:
    """Markdown rows, printed as they come, since the next one can take minutes."""

    def __init__(self, *titles: str) -> None:
        self.lines: list[str] = []
        print()
        self.add(*titles)
        self.add(*["---"] * len(titles))

    def add(self, *cells: object) -> None:
        self.lines.append(f"| {' | '.join(map(str, cells))} |")
        print(self.lines[-1], flush=True)


def place_of(name: str, page: str) -> slice:
    """What stands between a table's markers.

    They are link definitions, since the app's manual would show an HTML comment as text.
    """
    inside = r"((?:\|.*\n|\n)*)"
    found = re.search(rf"^\[table\]: # \({re.escape(name)}\)\n{inside}\[end\]: #$", page, re.M)
    if not found:
        raise LookupError(f"the page has no markers around a table named {name}")
    return slice(*found.span(1))


def write(tables: dict[str, Table], path: Path) -> None:
    """All of them, or none."""
    page = path.read_text(encoding="utf-8")
    for name, table in tables.items():
        place = place_of(name, page)
        page = "\n".join([page[: place.start], *table.lines, "", page[place.stop :]])
    path.write_text(page, encoding="utf-8")


def scores_cell(scores: Iterable[float]) -> str:
    """AUC, average precision and the top of the list; empty for a method that does not apply."""
    text = "{:.4f} / {:.3f} / {:.3f}".format(*scores)
    return "" if "nan" in text else text
