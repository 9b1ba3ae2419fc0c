"""The infinite relational model: a Dirichlet process on each axis, and collapsed Gibbs."""

import math

import numpy as np
from numpy.random import Generator

from spp_core.models.baselines.baseline import BoxedBaseline, grid_boxes, sorted_by
from spp_core.models.baselines.blocks import (
    choose,
    first_shapes,
    log_beta,
    mean_rates,
    update_shapes,
)
from spp_core.models.baselines.grouping import first_groups, groups_for
from spp_core.models.baselines.observed import Counts
from spp_core.models.states import IrmState
from spp_core.numerics.arrays import Array, Arrays, positions
from spp_core.numerics.compiled import inlined, kernel

MOST_GROUPS = 160
TABLE_LENGTH = 1 << 15


class Irm(BoxedBaseline):
    def start(self, rng: Generator) -> IrmState:
        # Gibbs steps merge groups far more easily than they split them, so begin with many.
        groups = first_groups(self.observed, rng, groups_for(self.observed, 8, most=120))
        orders = [np.argsort(side, kind="stable") for side in groups]
        return self.state_of(list(groups), orders, np.ones(2), first_shapes(self.observed.density))

    def sweep(
        self, state: IrmState, rng: Generator, warming: float | None
    ) -> tuple[IrmState, Arrays]:
        groups = [state.row_groups, state.column_groups]
        concentrations, shapes = state.concentrations.copy(), state.shapes
        tables = _log_gamma_tables(shapes, min(TABLE_LENGTH, self.observed.n_pairs + 1))
        for axis in (0, 1):
            nodes = self.observed.count_nodes(axis, groups[1 - axis])
            uniforms = rng.random(len(groups[axis]))
            drawn = _regroup(nodes, groups[axis], concentrations[axis], shapes, tables, uniforms)
            groups[axis] = np.unique(drawn, return_inverse=True)[1]
            concentrations[axis] = draw_concentration(concentrations[axis], groups[axis], rng)
        shapes = update_shapes(self.observed.count_blocks(*groups), shapes, rng)
        return self.state_of(
            groups, [state.row_order, state.column_order], concentrations, shapes
        ), {}

    def state_of(
        self, groups: list[Array], orders: list[Array], concentrations: Array, shapes: Array
    ) -> IrmState:
        """Groups line up where their members stood in `orders`, so the picture keeps still."""
        rows, columns = map(_renumbered, groups, orders)
        rates = mean_rates(self.observed.count_blocks(rows, columns), shapes)
        return IrmState(
            row_order=sorted_by(rows, orders[0]),
            column_order=sorted_by(columns, orders[1]),
            boxes=grid_boxes(rows, columns),
            rates=rates.ravel(),
            n_patches=rates.size,
            row_groups=rows,
            column_groups=columns,
            concentrations=concentrations,
            shapes=shapes,
        )


def draw_concentration(concentration: float, groups: Array, rng: Generator) -> float:
    """Gibbs under a Gamma(1, 1) prior, with an auxiliary Beta variable (Escobar and West)."""
    n_nodes, n_groups = len(groups), groups.max() + 1
    rate = 1 - math.log(rng.beta(concentration + 1, n_nodes))
    one_more = rng.random() * (n_groups + n_nodes * rate) < n_groups
    return float(rng.gamma(n_groups + one_more) / rate)


def _renumbered(groups: Array, order: Array) -> Array:
    centres = np.bincount(groups, positions(order)) / np.bincount(groups)
    return positions(np.argsort(centres, kind="stable"))[groups]


def _log_gamma_tables(shapes: Array, length: int) -> Array:
    """log Γ(shape + n) for n below `length`: one row for each shape, and one for their sum."""
    starts = np.append(shapes, shapes.sum())
    tables = np.empty((3, length))
    tables[:, 0] = [math.lgamma(start) for start in starts]
    tables[:, 1:] = np.log(starts[:, None] + np.arange(length - 1))
    return tables.cumsum(axis=1)


@kernel
def _regroup(
    nodes: Counts,
    groups: Array,
    concentration: float,
    shapes: Array,
    tables: Array,
    uniforms: Array,
) -> Array:
    """Draw each node's group in turn, given all other nodes of both axes."""
    groups, sizes = groups.copy(), np.zeros(MOST_GROUPS, np.int64)
    shape = (MOST_GROUPS, nodes.links.shape[1])
    blocks = Counts(np.zeros(shape, np.int64), np.zeros(shape, np.int64))
    for node in range(len(groups)):
        _add(blocks, sizes, groups[node], nodes, node, 1)
    nobody = Counts(np.zeros_like(nodes.links[:1]), np.zeros_like(nodes.links[:1]))
    evidence, joined, weights = np.empty(MOST_GROUPS), np.empty(MOST_GROUPS), np.empty(MOST_GROUPS)
    for group in range(MOST_GROUPS):
        evidence[group] = _evidence(blocks, group, nobody, 0, shapes, tables)
    for node in range(len(groups)):
        left = groups[node]
        _add(blocks, sizes, left, nodes, node, -1)
        evidence[left] = _evidence(blocks, left, nobody, 0, shapes, tables)
        vacancy = np.argmin(sizes)
        for group in range(MOST_GROUPS):
            weights[group] = -np.inf
            if sizes[group] or group == vacancy:
                joined[group] = _evidence(blocks, group, nodes, node, shapes, tables)
                prior = sizes[group] if sizes[group] else concentration
                weights[group] = math.log(prior) + joined[group] - evidence[group]
        chosen = groups[node] = choose(weights, uniforms[node])
        _add(blocks, sizes, chosen, nodes, node, 1)
        evidence[chosen] = joined[chosen]
    return groups


@inlined
def _add(blocks: Counts, sizes: Array, group: int, nodes: Counts, node: int, sign: int) -> None:
    sizes[group] += sign
    for other in range(nodes.links.shape[1]):
        blocks.links[group, other] += sign * nodes.links[node, other]
        blocks.non_links[group, other] += sign * nodes.non_links[node, other]


@inlined
def _evidence(
    blocks: Counts, group: int, nodes: Counts, node: int, shapes: Array, tables: Array
) -> float:
    """The sum of log B(links + a, non-links + b) over a group's blocks, with the node added."""
    total = 0.0
    for other in range(blocks.links.shape[1]):
        links = np.uint64(blocks.links[group, other] + nodes.links[node, other])
        non_links = np.uint64(blocks.non_links[group, other] + nodes.non_links[node, other])
        if links + non_links < tables.shape[1]:
            total += tables[0, links] + tables[1, non_links] - tables[2, links + non_links]
        else:
            total += log_beta(links + shapes[0], non_links + shapes[1])
    return total
