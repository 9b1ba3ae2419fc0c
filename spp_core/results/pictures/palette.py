"""The colours of every picture. Numbers and legends stand beside them, so none works alone."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.results.overview import Theme

# Okabe and Ito's colours, then Paul Tol's: those that stand out on both backgrounds.
COLORS = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
    "#999933", "#aa4499", "#44aa99", "#ee6677", "#6699cc", "#997700",
)  # fmt: skip
PLAIN_PATCH = "#6d7687"
OTHER = "#8a93a3"
_LABEL_ORDER = (7, 8, 11, 10, 9, 6, 5, 4, 3, 2, 1, 0)
_TINTS = (0, -0.35, 0.45, -0.55, 0.22, -0.18)
MOST_CATEGORIES = len(COLORS) * len(_TINTS)

Coloring = Callable[[int], str]


class Shades(NamedTuple):
    background: str
    ink: str
    muted: str
    faint: str
    ramp: tuple[str, ...]
    """From low to high. The first is the background, and the second stands out on it."""
    negative: tuple[str, ...]
    """Like the ramp without its first, for amounts below zero."""


SHADES: dict[Theme, Shades] = {
    "light": Shades(
        "#ffffff", "#1a2130", "#626c7e", "#d0d5de",
        ("#ffffff", "#8fd3b6", "#2fa5c2", "#225ea8", "#081d58"),
        ("#fbc9a8", "#ef8a62", "#ca3b2b", "#7f0f1a"),
    ),
    "dark": Shades(
        "#161b24", "#e4e8f0", "#97a0b1", "#414b5d",
        ("#161b24", "#3f5fa3", "#21918c", "#5ec962", "#fde725"),
        ("#7a3b45", "#b3464b", "#ee6352", "#ffb199"),
    ),
}  # fmt: skip


def patch_color(number: int) -> str:
    return COLORS[number % len(COLORS)]


def category_color(number: int) -> str:
    """The palette, and then darker and lighter rounds of it."""
    if number >= MOST_CATEGORIES:
        return OTHER
    tint = _TINTS[number // len(COLORS)]
    mixed = rgb(patch_color(number)) * (1 - abs(tint)) + 255 * max(tint, 0)
    return "#" + mixed.round().astype(np.uint8).tobytes().hex()


def label_color(number: int) -> str:
    """From the far end of the palette, so that the first labels differ from the first patches."""
    turn, place = divmod(number, len(COLORS))
    return category_color(turn * len(COLORS) + _LABEL_ORDER[place])


def rgb(color: str) -> Array:
    return np.frombuffer(bytes.fromhex(color[1:]), np.uint8)


def ramps(shades: Shades, full: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """For positive amounts and for negative ones. In a `full` matrix the least fade away."""
    return shades.ramp[not full :], (shades.background,) * full + shades.negative


def of_amounts(shades: Shades, shares: Array, full: bool) -> Array:
    """The colour at each share from -1 to 1."""
    positive, negative = (along(ramp, abs(shares)) for ramp in ramps(shades, full))
    return np.where(shares[:, None] < 0, negative, positive)


def along(ramp: tuple[str, ...], shares: Array) -> Array:
    """The colour at each share of the way along a ramp."""
    steps, stops = np.linspace(0, len(ramp) - 1, 256), np.array([rgb(stop) for stop in ramp])
    table = np.column_stack([np.interp(steps, range(len(ramp)), channel) for channel in stops.T])
    return table.round().astype(np.uint8).take((shares * 255).round().astype(np.uint8), axis=0)
