"""Attributes as Python, REST and the exports give them."""

from typing import Literal

from pydantic import BaseModel, Field

from spp_core.data.features import ColumnKind

Relation = Literal["alike", "unlike", "neighbours", "none"]


class Mark(BaseModel):
    """A feature that a group's members have far more often than other nodes."""

    column: str
    kind: ColumnKind
    feature: str = Field(description="A value, a range, a word or a tag.")
    share: float = Field(description="Of the members for which the column is known.")
    elsewhere: float = Field(description="Likewise, of all other nodes.")
    text: str = Field(description="The feature, with its column where it would say nothing alone.")


class AttributeScore(BaseModel):
    """One column of the attributes, against the training links."""

    name: str
    kind: ColumnKind = Field(description="How it was read.")
    n_features: int = Field(description="Its values, ranges, words or tags.")
    relation: Relation = Field(
        description="Beyond chance, linked nodes are `alike` or `unlike` in it; or else nodes with "
        "`neighbours` in common are alike; or `none` of these."
    )
    likeness: float = Field(
        description="The mean over linked pairs, or over pairs with a neighbour in common if that "
        "is the relation or the network is bipartite. For a category: the share of equal values."
    )
    by_chance: float = Field(description="The same, with those nodes paired at random.")
    weight: float = Field(description="Its share of the attributes' part in predicting links.")
    auc_gain: float | None = Field(description="What it adds to `auc_alone`, as the only one.")
    finding: str = Field(description="The relation and the likeness, in words.")


class AttributeScores(BaseModel):
    """Which attributes go with the links, and what they add on the held-out pairs."""

    headline: str
    auc_alone: float | None = Field(description="The joined AUC from the links alone.")
    auc: float | None = Field(description="With the attributes. Null if none was used or tested.")
    n_newcomers: int = Field(description="Nodes that have attributes and no link.")
    columns: list[AttributeScore] = Field(description="The most useful first.")
