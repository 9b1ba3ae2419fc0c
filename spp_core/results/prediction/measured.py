"""How well the predictions did on hidden pairs."""

import shlex
from collections.abc import Callable
from typing import cast

import numpy as np
from scipy.special import expit

from spp_core.links.node_trial import METHODS, tested_nodes
from spp_core.links.suggesting import USUAL_COUNT
from spp_core.numerics import metrics
from spp_core.results.layers import layer_names
from spp_core.results.outcome import Outcome, tested_predictor
from spp_core.results.overview import JoinedScore, ListScore, SuggestionScores, TopOfList
from spp_core.results.text import listed, percent
from spp_core.scoring.intervals import auc_interval

DEPTHS = (10, 100, 1000)
_MEANING = (
    "Each pair's chance of being a real link, if your file lacks {} of them. "
    "If it lacks fewer, every chance is lower, but the order stays."
)
_NEXT = (
    "Likely next links, each with its chance of forming soon. That is while the network grows by "
    "another tenth, going by the patches, the links around it and its nodes' recent activity."
)


def joined_score(fit: Outcome) -> JoinedScore | None:
    if not (
        tested_predictor(fit).is_joined() and tested_predictor(fit).is_tested()
    ) or metrics.why_no_score(fit.data.tested.truth):
        return None
    tried = tested_predictor(fit).trial()
    scored = tried.weights > 0
    given = (
        expit(tested_predictor(fit).weighing().unseen[scored]),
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
    room = fit.data.n_pairs * max(len(layer_names(fit)), 1) - fit.network.n_links
    depths = [depth for depth in DEPTHS if depth <= room]
    measured = zip(depths, tested_predictor(fit).precision_at(np.array(depths), join), strict=True)
    precision = {depth: share for depth, share in measured if share is not None}
    if not tested_predictor(fit).is_tested(join):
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
    if tested_predictor(fit).is_forecast(join):
        return TopOfList(forecast=True, precision=precision, meaning=_NEXT, test=test)
    meaning = _MEANING.format(percent(tested_predictor(fit).missing_share))
    hint = forecast_hint(fit, "--time {}", shlex.quote)
    return TopOfList(precision=precision, meaning=meaning, test=test, hint=hint)


def forecast_hint(fit: Outcome, option: str, quoted: Callable[[str], str]) -> str | None:
    """Where the file has times that nobody asked for."""
    if (
        not (fit.network.events and fit.settings.join)
        or fit.data.cells
        or tested_predictor(fit).history
    ):
        return None
    way = option.format(quoted(fit.network.events.clock.column))
    return f"The links have times: {way} would forecast the next links, not the missing ones."


def suggestion_scores(fit: Outcome) -> SuggestionScores | None:
    if (scores := tested_predictor(fit).list_scores()) is None:
        return None
    own, popularity, *rules = (
        ListScore(name=name, recall=recall, ndcg=ndcg)
        for name, (recall, ndcg) in zip(METHODS, scores.tolist(), strict=True)
    )
    rule = max(rules, key=lambda rule: rule.ndcg)
    n_nodes = len(tested_nodes(fit.data, fit.settings.seed))
    test = (
        f"A node's top {USUAL_COUNT} held {percent(own.recall)} of its hidden links "
        f"(Recall@{USUAL_COUNT} {own.recall:.3f}, NDCG@{USUAL_COUNT} {own.ndcg:.3f}, on "
        f"{n_nodes:,} nodes). Popularity has {popularity.recall:.3f} and {popularity.ndcg:.3f}, "
        f"and the best simple rule, {rule.name}, {rule.recall:.3f} and {rule.ndcg:.3f}."
    )
    return SuggestionScores(
        count=USUAL_COUNT,
        n_nodes=n_nodes,
        recall=own.recall,
        ndcg=own.ndcg,
        popularity=popularity,
        best_rule=rule,
        test=test,
    )
