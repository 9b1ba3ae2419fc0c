"""The result of a fit, as Python users meet it."""

from spp_core import evaluation
from spp_core.chain import pooled_scores
from spp_core.results.outcome import Outcome
from spp_core.results.shown import shown_state


class Fit(Outcome):
    """A fitted network: its communities, predictions, scores and pictures."""

    @property
    def auc(self) -> float | None:
        """On the held-out pairs; None if they are all links, or none is."""
        scores = pooled_scores(self.chains)
        if scores is None:
            return None
        return evaluation.auc(scores[self.data.held_out], self.data.truth)

    @property
    def n_patches(self) -> int:
        return shown_state(self).n_blocks
