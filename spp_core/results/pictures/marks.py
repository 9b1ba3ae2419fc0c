"""What is drawn over the matrix: a level's groups as blocks, and the patches."""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Array
from spp_core.posterior.boxes import side_lengths, transposed
from spp_core.posterior.memo import once
from spp_core.results.grouping.between import role_links, ties_of
from spp_core.results.grouping.blocks import fitted_blocks, tree_blocks
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.outcome import Outcome
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures.window import Window

MOST_BRIDGES = 12
MOST_FAINT = 1500


class Marks(NamedTuple):
    entries: Array
    """Those drawn in their colour, the most important first."""
    boxes: Array
    faint: Array
    """The boxes of the other patches, or of all a baseline's blocks."""


def marks(catalogue: Catalogue, window: Window, level: int, count: int | None = None) -> Marks:
    """The level's communities and the first bridges; or else the first `count` entries alone."""
    listed, none = catalogue.entries, np.empty((0, 4), np.int64)
    drawn, _, boxes = blocks(catalogue, window, level)
    if catalogue.tree.kind == "roles" and level and count is not None:
        chosen = np.isin(drawn, listed.of_group[catalogue.tree.at(level)[:count]])
        return Marks(drawn[chosen], boxes[chosen], none)
    if window.order != "fitted":
        return Marks(drawn[:count], boxes[:count], none)
    patches = catalogue.table.boxes
    bridges = listed.of_patch[catalogue.matches.bridges]
    if not catalogue.fit.settings.has_patches:
        return Marks(drawn[:count], boxes[:count], patches if count != 0 else none)
    if count is None:
        plain = bridges[: 0 if catalogue.tree.kind == "roles" and level else MOST_BRIDGES]
    else:
        rest = catalogue.listed(level)
        rest = rest[~np.isin(rest, listed.of_group[catalogue.tree.at(level)])]
        plain = rest[: max(count - len(catalogue.tree.at(level)), 0)]
        drawn, boxes = drawn[:count], boxes[:count]
    entries = np.append(drawn, plain)
    faint = patches[~np.isin(listed.of_patch, entries) & (count is None)]
    faint = np.unique(np.vstack([faint, mirror_images(catalogue.fit, faint)]), axis=0)
    faint = faint[_meets(faint, window)]
    faint = faint[np.argsort(-np.minimum(*side_lengths(faint)), kind="stable")[:MOST_FAINT]]
    return Marks(entries, np.vstack([boxes, patches[listed.patch[plain]]]), faint)


def blocks(catalogue: Catalogue, window: Window, level: int) -> tuple[Array, Array, Array]:
    """Those that meet the window: the entry of each one's rows, that of its columns, and its box.

    A community has one, and the largest comes first. Roles have one for each of their ties, on both
    triangles if it is undirected, and the one with the most links comes first.
    """
    fit, level = catalogue.fit, level if window.order != "file" else 0
    rows = columns = catalogue.tree.at(level)
    if catalogue.tree.kind == "roles" and level:
        rows, columns = _tied_pairs(catalogue.grouping, level)
    boxes = (
        tree_blocks(fit.final, catalogue.tree)
        if window.order == "communities"
        else fitted_blocks(fit, catalogue.tree, catalogue.sweep)
    )
    boxes = np.hstack([boxes[rows, :2], boxes[columns, 2:]])
    seen, entry = _meets(boxes, window), catalogue.entries.of_group
    return entry[rows[seen]], entry[columns[seen]], boxes[seen]


def is_mirrored(catalogue: Catalogue, entry: int) -> bool:
    """Whether its box is drawn a second time. A group's blocks are all listed."""
    return bool(catalogue.fit.final.mirrored and catalogue.entries.group[entry] < 0)


def mirror_images(fit: Outcome, boxes: Array) -> Array:
    """Where each box is drawn a second time; its own place if it is drawn once."""
    return transposed(boxes) if fit.final.mirrored else boxes


@once
def _tied_pairs(grouping: Grouping, level: int) -> Array:
    """[2, block]: the role of its rows and that of its columns, by index."""
    index = {number: at for at, number in enumerate(grouping.numbers.tolist())}
    links, roles = role_links(grouping, level), grouping.numbers[grouping.tree.at(level)].tolist()
    shown = {(tie.from_role, tie.to_role) for role in roles for tie in ties_of(role, links)}
    ends = ((tie.from_role, tie.to_role) for tie in links)
    pairs = [(index[first], index[second]) for first, second in ends if (first, second) in shown]
    if grouping.fit.data.kind == "undirected":
        pairs = list(dict.fromkeys(each for pair in pairs for each in (pair, pair[::-1])))
    return np.array(pairs, int).reshape(-1, 2).T


def _meets(boxes: Array, window: Window) -> Array:
    top, bottom, left, right = boxes.T
    rows = (bottom > window.row_start) & (top < (window.row_end or np.inf))
    return np.asarray(rows & (right > window.column_start) & (left < (window.column_end or np.inf)))
