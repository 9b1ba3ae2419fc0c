"""The Stochastic Patching Process and its relational model. Only these names are public."""

import gc
from importlib import import_module
from typing import TYPE_CHECKING, Any

from spp_core.errors import InputError as InputError
from spp_core.version import __version__ as __version__

# Each is imported on first use, so that a command pays only for what it runs.
_HOMES = {
    "Fit": "spp_core.results.fit",
    "Network": "spp_core.data.network",
    "load": "spp_core.results.fit",
    "fit": "spp_core.running.fitting",
    "read": "spp_core.reading",
    "sample_prior": "spp_core.prior.constructions",
}
__all__ = ["Fit", "InputError", "Network", "__version__", "fit", "load", "read", "sample_prior"]

if TYPE_CHECKING:
    from spp_core.data.network import Network
    from spp_core.prior.constructions import sample_prior
    from spp_core.reading import read
    from spp_core.results.fit import Fit, load
    from spp_core.running.fitting import fit
else:  # hidden from type checkers, which would otherwise accept any misspelt name

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'spp_core' has no attribute {name!r}")
        collecting = gc.isenabled()
        gc.disable()  # imports leave no garbage, and looking for some takes a fifth of their time
        try:
            return getattr(import_module(_HOMES[name]), name)
        finally:
            if collecting:
                gc.enable()


def __dir__() -> list[str]:
    return sorted(__all__)
