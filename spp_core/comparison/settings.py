"""What to compare, and the settings of each fit that follow from it."""

from typing import Any, Self, get_args

from pydantic import Field, field_validator, model_validator

from spp_core.settings import Checked, ModelName, Settings

MODELS: tuple[ModelName, ...] = get_args(ModelName)
MOST_SPLITS = 30
TITLES = {
    "spp-dc": "SPP-DC",
    "spp": "SPP",
    "irm": "IRM",
    "lfrm": "LFRM",
    "mondrian": "MP-RM",
    "mta": "MTA-RM",
    "degree-product": "Degree product",
    "resource-allocation": "Resource allocation",
}


class ComparisonSettings(Checked):
    """Without seconds or sweeps, each model runs for its own default number of sweeps."""

    models: tuple[ModelName, ...] = Field(
        default=MODELS, min_length=1, description="The models to compare."
    )
    splits: int = Field(
        default=10,
        ge=1,
        le=MOST_SPLITS,
        description="How often to test, each time hiding other pairs.",
    )
    seed: int = Field(
        default=0, ge=0, le=2**52, description="Fixes the random choices. Each next split adds 1."
    )
    seconds: float | None = Field(
        default=None, gt=0, le=1e7, description="An equal time budget for each fit, on one core."
    )
    sweeps: int | None = Field(
        default=None, ge=1, le=1_000_000, description="Sweeps of each chain, instead of seconds."
    )
    chains: int | None = Field(
        default=None, ge=1, le=64, description="Chains of each fit, instead of the model's own."
    )
    holdout: float = Field(
        default=0.1, gt=0, le=0.5, description="The share of node pairs that each split hides."
    )

    @field_validator("models", mode="before")
    @classmethod
    def _accept_commas(cls, models: Any) -> Any:
        names = models.lower().replace(",", " ").split() if isinstance(models, str) else models
        for name in names if isinstance(names, list | tuple) else ():
            if name not in MODELS:
                raise ValueError(f"there is no model {name!r:.40}; choose from {', '.join(MODELS)}")
        return names

    @field_validator("models")
    @classmethod
    def _drop_repeats(cls, models: tuple[ModelName, ...]) -> tuple[ModelName, ...]:
        return tuple(dict.fromkeys(models))

    @model_validator(mode="after")
    def _refuse_what_a_fit_would(self) -> Self:
        self.of_fit(self.models[0], 1)
        return self

    def of_fit(self, model: ModelName, split: int) -> Settings:
        """Splits count from 1."""
        shared = self.model_dump(include={"seconds", "sweeps", "chains", "holdout"})
        shared |= {"effort": "thorough", "all_links": False}
        return Settings.checked(model=model, seed=self.seed + split - 1, **shared)
