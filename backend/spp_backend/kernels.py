"""The server's own copy of the kernels, with which it scores pairs for the views of a fit."""

import logging
import threading
import time
from concurrent.futures import Future, wait

from spp_backend.errors import Refusal
from spp_backend.runner import Runner
from spp_core.running.kernels import Recipe, cache_cautions, is_cached, load_kernels, load_views
from spp_core.settings import Settings

PATIENCE = 15.0
"""Seconds that a request waits: enough to load kernels from the cache, not to compile them."""
log = logging.getLogger("spp")


class Kernels:
    def __init__(self, runner: Runner, shared_cache: bool) -> None:
        """`shared_cache` says that the workers are on this machine, and can do the compiling."""
        self._runner, self._shared_cache = runner, shared_cache
        self._loads: dict[Recipe, Future[None]] = {}
        self._lock = threading.Lock()

    @property
    def compiling(self) -> bool:
        return bool(self._runner.compiling) or not all(f.done() for f in [*self._loads.values()])

    def prepare_defaults(self) -> None:
        for kind in ("undirected", "directed", "bipartite"):
            self.prepare(Recipe.of(kind, Settings()))
        threading.Thread(target=self._announce, daemon=True).start()

    def prepare(self, recipe: Recipe) -> Future[None]:
        with self._lock:
            if recipe not in self._loads:
                self._loads[recipe] = Future()
                threading.Thread(target=self._load, args=(recipe,), daemon=True).start()
            return self._loads[recipe]

    def require(self, recipe: Recipe) -> None:
        if wait([self.prepare(recipe)], PATIENCE).not_done:
            raise Refusal(
                503,
                "The sampler is being compiled. This happens once, and takes under a minute.",
                {"Retry-After": "5"},
            )

    def _load(self, recipe: Recipe) -> None:
        scheduler = self._runner.scheduler
        try:
            if self._shared_cache:
                # Compiling here would hold the interpreter's lock against every request.
                self._runner.call(lambda: scheduler.warm_up(recipe))
                time.sleep(0.2)  # for a new job to reach the scheduler
                while self._runner.call(lambda: scheduler.will_compile(recipe)):
                    time.sleep(0.2)
            load_kernels(recipe)
            load_views(recipe)
        except Exception:
            log.exception("The kernels of %s could not be loaded.", recipe.settings.model)
        finally:
            self._loads[recipe].set_result(None)

    def _announce(self) -> None:
        began = time.monotonic()
        recipe = Recipe.of("undirected", Settings())
        for caution in cache_cautions(recipe):
            log.warning(caution)
        if wait(list(self._loads.values()), PATIENCE if is_cached(recipe) else 0).not_done:
            log.info(
                "Compiling the sampler in the background. This happens once; fits wait for it."
            )
            wait(list(self._loads.values()))
            log.info("Compiling ended after %.0f s.", time.monotonic() - began)
