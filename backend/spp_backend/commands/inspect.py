"""`spp inspect`."""

import json
from typing import Annotated

import typer

from spp_backend.commands.reading_flags import Source, with_reading_flags
from spp_core.reading import describe


@with_reading_flags
def inspect(
    source: Source,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Say what a network file holds, and what was assumed, merged or dropped in reading it."""
    shown = describe(source.read())
    if as_json:
        print(json.dumps(shown.model_dump(include={"kind", "n_nodes", "n_links", "notes"})))
        return
    rows, columns = shown.shape or (0, 0)
    sides = f" ({rows:,} rows and {columns:,} columns)" if shown.kind == "bipartite" else ""
    print(f"Kind     {shown.kind}")
    print(f"Nodes    {shown.n_nodes:,}{sides}")
    print(f"Links    {shown.n_links:,}")
    print(f"Density  {shown.density:.3g}")
    print(f"Values   {', '.join(shown.possible_values)}")
    if shown.labels:
        print(f"Labels   {', '.join(map(repr, shown.labels))}")
    if shown.features:
        print(f"Features {', '.join(map(repr, shown.features))}")
    for note in shown.notes:
        print(f"- {note}")
