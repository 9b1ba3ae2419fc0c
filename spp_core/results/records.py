"""Patches, communities, nodes and links as Python, REST and the exports give them."""

from typing import Literal

from pydantic import BaseModel, Field, computed_field

from spp_core.results.attributes.records import Mark
from spp_core.results.text import amount, percent

Side = Literal["row", "column", "both"]
PatchType = Literal["community", "bridge", "role"]


class Member(BaseModel):
    node: str
    side: Side
    probability: float = Field(description="How surely the stored states put the node in it.")
    main: bool = Field(description="Whether this is the node's main community at its level.")


class Share(BaseModel):
    """The members that carry one label."""

    label: str
    count: int
    share: float
    color: str


class PatchTag(BaseModel):
    rank: int = Field(description="Its number, from 1: the default level's communities first.")
    name: str
    type: PatchType
    color: str


class Box(BaseModel):
    """A rectangle of the reordered matrix. Positions start at 0, and ends are exclusive."""

    row_start: int
    row_end: int
    column_start: int
    column_end: int

    @staticmethod
    def of(ends: list[int]) -> "Box":
        return Box(**dict(zip(Box.model_fields, ends, strict=True)))


class Block(Box, PatchTag):
    """Where a community is drawn, or one of a role's ties: then the tag is that of its rows."""

    size: int
    to: PatchTag | None = Field(default=None, description="For roles: that of its columns.")


class Listed(PatchTag):
    """What a group and a patch both have."""

    renamed: bool = False
    links: int = Field(description="The links inside it.")
    density: float = Field(description="The share of its pairs that are linked.")


class Group(Listed):
    """A set of nodes. It is found from all chains, and need have no patch."""

    size: int
    stability: float = Field(description="From 0 to 1: the mean probability of its members.")
    support: float | None = Field(
        default=None, description="From 0 to 1: how well it is found again, by other chains."
    )
    weak: bool = Field(default=False, description="Whether its support is too low to rely on it.")
    levels: list[int] = Field(default=[], description="Those that have it; none for a plain patch.")
    parent: int | None = Field(default=None, description="The group that it is a part of.")
    n_children: int = Field(default=0, description="The parts into which a finer level splits it.")
    at_default: list[int] = Field(
        default=[],
        description="The default level's groups that it joins, or the one it is part of.",
    )
    block: Box = Field(description="Where its members gather in the fitted order.")
    members: list[Member] = Field(description="The surest and most central first.")
    makeup: dict[str, list[Share]] = Field(description="By label attribute, largest first.")
    marks: list[Mark] = Field(default=[], description="Among the attributes that informed the fit.")
    marked_by: str = Field(default="", description="The same, such as: mostly tax, Boston.")
    layers: list[Share] = Field(
        default=[], description="Its links by layer: those inside it, or a role's with any node."
    )


class RoleLink(BaseModel):
    """The links from the members of one role to those of another, or among its own."""

    from_role: int
    to_role: int
    links: int
    density: float = Field(description="The share of those pairs that are linked.")
    lift: float = Field(description="That density, over the whole network's.")
    strong: bool = Field(description="Denser than usual, and a tenth of either role's links.")


class Role(Group):
    """A set of nodes that link to the same others. Its `links` are those among its own."""

    side: Side = Field(description="`both`, unless the network is bipartite.")
    heading: str = Field(description="What the file calls that side, if anything.")
    ties: list[RoleLink] = Field(
        description="Its strong ones, either way, the most links first. Or else its heaviest."
    )


class Rectangle(Box):
    """What a patch is in the state shown."""

    featured: bool = Field(description="A community of the level asked for, or a strong bridge.")
    variant_of: int | None = Field(description="The community that it nearly repeats.")
    n_rows: int
    n_columns: int
    rate: float = Field(description="0 for a community that has no patch of its own.")
    links_explained: float = Field(description="Each link is split among the patches over it.")
    share: float = Field(description="Links explained, as a share of all links.")


class PatchRow(Rectangle, Listed):
    """A patch. One that stands for a community has its number, name, size, links and density."""

    size: int | None = Field(description="The members of its community, if it stands for one.")


class Community(Rectangle, Group):
    """A community, with the patch that stands for it, or else with its block."""


class Overlap(PatchTag):
    relation: Literal["inside", "contains", "overlaps"] = Field(
        description="`inside`: the patch asked about lies in this one."
    )
    share: float = Field(description="Of the cells of the patch asked about.")


class DrawnNode(BaseModel):
    node: str
    side: Side
    x: float
    y: float
    degree: int
    probability: float


class Drawing(BaseModel):
    """A node-link drawing of the most central members, in the unit square."""

    nodes: list[DrawnNode]
    links: list[tuple[int, int]] = Field(description="Places in `nodes`, source first.")


class PatchDetail(Community):
    background_density: float = Field(description="The density of the whole network.")
    overlaps: list[Overlap]
    drawing: Drawing
    types: list[Share] = Field(description="The types of its links, for category values.")
    mean_count: float | None = Field(default=None, description="Of its links, for count values.")
    median_weight: float | None = Field(default=None, description="Likewise, for weight values.")


class Value(BaseModel):
    """What a link is expected to carry. Empty for binary values."""

    expected_count: float | None = None
    expected_weight: float | None = Field(default=None, description="If the pair has one.")
    type: str | None = Field(default=None, description="The likeliest type, if there is a link.")
    type_probability: float | None = None
    layer: str | None = Field(default=None, description="The one meant, or else the likeliest.")

    @property
    def carried(self) -> str:
        """The same, for one cell of a table."""
        if self.layer is not None:
            return self.layer
        if self.type_probability is not None:
            return f"{self.type} ({percent(self.type_probability)})"
        if self.expected_weight is not None:
            return amount(self.expected_weight)
        return "" if self.expected_count is None else f"{self.expected_count:.2f}"


_PROBABILITY = "How often a pair that looks like this one is linked."
_CHANCE = (
    "That it is a missing link, if as many are missing as the test hid. "
    "In a forecast: that it links next."
)


class Suggestion(BaseModel):
    """A row of suggestions.csv."""

    node: str
    side: Side = Field(description="The node's: `both`, unless the network is bipartite.")
    rank: int = Field(description="In the node's own list, from 1.")
    suggestion: str
    probability: float = Field(description=_PROBABILITY)
    chance: float = Field(description=_CHANCE)


class MissingLink(Value):
    source: str
    target: str
    probability: float = Field(description=_PROBABILITY)
    chance: float = Field(description=_CHANCE)
    precision: float | None = Field(
        description="The share of hidden links down to this depth of the list, when the fit was "
        "scored. Null in a node's own or a limited list, and where too few links were hidden."
    )
    row: int = Field(description="Its place in the fitted order.")
    column: int
    patches: list[PatchTag] = Field(description="The patches over it, highest rate first.")
    shared_neighbours: int = Field(description="Whatever the direction of the links.")
    returns_link: bool = Field(description="The target already links to the source.")
    reasons: list[str] = Field(description="The same, in sentences.")


class Cell(Value):
    source: str
    target: str
    linked: bool | None = Field(description="Null on the diagonal, and for an unknown pair.")
    role: Literal["training", "held-out", "unknown", "diagonal"]
    value: str | None = Field(description="The pair's count, weight, type or layers.")
    probability: float | None
    patches: list[PatchTag]

    @computed_field(description="`probability` and `type_probability`, where known, as text.")
    def percentages(self) -> dict[str, str]:
        shares = {"probability": self.probability, "type_probability": self.type_probability}
        return {name: percent(share) for name, share in shares.items() if share is not None}


class Membership(PatchTag):
    side: Side
    probability: float


class Node(BaseModel):
    node: str
    side: Side = Field(description="`both`, unless the network is bipartite.")
    degree: int
    row: int | None = Field(description="Its place in the fitted order.")
    column: int | None
    file_row: int | None = Field(description="Its place in the file's order.")
    file_column: int | None
    labels: dict[str, str]
    community: PatchTag | None = Field(description="Its main one, at the level asked for.")
    probability: float | None
    others: list[Membership] = Field(description="Its other communities there, the surest first.")


class NodeDetail(Node):
    communities: list[Membership] = Field(description="Its main one, and then the others.")
    path: list[PatchTag | None] = Field(description="Its main one at each level, from 1.")
    bridges: list[Membership] = Field(description="The featured bridges that it is part of.")
    missing_links: list[MissingLink]


class AgreementRow(BaseModel):
    community: PatchTag | None = Field(description="Null for the nodes that have none.")
    label: str = Field(description="The commonest among its main members.")
    counts: list[int] = Field(description="One for each of `labels`.")
    other: int = Field(description="Members with a label that has no column.")


class LabelMatch(BaseModel):
    """A label, and the group whose members are most nearly the nodes that have it."""

    label: str
    size: int = Field(description="The nodes that have the label.")
    group: PatchTag | None = Field(description="Null if none of them is in a group.")
    group_size: int = Field(description="Its members, but for a side that has no such labels.")
    shared: int = Field(description="The nodes in both.")
    f1: float = Field(description="Twice `shared`, over both sizes: 1 if they are the same nodes.")


class Agreement(BaseModel):
    """The main communities of one level, against a label of the nodes."""

    label: str
    level: int | None
    score: float = Field(
        description="Adjusted mutual information: 0 by chance, 1 if they are equal."
    )
    warning: str | None = Field(default=None, description="If the label informed the fit.")
    best_level: int | None
    scores: list[float] = Field(description="One a level, from 1.")
    n_labelled: int
    n_disagreeing: int = Field(description="Nodes whose community mostly has another label.")
    disagreeing: list[str] = Field(description="The 1,000 of them with the most links.")
    labels: list[Share] = Field(description="The cross-table's columns: the 30 commonest.")
    rows: list[AgreementRow] = Field(description="The 50 with the most labelled members.")
    n_rows: int = Field(description="How many rows the whole table has.")
    matches: list[LabelMatch] = Field(description="For the 1,000 commonest labels.")
    mean_f1: float = Field(description="Over all labels.")
    n_several: int = Field(description="Nodes with several labels. They count for each.")
