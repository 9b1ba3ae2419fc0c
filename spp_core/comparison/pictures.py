"""Each model's reordered matrix, with its grid, plaid, cuts, tiles or patches."""

import numpy as np
from PIL import Image, ImageDraw

from spp_core.models.baselines.lfrm import FEATURES_DRAWN
from spp_core.models.interface import State
from spp_core.models.states import LfrmState, MtaState
from spp_core.numerics.arrays import Array
from spp_core.posterior.shown import shown_state
from spp_core.results.grouping.grouping import grouping_of
from spp_core.results.outcome import Outcome
from spp_core.results.overview import Layer, Theme
from spp_core.results.pictures import palette, raster
from spp_core.results.pictures.window import Window

Mark = tuple[Array, str | None, str | None]
"""A box, its fill and its outline."""


def structure_picture(
    fit: Outcome, size: int, layer: Layer = "links", theme: Theme = "light"
) -> Image.Image:
    """A square, whatever the matrix's shape, so that the models line up."""
    image = raster.draw_window(
        grouping_of(fit, "communities"), Window(), (size, size), layer, theme
    )
    if layer == "links":
        draw_structure(image, fit)
    return image


def draw_structure(image: Image.Image, fit: Outcome) -> None:
    """Over a picture of the whole matrix in the fitted order."""
    pen, (height, width) = ImageDraw.Draw(image, "RGBA"), fit.data.shape
    scale = np.array([image.height / height] * 2 + [image.width / width] * 2)
    for box, fill, outline in _marks(fit, shown_state(fit.final)):
        top, bottom, left, right = (box * scale).round().tolist()
        if outline is None:  # neighbours must not overlap, or their seams would show
            bottom, right = max(top, bottom - 1), max(left, right - 1)
        corners = left, top, min(right, image.width - 1), min(bottom, image.height - 1)
        if left < image.width and top < image.height:
            pen.rectangle(corners, fill, outline)


def _marks(fit: Outcome, state: State) -> list[Mark]:
    if fit.settings.has_patches:
        return _patches(state, fit.final.mirrored)
    if isinstance(state, LfrmState):
        return _plaid(state)
    if isinstance(state, MtaState):
        return _tiles(state)
    strength = "38" if len(state.boxes) > 1000 else "70"  # a fine grid must not hide the links
    return [(box, None, palette.COLORS[5] + strength) for box in state.boxes]


def _tiles(state: MtaState) -> list[Mark]:
    """A tile that is sparser than the background is a faint grey."""
    tiles, dense = state.tiles.tolist(), state.rates > state.background
    return [
        (box, f"{palette.category_color(tile)}70" if is_dense else f"{palette.OTHER}28", None)
        for box, tile, is_dense in zip(state.boxes, tiles, dense, strict=True)
    ]


def _patches(state: State, mirrored: bool) -> list[Mark]:
    """The heaviest last, so that they lie on top."""
    areas = np.diff(state.boxes.reshape(-1, 2, 2).astype(float)).prod(axis=1).ravel()
    marks: list[Mark] = []
    for rank, box in enumerate(state.boxes[np.argsort(-areas * state.rates)]):
        color, on_diagonal = palette.patch_color(rank), (box[:2] == box[2:]).all()
        copies = [box, np.roll(box, 2)] if mirrored and not on_diagonal else [box]
        marks += [(copy, f"{color}14", f"{color}d0") for copy in copies]
    return marks[::-1]


def _plaid(state: LfrmState) -> list[Mark]:
    """Stripes over the rows and the columns that have each of the leading features."""
    features = state.features[:, 1:]
    marks: list[Mark] = []
    sizes = len(state.row_order), len(state.column_order)
    sides = features[: sizes[0]][state.row_order], features[-sizes[1] :][state.column_order]
    for axis, side in enumerate(sides):
        for feature in np.flatnonzero(side.any(axis=0))[:FEATURES_DRAWN]:
            edges = np.flatnonzero(np.diff(side[:, feature], prepend=False, append=False))
            for run in edges.reshape(-1, 2):
                box = np.roll([*run, 0, sizes[1 - axis]], 2 * axis)
                marks.append((box, f"{palette.category_color(feature)}28", None))
    return marks
