"""Numbers and names as the pages say them."""

from typing import Any

from spp_core.results import text

MISSING = "–"
PAPER = "“Stochastic Patching Process” (Fan et al., 2016)"
MODELS = {
    "spp-dc": "SPP with node activity",
    "spp": "SPP",
    "irm": "Infinite relational model",
    "lfrm": "Latent feature model",
    "mondrian": "Mondrian process",
    "mta": "Matrix tile analysis",
}
NOUNS = {"communities": "community", "roles": "role"}


def count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def groups(number: int, grouping: str) -> str:
    return count(number, NOUNS[grouping], grouping)


def network(record: dict[str, Any]) -> str:
    """The kind and size of a dataset, or of what a job was given."""
    sizes = (count(record[f"n_{noun}s"], noun) for noun in ("node", "link"))
    return " · ".join([record["kind"].capitalize(), *sizes])


def score(value: float | None) -> str:
    return MISSING if value is None else f"{value:.3f}"


def percent(share: float | None) -> str:
    return MISSING if share is None else text.percent(share)


def duration(seconds: float | None) -> str:
    if seconds is None:
        return MISSING
    if seconds < 9.95:
        return f"{seconds:.1f} s"
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def first_few(items: list[Any]) -> str:
    return ", ".join(map(str, items[:3])) + "…" * (len(items) > 3)
