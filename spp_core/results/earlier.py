"""What an update remembers of the fit that it went on from."""

from dataclasses import dataclass, fields
from typing import Any

from spp_core.numerics.arrays import Array, Arrays
from spp_core.storage import stored


@dataclass(frozen=True, eq=False)
class Earlier:
    """The old communities of all levels, by index.

    Nodes are numbered as in the new fit's communities, and those that have gone follow them.
    """

    title: str
    mains: Array
    """[level, node]: the node's main community, or -1. Level 0 has none."""
    default: int
    numbers: Array
    names: list[str]
    colors: list[str]
    used: Array
    """Every number that a community has ever had. None is given out again."""
    new_nodes: Array
    gone_nodes: list[str]
    """Their names."""
    new_links: int
    gone_links: int

    def to_arrays(self) -> Arrays:
        values: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {name: values.pop(name) for name in ("mains", "numbers", "used", "new_nodes")}
        return arrays | {"facts": stored.json_to_array(values)}

    @staticmethod
    def from_arrays(arrays: Arrays) -> "Earlier | None":
        if not arrays:
            return None
        rest = {name: array for name, array in arrays.items() if name != "facts"}
        return Earlier(**stored.json_from_array(arrays["facts"]), **rest)  # type: ignore[arg-type]
