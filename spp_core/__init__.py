"""The Stochastic Patching Process and its relational model. Only these names are public."""

from spp_core.errors import InputError
from spp_core.network import Network
from spp_core.prior.constructions import sample_prior
from spp_core.results.fit import Fit
from spp_core.version import __version__

__all__ = [
    "Fit",
    "InputError",
    "Network",
    "__version__",
    "sample_prior",
]
