"""The base of every model of options that users fill in."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from spp_core.errors import InputError


class Checked(BaseModel):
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
