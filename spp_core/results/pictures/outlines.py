"""Communities and patches, drawn over the pixels of a window."""

import numpy as np
from PIL import Image, ImageDraw

from spp_core.numerics.arrays import Array
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import palette
from spp_core.results.pictures.marks import is_mirrored, marks, mirror_images
from spp_core.results.pictures.window import Window, visible


def outline(
    image: Image.Image, grouping: Grouping, window: Window, level: int, count: int | None
) -> None:
    """Draw the `marks` over a picture of this window, the first ones on top."""
    fit, catalogue = grouping.fit, Catalogue(grouping, window.snapshot)
    drawn = marks(catalogue, window, level, count)
    pen, line = ImageDraw.Draw(image, "RGBA"), max(1, max(image.size) // 400)
    for corners in _in_pixels(drawn.faint, image, grouping, window):
        pen.rectangle(corners, None, f"{palette.OTHER}70")
    places = _in_pixels(drawn.boxes, image, grouping, window)
    mirrors = _in_pixels(mirror_images(fit, drawn.boxes), image, grouping, window)
    for entry, *both in list(zip(drawn.entries.tolist(), places, mirrors, strict=True))[::-1]:
        color = catalogue.color(entry)
        for corners in both[: 1 + (is_mirrored(catalogue, entry) and both[0] != both[1])]:
            pen.rectangle(corners, f"{color}24", color, line)


def _in_pixels(
    boxes: Array, image: Image.Image, grouping: Grouping, window: Window
) -> list[list[int]]:
    """Left, top, right and bottom, clipped a little outside the image."""
    nodes, origin = visible(grouping, window), [window.column_start, window.row_start]
    scale = np.divide(image.size, (len(nodes.columns), len(nodes.rows)))
    starts, ends = (((boxes[:, side] - origin) * scale).round() for side in ([2, 0], [3, 1]))
    corners = np.hstack([starts, np.maximum(ends - 1, starts)]).clip(-20, max(image.size) + 20)
    return list(corners.astype(int).tolist())
