"""How the pages introduce each method."""

from typing import Any, NamedTuple

from dash import html

from spp_core.comparison.settings import TITLES
from spp_frontend.theme import PALETTE


class Method(NamedTuple):
    idea: str
    block: str = "block"
    blocks: str = "blocks"


METHODS = {
    "spp-dc": Method("Overlapping patches; allows for hubs", "patch", "patches"),
    "spp": Method("Overlapping patches, as in Fan et al., 2016", "patch", "patches"),
    "irm": Method("Infinite relational model: one group a node"),
    "lfrm": Method("Latent feature model: several traits a node", "feature pair", "feature pairs"),
    "mondrian": Method("Mondrian process: blocks within blocks"),
    "mta": Method("Matrix tile analysis: blocks that never overlap", "tile", "tiles"),
    "degree-product": Method("A simple rule: nodes with many links get more"),
    "resource-allocation": Method("A simple rule: nodes that share neighbours link"),
}


def colour(model: str) -> str:
    return PALETTE[list(TITLES).index(model)]


def introduction(model: str) -> Any:
    """Its colour and title, over its idea."""
    dot = html.Span(className="compare-dot", style={"background": colour(model)})
    title = html.Span([dot, TITLES[model]], className="compare-title")
    return html.Span(
        [title, html.Span(METHODS[model].idea, className="hint")], className="compare-method"
    )
