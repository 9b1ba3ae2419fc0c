"""What frames a picture of the matrix: its legends, and the snapshots of its replay."""

from collections.abc import Iterable, Sequence

import numpy as np

from spp_core.posterior.memo import once
from spp_core.posterior.patch_table import patch_table
from spp_core.posterior.shown import shown_chain, snapshot_at, snapshots
from spp_core.results.grouping.blocks import fitted_blocks, fitted_orders
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.labels import attributes
from spp_core.results.layers import layer_names
from spp_core.results.outcome import Outcome, family_of
from spp_core.results.overview import Layer, Legend, Order, Picture, Snapshot, Swatch, Theme
from spp_core.results.patches.matching import matches
from spp_core.results.pictures import palette, raster
from spp_core.results.text import amount
from spp_core.values.family import Amounts, Kinds

_LEAST_INSIDE, _NOTABLE_BRIDGES = 0.4, 0.2
"""Shares of the links: within communities, and explained by bridges."""
_GATHERED = 0.7
"""A share of the nodes, that lie in their community's block."""


def picture(grouping: Grouping, theme: Theme = "light") -> Picture:
    fit = grouping.fit
    settings = fit.settings
    return Picture(
        n_rows=fit.data.shape[0],
        n_columns=fit.data.shape[1],
        kind=fit.data.kind,
        values=settings.values,
        has_patches=settings.has_patches,
        shared_order=settings.has_patches and settings.order == "shared",
        mirrored=fit.final.mirrored,
        patches_lead=_patches_lead(grouping),
        clearest_order=_clearest_order(grouping),
        live=fit.final.live,
        chain=shown_chain(fit.final).index,
        snapshots=[
            Snapshot(
                sweep=sweep, n_patches=state.n_patches, warming=sweep <= (settings.warmup or 0)
            )
            for sweep, state in snapshots(fit.final).items()
        ],
        background=palette.SHADES[theme].background,
        layers=layer_legends(fit, theme),
        layer_names=list(layer_names(fit)),
        labels={
            name: _categories(name, found.labels, palette.label_color)
            for name, found in attributes(fit).items()
        },
    )


@once
def _patches_lead(grouping: Grouping) -> bool:
    tree = grouping.tree
    if tree.kind == "roles":
        return len(tree) == 0
    own, other = (tree.main(tree.default)[ends] for ends in grouping.fit.final.data.ends)
    heaviness = family_of(grouping.fit).heaviness(grouping.fit.final.data)
    return bool(heaviness @ ((own == other) & (own >= 0)) <= _LEAST_INSIDE * heaviness.sum())


def _clearest_order(grouping: Grouping) -> Order:
    """The fit's own, with its patches; unless it scatters communities and has few bridges."""
    fit = grouping.fit
    tree, sweep = grouping.tree, snapshot_at(fit.final)
    if fit.final.live or _patches_lead(grouping):
        return "fitted"
    if tree.kind == "roles":
        return "communities"
    bridges = matches(fit.final, tree, sweep).bridges
    if patch_table(fit.final, sweep).share[bridges].sum() > _NOTABLE_BRIDGES:
        return "fitted"
    rows = fitted_orders(fit, sweep)[0]
    main = tree.main(tree.default)[rows]
    start, end = fitted_blocks(fit, grouping.tree, sweep)[main, :2].T
    inside = (start <= np.arange(len(rows))) & (np.arange(len(rows)) < end)
    on_diagonal = fit.settings.has_patches and fit.settings.order == "shared"
    return "fitted" if on_diagonal and inside[main >= 0].mean() >= _GATHERED else "communities"


def layer_legends(fit: Outcome, theme: Theme, in_layer: str | None = None) -> dict[Layer, Legend]:
    shades = palette.SHADES[theme]
    steps = np.linspace(0, 1, len(shades.ramp)) ** raster.probability_root(fit)
    held_out = [
        ("training link", shades.faint),
        ("held-out link", raster.HELD_OUT_LINK),
        ("held-out non-link", raster.HELD_OUT_NON_LINK),
    ]
    if len(fit.data.tested.unknown):
        held_out.append(("unknown pair", raster.UNKNOWN))
    return {
        "links": _legend("Layer", [(in_layer, shades.ink)])
        if in_layer
        else _links_legend(fit, shades),
        "probability": _ramp("Link probability", [f"{step:.2g}" for step in steps], shades.ramp),
        "held-out": _legend("Pairs", held_out),
    }


def _links_legend(fit: Outcome, shades: palette.Shades) -> Legend:
    ink = raster.ink_of(fit)
    if isinstance(ink, Kinds):
        return _categories(ink.title, ink.names, palette.category_color)
    if ink:
        return _amounts(ink, shades)
    return _legend("Links", [("link", shades.ink)])


def _amounts(ink: Amounts, shades: palette.Shades) -> Legend:
    colors, negative = palette.ramps(shades, ink.full)
    sizes = ink.amount_at(np.linspace(0, 1, len(colors)))
    stops = list(zip(sizes, colors, strict=True)) * bool((ink.shades >= 0).any())
    if (ink.shades < 0).any():
        below = list(zip(-sizes, negative, strict=True))[::-1]
        # Both ramps must fit where one would.
        stops = (
            [*below[:-1:2], *[(0, shades.background)], *stops[::-1][:-1:2][::-1]]
            if stops
            else below
        )
    return _legend(ink.title, [(amount(size, 2), color) for size, color in stops], ramp=True)


def _categories(title: str, labels: Sequence[str], color: palette.Coloring) -> Legend:
    named = list(labels[: palette.MOST_CATEGORIES])
    named += ["others"] * (len(labels) > len(named))
    return _legend(title, [(label, color(at)) for at, label in enumerate(named)])


def _ramp(title: str, labels: list[str], colors: Sequence[str]) -> Legend:
    return _legend(title, zip(labels, colors, strict=True), ramp=True)


def _legend(title: str, entries: Iterable[tuple[str, str]], ramp: bool = False) -> Legend:
    swatches = [Swatch(label=label, color=color) for label, color in entries]
    return Legend(title=title, ramp=ramp, swatches=swatches)
