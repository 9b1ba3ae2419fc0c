"""Is the fit any good? A judgement in plain words, from the held-out pairs."""

from typing import Literal

from pydantic import BaseModel

from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc, why_no_score
from spp_core.scoring.intervals import auc_interval, is_clearly_better

LEAST_HIDDEN_LINKS = 30
LEAST_LINKS = 300


class Merit(BaseModel):
    status: Literal["unscored", "too_small", "chance", "simple_rule", "better"]
    headline: str


def merit(data: Data, scores: Array, rules: dict[str, Array], carried: str = "") -> Merit:
    """`scores` and the simple `rules` rank the held-out pairs. `carried` names any values."""
    truth = data.truth
    hidden = int((truth > 0).sum())
    interval = None if why_no_score(truth) else auc_interval(scores, truth)
    if hidden < LEAST_HIDDEN_LINKS and (links := data.links.size + hidden) < LEAST_LINKS:
        test = f"With {_links(links)}, the network is too small to test the fit's predictions."
        if interval and interval[0] > 0.5:
            test = (
                "The fit predicts links better than chance. "
                f"With {_links(links)}, the network is too small for a finer test."
            )
        return Merit(status="too_small", headline=f"{test} Judge its groups by their support.")
    if why_no_score(truth):
        return Merit(status="unscored", headline="The fit has no score, so it is untested.")
    if hidden < LEAST_HIDDEN_LINKS:
        headline = f"Too small a test to judge the fit: {_links(hidden)} hidden. Raise holdout."
        return Merit(status="too_small", headline=headline)
    if interval and interval[0] <= 0.5:
        headline = "The fit predicts links no better than chance: do not rely on its groups."
        if carried:
            headline = (
                "The fit predicts which pairs are linked no better than chance, so any groups "
                f"rest on the {carried} alone."
            )
        return Merit(status="chance", headline=headline)
    unbeaten = {
        name: auc(guesses, truth) or 0
        for name, guesses in rules.items()
        if not is_clearly_better(scores, guesses, truth)
    }
    if unbeaten:
        best = max(unbeaten, key=unbeaten.__getitem__)
        how = "not clearly" if (auc(scores, truth) or 0) > unbeaten[best] else "no"
        headline = (
            f"The fit predicts links {how} better than a simple rule, “{best}” "
            f"(AUC {unbeaten[best]:.3f}). So its score is no evidence for its groups, nor against "
            "them: judge them by their support, or by labels that you know."
        )
        return Merit(status="simple_rule", headline=headline)
    return Merit(status="better", headline="The fit predicts links better than the simple rules.")


def _links(count: int) -> str:
    return f"{count} link{'s' * (count != 1)}"
