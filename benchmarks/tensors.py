"""A rival for layers: a logistic CP factorisation, with a bias for each layer."""

from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from spp_core.data.cells import of_cells
from spp_core.data.masked import Data
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc

RANKS, PENALTIES, STEPS = (16, 64), (0.5, 3), 100


def best_factorisation(data: Data) -> float:
    """The AUC. Rank and penalty are chosen on the held-out cells, which flatters it."""
    cells = data.tested
    pairs, layers = of_cells(cells.masked.take(cells.held_out), data.shape[1])
    fitted = (_log_odds(data, *choice)[layers, *pairs] for choice in product(RANKS, PENALTIES))
    return max(auc(scores, cells.truth) or 0 for scores in fitted)


def _log_odds(data: Data, rank: int, penalty: float) -> Array:
    """[layer, row, column]. An undirected network has one set of factors for both ends."""
    (size, _), count, shared = data.shape, data.n_types, data.kind == "undirected"
    linked, seen = np.zeros((2, count, size, size), np.float32)
    seen[:] = np.triu(np.ones((size, size)), 1) if shared else 1 - np.eye(size)
    for tensor, cells, value in ((linked, data.tested.links, 1), (seen, data.tested.masked, 0)):
        pairs, layers = of_cells(cells, size)
        tensor[layers, *pairs] = value
    start = 0.2 * np.random.default_rng(0).standard_normal((2 * size + count) * rank)
    biases = np.log((linked.sum(axis=(1, 2)) + 1) / seen.sum(axis=(1, 2)))

    def parts(flat: Array) -> tuple[Array, Array, Array, Array]:
        factors = flat[:-count].astype(np.float32).reshape(-1, rank)
        rows, columns, layers = np.split(factors, [size, 2 * size])
        columns = rows if shared else columns
        odds = (rows * layers[:, None]) @ columns.T + flat[-count:, None, None].astype(np.float32)
        return rows, columns, layers, odds

    def loss(flat: Array) -> tuple[float, Array]:
        rows, columns, layers, odds = parts(flat)
        errors = (expit(odds) - linked) * seen
        sent, received = errors @ columns, errors.mT @ rows
        of_rows, of_columns = (np.einsum("tik,tk->ik", x, layers) for x in (sent, received))
        ends = (of_rows + of_columns, 0 * of_columns) if shared else (of_rows, of_columns)
        slopes = np.vstack([*ends, np.einsum("tik,ik->tk", sent, rows)]).ravel()
        misfit = (odds.clip(0) + np.log1p(np.exp(-abs(odds))) - linked * odds) * seen
        total = misfit.sum(dtype=float) + penalty * flat[:-count] @ flat[:-count] / 2
        return total, np.append(slopes + penalty * flat[:-count], errors.sum(axis=(1, 2)))

    found = minimize(
        loss, np.append(start, biases), jac=True, method="L-BFGS-B", options={"maxiter": STEPS}
    )
    return parts(found.x)[3]
