"""How well the predictions did on hidden pairs."""

from typing import cast

import numpy as np
from scipy.special import expit

from spp_core.numerics import metrics
from spp_core.results.outcome import Outcome, predictor
from spp_core.results.overview import JoinedScore, TopOfList
from spp_core.results.text import listed, percent
from spp_core.scoring.intervals import auc_interval

DEPTHS = (10, 100, 1000)
_MEANING = (
    "A probability says how often a pair that looks like this one is linked. It is not the chance "
    "that your file is wrong: that is lower, unless many links are missing."
)
_NEXT = (
    "A probability is the chance that the pair links while the network grows by another tenth, "
    "going by the patches, the links around it and how active its nodes have been of late."
)


def joined_score(fit: Outcome) -> JoinedScore | None:
    if not (predictor(fit).is_joined() and predictor(fit).is_tested()) or metrics.why_no_score(
        fit.data.truth
    ):
        return None
    tried = predictor(fit).trial()
    scored = tried.weights > 0
    given = (
        expit(predictor(fit).weighing().unseen[scored]),
        tried.linked[scored],
        tried.weights[scored],
    )
    return JoinedScore(
        auc=cast(float, metrics.auc(*given)),
        auc_interval=cast(tuple[float, float], auc_interval(*given)),
        average_precision=cast(float, metrics.average_precision(*given)),
        log_loss=cast(float, metrics.log_loss(*given)),
    )


def top_of_list(fit: Outcome, join: bool = True) -> TopOfList:
    depths = [depth for depth in DEPTHS if depth <= fit.data.n_pairs - fit.network.n_links]
    measured = zip(depths, predictor(fit).precision_at(np.array(depths), join), strict=True)
    precision = {depth: share for depth, share in measured if share is not None}
    if not predictor(fit).is_tested(join):
        test = "To measure how often the top of the list is right, set holdout_by to time."
    elif not precision:
        test = "Too few links were hidden to measure how often the top of the list is right."
    else:
        shares = [f"{percent(share)} of the top {depth:,}" for depth, share in precision.items()]
        hidden = percent(fit.settings.holdout)
        which = f"the latest {hidden}" if fit.data.later else hidden
        test = (
            f"In a test with {which} of the links hidden, about {listed(shares)} suggestions "
            "were among those hidden links."
        )
    if predictor(fit).is_forecast(join):
        return TopOfList(forecast=True, precision=precision, meaning=_NEXT, test=test)
    return TopOfList(precision=precision, meaning=_MEANING, test=test)
