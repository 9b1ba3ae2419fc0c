"""UCINET's DL: matrices, halves of them, and lists of links or neighbours, in one mode or two."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.graphs import GraphBuilder
from spp_core.reading.listing import Listing
from spp_core.reading.matrices import kind_by_names, note_missing_cells
from spp_core.reading.numbers import is_missing, is_number, is_whole, parse_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.splitting import lines_of
from spp_core.reading.wording import quoted

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_DATA = re.compile(r"\bdata\s*:", re.I)
_SIZE = re.compile(r"\b(n[rcm]?)[\s=,]+(\d{1,18})\b", re.I)
_FORMAT = re.compile(r"\bformat[\s=:]+(\w+)", re.I)
_LABELS = re.compile(r"\b(?:(row|col|matrix|level)\w*\s+)?labels\s*(:|[=\s]*embedded:?)", re.I)
_SHORT_FORMS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_SHORT_FORMS |= {f"{form[0]}l{k}": f"{form}list{k}" for form in ("edge", "node") for k in "12"}

Entry = tuple[int, str, str, str | None]  # the matrix, the row, the column and the value


def read_dl(text: str, options: ReadOptions, found: Findings) -> Listing:
    if not (data := _DATA.search(text)):
        raise InputError("This DL file has no line DATA: before its links.")
    head, body = _Head(text[: data.start()]), text[data.end() :]
    if head.embedded and not head.is_list:
        deque(head.cells(body), maxlen=0)  # a first pass, to learn the labels
    head.settle_modes(found)
    graph = GraphBuilder(directed=not head.form.endswith("half"), name_attributes=())
    missing, relations = 0, dict(enumerate(head.labels["matrix"]))
    for matrix, row, column, value in head.lists(body) if head.is_list else head.cells(body):
        if value is not None and is_missing(value):
            missing += row != column
        elif value is not None and not is_number(value):
            raise InputError(f"The value {quoted(value)} of {quoted(row)} is not a number.")
        elif value is None or parse_number(value) != 0:
            relation = relations.get(matrix, matrix + 1) if head.n_matrices > 1 else None
            graph.add_link(*head.ids(row, column), {"weight": value, "type": relation})
    if missing:
        note_missing_cells(missing, found)
    for side in ("row", "col"):
        for name in head.labels[side]:
            marks = {"bipartite": int(side == "col")} if head.two_mode else {}
            graph.add_node(head.ids(name, name)[side == "col"], marks)
    listing = graph.listing(options, found)
    return replace(listing, kind=None) if listing.kind == "directed" else listing


def _words(text: str) -> list[str]:
    return [quoted_word or word for quoted_word, word in _WORD.findall(text)]


class _Head:
    def __init__(self, text: str) -> None:
        settings, *sections = _LABELS.split(text)
        self.labels: dict[str, list[str]] = {"row": [], "col": [], "matrix": []}
        self.embedded: set[str] = set()
        for side, how, words in zip(sections[::3], sections[1::3], sections[2::3], strict=True):
            sides = [side.lower().replace("level", "matrix")] if side else ["row", "col"]
            if how == ":":
                self.labels |= dict.fromkeys(sides, _words(_FORMAT.sub("", words)))
            else:
                self.embedded.update(sides)
                settings += words
        sizes = {name.lower(): int(size) for name, size in _SIZE.findall(settings)}
        self.shape = sizes.get("nr", sizes.get("n", 0)), sizes.get("nc", sizes.get("n", 0))
        if not all(self.shape):
            raise InputError("This DL file does not give its size: N, or NR and NC.")
        form = declared[1].lower() if (declared := _FORMAT.search(text)) else "fullmatrix"
        self.form = _SHORT_FORMS.get(form, form)
        if self.form not in _SHORT_FORMS.values():
            raise InputError(f"The DL format {quoted(form)} is not read. Export a full matrix.")
        self.is_list, self.n_matrices = "list" in self.form, sizes.get("nm", 1)
        self.has_diagonal = not re.search(r"diagonal[\s=]+(absent|no)", settings, re.I)
        self.has_two_sizes = "nr" in sizes
        self.two_mode = self.form.endswith("2") or self.shape[0] != self.shape[1]
        self.labelled = {side for side in ("row", "col") if self.labels[side]} | self.embedded
        limits.check_nodes(sum(self.shape) if self.two_mode else self.shape[0])
        for side, size in zip(("row", "col"), self.shape, strict=True):
            if not self.labels[side] and side not in self.embedded:
                self.labels[side] = [str(number + 1) for number in range(size)]
            if side not in self.embedded and len(self.labels[side]) != size:
                raise InputError(f"There are {len(self.labels[side]):,} labels for {size:,} nodes.")

    def settle_modes(self, found: Findings) -> None:
        """One size means one set of nodes, unless the two axes have different labels."""
        rows, columns = self.labels["row"], self.labels["col"]
        if self.has_two_sizes or self.two_mode:
            self.two_mode |= self.is_list or set(rows) != set(columns)
        elif self.labelled >= {"row", "col"}:
            self.two_mode = kind_by_names(rows, columns, found) == "bipartite"
        else:
            self.labels["row"] = self.labels["col"] = rows if "row" in self.labelled else columns
            self.embedded |= {"row", "col"} if self.embedded and self.is_list else set()

    def ids(self, row: str, column: str) -> tuple[str, str]:
        return (f"row:{row}", f"column:{column}") if self.two_mode else (row, column)

    def lists(self, body: str) -> Iterator[Entry]:
        matrix, seen = 0, {side: dict.fromkeys(self.labels[side]) for side in ("row", "col")}
        for words in filter(None, map(_words, lines_of(body))):
            if words == ["!"]:
                matrix += 1
                continue
            row, is_link = self._node("row", words[0]), self.form.startswith("edge")
            seen["row"][row] = None
            for word in words[1:2] if is_link else words[1:]:
                column = self._node("col", word)
                seen["col" if self.two_mode else "row"][column] = None
                yield matrix, row, column, words[2] if is_link and words[2:] else None
        self.labels |= {side: list(names) for side, names in seen.items()}

    def _node(self, side: str, word: str) -> str:
        if side in self.embedded:
            return word
        if not is_whole(word) or not 1 <= int(word) <= len(self.labels[side]):
            raise InputError(f"{quoted(word)} is not a node from 1 to {len(self.labels[side]):,}.")
        return self.labels[side][int(word) - 1]

    def cells(self, body: str) -> Iterator[Entry]:
        words = (word for line in lines_of(body) for word in _words(line))
        try:
            for matrix in range(self.n_matrices):
                if "col" in self.embedded:
                    self.labels["col"] = [next(words) for _ in range(self.shape[1])]
                if "row" in self.embedded:
                    self.labels["row"] = []
                for row in range(self.shape[0]):
                    if "row" in self.embedded:
                        self.labels["row"].append(next(words))
                    for column in self._columns(row):
                        if (value := next(words)) != "0":
                            yield matrix, self.labels["row"][row], self.labels["col"][column], value
        except StopIteration:
            raise InputError("The DL file is cut off: its matrix lacks values.") from None
        if next(words, None) is not None:
            raise InputError("The DL file has more values than its size allows.")

    def _columns(self, row: int) -> Iterator[int]:
        first = row if self.form == "upperhalf" else 0
        end = min(row + 1, self.shape[1]) if self.form == "lowerhalf" else self.shape[1]
        return (column for column in range(first, end) if self.has_diagonal or column != row)
