"""Work that files and pages will need, begun early on a spare core, and kept by `once`."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from threading import Lock, Thread

from spp_core.links.candidates import near_of
from spp_core.links.predictor import evidence_of
from spp_core.models.effort import LARGE
from spp_core.numerics.arrays import Pairs
from spp_core.posterior.memo import once
from spp_core.results.outcome import Outcome, predictor, tested_predictor
from spp_core.results.prediction.predictions import PREDICTIONS, top_predictions
from spp_core.results.scoring import judgement, rules_of

Step = Callable[[], object]


def while_sampling(fit: Outcome) -> None:
    """What does not depend on the chains."""
    own, last = tested_predictor(fit), "files" if fit.settings.effort == "quick" else "report"
    steps: list[Step] = []
    if own.is_joined() and not own.history:
        steps.append(lambda: own.net(fit.data))
    if own.is_joined() and fit.settings.all_links and not (own.history or fit.data.cells):
        steps.append(
            lambda: [evidence_of(data, own.traits()) for data in (fit.data, fit.data.whole)]
        )
        steps.append(lambda: own.net(fit.data.whole))
        steps.append(lambda: near_of(fit.data.whole, fit.settings.seed))
    steps += [lambda: rules_of(fit.data), lambda: import_module(f"{__package__}.exports.{last}")]
    _in_the_background(steps)


def beside_the_groups(fit: Outcome) -> None:
    """What does not depend on the groups."""
    own = tested_predictor(fit)
    _in_the_background(
        [own.to_arrays, lambda: judgement(fit), lambda: top_predictions(fit, PREDICTIONS)]
    )


def for_the_pointer(fit: Outcome) -> None:
    """What the first hover over the matrix would wait for. A running fit's data need it once."""
    holder = fit.data if fit.running else fit
    if fit.data.n_nodes > LARGE and _begun(holder).acquire(blocking=False):
        pairs = Pairs.of([0, fit.data.shape[0] // 2], [fit.data.shape[1] - 1] * 2)
        _in_the_background([lambda: fit.data.whole, lambda: predictor(fit).predict(pairs)])


@once
def _begun(holder: object) -> "Lock":
    return Lock()


def _in_the_background(steps: list[Step]) -> None:
    def run() -> None:
        for step in steps:
            with suppress(Exception):  # it will be raised again where the result is needed
                step()

    Thread(target=run, daemon=True).start()
