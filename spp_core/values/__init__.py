"""What a link carries. Each family of values is one object, in a file of its own."""

from spp_core.settings import Values
from spp_core.values.categories import Categories
from spp_core.values.counts import Counts
from spp_core.values.family import Family
from spp_core.values.layers import Layered
from spp_core.values.weights import Weights

FAMILIES: dict[Values, Family] = {
    "binary": Family(),
    "count": Counts(),
    "category": Categories(),
    "weight": Weights(),
    "layer": Layered(),
}
