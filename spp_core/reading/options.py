"""What a user can say about a file: one model for Python, flags, form fields and the page."""

import csv
from typing import Any, Literal, Self

from pydantic import Field, field_validator

from spp_core.numerics.arrays import Kind
from spp_core.settings import VALUES, Checked, Values

Layout = Literal["edges", "matrix", "neighbours", "sif", "lists", "together"]
DateOrder = Literal["day-first", "month-first", "year-first"]
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}


def _unset(description: str, ge: int | None = None) -> Any:
    return Field(default=None, description=description, ge=ge)


class ReadOptions(Checked):
    """How to read a file. An option left empty is found from the file."""

    kind: Kind | None = _unset("Whether links have a direction, or join two sets of nodes.")
    values: Values = Field(default="binary", description=VALUES)
    top: int | None = _unset("Keep this many nodes: those with the most links.", ge=2)
    threshold: float | None = _unset("Keep the links whose weight is at least this.")
    strongest: int | None = _unset("Keep this many links of each node: the heaviest.", ge=1)
    signs: bool = Field(
        default=False, description="Turn signed numbers into the types negative and positive."
    )
    header: bool | None = _unset("Whether the table's first row names its columns.")
    columns: tuple[str, ...] | None = _unset(
        "The source, target and (if any) value columns, by name or number from 1, "
        "such as from,to,weight or 1,3."
    )
    time: str | None = _unset("The column that says when each link was made, by name or number.")
    dates: DateOrder | None = _unset("How to read a date like 01/02/24.")
    sheet: str | None = _unset("Which sheet, MATLAB variable, array or archived file to read.")
    layout: Layout | None = _unset(
        "What a row holds: a link (edges), a row of a matrix, a node and its "
        "neighbours, a node, a type and its neighbours (sif), a node and one cell of names "
        "(lists), or one cell of names that are all linked (together)."
    )
    skip: int | None = _unset("Ignore this many lines at the top.", ge=0)
    separator: str | None = _unset("comma, semicolon, tab, bar, space, or any one character.")
    decimal: Literal["point", "comma"] | None = _unset("The decimal mark in numbers.")
    encoding: str | None = _unset("The text encoding, such as utf-8, cp1250 or shift_jis.")

    @property
    def need_numbers(self) -> bool:
        """Whether the links' values will be used, so that even a doubtful column must serve."""
        thinned = self.threshold is not None or self.strongest is not None
        return self.values != "binary" or self.signs or thinned

    @field_validator("columns", mode="before")
    @classmethod
    def _split_columns(cls, given: Any) -> Any:
        if isinstance(given, str):
            given = [given]
        if not isinstance(given, list | tuple):
            return given
        if len(given) == 1:
            given = next(csv.reader([" ".join(str(given[0]).splitlines())[:10_000]]))
        if len(given) not in (0, 2, 3):
            raise ValueError("name two or three columns: source, target and value")
        return tuple(str(column).strip() for column in given) or None

    @field_validator("time", mode="before")
    @classmethod
    def _number_as_text(cls, given: Any) -> Any:
        return str(given) if type(given) is int else given

    @field_validator("separator")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        if given is None or given in SEPARATORS:
            return given
        if given == "\\t":
            return "tab"
        if len(given) != 1 or given in '"\r\n\0':
            raise ValueError(f"give one character, or one of {', '.join(SEPARATORS)}")
        return given

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, given: str | None) -> str | None:
        try:
            "a".encode(given or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"{given!r} is not a known text encoding") from None
        return given

    @classmethod
    def checked(cls, **given: Any) -> Self:
        """An empty form field means "not given", as None does."""
        return super().checked(**{name: value for name, value in given.items() if value != ""})
