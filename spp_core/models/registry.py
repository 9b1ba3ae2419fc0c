"""Find the model that the settings name."""

from functools import lru_cache
from importlib import import_module
from typing import Any

from spp_core.data.masked import Data
from spp_core.models.interface import Model
from spp_core.settings import Settings

# By name, so that a process imports only the kernels that it runs.
_CLASSES = {
    "fast": "spp_core.models.fast.sampler:FastSampler",
    "paper": "spp_core.models.paper.sampler:PaperSampler",
    "irm": "spp_core.models.baselines.irm:Irm",
    "lfrm": "spp_core.models.baselines.lfrm:Lfrm",
    "mondrian": "spp_core.models.baselines.mondrian:Mondrian",
    "mta": "spp_core.models.baselines.mta:Mta",
}


@lru_cache(maxsize=8)
def model_for(data: Data, settings: Settings) -> Model[Any]:
    """The model, ready for this data. `settings` have been through `with_defaults`."""
    module, name = _CLASSES[settings.sampler if settings.has_patches else settings.model].split(":")
    model: Model[Any] = getattr(import_module(module), name)(data.visible, settings)
    return model
