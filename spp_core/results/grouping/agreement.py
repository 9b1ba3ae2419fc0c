"""How well the communities agree with a label that the nodes carry."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import entr, gammaln

from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.results.grouping import node_table
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.labels import attribute_named, shares
from spp_core.results.outcome import Outcome
from spp_core.results.pictures.palette import label_color
from spp_core.results.records import Agreement, AgreementRow

MOST_ROWS, MOST_COLUMNS, MOST_NAMED = 50, 30, 1000


class _Crossing(NamedTuple):
    table: sparse.csr_array
    """[community, label], of the labelled nodes. The last row is of those without a community."""
    score: float


def agreement(grouping: Grouping, label: str, level: int | None = None) -> Agreement:
    """At the level that agrees best, unless one is given."""
    fit = grouping.fit
    labels = attribute_named(fit, label).labels
    tree, best = grouping.tree, best_level(grouping, label)
    level = best if level is None else level
    table, score = _crossing(grouping, label, level)
    totals = table.sum(axis=1)
    rows = np.append(tree.at(level), len(tree))
    rows = rows[totals[rows] > 0]
    listed = rows[np.argsort(-totals[rows], kind="stable")][:MOST_ROWS]
    codes, commonest = _codes(fit, label), table.argmax(axis=1)
    counts = table[listed][:, :MOST_COLUMNS].toarray()
    # Columns go by their code, which is by how common they are; the shares only describe them.
    columns = {share.label: share for share in shares(labels, codes[codes >= 0], label_color)}
    odd, names = np.flatnonzero(disagreeing(grouping, label, level)), node_table.names(fit)
    busiest = node_table.sorted_nodes(grouping, odd, level, "degree", None)
    return Agreement(
        label=label,
        level=level or None,
        score=score,
        best_level=best or None,
        scores=[_crossing(grouping, label, at).score for at in range(1, tree.n_levels + 1)],
        n_labelled=int(totals.sum()),
        n_disagreeing=len(odd),
        disagreeing=[names[node] for node in busiest[:MOST_NAMED]],
        labels=[columns[name] for name in labels[:MOST_COLUMNS]],
        rows=[
            AgreementRow(
                community=grouping.tag(row) if row < len(tree) else None,
                label=labels[commonest[row]],
                counts=shown.tolist(),
                other=totals[row] - shown.sum(),
            )
            for row, shown in zip(listed, counts, strict=True)
        ],
        n_rows=len(rows),
    )


def best_level(grouping: Grouping, label: str) -> int:
    levels = range(1, grouping.tree.n_levels + 1)
    return max(levels, key=lambda level: _crossing(grouping, label, level).score, default=0)


def disagreeing(grouping: Grouping, label: str, level: int) -> Array:
    """For each node: whether it has a label, and its main community mostly has another."""
    codes, main = _codes(grouping.fit, label), grouping.tree.main(level)
    commonest = _crossing(grouping, label, level).table.argmax(axis=1)
    return np.asarray((codes >= 0) & (main >= 0) & (codes != commonest[main]))


def adjusted_mutual_information(table: sparse.csr_array) -> float:
    """Of a cross-table (Vinh, Epps and Bailey 2010): 0 by chance, and 1 for equal partitions."""
    total, margins = table.sum(), [table.sum(axis=axis) for axis in (0, 1)]
    entropy = sum(entr(margin / total).sum() for margin in margins)
    information = entropy - entr(table.data / total).sum()
    chance = _information_by_chance(*margins)
    room = entropy / 2 - chance
    return float(min((information - chance) / room, 1)) if room > 1e-9 else 0.0


def _information_by_chance(first: Array, second: Array) -> float:
    """A cell's count is hypergeometric. Equal sizes are summed once, and far tails not at all."""
    total, expected = first.sum(), 0.0
    sizes, repeats = np.unique(second[second > 0], return_counts=True)

    def log_choose(n: Array, k: Array) -> Array:
        return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))

    for size, times in zip(*np.unique(first[first > 0], return_counts=True), strict=True):
        mean = size * sizes / total
        reach = 8 * np.sqrt(mean) + 8
        low = np.maximum(np.maximum(size + sizes - total, 1), mean - reach).astype(np.int64)
        lengths = np.minimum(np.minimum(size, sizes), mean + reach).astype(np.int64) - low + 1
        which = np.repeat(np.arange(len(sizes)), lengths)
        count = np.arange(len(which)) + (low + lengths - lengths.cumsum())[which]
        ways = log_choose(size, count) + log_choose(total - size, sizes[which] - count)
        chance = np.exp(ways - log_choose(total, sizes)[which])
        expected += times * (repeats[which] * chance * count * np.log(count / mean[which])).sum()
    return float(expected / total)


def _codes(fit: Outcome, label: str) -> Array:
    codes = attribute_named(fit, label).codes
    return np.concatenate(codes) if fit.data.kind == "bipartite" else codes[0]


@once
def _crossing(grouping: Grouping, label: str, level: int) -> _Crossing:
    tree, codes = grouping.tree, _codes(grouping.fit, label)
    cells = tree.main(level)[codes >= 0] % (len(tree) + 1), codes[codes >= 0]
    table = sparse.csr_array(
        (np.ones(len(cells[0]), np.int64), cells), (len(tree) + 1, codes.max() + 1)
    )
    return _Crossing(table, adjusted_mutual_information(table))
