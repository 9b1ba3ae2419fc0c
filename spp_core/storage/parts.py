"""Named arrays: how several things share a file, and how facts travel among them."""

import json
from typing import Any

import numpy as np

from spp_core.numerics.arrays import Array, Arrays


def nested(prefix: str, arrays: Arrays) -> Arrays:
    """Name `arrays` so that they can share a file with others."""
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def part(prefix: str, arrays: Arrays) -> Arrays:
    """The inverse of `nested`."""
    start = f"{prefix}."
    return {name[len(start) :]: array for name, array in arrays.items() if name.startswith(start)}


def json_to_array(value: Any) -> Array:
    return np.frombuffer(json.dumps(value).encode(), np.uint8)


def json_from_array(array: Array) -> Any:
    return json.loads(array.tobytes())
