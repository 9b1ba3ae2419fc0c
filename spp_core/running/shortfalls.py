"""What held a finished run back, for the user."""

import numpy as np

from spp_core.models.chain import Chain
from spp_core.settings import Settings


def shortfalls(settings: Settings, chains: list[Chain]) -> list[str]:
    found = []
    if settings.has_patches and settings.patches and _is_capped(chains, settings.patches):
        found.append(
            f"The fit used all {settings.patches:,} patches that it was allowed, so it "
            "may have missed structure. Raise patches, or leave it out to have it learned."
        )
    if late := sum(not chain.kept for chain in chains):
        found.append(
            f"Time ran out before {late} of {len(chains)} chains had warmed up. "
            "Give the fit more seconds for better results."
        )
    return found


def _is_capped(chains: list[Chain], most: int) -> bool:
    """Whether they spent much of their second halves at the limit."""
    counts = np.concatenate([chain.trace["blocks"][len(chain.trace) // 2 :] for chain in chains])
    return bool(np.mean(counts >= 0.98 * most) > 0.25)
