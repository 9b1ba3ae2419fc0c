"""A fit as a whole, as Python, REST and the exports give it: summary, curves and legends."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from spp_core.numerics.arrays import Kind
from spp_core.results.attributes.records import AttributeScores
from spp_core.scoring.diagnostics import Verdict
from spp_core.scoring.merit import Merit
from spp_core.scoring.value_scores import ValueScores
from spp_core.settings import GroupKind, ModelName, Settings, Values

Layer = Literal["links", "probability", "held-out"]
Order = Literal["fitted", "file", "communities"]
Theme = Literal["light", "dark"]
Axis = Literal["row", "column"]


class Level(BaseModel):
    """One of the nested ways to group the nodes."""

    level: int = Field(description="From 1, the coarsest.")
    n_communities: int = Field(description="Its groups, be they communities or roles.")
    n_weak: int = Field(description="Those of them with little support.")
    support: float = Field(description="From 0 to 1: that of a placed node's group, on average.")
    n_placed: int
    n_unplaced: int = Field(description="Nodes without a community.")
    n_shared: int = Field(description="Nodes in two or more.")
    stability: float = Field(description="From 0 to 1: the mean probability of a main community.")
    default: bool
    modularity: float | None = Field(
        default=None, description="Of the main communities, on all links. Null for roles."
    )


class Groupings(BaseModel):
    """What a fit found, and which of it to show first."""

    leading: GroupKind
    reason: str
    levels: dict[GroupKind, list[Level]]
    sides: tuple[str, str] = Field(description="What the file calls a bipartite network's sides.")


class Judgement(Verdict):
    """`status` and `reasons` are about the run's length alone. `headline` warns of a poor merit."""

    merit: Merit
    length: str = Field(description="The headline on the run's length.")


class JoinedScore(BaseModel):
    """Of the patches joined with local evidence, on held-out pairs that its weights never saw."""

    auc: float
    auc_interval: tuple[float, float]
    average_precision: float
    log_loss: float


class TopOfList(BaseModel):
    """How to read the list of missing links."""

    forecast: bool = Field(default=False, description="Whether it is of likely next links.")
    precision: dict[int, float] = Field(
        description="By depth: the share of hidden links, when the fit was scored."
    )
    test: str = Field(description="The same, in a sentence.")
    meaning: str = Field(description="What a pair's chance means; in short in its first sentence.")
    hint: str | None = Field(default=None, description="How to forecast, if times were found.")


class ListScore(BaseModel):
    name: str
    recall: float = Field(description="The share of a node's hidden links in its list, on average.")
    ndcg: float = Field(description="From 0 to 1. A hidden link counts more, the higher it stands.")


class SuggestionScores(BaseModel):
    """Recall@20 and NDCG@20 of each node's own list, among all that it had no link with."""

    count: int = Field(description="The length of a list.")
    n_nodes: int = Field(description="Those tested: a sample of the nodes with a hidden link.")
    recall: float
    ndcg: float
    popularity: ListScore
    best_rule: ListScore = Field(description="The other simple rule with the highest NDCG.")
    test: str = Field(description="The same, in a sentence.")


class LayerScore(BaseModel):
    layer: str
    n_links: int
    n_hidden_links: int
    auc: float | None = Field(description="Of the model alone, on this layer's hidden pairs.")
    joined_auc: float | None = Field(description="With the local evidence.")


class Summary(BaseModel):
    """The content of summary.json. Every other setting also stands here, under its own name."""

    model_config = ConfigDict(extra="allow")

    model: ModelName
    kind: Kind
    n_nodes: int
    n_links: int
    n_patches: int
    n_communities: int = Field(description="At `level`.")
    n_unplaced: int = Field(description="Nodes without a community at `level`.")
    level: int | None = Field(description="The default one, unless another was asked for.")
    levels: list[Level]
    grouping: GroupKind = Field(description="The one that leads.")
    grouping_reason: str = Field(description="Why, in a sentence.")
    n_roles: int = Field(description="At `role_level`.")
    role_level: int | None
    role_levels: list[Level]
    auc: float | None = Field(description="Of the model alone, as the next three are.")
    auc_interval: tuple[float, float] | None = Field(description="At 95%, over the hidden pairs.")
    average_precision: float | None
    log_loss: float | None
    n_hidden_links: int
    joined: JoinedScore | None = Field(description="Null without a join, or a score.")
    top_of_list: TopOfList
    suggestions: SuggestionScores | None = Field(description="Null without enough hidden links.")
    attributes: AttributeScores | None = Field(description="Null unless some informed the fit.")
    score_note: str | None = Field(description="Why there is no score, or how to read it.")
    value_scores: ValueScores | None = Field(
        description="Held-out scores of counts, weights or types."
    )
    layers: list[LayerScore] = Field(default=[], description="For values layer.")
    verdict: Judgement = Field(description="Whether the fit is any good, and should run longer.")
    learned: dict[str, float | list[float]] = Field(description="Parameters of the state shown.")
    seconds: float = Field(description="Spent on the warm start and on sampling.")
    sweeps: int = Field(description="Done by the slowest chain.")
    seed: int
    settings: Settings = Field(description="As asked for, with the defaults filled in.")
    notes: list[str]
    version: str
    format_version: int = 1


class Line(BaseModel):
    x: list[float]
    y: list[float]


class MethodCurves(BaseModel):
    """One predictor, on the held-out pairs."""

    name: str
    auc: float
    average_precision: float
    roc: Line
    precision_recall: Line = Field(description="Recall as x, precision as y.")


class Calibration(BaseModel):
    predicted: list[float]
    observed: list[float]
    pairs: list[int]


class Progress(BaseModel):
    """The pooled AUC as the fit went on."""

    seconds: list[float]
    sweep: list[int]
    auc: list[float]


class Curves(BaseModel):
    progress: Progress
    methods: list[MethodCurves] = Field(description="The fit, then the simple baselines.")
    calibration: Calibration | None
    log_loss: float | None
    link_share: float | None = Field(description="The precision of a random guess.")
    note: str | None = Field(description="Why there is no score, or how to read it.")


class Swatch(BaseModel):
    label: str
    color: str


class Legend(BaseModel):
    title: str
    ramp: bool = Field(description="The swatches are even steps of a continuous scale.")
    swatches: list[Swatch]


class Snapshot(BaseModel):
    sweep: int
    n_patches: int
    warming: bool


class Picture(BaseModel):
    """What a client needs in order to frame the matrix."""

    n_rows: int
    n_columns: int
    kind: Kind
    values: Values
    has_patches: bool = Field(description="False for a baseline, whose boxes are blocks or tiles.")
    shared_order: bool
    mirrored: bool = Field(description="Draw each patch a second time, across the diagonal.")
    patches_lead: bool = Field(description="Few links lie within communities: colour the patches.")
    clearest_order: Order = Field(description="The one that shows the most of the structure.")
    live: bool
    chain: int
    snapshots: list[Snapshot] = Field(description="Oldest first. The last one is shown.")
    background: str
    layers: dict[Layer, Legend]
    labels: dict[str, Legend] = Field(description="By label attribute.")
    layer_names: list[str] = Field(default=[], description="The choices for `in_layer`.")
