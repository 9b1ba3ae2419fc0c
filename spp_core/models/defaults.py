"""Choose what the user left open, from the training data alone."""

import math

from spp_core.data.masked import Data
from spp_core.errors import InputError
from spp_core.models.baselines.limits import LIMITS, WARMUP_UNDER_A_BUDGET, check_size
from spp_core.models.effort import Plan, plan_for, warmup_for
from spp_core.settings import Effort, Settings

LEAST_USEFUL_SWEEPS = 50


def with_defaults(settings: Settings, data: Data) -> Settings:
    """Fill in effort, order, reciprocity, chains, warm-up and, without a time budget, sweeps.

    θ, τ and γ stay empty where they are learned.
    """
    if settings.order == "shared" and data.kind == "bipartite":
        raise InputError("order shared needs one set of nodes, and this network is bipartite.")
    if settings.reciprocity and data.kind != "directed":
        raise InputError(f"reciprocity needs a directed network, and this one is {data.kind}.")
    fast = settings.has_patches and settings.sampler == "fast"
    effort = settings.effort or ("normal" if settings.model == "spp-dc" else "thorough")
    chains, sweeps = _fast_plan(settings, effort, data.visible) if fast else (2, 100)
    timed_warmup = sweeps // 3 if fast else 20
    if baseline := LIMITS.get(settings.model):
        check_size(settings.model, data.shape)
        chains, sweeps, timed_warmup = baseline.chains, baseline.sweeps, WARMUP_UNDER_A_BUDGET
    chosen: dict[str, object] = {
        "effort": effort,
        "order": "shared" if fast and data.kind != "bipartite" else "separate",
        "reciprocity": (settings.model, settings.values, data.kind)
        == ("spp-dc", "binary", "directed"),
        "all_links": len(data.tested.held_out) > 0 or data.later is not None,
        "join": settings.has_patches and not data.ordinary.size,
        "chains": chains,
        "sweeps": None if settings.seconds else max(sweeps, 2 * (settings.warmup or 0)),
        "warmup": timed_warmup if settings.seconds else (settings.sweeps or sweeps) // 3,
    }
    if fast and not (settings.sweeps or settings.seconds):
        chosen["warmup"] = warmup_for(sweeps, data.visible)
        chosen["stop_early"] = effort == "normal" or None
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
        f"explain about {explained:,.0f} links, and the fit is given {links:,}. "
        f"Try gamma {settings.tau / (4 * links):.1g}, or leave it out to have it learned."
    ]


def seconds_per_sweep(settings: Settings, data: Data) -> float:
    """The fast sampler's, roughly, on one core. Not timed, so that it is the same anywhere."""
    seconds = 2e-3 + 6e-7 * data.tested.links.size + 3e-6 * max(data.shape)
    # The paper's link draws extra trials, and needs more patches for the hubs.
    return 3 * seconds if (settings.model, settings.values) == ("spp", "binary") else seconds


def default_theta(side: int) -> float:
    """Sides of about a tenth of the axis, and of at least two nodes."""
    return max(0.5, 1 - 10 / side)


def default_patch_count(shape: tuple[int, int]) -> float:
    """60 at 1000 nodes, fewer on small networks."""
    return min(60.0, max(2.0, 0.06 * math.sqrt(shape[0] * shape[1])))


def area(shape: tuple[int, int], theta: float) -> float:
    return math.prod(theta + (1 - theta) * side for side in shape)


def _fast_plan(settings: Settings, effort: Effort, data: Data) -> Plan:
    """Under a time budget: as much of a thorough fit as is likely to fit in."""
    if not settings.seconds:
        return plan_for(effort, data)
    chains, sweeps = plan_for("thorough", data)
    affordable = settings.seconds / seconds_per_sweep(settings, data)
    chains = settings.chains or min(chains, max(2, int(affordable / LEAST_USEFUL_SWEEPS)))
    return Plan(chains, min(sweeps, max(15, int(affordable / chains))))
