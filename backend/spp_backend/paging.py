"""Lists come a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Query
from pydantic import BaseModel, Field

from spp_core.numerics.arrays import Array

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    total: int = Field(description="How many there are on all pages.")


@dataclass(frozen=True)
class PageRange:
    offset: int
    limit: int

    def of(self, items: Sequence[Item]) -> Page[Item]:
        return Page(items=list(items[self.offset : self.offset + self.limit]), total=len(items))

    def part(self, numbers: Array) -> Array:
        """For a list whose items are made only once they are on the page."""
        return numbers[self.offset : self.offset + self.limit]


async def _page_range(
    offset: Annotated[int, Query(ge=0, le=10**9, description="Items to skip.")] = 0,
    limit: Annotated[int, Query(ge=1, le=10_000, description="Items on a page.")] = 100,
) -> PageRange:
    return PageRange(offset, limit)


Paging = Annotated[PageRange, Depends(_page_range)]
