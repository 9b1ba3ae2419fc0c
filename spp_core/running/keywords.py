"""`Settings` as keywords, which editors complete. A test keeps the two equal."""

from typing import Literal

from spp_core.reading.keywords import ReadKeywords
from spp_core.settings import Effort, GroupingChoice, ModelName


class FitKeywords(ReadKeywords, total=False):
    effort: Effort | None
    model: ModelName
    sampler: Literal["fast", "paper"]
    order: Literal["shared", "separate"] | None
    reciprocity: bool | None
    theta: float | None
    tau: float | None
    gamma: float | None
    patches: int | None
    particles: int
    seed: int
    chains: int | None
    sweeps: int | None
    warmup: int | None
    seconds: float | None
    stop_early: bool | None
    holdout: float
    holdout_by: Literal["pairs", "time"]
    all_links: bool | None
    join: bool | None
    per_node: int | None
    grouping: GroupingChoice
    feature_weight: float | None
