"""How well the communities agree with a label that the nodes carry."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import entr, gammaln

from spp_core.groups.partitions import indicator, strongest
from spp_core.numerics.arrays import Array, spans
from spp_core.posterior.memo import once
from spp_core.results.attributes.circularity import circularity_warning
from spp_core.results.grouping import node_table
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.labels import attribute_named, counted_shares
from spp_core.results.outcome import Outcome
from spp_core.results.records import Agreement, AgreementRow, LabelMatch

MOST_ROWS, MOST_COLUMNS, MOST_NAMED = 50, 30, 1000


class _Crossing(NamedTuple):
    table: sparse.csr_array
    """[community, label]: a node counts for each of its labels. The last row is of no community."""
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
    carried, commonest = _carried(fit, label), table.argmax(axis=1)
    counts = table[listed][:, :MOST_COLUMNS].toarray()
    n_labels = np.diff(carried.indptr)
    n_labelled = int(np.count_nonzero(n_labels))
    matches, mean_f1 = _matches(grouping, label, level)
    odd, names = np.flatnonzero(disagreeing(grouping, label, level)), node_table.names(fit)
    busiest = node_table.sorted_nodes(grouping, odd, level, "degree", None)
    return Agreement(
        label=label,
        level=level or None,
        score=score,
        warning=circularity_warning(fit, label),
        best_level=best or None,
        scores=[_crossing(grouping, label, at).score for at in range(1, tree.n_levels + 1)],
        n_labelled=n_labelled,
        n_disagreeing=len(odd),
        disagreeing=[names[node] for node in busiest[:MOST_NAMED]],
        labels=counted_shares(labels, carried.sum(axis=0)[:MOST_COLUMNS], n_labelled),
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
        matches=matches,
        mean_f1=mean_f1,
        n_several=int(np.count_nonzero(n_labels > 1)),
    )


def best_level(grouping: Grouping, label: str) -> int:
    levels = range(1, grouping.tree.n_levels + 1)
    return max(levels, key=lambda level: _crossing(grouping, label, level).score, default=0)


def disagreeing(grouping: Grouping, label: str, level: int) -> Array:
    """For each node: whether it has labels, but not the commonest in its main community."""
    carried, main = _carried(grouping.fit, label), grouping.tree.main(level)
    commonest = _crossing(grouping, label, level).table.argmax(axis=1)
    agrees = carried[np.arange(len(main)), commonest[main]] > 0
    return np.asarray((np.diff(carried.indptr) > 0) & (main >= 0) & ~agrees)


def _matches(grouping: Grouping, label: str, level: int) -> tuple[list[LabelMatch], float]:
    """Each label's best match by F1, and the mean F1. A group has all its members here."""
    tree, carried = grouping.tree, _carried(grouping.fit, label)
    # Where only readers have labels, the books in a community must not count against it.
    side = np.arange(carried.shape[0]) < tree.column_shift
    counts = np.isin(side, side[np.diff(carried.indptr) > 0])
    members = (tree.by_node(level) > 0).astype(np.int64)
    sizes, group_sizes = carried.sum(axis=0), np.append(counts @ members, 0)
    shared = (carried.T @ members).tocoo()
    scores = 2 * shared.data / (sizes[shared.row] + group_sizes[shared.col])
    f1, best = strongest(sparse.csr_array((scores, shared.coords), shared.shape))
    return [
        LabelMatch(
            label=name,
            size=sizes[code],
            group=grouping.tag(best[code]) if best[code] >= 0 else None,
            group_size=group_sizes[best[code]],
            shared=round(f1[code] * (sizes[code] + group_sizes[best[code]]) / 2),
            f1=f1[code],
        )
        for code, name in enumerate(attribute_named(grouping.fit, label).labels[:MOST_NAMED])
    ], float(f1.mean())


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
        which, count = spans(low, lengths)
        ways = log_choose(size, count) + log_choose(total - size, sizes[which] - count)
        chance = np.exp(ways - log_choose(total, sizes)[which])
        expected += times * (repeats[which] * chance * count * np.log(count / mean[which])).sum()
    return float(expected / total)


@once
def _carried(fit: Outcome, label: str) -> sparse.csr_array:
    """[node, label], with the nodes of both sides."""
    sides = attribute_named(fit, label).carried
    return sparse.vstack(sides, "csr") if fit.data.kind == "bipartite" else sides[0]


@once
def _crossing(grouping: Grouping, label: str, level: int) -> _Crossing:
    n_rows = len(grouping.tree) + 1
    main = indicator(grouping.tree.main(level) % n_rows, n_rows).astype(np.int64)
    table = sparse.csr_array(main.T @ _carried(grouping.fit, label))
    table.sort_indices()  # so that a tie goes to the commoner label
    return _Crossing(table, adjusted_mutual_information(table))
