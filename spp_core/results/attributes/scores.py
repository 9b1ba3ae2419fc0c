"""Which attributes go with the links, and how much each adds to the held-out score."""

import numpy as np

from spp_core.attributes.relevance import LEAST_SURPRISE, Relevance, relevance
from spp_core.data.features import ColumnKind
from spp_core.posterior.memo import once
from spp_core.results.attributes.records import AttributeScore, AttributeScores, Relation
from spp_core.results.outcome import Outcome, predictor
from spp_core.results.prediction.measured import joined_score
from spp_core.results.text import as_csv, listed, percent, shortened

_NAMED = 4


@once
def attribute_scores(fit: Outcome) -> AttributeScores | None:
    features = fit.data.features
    if not features or not fit.data.links.size:
        return None
    found, traits, worth = (
        relevance(fit.data.visible),
        predictor(fit).traits(),
        predictor(fit).worth(),
    )
    columns = []
    for column, (name, kind) in enumerate(features.columns):
        relation, weight = _relation(found, column), traits.weights[column] if traits else 0
        is_indirect = relation == "neighbours" or fit.data.kind == "bipartite"
        contrast = found.sharing if is_indirect else found.linked
        figures = float(contrast.found[column]), float(contrast.by_chance[column])
        columns.append(
            AttributeScore(
                name=name,
                kind=kind,
                n_features=int(np.count_nonzero(features.column_of == column)),
                relation=relation,
                likeness=figures[0],
                by_chance=figures[1],
                weight=weight,
                auc_gain=worth[1 + column] if worth is not None and weight else None,
                finding=_finding(relation, kind, *figures),
            )
        )
    columns.sort(key=lambda each: (each.relation == "none", -(each.auc_gain or 0), -each.weight))
    joined = joined_score(fit) if worth is not None else None
    alone, informed = (
        (float(worth[0]), joined.auc) if worth is not None and joined else (None, None)
    )
    return AttributeScores(
        headline=_headline(fit, columns, alone, informed),
        auc_alone=alone,
        auc=informed,
        n_newcomers=int(np.count_nonzero((fit.data.whole.degrees == 0) & features.known)),
        columns=columns,
    )


def attributes_csv(fit: Outcome) -> bytes:
    scores = attribute_scores(fit)
    rows = [list(dict(each).values()) for each in scores.columns] if scores else []
    return as_csv(list(AttributeScore.model_fields), rows)


def _relation(found: Relevance, column: int) -> Relation:
    if abs(surprise := found.linked.surprise[column]) > LEAST_SURPRISE:
        return "alike" if surprise > 0 else "unlike"
    return "neighbours" if found.passes[column] else "none"


def _finding(relation: Relation, kind: ColumnKind, likeness: float, by_chance: float) -> str:
    if relation == "none":
        return "No more to do with the links than chance would have it."
    who = "Nodes with a neighbour in common" if relation == "neighbours" else "Linked nodes"
    if kind == "category":
        how = f"{'only ' * (relation == 'unlike')}{percent(likeness)}"
        return f"{who} share it {how} of the time, against {percent(by_chance)} by chance."
    how = "differ" if relation == "unlike" else "are alike"
    return f"{who} {how} in it: a likeness of {likeness:.2f}, against {by_chance:.2f} by chance."


def _headline(
    fit: Outcome, columns: list[AttributeScore], alone: float | None, informed: float | None
) -> str:
    names = [shortened(each.name, 30) for each in columns if each.relation != "none"]
    names = ["the attributes"] if names and len(columns) == 1 else names
    said = f"The links go with {listed(names[:_NAMED], len(names))}." if names else ""
    said = said or "No attribute goes with the links beyond chance."
    if alone is not None and informed is not None:
        change = f"from {alone:.3f}, with the links alone, to {informed:.3f}"
        return f"{said} The attributes take the held-out AUC {change}."
    is_idle = not (fit.running or predictor(fit).traits())
    return said + " Links are predicted without the attributes." * is_idle
