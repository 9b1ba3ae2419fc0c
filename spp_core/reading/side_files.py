"""Files that go with a network: unknown pairs, and node labels."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from spp_core.data.network import BETWEEN_LABELS, Network
from spp_core.errors import InputError
from spp_core.reading import limits, words
from spp_core.reading.apart import apart
from spp_core.reading.archives import NODE_NAMES
from spp_core.reading.decoding import decode
from spp_core.reading.findings import Findings
from spp_core.reading.formats.registry import binary_format, text_format
from spp_core.reading.formats.workbook import read_sheet
from spp_core.reading.listing import Coded, coded
from spp_core.reading.numbers import is_number
from spp_core.reading.options import ReadOptions
from spp_core.reading.spellings import as_spelled_in
from spp_core.reading.tables.columns import Columns
from spp_core.reading.tables.edge_list import check_widths, names_in
from spp_core.reading.tables.header import Frame, find_header
from spp_core.reading.tables.margins import without_margins
from spp_core.reading.tables.profiles import profiles
from spp_core.reading.tables.separators import split_line
from spp_core.reading.tables.splitting import split_text
from spp_core.reading.tables.table import Table
from spp_core.reading.tables.weighing import weigh
from spp_core.reading.unpacking import unpack
from spp_core.reading.wording import counted, listed

_PAIR_NAMES = re.compile(r"unknown|pairs|missing|test", re.I)
_ID_WORDS = ("node", "id", "name", "vertex")


def read_pairs(path: Path, network: Network, notes: list[str]) -> list[tuple[str, ...]]:
    """With their layers as a third, if the network was read for layers and a column names them."""
    with about("Unknown pairs", notes) as found:
        nodes = {*network.rows.names, *network.columns.names}
        frame = find_header(_table(path, _PAIR_NAMES, found), None, found, nodes)
        body = frame.body
        if not len(body):
            return []
        ends = next(each.columns for each in weigh(profiles(frame)) if each.layout == "edges")
        layer = _layer_column(frame, network)
        if layer in ends:
            ends = tuple(k for k in range(3) if k != layer)[:2]
        check_widths(frame, Columns(*ends), lenient=False)
        sources, targets = (body.spelled(names_in(body, column)) for column in ends)
        limits.check(max(map(len, sources + targets)), limits.LONGEST_NAME, "characters in a name")
        respell = as_spelled_in(nodes)
        layers = [] if layer is None else [body.spelled(body.column(layer))]
        return list(zip(map(respell, sources), map(respell, targets), *layers, strict=True))


def _layer_column(frame: Frame, network: Network) -> int | None:
    """By its heading; or else the third, second or first, if it mostly holds the layers' names."""
    if network.values != "layer" or not network.layers or frame.body.width < 3:
        return None
    if named := words.ranked(frame.header, words.LAYER):
        return frame.header.index(named[0])
    names = set(network.layers.names)
    samples = ((k, frame.body.sample(k)) for k in (2, 1, 0))
    return next((k for k, some in samples if 2 * sum(x in names for x in some) > len(some)), None)


def read_labels(path: Path, nodes: set[str], notes: list[str]) -> dict[str, dict[str, str]]:
    """For each attribute, texts by node name."""
    with about("Labels", notes) as found:
        frame, key, named = node_table(path, nodes, found)
        body, names = frame.body, [named.texts[code] for code in named.codes.tolist()]
        width = min(max(body.width, len(frame.header)), limits.MOST_ATTRIBUTES + 1)
        if strangers := [name for name in names if name not in nodes]:
            skipped = counted(len(strangers), "row")
            found.notes.append(f"Skipped {skipped} naming no node: {listed(strangers, 3)}.")
        if unlabelled := len(nodes - set(names)):
            found.notes.append(f"There is no row for {counted(unlabelled, 'node')}.")
        if len(set(names)) < len(names):
            found.notes.append("A node that stands in several rows has the labels of all of them.")
        has_row_numbers = frame.header and not frame.heading(0)
        columns = [k for k in range(int(bool(has_row_numbers)), width) if k != key]
        if not columns:
            raise InputError("There is no column of labels beside the node names.")
        labels: dict[str, dict[str, str]] = {}
        for column in columns:
            title = frame.heading(column) or "label"
            title += f" {column + 1}" * (title in labels)
            labels[title] = _joined(names, body.spelled(body.column(column)))
        return labels


def node_table(path: Path, nodes: set[str], found: Findings) -> tuple[Frame, int, Coded]:
    """A table about nodes, the column that names them, and the names as the network spells them."""
    frame, key = _frame(_table(path, NODE_NAMES, found), nodes)
    check_widths(frame, Columns(key, key), lenient=False)
    used, codes = np.unique(frame.body.column(key), return_inverse=True)
    names = coded(map(as_spelled_in(nodes), frame.body.spelled(used)))
    return frame, key, Coded(names.texts, names.codes[codes])


@contextmanager
def about(what: str, notes: list[str]) -> Iterator[Findings]:
    """Notes and errors say which file they are about."""
    found = Findings()
    try:
        yield found
    except InputError as error:
        raise InputError(f"{what}: {_without_advice(str(error))}") from None
    notes.extend(type(note)(f"{what}: {_without_advice(note)}") for note in found.notes)


def _without_advice(message: str) -> str:
    """The reading options apply to the network's file alone."""
    message = message.replace(", and a link needs two names", "")
    return re.sub(r",? or set [^.]*(?=\.)| (If [^.]*, set|Set sheet) .*", "", message)


def _table(path: Path, sought: re.Pattern[str], found: Findings) -> Table:
    options, data = ReadOptions(), unpack(path, None, sought, found).data
    row = binary_format(data)
    found.format = row.name if row else None
    if found.format == "workbook":
        return without_margins(apart(read_sheet, found, data, options, sought), options, found)
    if row is None and text_format(text := decode(data, None, found)) is None:
        return without_margins(split_text(text, options, found), options, found)
    raise InputError("The file must be a table: CSV, other separated text, or a workbook.")


def _frame(table: Table, nodes: set[str]) -> tuple[Frame, int]:
    """The table with its header, and the column that names the nodes."""
    head, width = table.row(0), min(table.width, limits.MOST_ATTRIBUTES + 1)
    if len(table) > 1 and table.widths[0] == table.below(1).filled.min() - 1:
        head = ["", *head]  # R leaves out the heading of the row names
        table, offset = table.below(1), True
    else:
        offset = False
    respell, cells = as_spelled_in(nodes), (np.unique(table.column(k)) for k in range(width))
    matches = [len(nodes.intersection(map(respell, table.spelled(each)))) for each in cells]
    if not max(matches):
        examples = listed(sorted(nodes), 3)
        raise InputError(f"No column names any node of the network, such as {examples}.")
    head += [""] * width
    key = max(
        (k for k in range(width) if matches[k] >= max(matches) / 2),
        key=lambda k: (words.plain(head[k]) in _ID_WORDS, matches[k], bool(head[k])),
    )
    if offset:
        return Frame(head[: table.width], table), key
    if respell(head[key]) not in nodes and not _is_like_the_rest(table, key):
        return Frame(head[: table.width], table.below(1)), key
    comment = "".join(table.comments[-1:]).lstrip("#% \t")
    commented = split_line(comment, table.separator or " ")
    is_header = len(commented) == table.width and words.is_known(commented[key])
    return Frame(commented if is_header else [], table), key


def _is_like_the_rest(table: Table, key: int) -> bool:
    """Whether a first row that names no node is still no header."""
    head = table.row(0)
    if any(map(words.is_known, head)) or not all(head):
        return False
    return bool((table.times[table.codes(0)] > 1).any()) or any(map(is_number, head[key : key + 1]))


def _joined(names: list[str], texts: list[str]) -> dict[str, str]:
    all_texts = defaultdict(set)
    for name, text in zip(names, texts, strict=True):
        if text:
            all_texts[name].add(text)
    return {name: BETWEEN_LABELS.join(sorted(texts)) for name, texts in all_texts.items()}
