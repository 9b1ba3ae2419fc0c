"""What each patch of a state is to the communities: it stands for one, repeats one, or bridges."""

from typing import NamedTuple

import numpy as np

from spp_core.groups.hierarchy import Hierarchy
from spp_core.numerics.arrays import Array, find
from spp_core.posterior.boxes import Placed, likeness_to, side_lengths
from spp_core.posterior.chains import Final
from spp_core.posterior.memo import once
from spp_core.posterior.patch_table import LEAST_LIKENESS, PatchTable, patch_table

MOSTLY = 0.5
LEAST_SIDE = 4
LEAST_LIFT = 1.25
LEAST_WORTH = 3
MAJOR_SHARE = 0.2


class Matches(NamedTuple):
    """Each array has one entry a patch. Communities go by index, and -1 is none."""

    stands_for: Array
    repeats: Array
    bridges: Array
    """Whether it is a featured bridge."""


@once
def matches(final: Final, tree: Hierarchy, sweep: int) -> Matches:
    """Each community takes the free patch most like it. The default level chooses first."""
    patches = patch_table(final, sweep)
    if tree.kind == "roles":
        none = np.full(len(patches), -1)
        return Matches(none, none, _is_strong_bridge(final, tree, patches))
    alike = likeness_to(patches.state, patches.boxes, tree.on_axes()).tocoo()
    kept = (alike.data >= LEAST_LIKENESS) & (patches.likeness[alike.row] >= LEAST_LIKENESS)
    patch, community, likeness = alike.row[kept], alike.col[kept], alike.data[kept]
    order = np.lexsort((patch, -likeness, community >= len(tree.at(tree.default))))
    stands_for, repeats, served = [-1] * len(patches), [-1] * len(patches), set()
    for at, whom, like in zip(
        *(v[order].tolist() for v in (patch, community, likeness)), strict=True
    ):
        if stands_for[at] < 0 and whom not in served:
            stands_for[at], repeats[at] = whom, -1
            served.add(whom)
        elif stands_for[at] < 0 and repeats[at] < 0 and like >= MOSTLY:
            repeats[at] = whom
    standing, repeating = np.array([stands_for, repeats], np.int64)
    # Partitioning takes the two sides of a lone bridge for one group. It is still a bridge.
    whole_group = np.bincount(alike.row, alike.data >= LEAST_LIKENESS, len(patches)) > 0
    broad = np.minimum(*side_lengths(patches.boxes)) >= LEAST_SIDE
    bridges = _is_strong_bridge(final, tree, patches) & (
        _runs_between(final, tree, patches) | (whole_group & broad)
    )
    return Matches(standing, repeating, bridges)


def _is_strong_bridge(final: Final, tree: Hierarchy, patches: PatchTable) -> Array:
    """Its sides differ, it has more links than degrees would give, and it is what explains them."""
    own = np.minimum(patches.explained / patches.links.clip(1), 0.99)
    loss = -patches.links * np.log1p(-own) - patches.explained  # of likelihood, without it
    strong = (own > MOSTLY) & (loss > LEAST_WORTH * np.log(max(final.data.shape)))
    strong &= patches.links > LEAST_LIFT * patches.expected
    # A random network has small patches too, which mend its degrees.
    if not tree.n_levels:
        strong &= patches.share > MAJOR_SHARE
    return np.asarray(strong & (patches.likeness < LEAST_LIKENESS))


def _runs_between(final: Final, tree: Hierarchy, patches: PatchTable) -> Array:
    """Whether most of its links lie in no community, at the level below the default."""
    links, mirrored = final.data.links, final.mirrored
    links, main = (
        links if mirrored else final.data.cells_of(links),
        tree.main(min(tree.default + 1, tree.n_levels)),
    )
    ends, held = (links.rows, links.columns + tree.column_shift), np.zeros(links.size, bool)
    seats = tree.members.tocoo()
    codes = seats.row.astype(np.int64) * len(main) + seats.col
    for own, other in (ends, ends[::-1]):
        held |= find(codes, main[own].astype(np.int64) * len(main) + other) >= 0
    apart = Placed.of(patches.state, links, mirrored).in_boxes(patches.boxes, ~held)
    return np.asarray(apart > MOSTLY * patches.links)
