"""States as one run of bytes and its index: an archive entry for each small array would be slow."""

import math
from collections.abc import Iterable, Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from spp_core.numerics.arrays import Arrays
from spp_core.storage.checking import Count, Stored
from spp_core.storage.parts import json_to_array

_Entry = tuple[
    str,
    Annotated[str, Field(pattern=r"^([<>][if][48]|\|[bi]1)$")],
    Annotated[tuple[Annotated[Count, Field(lt=2**24)], ...], Field(max_length=3)],
    Count,
]
"""An array's name, dtype, shape and first byte."""


def pack(states: Iterable[tuple[int, Arrays]]) -> Arrays:
    """Each state is its number of patches, and its arrays. One that serves twice is stored once."""
    index, content = [], bytearray()
    for count, arrays in states:
        entries, starts = [], {}
        for name, value in arrays.items():
            array = np.asarray(value)
            if id(value) not in starts:
                starts[id(value)] = len(content)
                content += array.tobytes()
            entries.append((name, array.dtype.str, array.shape, starts[id(value)]))
        index.append((int(count), entries))
    return {"index": json_to_array(index), "content": np.frombuffer(content, np.uint8)}


def unpack(stored: Stored) -> Iterator[tuple[int, Stored]]:
    """The inverse of `pack`. The arrays follow each other, so no index claims a byte twice."""
    content, end = stored.array("content", "u1", ["bytes"]), 0
    index = stored.facts("index", list[tuple[Count, list[_Entry]]])
    for number, (count, entries) in enumerate(index):
        prefix, arrays, made = f"{stored.prefix}{number}.", {}, {}
        for name, dtype, shape, start in entries:
            if (place := (dtype, shape, start)) not in made:
                size = math.prod(shape) * int(dtype[2])
                fits = start == end and start + size <= len(content)
                stored.require(fits and all(shape[1:]), "index", "does not match the content")
                end += size
                made[place] = content[start:end].view(dtype).reshape(shape).copy()
            arrays[prefix + name] = made[place]
        yield count, Stored(stored.file, arrays, prefix)
    stored.require(end == len(content), "index", "does not match the content")
