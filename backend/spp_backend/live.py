"""A running job's result. One picture takes several requests, and they must see the same state."""

import threading
from dataclasses import replace

from spp_core.results.fit import Fit

MOST_HELD = 3
WAIT, WAIT_A_LINK = 0.7, 3e-5
"""Seconds of fitting before communities are drawn: about ten times what finding them takes."""
MOST_LINKS = 300_000
"""With more, finding them again and again would take a core from the fit."""


class LiveFit:
    def __init__(self, latest: Fit) -> None:
        self.latest = latest
        self._held: dict[str, Fit] = {}
        self._lock = threading.Lock()

    def at(self, version: str | None) -> Fit:
        """The latest state when this version was first asked for, with its views."""
        latest = self.latest
        if version is None or not any(chain.state for chain in latest.chains):
            return latest
        with self._lock:
            if version not in self._held:
                self._held[version] = _for_a_picture(latest)
            fit = self._held[version]
            if len(self._held) > MOST_HELD:
                del self._held[next(iter(self._held))]
            return fit


def _for_a_picture(fit: Fit) -> Fit:
    links = fit.data.links.size
    waits = fit.running and (links > MOST_LINKS or fit.seconds < WAIT + WAIT_A_LINK * links)
    return replace(fit, patches_only=True) if waits else fit
