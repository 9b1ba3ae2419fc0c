"""The colours of communities and patches."""

import numpy as np

from spp_core.groups.hierarchy import Hierarchy
from spp_core.numerics.arrays import Array
from spp_core.results.earlier import OldGroups
from spp_core.results.outcome import Outcome, family_of
from spp_core.results.pictures.palette import COLORS, PLAIN_PATCH, category_color, patch_color

_TURN = 3 * len(COLORS)


def group_colors(fit: Outcome, tree: Hierarchy, numbers: Array, old: OldGroups | None) -> list[str]:
    """By index. At the default level a colour follows the number.

    At another, a community takes that of its largest part or of its parent if it is still free, so
    that the picture changes little with the level; and otherwise the next free one.
    """
    # Where links are coloured by type, the groups get the hues that are left, if enough are.
    n_types = len(family_of(fit).type_names(fit.network))
    if n_types > len(COLORS) // 2:
        return [PLAIN_PATCH] * len(tree)
    shade, listed = np.full(len(tree), -1), tree.at(tree.default)
    shade[listed] = numbers[listed] - 1
    for level in [*range(tree.default - 1, 0, -1), *range(tree.default + 1, tree.n_levels + 1)]:
        listed, wished = tree.at(level), np.full(len(tree) + 1, -1)
        if level < tree.default:
            parts = tree.at(level + 1)
            parents, largest = np.unique(tree.parent[parts], return_index=True)
            wished[parents] = shade[parts[largest]]
        else:
            wished[listed] = shade[tree.parent[listed]]
        taken, free = set(shade[listed].tolist()) | {-1}, 0
        for community in listed[shade[listed] < 0].tolist():
            while free in taken:
                free += 1
            shade[community] = free if wished[community] in taken else wished[community]
            taken.add(int(shade[community]))
    table = [category_color(number) for number in range(_TURN) if number % len(COLORS) >= n_types]
    colors = [table[number % len(table)] for number in shade.tolist()]
    # An update's groups keep theirs.
    kept = dict(zip(old.numbers, old.colors, strict=True)) if old else {}
    return [kept.get(number, own) for number, own in zip(numbers[:-1], colors, strict=True)]


def plain_color(fit: Outcome, rank: int) -> str:
    """Where links are coloured by type, coloured patches would be taken for types."""
    return PLAIN_PATCH if family_of(fit).type_names(fit.network) else patch_color(rank - 1)
