"""All nodes at one level, to filter and sort. Bipartite rows come before the columns."""

from typing import Any

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.results.grouping.grouping import Grouping, grouping_of
from spp_core.results.grouping.view import View
from spp_core.results.outcome import Outcome

SORTS = ("degree", "node", "community", "probability", "others")


def names(fit: Outcome) -> tuple[str, ...]:
    return fit.network.rows.names + (fit.network.columns.names if fit.data.column_shift else ())


def label_texts(fit: Outcome) -> dict[str, tuple[str, ...]]:
    axes = (fit.network.rows, fit.network.columns)[: 1 + bool(fit.data.column_shift)]
    return {
        name: sum((nodes.labels.get(name, ("",) * len(nodes)) for nodes in axes), ())
        for name in axes[0].labels | axes[-1].labels
    }


def sorted_nodes(
    grouping: Grouping, nodes: Array, level: int, sort: str, descending: bool | None
) -> Array:
    """Amounts fall and the rest rise, unless told. Ties go by degree, and empty cells come last."""
    key, empty = _sort_key(grouping, level, sort)
    falling = sort in ("degree", "probability", "others") if descending is None else descending
    keys = (
        -grouping.fit.data.whole.degrees[nodes],
        (-1 if falling else 1) * key[nodes],
        empty[nodes],
    )
    return np.asarray(nodes[np.lexsort(keys)])


def node_columns(view: View) -> dict[str, list[Any]]:
    """The columns of nodes.csv, with None for an empty cell."""
    fit, shift = view.grouping.fit, view.grouping.tree.column_shift
    (grouping, level, _), of_roles = view.of("communities"), _group_columns(view.of("roles"))
    main, members = grouping.tree.main(level), grouping.tree.by_node(level).tocoo()
    extra, others = np.flatnonzero(members.col != main[members.row]), [""] * len(main)
    extra = extra[np.argsort(-members.data[extra], kind="stable")]
    numbers = grouping.numbers[members.col[extra]].tolist()
    for node, number in zip(members.row[extra].tolist(), numbers, strict=True):
        others[node] += f" {number}"
    columns: dict[str, list[Any]] = {
        "node": list(names(fit)),
        **_group_columns(view.of("communities")),
        "others": [text.strip() or None for text in others],
        "side": ["row"] * shift + ["column" if shift else "both"] * (len(main) - shift),
        "degree": fit.data.whole.degrees.tolist(),
    }
    for name, texts in label_texts(fit).items():
        while name in columns or name in of_roles or name.startswith("level_"):
            name = f"given_{name}"
        columns[name] = [text or None for text in texts]
    return columns | of_roles


def _group_columns(view: View) -> dict[str, list[Any]]:
    (grouping, level, _), main = view, view.grouping.tree.main(view.level)
    nested, roles = grouping_of(grouping.fit, grouping.kind), grouping.kind == "roles"
    prefix, stem = ("role_", "role_") if roles else ("", "level_")
    named = dict(zip(view.listed.tolist(), grouping.names(view.listed), strict=True))

    def numbered(of: Grouping, at: int) -> list[int | None]:
        return [number or None for number in of.numbers[of.tree.main(at)].tolist()]

    chances = grouping.tree.probabilities(level).round(4).tolist()
    return {
        grouping.noun: numbered(grouping, level),
        f"{prefix}probability": [chance or None for chance in chances],
        **{f"{stem}{at}": numbered(nested, at) for at in range(1, nested.tree.n_levels + 1)},
        f"{prefix}name": [named.get(group) for group in main.tolist()],
    }


@once
def _sort_key(grouping: Grouping, level: int, sort: str) -> tuple[Array, Array]:
    fit = grouping.fit
    tree, labels = grouping.tree, label_texts(fit)
    never, unplaced = np.zeros(fit.network.n_nodes, bool), tree.main(level) < 0
    match sort:
        case "degree":
            return fit.data.whole.degrees, never
        case "node":
            return _text_ranks(names(fit)), never
        case "community":
            return grouping.numbers[tree.main(level)], unplaced
        case "probability":
            return tree.probabilities(level), unplaced
        case "others":
            return tree.counts(level), unplaced
    if sort.startswith("label:") and (texts := labels.get(sort.removeprefix("label:"))):
        return _text_ranks(texts), np.array([not text for text in texts])
    choices = [*SORTS, *(f"label:{name}" for name in labels)]
    raise InputError(f"Cannot sort by {sort!r}: choose {', '.join(choices)}.")


def _text_ranks(texts: tuple[str, ...]) -> Array:
    """Whole numbers by their value, and then the rest in any letter case."""
    distinct = sorted(
        set(texts), key=lambda t: (0, len(t), t) if t.isdecimal() else (1, 0, t.casefold() + t)
    )
    rank = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.array([rank[text] for text in texts])
