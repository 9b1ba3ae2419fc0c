"""Choose what the user left open, from the training data alone."""

import math

from spp_core.baselines.limits import LIMITS, WARMUP_UNDER_A_BUDGET, check_size
from spp_core.errors import InputError
from spp_core.settings import Settings
from spp_core.split import Data


def with_defaults(settings: Settings, data: Data) -> Settings:
    """Fill in order, reciprocity, chains, warm-up and, without a time budget, sweeps.

    θ, τ and γ stay empty where they are learned.
    """
    if settings.order == "shared" and data.kind == "bipartite":
        raise InputError("order shared needs one set of nodes, and this network is bipartite.")
    if settings.reciprocity and data.kind != "directed":
        raise InputError(f"reciprocity needs a directed network, and this one is {data.kind}.")
    fast = settings.has_patches and settings.sampler == "fast"
    chains, sweeps = _effort(data) if fast else (2, 100)
    timed_warmup = min(sweeps // 3, _sweeps_within(settings, data, chains) // 3) if fast else 20
    if baseline := LIMITS.get(settings.model):
        check_size(settings.model, data.shape)
        chains, sweeps, timed_warmup = baseline.chains, baseline.sweeps, WARMUP_UNDER_A_BUDGET
    chosen: dict[str, object] = {
        "order": "shared" if fast and data.kind != "bipartite" else "separate",
        "reciprocity": (settings.model, settings.values, data.kind)
        == ("spp-dc", "binary", "directed"),
        "chains": chains,
        "sweeps": None if settings.seconds else max(sweeps, 2 * (settings.warmup or 0)),
        "warmup": timed_warmup if settings.seconds else (settings.sweeps or sweeps) // 3,
    }
    if settings.has_patches and (settings.gamma or settings.tau or not fast):
        chosen["theta"] = theta = settings.theta or default_theta(max(data.shape))
        chosen["tau"] = default_patch_count(data.shape) / area(data.shape, theta)
    return settings.model_copy(
        update={name: value for name, value in chosen.items() if getattr(settings, name) is None}
    )


def cautions(settings: Settings, data: Data) -> list[str]:
    """What the user should hear before the fit starts."""
    if not (settings.has_patches and settings.gamma and settings.tau):
        return []
    links = data.links.size
    if (data.kind, settings.order) == ("undirected", "separate"):
        links *= 2
    explained = settings.tau / (2 * settings.gamma)
    if explained >= links / 2:
        return []
    return [
        f"With tau {settings.tau:.3g} and gamma {settings.gamma:.3g}, all patches together can "
        f"explain about {explained:,.0f} links, and the network has {links:,}. "
        f"Try gamma {settings.tau / (4 * links):.1g}, or leave it out to have it learned."
    ]


def default_theta(side: int) -> float:
    """Sides of about a tenth of the axis, and of at least two nodes."""
    return max(0.5, 1 - 10 / side)


def default_patch_count(shape: tuple[int, int]) -> float:
    """60 at 1000 nodes, fewer on small networks."""
    return min(60.0, max(2.0, 0.06 * math.sqrt(shape[0] * shape[1])))


def area(shape: tuple[int, int], theta: float) -> float:
    return math.prod(theta + (1 - theta) * side for side in shape)


def _effort(data: Data) -> tuple[int, int]:
    """Chains and sweeps. More chains predict better than longer ones, up to a size."""
    if max(data.shape) > 10_000:
        return (4 if max(data.shape) <= 50_000 else 2), 120
    work = data.links.size + data.masked.size / 10
    return 8, 450 if work < 3000 else 300 if work < 15_000 else 150


def _sweeps_within(settings: Settings, data: Data, chains: int) -> int:
    """Roughly how many sweeps a chain gets from the time budget, on one core."""
    sweep = 1e-3 + 2e-7 * data.links.size + 3e-8 * data.masked.size + 8e-6 * max(data.shape)
    return max(12, int((settings.seconds or 0) / (settings.chains or chains) / sweep))
