"""From a table to links, by the reading that fits it best or the one that was asked for."""

from spp_core.data.network import Caution
from spp_core.errors import InputError
from spp_core.reading.findings import SEVERAL_READINGS, Findings, Reading
from spp_core.reading.listing import Coded, Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.columns import asked_columns, choose_columns, choose_time
from spp_core.reading.tables.edge_list import from_edge_list
from spp_core.reading.tables.framing import framed
from spp_core.reading.tables.grid import WIDEST_EDGE_LIST, TextGrid, find_matrix, same_nodes
from spp_core.reading.tables.header import SHOWN_CHARACTERS, Frame
from spp_core.reading.tables.margins import without_margins
from spp_core.reading.tables.matrix import from_grid
from spp_core.reading.tables.multiplex import find_multiplex, from_multiplex
from spp_core.reading.tables.neighbours import from_lists, from_neighbours, from_sif, looks_like_sif
from spp_core.reading.tables.profiles import MOST_COLUMNS, Profile, profiles
from spp_core.reading.tables.table import Table
from spp_core.reading.tables.weighing import CLOSE, SHARED_NAMES, Weighed, weigh
from spp_core.reading.times import with_times

MOST_RIVALS = 2


def from_table(table: Table, options: ReadOptions, found: Findings) -> Listing:
    Frame([], table).show(found)
    found.layout = options.layout or ("edges" if options.columns else None)
    if found.layout == "sif" or (found.layout is None and looks_like_sif(table)):
        found.layout = "sif"
        return from_sif(table, options, found)
    if options.layout != "neighbours" or options.columns:  # a lone node would pass for a title
        table = without_margins(table, options, found)
    as_matrix, as_rows = Findings(), Findings()
    may_be_matrix = found.layout == "matrix" or (not found.layout and options.values != "layer")
    grid = find_matrix(table, options, as_matrix) if may_be_matrix else None
    if grid and (options.layout or _is_surely_a_matrix(grid)):
        return _from_matrix(grid, options, found, as_matrix)

    frame = framed(table, options, as_rows)
    frame.show(found)
    if not len(frame.body):
        raise InputError("The file has a header but no links below it.")
    columns = profiles(frame)
    multiplex = None if options.columns or options.layout else find_multiplex(frame, columns)
    if multiplex and options.values == "layer":
        found.layout = "edges"
        found.notes += as_rows.notes
        return from_multiplex(frame, multiplex, options, found)[0]
    if multiplex and frame.body.width > 3 and (multiplex.other_layer or not frame.header):
        found.likelier_values = "layer"
        found.notes.append("The columns look like those of muxViz, which values layer would read.")
    readings = weigh(columns, may_be_matrix=grid is not None)
    chosen = _asked(frame, readings, options) or readings[0]
    _offer(frame, columns, readings, chosen, options, found)
    if grid and chosen.layout == "matrix":
        return _from_matrix(grid, options, found, as_matrix)
    found.layout = chosen.layout
    found.notes += as_rows.notes
    if chosen.layout == "edges":
        roles = choose_columns(frame, columns, chosen.columns, options, found.notes)
        (listing, rows), time = from_edge_list(frame, roles, options, found), roles.time
    else:
        time = choose_time(frame, columns, list(chosen.columns), options)
        if chosen.layout == "neighbours":
            listing, rows = from_neighbours(frame, chosen, found)
        else:
            listing, rows = from_lists(frame, columns, chosen, found)
    if time is None or not len(listing.sources):
        return listing
    found.time, written = str(time + 1), Coded(frame.body.texts, frame.body.column(time)[rows])
    return with_times(listing, written, frame.heading(time) or f"column {time + 1}", options, found)


def _is_surely_a_matrix(grid: TextGrid) -> bool:
    """Its axes name the same nodes, or its rows are all longer than those of a list of links."""
    is_wide = grid.width > (MOST_COLUMNS if grid.column_names else 2 * WIDEST_EDGE_LIST)
    is_even = bool((grid.block.widths == grid.block.widths[0]).all())
    return same_nodes(grid.row_names, grid.column_names) or (is_wide and is_even)


def node_columns(start: Table, options: ReadOptions) -> tuple[int, ...]:
    """The columns that hold one node a cell, as far as the start of a table tells."""
    unseen = Findings()
    try:
        from_table(start, options.model_copy(update={"time": None}), unseen)
    except InputError:
        return ()
    if unseen.layout not in ("edges", "neighbours") or not start.column(0).any():
        return ()
    if len(unseen.column_names) > start.width:  # columns were added
        return ()
    return tuple(column - 1 for column in unseen.columns[:2])


def _asked(frame: Frame, readings: list[Weighed], options: ReadOptions) -> Weighed | None:
    ends = tuple(asked_columns(frame, options)[:2])
    if not ends and not options.layout:
        return None
    layout = options.layout or "edges"
    weighed_as = "lists" if layout == "together" else layout
    for reading in readings:
        if reading.layout == weighed_as and ends in ((), reading.columns[:2]):
            is_whole_row = layout == "neighbours" and not ends and not frame.header
            if not is_whole_row:
                return reading._replace(layout=layout)
    source, target = ends or (0, 1)
    last = min(frame.body.width, MOST_COLUMNS) if layout == "neighbours" else 0
    more = (k for k in range(target + 1, last) if k != source)
    return Weighed(0, layout, (source, target, *more))


def _offer(
    frame: Frame,
    columns: list[Profile],
    readings: list[Weighed],
    chosen: Weighed,
    options: ReadOptions,
    found: Findings,
) -> None:
    """List the readings that are close to the best, and say so unless the user has chosen."""
    best, *rest = readings
    rivals = [rival for rival in rest if best.points - rival.points < CLOSE]
    # Where the source is no member of the lists, they may be groups.
    if best.layout == "lists" and best.points < SHARED_NAMES - CLOSE:
        rivals.insert(0, best._replace(layout="together"))
    unasked = options.model_copy(update={"columns": None, "time": None})
    for reading in [best, *rivals[:MOST_RIVALS]] if rivals else []:
        numbers = [k + 1 for k in reading.columns[:2]]
        if reading.layout == "edges" and reading is not best:
            roles = choose_columns(frame, columns, reading.columns, unasked, [])
            numbers += [k + 1 for k in (roles.weight, roles.type) if k is not None][:1]
        asked = (None, None) if reading is best else (reading.layout, tuple(map(str, numbers)))
        title, in_use = _title(frame, reading), reading[1:] == chosen[1:]
        found.readings.append(
            Reading(title=title, layout=asked[0], columns=asked[1] or None, in_use=in_use)
        )
    if rivals and not options.columns and not options.layout:
        first, second = found.readings[:2]
        mend = [f"columns to {','.join(second.columns)}"] if second.columns else []
        mend += [f"layout to {second.layout}"] * (second.layout != "edges")
        note = f"Read as {first.title}. For {second.title}, set {' and '.join(mend)}."
        found.notes.append(Caution(f"{SEVERAL_READINGS} {note}"))


def _title(frame: Frame, reading: Weighed) -> str:
    if reading.layout == "matrix":
        return "a matrix"
    source, target, last = (frame.called(k) for k in (*reading.columns[:2], reading.columns[-1]))
    return {
        "edges": f"links from {source} to {target}",
        "neighbours": f"links from {source} to each of {target} … {last}",
        "lists": f"links from {source} to each name in {target}",
        "together": f"links among the names in each cell of {target}",
    }[reading.layout]


def _from_matrix(grid: TextGrid, options: ReadOptions, found: Findings, seen: Findings) -> Listing:
    found.layout = "matrix"
    found.notes += seen.notes
    Frame(grid.column_names, grid.block).show(found)
    if grid.row_names:
        found.column_names.insert(0, "")
        for row, name in zip(found.rows, grid.row_names, strict=False):
            row.insert(0, name[:SHOWN_CHARACTERS])
    return from_grid(grid, options, found)
