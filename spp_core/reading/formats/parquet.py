"""Parquet and Arrow (Feather) tables."""

from io import BytesIO

from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.typed import from_arrow


def read_parquet(found: Findings, data: bytes, options: ReadOptions) -> Listing:
    from arro3 import io

    reader = (io.read_parquet if data.startswith(b"PAR1") else io.read_ipc)(BytesIO(data))
    schema, batches, rows = reader.schema, [], 0
    for batch in reader:
        limits.check(rows := rows + batch.num_rows, limits.MOST_LINKS, "lines")
        limits.check(rows * len(schema.names), limits.MOST_CELLS, "cells")
        batches.append(batch)
    return from_arrow(schema, batches, options, found)
