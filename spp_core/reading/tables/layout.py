"""From a table to links, by what its rows hold."""

from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.edge_list import from_edge_list
from spp_core.reading.tables.grid import as_grid, is_matrix
from spp_core.reading.tables.header import Frame
from spp_core.reading.tables.margins import without_margins
from spp_core.reading.tables.matrix import from_grid
from spp_core.reading.tables.neighbours import from_neighbours, looks_like_sif
from spp_core.reading.tables.table import Table


def from_table(table: Table, options: ReadOptions, found: Findings) -> Listing:
    Frame([], table).show(found)
    found.layout = options.layout or ("edges" if options.columns else None)
    if found.layout is None and looks_like_sif(table):
        found.layout = "sif"
    if found.layout in ("neighbours", "sif"):
        return from_neighbours(table, found.layout == "sif", options, found)
    table = without_margins(table, options, found)
    if found.layout != "edges":
        grid = as_grid(table, options.header)
        if found.layout == "matrix" or is_matrix(table, grid):
            found.layout = "matrix"
            head = table.row(0) if grid.column_names else []
            corner = [""] * (bool(head and grid.row_names) and len(head) == grid.width)
            Frame(corner + head, table.below(bool(head))).show(found)
            return from_grid(grid, options, found)
    found.layout = "edges"
    return from_edge_list(table, options, found)
