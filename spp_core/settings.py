"""The settings of a fit: one model for Python, the command line, REST and the pages."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from spp_core.errors import InputError

ModelName = Literal["spp-dc", "spp", "irm", "lfrm", "mondrian", "mta"]
Values = Literal["binary", "count", "category", "weight", "layer"]
VALUES = "What a link carries: yes or no, a count, a type, any number as its weight, or layers."
GroupKind = Literal["communities", "roles"]
GroupingChoice = Literal["auto", "communities", "roles"]
Effort = Literal["quick", "normal", "thorough"]
MOST_PER_NODE = 1000


class Checked(BaseModel):
    """The base of every model of options that users fill in."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, **given: Any) -> Self:
        """From keywords; None means "not given". A bad one raises an `InputError`."""
        try:
            return cls(**{name: value for name, value in given.items() if value is not None})
        except ValidationError as error:
            causes = [
                ": ".join([*map(str, fault["loc"]), fault["msg"].removeprefix("Value error, ")])
                for fault in error.errors()
            ]
            raise InputError("; ".join(causes)) from None


class Settings(Checked):
    """What to fit and for how long. A setting left empty is learned, or chosen for the network."""

    effort: Effort | None = Field(
        default=None,
        description="How hard to work: quick for a first look, normal, or thorough for the last "
        "digit. It chooses the chains and the sweeps.",
    )
    model: ModelName = Field(
        default="spp-dc",
        description="spp-dc lets nodes differ in activity; spp is the paper's model. "
        "The others are the paper's baselines.",
    )
    sampler: Literal["fast", "paper"] = Field(
        default="fast", description="The paper's sampler is far slower, and implies the model spp."
    )
    values: Values = Field(default="binary", description=VALUES)
    order: Literal["shared", "separate"] | None = Field(
        default=None,
        description="Sort the matrix's rows and columns alike, or each in their own way.",
    )
    reciprocity: bool | None = Field(
        default=None, description="Learn how often each node returns a link (directed spp-dc)."
    )
    theta: float | None = Field(
        default=None, gt=0, lt=1, description="θ: the closer to 1, the larger the patches."
    )
    tau: float | None = Field(
        default=None, gt=0, le=1e6, description="τ: the share of the matrix under patches."
    )
    gamma: float | None = Field(
        default=None, ge=1e-30, le=1e6, description="γ: the smaller, the denser the patches."
    )
    patches: int | None = Field(
        default=None, ge=1, le=10**9, description="Use at most this many patches."
    )
    particles: int = Field(
        default=5, ge=2, le=100, description="Shapes tried at once, in the paper's sampler."
    )
    seed: int = Field(
        default=0, ge=0, lt=2**53, description="Fixes the random choices, so a fit can be repeated."
    )
    chains: int | None = Field(
        default=None, ge=1, le=64, description="Separate runs, whose results are averaged."
    )
    sweeps: int | None = Field(
        default=None, ge=1, le=1_000_000, description="Sweeps of each chain, warm-up included."
    )
    warmup: int | None = Field(
        default=None,
        ge=0,
        le=1_000_000,
        description="First sweeps, in which a chain is still settling.",
    )
    seconds: float | None = Field(
        default=None, gt=0, le=1e7, description="A time for the whole fit, in place of sweeps."
    )
    stop_early: bool | None = Field(
        default=None,
        description="Stop before the last sweep once the groups and lists have settled.",
    )
    holdout: float = Field(
        default=0.1, ge=0, le=0.5, description="The share of node pairs hidden to test the fit."
    )
    holdout_by: Literal["pairs", "time"] = Field(
        default="pairs",
        description="Hide random pairs, or the latest links, which needs a time column.",
    )
    all_links: bool | None = Field(
        default=None,
        description="After the test, put the hidden links back, so that the results use all links.",
    )
    join: bool | None = Field(
        default=None,
        description="Predict a link also from the links around it, such as shared neighbours. "
        "Without it, from the patches alone.",
    )
    per_node: int | None = Field(
        default=None,
        ge=1,
        le=MOST_PER_NODE,
        description="Also list this many likely new links for every node, in suggestions.csv.",
    )
    grouping: GroupingChoice = Field(
        default="auto",
        description="Which groups lead: communities, which link among themselves, or roles, which "
        "link to the same others. With auto, the data decide.",
    )
    feature_weight: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="How much the nodes' attributes count beside the links: 0 not at all, 1 most.",
    )

    @model_validator(mode="before")
    @classmethod
    def _paper_sampler_implies_its_model(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("sampler") == "paper":
            return {"model": "spp", **given}
        return given

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        if self.sampler == "paper" and self.model != "spp":
            raise ValueError(f"sampler paper fits the model spp, not {self.model}")
        if self.sampler == "paper" and self.order == "shared":
            raise ValueError("sampler paper keeps two orders: order shared needs sampler fast")
        if self.values != "binary" and not (self.has_patches and self.sampler == "fast"):
            raise ValueError(f"values {self.values} needs model spp-dc or spp, and sampler fast")
        if self.reciprocity and (self.model, self.values) != ("spp-dc", "binary"):
            raise ValueError("reciprocity needs model spp-dc and values binary")
        if self.values in ("weight", "layer") and self.holdout_by == "time":
            raise ValueError("holdout_by time needs values binary, count or category")
        if self.sweeps is not None and self.seconds is not None:
            raise ValueError("give sweeps or seconds, not both")
        if self.stop_early and self.seconds is not None:
            raise ValueError("give stop_early or seconds, not both")
        if self.sweeps is not None and self.warmup is not None and self.warmup >= self.sweeps:
            raise ValueError("warmup must be less than sweeps")
        return self

    @property
    def has_patches(self) -> bool:
        return self.model in ("spp-dc", "spp")
