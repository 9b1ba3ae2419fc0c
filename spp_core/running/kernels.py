"""Compile a model's kernels, or load them from the cache, by fitting a tiny network."""

import os
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spp_core.data.masked import Data
from spp_core.data.network import Layers, Network, Nodes
from spp_core.data.split import split
from spp_core.models.chain import Chain, advance
from spp_core.models.defaults import with_defaults
from spp_core.numerics.arrays import Kind, Pairs
from spp_core.numerics.kernel_cache import cache_folder, digest, is_writable
from spp_core.settings import Settings

_CHOICES = {"model", "sampler", "values", "order", "reciprocity"}
_STAND_INS = {"theta": 0.7, "tau": 0.2, "gamma": 0.001, "patches": 5}
_NODES, _GROUPS = 18, 3


class Recipe(NamedTuple):
    """All that decides which kernels a fit calls."""

    kind: Kind
    settings: Settings

    @staticmethod
    @lru_cache(maxsize=256)
    def of(kind: Kind, settings: Settings) -> "Recipe":
        fixed = {name: value for name, value in _STAND_INS.items() if getattr(settings, name)}
        # Some moves run only in a warm-up as long as this.
        small = Settings.checked(
            **settings.model_dump(include=_CHOICES) | fixed, sweeps=26, warmup=24
        )
        return Recipe(kind, with_defaults(small, split(_tiny_network(kind), small)))

    @property
    def family(self) -> str:
        """Recipes of one family share most of their kernels."""
        return self.settings.sampler if self.settings.has_patches else self.settings.model

    @property
    def mark(self) -> Path:
        """A file that stands in the cache once the family has been compiled."""
        return cache_folder() / f"{self.family}-{_models_digest()}.done"


@cache
def _models_digest() -> str:
    """Wider than the kernels' own keys, which would import numba. A lost mark costs a tiny fit."""
    core = Path(__file__).parents[1]
    sources = [*core.glob("models/**/*.py"), *core.glob("numerics/*.py")]
    return digest(sources, os.environ.get("NUMBA_DISABLE_JIT", ""))  # that run compiles nothing


_loaded: set[Recipe] = set()


def is_loaded(recipe: Recipe) -> bool:
    return recipe in _loaded


def is_cached(recipe: Recipe) -> bool:
    return os.path.exists(recipe.mark)  # unlike `Path.exists`, it never raises


def will_be_cached(recipe: Recipe) -> bool:
    """Whether these kernels must be compiled first, and can then be shared through the cache."""
    return not is_cached(recipe) and is_writable(recipe.mark.parent)


def cache_cautions(recipe: Recipe) -> list[str]:
    if is_cached(recipe) or is_writable(recipe.mark.parent):
        return []
    return [
        f"The compiled sampler cannot be kept in {recipe.mark.parents[2]}, so every run compiles "
        "it again. Set SPP_CACHE_DIR to a folder that can be written."
    ]


def load_kernels(recipe: Recipe) -> None:
    if is_loaded(recipe):
        return
    sweeps = 1 if is_cached(recipe) else recipe.settings.sweeps or 1
    advance(_tiny_data(recipe), recipe.settings, Chain(0), sweeps)
    _loaded.add(recipe)
    with suppress(OSError):
        recipe.mark.touch()


def load_views(recipe: Recipe) -> None:
    """The kernels and libraries behind a fit's first picture."""
    from spp_core.results.grouping.grouping import grouping_of
    from spp_core.results.outcome import Outcome
    from spp_core.results.patches.catalogue import communities, patches

    data = _tiny_data(recipe)
    chain = advance(data, recipe.settings, Chain(0), 1)
    fit = Outcome(_tiny_network(recipe.kind), recipe.settings, data, [chain])
    patches(grouping := grouping_of(fit, "communities"))
    communities(grouping, 1)


def compile_half(recipe: Recipe, patches: bool) -> None:
    """Of the fast sampler: the moves of the patches, or all the others."""
    from spp_core.models.fast.plan import SweepPlan
    from spp_core.models.fast.sampler import FastSampler
    from spp_core.models.fast.warmup.reordering import shortest_path

    sampler, rng = FastSampler(_tiny_data(recipe), recipe.settings), np.random.default_rng(0)
    sampler.step(sampler.start(rng), rng, SweepPlan(nodes=not patches, patches=patches))
    if not patches:
        shortest_path(np.zeros((2, 2)))


def _tiny_data(recipe: Recipe) -> Data:
    return split(_tiny_network(recipe.kind), recipe.settings)


def _tiny_network(kind: Kind) -> Network:
    numbers = np.arange(_NODES, dtype=np.int32)
    nodes = Nodes(tuple(f"{number:02}" for number in numbers), numbers)
    linked = (numbers[:, None] % _GROUPS == numbers % _GROUPS) & (numbers[:, None] != numbers)
    links = Pairs.of(*np.nonzero(np.triu(linked) if kind == "undirected" else linked))
    types = links.rows % 2
    layers = Layers(np.arange(links.size), types, ("a", "b"))
    return Network(kind, nodes, nodes, links, 1.0 + types, types, layers.names, layers=layers)
