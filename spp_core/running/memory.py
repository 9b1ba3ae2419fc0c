"""Refuse a fit that would exhaust memory, before it starts."""

from functools import cache

import psutil

from spp_core.data.masked import Data
from spp_core.errors import InputError
from spp_core.models.chain import most_draws
from spp_core.models.defaults import area
from spp_core.running.cgroups import memory_limits
from spp_core.settings import Settings

MOST_EXPECTED_PATCHES = 5000


def chain_bytes(data: Data) -> int:
    """About the size of one chain, with its draws and the states of its warm-up."""
    states = most_draws(data) * 3 // 2 + 3
    return 8 * data.tested.masked.size + 16 * sum(data.shape) * states


def memory_needed(data: Data, settings: Settings) -> int:
    """A generous estimate, in bytes, of the network, its split and all chains."""
    inputs = 100 * (data.tested.links.size + sum(data.shape)) + 50 * data.tested.masked.size
    if data.features:  # with their factors, spread along the links
        inputs += 60 * data.features.matrix.nnz + 4000 * data.n_nodes
    return inputs + 3 * chain_bytes(data) * (settings.chains or 1)


@cache
def memory_allowed() -> int:
    """Half of what the machine, its container or its batch job has. The rest is for the workers."""
    return min([int(psutil.virtual_memory().total), *memory_limits()]) // 2


def workers_in_memory(data: Data) -> int:
    """How many local workers can fit this network at a time."""
    each = (
        250e6 + 350 * data.tested.links.size + 500 * sum(data.shape) + 100 * data.tested.masked.size
    )
    return max(1, int(memory_allowed() / each))


def check_memory(data: Data, settings: Settings) -> None:
    needed, allowed = memory_needed(data, settings), memory_allowed()
    if needed > allowed:
        raise InputError(
            f"chains: {settings.chains} chains on this network need about {needed / 1e9:.1f} GB, "
            f"and a fit may take {allowed / 1e9:.1f} GB here. Use fewer chains, or top."
        )
    if settings.has_patches and settings.tau and settings.theta and not settings.patches:
        expected = settings.tau * area(data.shape, settings.theta)
        if expected > MOST_EXPECTED_PATCHES:
            raise InputError(
                f"tau {settings.tau:g} with theta {settings.theta:g} asks for about "
                f"{expected:,.0f} patches, and at most {MOST_EXPECTED_PATCHES:,} can be asked "
                "for. Lower tau, or bring theta closer to 1."
            )
