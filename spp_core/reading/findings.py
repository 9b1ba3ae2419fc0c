"""What the reader found out about a file, kept even when the reading then fails."""

from collections.abc import Sequence

from pydantic import BaseModel, Field

from spp_core.errors import InputError
from spp_core.numerics.arrays import Kind
from spp_core.reading.options import Layout
from spp_core.reading.wording import listed, quoted
from spp_core.settings import Values

SEVERAL_READINGS = "The table can be read in more than one way."


class Reading(BaseModel):
    """One of several ways to read a table. To choose it, set `layout` and `columns` as here."""

    title: str
    layout: Layout | None
    columns: tuple[str, ...] | None
    in_use: bool
    kind: Kind | None = None
    n_nodes: int | None = None
    n_links: int | None = None


class Findings(BaseModel):
    format: str | None = Field(default=None, description="Such as text, workbook or GraphML.")
    encoding: str | None = None
    separator: str | None = None
    layout: Layout | None = Field(default=None, description="Null unless the file is a table.")
    header: bool | None = Field(default=None, description="Whether a header row was found.")
    column_names: list[str] = Field(
        default=[], description="One for each column of `rows`: its header, or its number."
    )
    columns: list[int] = Field(
        default=[], description="The source, target and value columns in use, counted from 1."
    )
    time: str | None = Field(default=None, description="The time's column, from 1, or attribute.")
    readings: list[Reading] = Field(
        default=[], description="The ways to read the table, where more than one is likely."
    )
    likelier_kind: Kind | None = Field(
        default=None,
        description="Only for a list with each link once, which may be directed or not.",
    )
    likelier_values: Values = Field(
        default="binary", description="What a person most likely wants fitted. The page asks."
    )
    sheets: list[str] = Field(default=[], description="The choices for `sheet`.")
    sheet: str | None = None
    rows: list[list[str]] = Field(default=[], description="The first rows below the header.")
    notes: list[str] = Field(default=[], description="What was assumed, merged or dropped.")

    def choose(self, choices: Sequence[str], wanted: str | None, likeliest: str, thing: str) -> str:
        """The sheet, variable or archived file to read."""
        self.sheets = list(choices)
        if wanted is None:
            self.sheet = likeliest
            if len(choices) > 1:
                advice = f"Set sheet to read another of {listed(choices)}."
                self.notes.append(f"Read the {thing} {quoted(likeliest)}. {advice}")
            return likeliest
        by_number = {str(number): name for number, name in enumerate(choices, 1)}
        by_name = {name.casefold(): name for name in choices}
        like_it = by_name.get(wanted.casefold(), by_number.get(wanted))
        self.sheet = wanted if wanted in choices else like_it
        if self.sheet is None:
            raise InputError(f"There is no {thing} {quoted(wanted)}, only {listed(choices)}.")
        return self.sheet
