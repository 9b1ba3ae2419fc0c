"""`ReadOptions` as keywords, which editors complete. A test keeps the two equal."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from spp_core.numerics.arrays import Kind
from spp_core.reading.options import DateOrder, Layout
from spp_core.settings import Values


class ReadKeywords(TypedDict, total=False):
    kind: Kind | None
    values: Values
    top: int | None
    threshold: float | None
    strongest: int | None
    signs: bool
    header: bool | None
    columns: str | Sequence[str | int] | None
    time: str | None
    dates: DateOrder | None
    sheet: str | None
    layout: Layout | None
    skip: int | None
    separator: str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
