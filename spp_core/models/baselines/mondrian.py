"""The Mondrian process relational model: nodes have places on a square that is cut recursively."""

import numpy as np
from numpy.random import Generator

from spp_core.models.baselines import cuts
from spp_core.models.baselines.baseline import BoxedBaseline
from spp_core.models.baselines.blocks import choose, first_shapes, mean_rates, update_shapes
from spp_core.models.baselines.canvas import PlacedMatrix, count_boxes, running_counts, running_sums
from spp_core.models.baselines.grouping import first_groups, groups_for
from spp_core.models.baselines.observed import AxisView, Counts
from spp_core.models.baselines.tree import LEAF, Tree
from spp_core.models.states import MondrianState
from spp_core.numerics.arrays import Array, Arrays, positions
from spp_core.numerics.compiled import kernel

TRIES_PER_SLOT = 3
FIRST_DEPTH = 16
MOST_CUTS = 2000


class Mondrian(BoxedBaseline):
    @property
    def most_cuts(self) -> int:
        return min(MOST_CUTS, 100 + sum(self.observed.shape))

    def start(self, rng: Generator) -> MondrianState:
        count = groups_for(self.observed, 20, most=100)
        places = [
            (positions(np.lexsort((self.observed.degrees(axis), groups))) + 0.5) / len(groups)
            for axis, groups in enumerate(first_groups(self.observed, rng, count))
        ]
        tree = Tree.uncut().with_room_for(self.most_cuts)
        canvas = self.canvas(places, first_shapes(self.observed.density))
        for _ in range(FIRST_DEPTH):
            cuts.grow_greedily(tree, canvas)
        return self.state_of(tree, places, canvas)

    def sweep(
        self, state: MondrianState, rng: Generator, warming: float | None
    ) -> tuple[MondrianState, Arrays]:
        tree = Tree(state.axes, state.children, state.births, state.extents)
        tree = tree.with_room_for(self.most_cuts)
        places = [state.row_places, state.column_places]
        counts = Counts(*state.counts)
        shapes = update_shapes(counts, state.shapes, rng)
        rates = rng.beta(counts.links + shapes[0], counts.non_links + shapes[1])
        for axis in (0, 1):
            places[axis] = self._draw_places(axis, tree, rates, places[1 - axis], rng)
        canvas = self.canvas(places, shapes)
        if warming is not None:
            cuts.grow_greedily(tree, canvas)
        cuts.update_tree(tree, canvas, TRIES_PER_SLOT * len(tree.axes), rng)
        return self.state_of(tree, places, canvas), {}

    def canvas(self, places: list[Array], shapes: Array) -> PlacedMatrix:
        sums = running_sums(
            self.observed.axes[0], np.argsort(places[0]), positions(np.argsort(places[1]))
        )
        return PlacedMatrix((np.sort(places[0]), np.sort(places[1])), sums, shapes)

    def state_of(self, tree: Tree, places: list[Array], canvas: PlacedMatrix) -> MondrianState:
        leaves, counts = tree.extents[tree.axes == LEAF], _count_leaves(tree, canvas)
        boxes = np.hstack(
            [np.searchsorted(canvas.places[axis], leaves[:, axis]) for axis in (0, 1)]
        )
        holds_cells = (boxes[:, ::2] < boxes[:, 1::2]).all(axis=1)
        return MondrianState(
            row_order=np.argsort(places[0]).astype(np.int32),
            column_order=np.argsort(places[1]).astype(np.int32),
            boxes=boxes[holds_cells].astype(np.int32),
            rates=mean_rates(counts, canvas.shapes)[holds_cells],
            n_patches=int(holds_cells.sum()),
            **tree.trimmed()._asdict(),
            row_places=places[0],
            column_places=places[1],
            shapes=canvas.shapes,
            counts=np.array(counts),
        )

    def _draw_places(
        self, axis: int, tree: Tree, rates: Array, others: Array, rng: Generator
    ) -> Array:
        """Gibbs: given the leaves' rates and the other axis, the nodes are independent."""
        leaves, n_nodes = tree.extents[tree.axes == LEAF], self.observed.shape[axis]
        edges = np.unique(leaves[:, axis])
        segments = _draw_segments(
            self.observed.axes[axis],
            positions(np.argsort(others)),
            np.searchsorted(edges, leaves[:, axis]),
            np.searchsorted(np.sort(others), leaves[:, 1 - axis]),
            rates.clip(1e-300, 1 - 1e-16),
            np.log(np.diff(edges)),
            rng.random(n_nodes),
        )
        within = rng.random(n_nodes)
        return np.asarray(edges[segments] + within * np.diff(edges)[segments])


def _count_leaves(tree: Tree, canvas: PlacedMatrix) -> Counts:
    return Counts(*count_boxes(canvas, tree.extents[tree.axes == LEAF]))


@kernel
def _draw_segments(
    axis: AxisView,
    other_positions: Array,
    spans: Array,
    other_spans: Array,
    rates: Array,
    log_lengths: Array,
    uniforms: Array,
) -> Array:
    """A leaf spans segments of this axis, and positions of the other."""
    counts = np.empty((len(other_positions) + 1, 2), np.int32)
    of_link, of_non_link = np.log(rates), np.log1p(-rates)
    steps, weights = np.empty(len(log_lengths) + 1), np.empty(len(log_lengths))
    segments = np.empty(len(uniforms), np.int64)
    for node in range(len(uniforms)):
        running_counts(axis, node, other_positions, counts)
        steps[:] = 0
        for leaf in range(len(rates)):
            first, end = other_spans[leaf, 0], other_spans[leaf, 1]
            links = counts[end, 0] - counts[first, 0]
            non_links = end - first - links - counts[end, 1] + counts[first, 1]
            score = links * of_link[leaf] + non_links * of_non_link[leaf]
            steps[spans[leaf, 0]] += score
            steps[spans[leaf, 1]] -= score
        score = 0.0
        for segment in range(len(weights)):
            score += steps[segment]
            weights[segment] = score + log_lengths[segment]
        segments[node] = choose(weights, uniforms[node])
    return segments
