"""Pictures of a draw. Backgrounds are transparent, so each suits a light page and a dark one."""

import io
import itertools
import math

import numpy as np
from PIL import Image, ImageColor

from spp_core.numerics.arrays import Array
from spp_core.results.pictures.palette import COLORS, OTHER

_INK = "#3b7dd8"
_MOST_OUTLINED = 3000
_MOST_NUMBERED = 40
_TILT = math.radians(24)


def boxes_svg(shape: tuple[int, ...], starts: Array, lengths: Array, numbers: Array) -> str:
    """Rectangles in the colours of their numbers; 0 is grey."""
    outlines = np.array(
        [
            f"M{x} {y}h{width}v{height}h-{width}z"
            for y, x, height, width in np.hstack([starts, lengths]).tolist()
        ],
        dtype=object,
    )
    crowded = len(starts) > _MOST_OUTLINED
    shades = np.where(numbers > 0, (numbers - 1) % len(COLORS) + 1, 0)
    paths = [
        f'<path d="{"".join(outlines[shades == shade])}" fill="{colour}" stroke="{colour}" '
        f'fill-opacity="{0.8 if crowded else 0.3}" stroke-width="{0 if crowded else 1.25}" '
        'vector-effect="non-scaling-stroke"/>'
        for shade, colour in enumerate((OTHER, *COLORS))
    ]
    by_size = np.argsort(lengths.prod(axis=1))
    largest = dict(zip(numbers[by_size].tolist(), by_size.tolist(), strict=True))
    if max(largest, default=0) <= _MOST_NUMBERED:
        paths += [_tag(shape, starts[k], number) for number, k in largest.items() if number]
    return _svg(f"0 0 {shape[1]} {shape[0]}", paths)


def cuboids_svg(shape: tuple[int, ...], starts: Array, lengths: Array, turn: float) -> str:
    """Boxes in three dimensions, seen from above and `turn` degrees round, the far ones first."""
    sin, cos = math.sin(math.radians(turn)), math.cos(math.radians(turn))
    ahead, up = np.array([0, sin, cos]), np.array([-1, 0, 0])
    towards = math.cos(_TILT) * ahead + math.sin(_TILT) * up
    screen = np.array([[0, cos, -sin], math.sin(_TILT) * ahead - math.cos(_TILT) * up])
    middle, scale = np.array(shape) / 2, 1000 / math.hypot(*shape)

    def faces(start: Array, length: Array, facing: bool) -> list[str]:
        found = []
        for axis in range(3):
            square = np.insert(
                [[0, 0], [0, 1], [1, 1], [1, 0]], axis, (towards[axis] > 0) == facing, axis=1
            )
            points = scale * (start + square * length - middle) @ screen.T
            found.append(" ".join(f"{value:.1f}" for value in points.ravel().tolist()))
        return found

    def cuboid(start: Array, length: Array, colour: str, opacity: float, facing: bool) -> str:
        sides = (
            f'<polygon points="{points}" fill-opacity="{opacity * shade:.2f}"/>'
            for points, shade in zip(faces(start, length, facing), (0.55, 1, 0.8), strict=True)
        )
        return f'<g fill="{colour}" stroke="{colour}" stroke-linejoin="round">{"".join(sides)}</g>'

    order = np.argsort((starts + lengths / 2) @ towards).tolist()
    whole = np.zeros(3), np.array(shape)
    parts = itertools.chain(
        [cuboid(*whole, OTHER, 0.1, False)],
        (cuboid(starts[k], lengths[k], COLORS[k % len(COLORS)], 0.7, True) for k in order),
        [cuboid(*whole, OTHER, 0, True)],
    )
    return _svg("-505 -505 1010 1010", list(parts))


def shares_png(shares: Array) -> bytes:
    """One pixel a cell: clear at 0, full ink at 1."""
    image = Image.fromarray((shares * np.float32(255) + np.float32(0.5)).astype(np.uint8))
    image.putpalette(ImageColor.getrgb(_INK) * 256)
    return _png(image, transparency=bytes(range(256)))


def scattered_png(rows: Array, columns: Array, numbers: Array) -> bytes:
    """Patches whose rows and columns need not be adjacent, coloured as in `boxes_svg`."""
    pixels = np.zeros((rows.shape[1], columns.shape[1], 4), np.uint8)
    for k in np.lexsort((-rows.sum(axis=1) * columns.sum(axis=1), numbers > 0)):
        colour = COLORS[(numbers[k] - 1) % len(COLORS)] if numbers[k] else OTHER
        pixels[np.ix_(rows[k], columns[k])] = *ImageColor.getrgb(colour), 190 if numbers[k] else 50
    return _png(Image.fromarray(pixels))


def _tag(shape: tuple[int, ...], start: Array, number: int) -> str:
    """A patch's number at its corner, kept within the picture."""
    unit = max(shape) / 300
    x, y = min(start[1], shape[1] - 16 * unit), min(start[0], shape[0] - 13 * unit)
    return (
        f'<g transform="translate({x:.6g} {y:.6g}) scale({unit:.6g})">'
        f'<rect width="16" height="13" rx="2" fill="{COLORS[(number - 1) % len(COLORS)]}"/>'
        '<text x="8" y="10" font-size="9.5" font-weight="700" text-anchor="middle" fill="white">'
        f"{number}</text></g>"
    )


def _svg(view: str, parts: list[str]) -> str:
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}" font-family="sans-serif">'
    return f"{head}{''.join(parts)}</svg>"


def _png(image: Image.Image, **options: bytes) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1, **options)
    return file.getvalue()
