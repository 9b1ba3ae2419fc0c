"""A table with one link a row."""

import re
from dataclasses import replace

import numpy as np

from spp_core.data.network import Caution
from spp_core.numerics.arrays import Array, Kind
from spp_core.reading import words
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Coded, Listing, Rows, with_directions
from spp_core.reading.numbers import NONE, UNOBSERVED
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.columns import Columns
from spp_core.reading.tables.header import Frame
from spp_core.reading.tables.quantities import first_unread, numbers_by_code
from spp_core.reading.tables.table import Table
from spp_core.reading.wording import counted, listed, quoted

_OPEN_BRACKET = re.compile(r"[(\[][^)\]]*")
_DECLARED: dict[str, Kind] = {
    r"%\s*bip\b": "bipartite",  # KONECT and Network Repository
    r"%\s*sym\b": "undirected",
    r"%\s*asym\b": "directed",
    r"#\s*undirected graph": "undirected",  # SNAP, whose "Directed graph" is often wrong
}


def from_edge_list(frame: Frame, columns: Columns, options: ReadOptions, found: Findings) -> Rows:
    comment = "".join(frame.body.comments[:1])
    kind = next((kind for mark, kind in _DECLARED.items() if re.match(mark, comment, re.I)), None)
    value = columns.weight
    if value is None or (options.values in ("category", "layer") and columns.type is not None):
        value = columns.type
    found.columns = [k + 1 for k in (columns.source, columns.target, value) if k is not None]
    # KONECT leaves out the last numbers of some rows.
    check_widths(frame, columns, lenient=bool(options.columns or kind))
    _note_columns(frame, columns, options, found)
    headings = frame.heading(columns.source), frame.heading(columns.target)
    if any(part in words.DIRECTED for heading in headings for part in words.parts(heading)):
        found.likelier_kind = "directed"
    if not kind and not options.kind and words.name_two_sorts(*headings, frame.header):
        kind = "bipartite"
        found.notes.append(
            f"Read as bipartite, because {listed(headings)} name two sorts of node. Set kind if "
            "they are of one sort."
        )
    body = frame.body
    sources, targets = _sources(body, columns, found), body.column(columns.target)
    listing = Listing(body.texts, sources, targets, kind=kind, headings=headings)
    if columns.weight is not None:
        listing = _with_weights(listing, frame, columns, options, found)
    if columns.type is not None:
        listing = replace(listing, types=Coded(body.texts, body.column(columns.type)))
    listing, linked = _without_lone_nodes(listing, frame, columns, options, found)
    if columns.direction is not None:
        undirected = [code for code, text in enumerate(body.texts) if text.lower() == "undirected"]
        marks = np.isin(body.column(columns.direction)[linked], undirected)
        listing = with_directions(listing, marks, found.notes)
    return listing, linked


def check_widths(frame: Frame, columns: Columns, lenient: bool) -> None:
    """A row with too many or too few cells may have its names in the wrong columns."""
    body = frame.body
    least = max(columns.source, columns.target) + 1
    usual = max(len(frame.header) or body.usual_width, least)
    if lenient:
        bad = body.widths < least
    else:
        last_used = max(columns._replace(time=None).used)
        needed = usual if body.separator == " " else min(last_used + 1, usual)
        if frame.header and (body.widths == body.usual_width).all() and body.separator != " ":
            needed = least
        bad = (body.filled > usual) | (body.widths < needed)
    if bad.any():
        row = int(bad.argmax())
        cells = int(body.filled[row] if body.filled[row] > usual else body.widths[row])
        advice = (
            "A link needs two names."
            if cells < least
            else "Put quotes round a name that holds the separator, or set columns to say which "
            "to use. If a row lists all neighbours of a node, set layout to neighbours."
        )
        others = "the header has" if frame.header else "other rows have"
        raise body.fault(row, f"has {counted(cells, 'cell')}, where {others} {usual}. {advice}")
    for column in (columns.source, columns.target):
        _refuse_swallowed_rows(body, column)
    if not lenient and all(map(_OPEN_BRACKET.fullmatch, body.sample(columns.source))):
        raise body.fault(0, "is split inside brackets. Remove them, or put quotes round the names.")


def names_in(body: Table, column: int) -> Array:
    codes = body.column(column)
    if not codes.all():
        raise body.fault(int(codes.argmin()), f"has no name in column {column + 1}.")
    return codes


def _sources(body: Table, columns: Columns, found: Findings) -> Array:
    """Merged cells and pivot tables name a source once, beside the first of its targets."""
    codes = body.column(columns.source)
    blanks = len(codes) - int(np.count_nonzero(codes))
    if blanks < 2 or not codes[0] or np.bincount(codes)[1:].max() > 1:
        return codes if columns.source > columns.target else names_in(body, columns.source)
    found.notes.append(f"Gave {counted(blanks, 'row')} with no source the source above.")
    return codes[np.maximum.accumulate(np.where(codes, np.arange(len(codes)), 0))]


def _refuse_swallowed_rows(body: Table, column: int) -> None:
    """Two stray quotes make one name of all the lines between them."""
    long_rows = np.flatnonzero(np.append(np.diff(body.lines) > 1, True))
    codes = body.column(column)
    for code in np.unique(codes[long_rows]).tolist():
        text = body.texts[code]
        if "\n" in text and body.separator and body.separator in text:
            raise body.fault(int((codes == code).argmax()), "opens a quote that runs past its end.")


def _without_lone_nodes(
    listing: Listing, frame: Frame, columns: Columns, options: ReadOptions, found: Findings
) -> Rows:
    """A name beside nothing, or beside NA, is a node and no link."""
    body, weight = frame.body, columns.weight
    valued = np.zeros(len(body), bool)
    if weight is not None and listing.weights is not None:
        heading = frame.heading(weight)
        if options.columns or not heading or words.names_an_amount(heading):
            valued = np.nan_to_num(listing.weights) != 0
    ends = listing.sources, listing.targets
    no_target = _says_none(body, *ends[::-1], valued)
    may_lack = columns.source > columns.target or words.names_a_parent(listing.headings[0])
    no_source = _says_none(body, *ends, valued) & may_lack
    lone = no_target | no_source
    if (bad := (lone & valued) | (no_target & no_source) | lone.all()).any():
        row = int(bad.argmax())
        column = columns.target if no_target[row] else columns.source
        raise body.fault(row, f"has no name in column {column + 1}.")
    if not lone.any():
        return listing, ~lone
    marks = np.append(listing.targets[no_target], listing.sources[no_source])
    what = listed(body.spelled(np.unique(marks[marks > 0]))) or "no target"
    note = (
        f"Read {counted(int(lone.sum()), 'row')} with {what}, such as line "
        f"{body.lines[lone][0]:,}, as naming a node and no link."
    )
    found.notes.append(Caution(f"{note} If that is a name, change it.") if marks.any() else note)
    nodes = listing.sources[no_target], listing.targets[no_source]
    return replace(listing.take(~lone), row_nodes=nodes[0], column_nodes=nodes[1]), ~lone


def _says_none(body: Table, end: Array, other_end: Array, valued: Array) -> Array:
    """NA is a name if it also stands at the other end, has a weight, or is among country codes."""
    marks = [code for code, text in enumerate(body.texts) if text in NONE]
    if not marks or all(re.fullmatch("[A-Z]{2}", text) for text in body.spelled(end[:1000])):
        return end == 0
    return (end == 0) | np.isin(end, np.setdiff1d(marks, np.append(other_end, end[valued])))


def _with_weights(
    listing: Listing, frame: Frame, columns: Columns, options: ReadOptions, found: Findings
) -> Listing:
    assert columns.weight is not None
    body = frame.body
    codes = body.column(columns.weight)
    numbers = numbers_by_code(body, codes, options, found.notes)
    if (row := first_unread(body, codes, numbers)) is not None:
        cause = f"has the weight {quoted(body.texts[codes[row]])}, not a number like the others."
        raise body.fault(row, f"{cause} Correct it, or set columns to leave the weights out.")
    weights = numbers[codes]
    missing = np.unique(codes[np.isnan(weights)]).tolist()
    marks = [code for code in missing if body.texts[code].casefold() in UNOBSERVED]
    if not marks or options.values == "category":
        return replace(listing, weights=weights)
    unobserved = np.isin(codes, marks)
    note = (
        f"Read {counted(int(unobserved.sum()), 'row')} with {listed(body.texts[k] for k in marks)} "
        f"in {frame.called(columns.weight)} as not observed: such a pair is unknown, and will be "
        "predicted. If every row is a link, set columns to"
    )
    found.notes.append(Caution(f"{note} {columns.source + 1},{columns.target + 1}."))
    return replace(listing, weights=weights, unobserved=unobserved)


def _note_columns(frame: Frame, columns: Columns, options: ReadOptions, found: Findings) -> None:
    width = frame.body.width
    unused = [frame.called(k) for k in range(min(width, 12)) if k not in columns.used]
    plain = (columns.source, columns.target) == (0, 1) and not unused
    if width == 2 or (plain and frame.header):
        return
    roles = [f"{frame.called(k)} as the {r}" for r, k in columns._asdict().items() if k is not None]
    left_out = f"; not used: {', '.join(unused)}{', …' * (width > 12)}" * bool(unused)
    note = f"Read {', '.join(roles)}{left_out}."
    found.notes.append(note if options.columns else note + " Set columns to choose others.")
