"""Work that the files will need, begun early on a spare core. Each result is kept by `once`."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from threading import Thread

from spp_core.results.outcome import Outcome, tested_predictor


def while_sampling(fit: Outcome) -> None:
    """What does not depend on the chains."""
    own, last = tested_predictor(fit), "files" if fit.settings.effort == "quick" else "report"
    steps = [own.net] * (own.is_joined() and not own.history)
    _in_the_background([*steps, lambda: import_module(f"spp_core.results.exports.{last}")])


def beside_the_groups(fit: Outcome) -> None:
    """What does not depend on the groups."""
    from spp_core.results.prediction.predictions import PREDICTIONS, top_predictions
    from spp_core.results.scoring import judgement

    own = tested_predictor(fit)
    _in_the_background(
        [own.to_arrays, lambda: judgement(fit), lambda: top_predictions(fit, PREDICTIONS)]
    )


def _in_the_background(steps: list[Callable[[], object]]) -> None:
    def run() -> None:
        for step in steps:
            with suppress(Exception):  # it will be raised again where the result is needed
                step()

    Thread(target=run, daemon=True).start()
