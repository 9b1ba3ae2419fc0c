"""The colours of every picture. Numbers and legends stand beside them, so none works alone."""

from typing import NamedTuple

from spp_core.results.overview import Theme

# Okabe and Ito's colours, then Paul Tol's: those that stand out on both backgrounds.
COLORS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#AA4499",
    "#44AA99",
    "#EE6677",
    "#6699CC",
    "#997700",
)
OTHER = "#8A93A0"


class Shades(NamedTuple):
    background: str
    ink: str
    faint: str
    ramp: tuple[str, ...]
    """From low to high."""


SHADES: dict[Theme, Shades] = {
    "light": Shades(
        "#FFFFFF", "#1B2433", "#C9CED6", ("#FFFFFF", "#C7E9B4", "#41B6C4", "#225EA8", "#081D58")
    ),
    "dark": Shades(
        "#14181F", "#E8ECF2", "#454D5A", ("#14181F", "#3B528B", "#21918C", "#5EC962", "#FDE725")
    ),
}


def color(number: int) -> str:
    return COLORS[number % len(COLORS)]
