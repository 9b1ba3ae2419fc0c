"""Executors that let a test watch, hold back or break slices."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from spp_core.running.slices import work


class Watched(ThreadPoolExecutor):
    """Runs `sweeps` a slice, after calling `before(slice)`, which may raise or wait."""

    def __init__(self, before=lambda piece: None, sweeps=5):
        super().__init__(4)
        self.slices, self.before, self._sweeps = [], before, sweeps

    def submit(self, function, argument):
        return super().submit(self._work if function is work else function, argument)

    def _work(self, piece):
        self.slices.append(piece)
        self.before(piece)
        return work(replace(piece, sweeps=min(piece.sweeps, self._sweeps), seconds=math.inf))


class Held(Watched):
    """No chain gets past sweep `at` until `gate` is set."""

    def __init__(self, at=10):
        super().__init__(lambda piece: piece.chain.sweep >= at and self.gate.wait())
        self.gate = threading.Event()

    def shutdown(self, *arguments, **options):
        self.gate.set()
        super().shutdown(*arguments, **options)
