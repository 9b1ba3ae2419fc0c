"""What a stored state of each baseline must hold. Their modules are slow to import."""

import numpy as np

from spp_core.numerics.arrays import Array, Kind
from spp_core.storage.checking import (
    FINITE,
    POSITIVE,
    PROBABILITY,
    Condition,
    Stored,
    below,
    within,
)

_NO_GAPS = Condition(lambda groups: np.bincount(groups).all(), "skips a group")


def check_baseline(stored: Stored, model: str, kind: Kind, boxes: Array, count: int) -> None:
    """`stored` are the parameters, with the sizes of the rows, the columns and the boxes."""
    most = {"irm": _irm, "lfrm": _lfrm, "mondrian": _mondrian, "mta": _mta}[model](stored, kind)
    area = np.prod(boxes[:, 1::2] - boxes[:, ::2], axis=1, dtype=np.int64).sum()
    covered = model == "mta" or area == stored.sizes["rows"] * stored.sizes["columns"]
    stored.require(covered and count <= most, "*", "do not match the boxes")


def _irm(stored: Stored, kind: Kind) -> int:
    """Like the others, it gives the most blocks that a state with these parameters has."""
    from spp_core.models.baselines.irm import MOST_GROUPS

    rows = stored.array("row_groups", "i8", ["rows"], below(MOST_GROUPS), _NO_GAPS)
    columns = stored.array("column_groups", "i8", ["columns"], below(MOST_GROUPS), _NO_GAPS)
    stored.array("concentrations", "f8", [2], POSITIVE)
    stored.array("shapes", "f8", [2], POSITIVE)
    return int((rows.max() + 1) * (columns.max() + 1))


def _lfrm(stored: Stored, kind: Kind) -> int:
    from spp_core.models.baselines.lfrm import MOST_FEATURES

    nodes = stored.sizes["rows"] + stored.sizes["columns"] * (kind == "bipartite")
    features = stored.array("features", "?", [nodes, "features"])
    fitting = 1 <= features.shape[1] <= MOST_FEATURES + 1 and features[:, 0].all()
    stored.require(fitting, "features", "are too many, or lack the one that every node has")
    stored.array("concentration", "f8", [], POSITIVE)
    return stored.array("weights", "f8", ["features", "features"], FINITE).size


def _mondrian(stored: Stored, kind: Kind) -> int:
    from spp_core.models.baselines.mondrian import MOST_CUTS
    from spp_core.models.baselines.tree import BUDGET, LEAF, UNUSED

    axes = stored.array("axes", "i8", ["slots"], within(UNUSED, 1))
    children = stored.array("children", "i8", ["slots"], below(2 * MOST_CUTS))
    births = stored.array("births", "f8", ["slots"], within(0, BUDGET))
    cut, used = np.flatnonzero(axes > LEAF), np.flatnonzero(axes != UNUSED)
    halves = children[cut]
    # Each slot in use but the root is the half of one cut, and a later birth rules out a cycle.
    reached = np.array_equal(np.sort(np.concatenate([[0], halves, halves + 1])), used)
    is_tree = reached and (halves % 2).all() and (births[halves] > births[cut]).all()
    stored.require(is_tree and (births[halves] == births[halves + 1]).all(), "*", "are no tree")
    stored.array("extents", "f8", ["slots", 2, 2], PROBABILITY)
    stored.array("row_places", "f8", ["rows"], PROBABILITY)
    stored.array("column_places", "f8", ["columns"], PROBABILITY)
    stored.array("shapes", "f8", [2], POSITIVE)
    cells = stored.sizes["rows"] * stored.sizes["columns"]
    stored.array("counts", "i8", [2, len(cut) + 1], within(0, cells))
    return len(cut) + 1


def _mta(stored: Stored, kind: Kind) -> int:
    from spp_core.models.baselines.mta import TILES

    stored.array("row_members", "?", ["rows", TILES])
    stored.array("column_members", "?", ["columns", TILES])
    stored.array("tile_rates", "f8", [TILES + 1], PROBABILITY)
    stored.array("background", "f8", [], PROBABILITY)
    stored.array("tiles", "i1", ["boxes"], below(TILES))
    return TILES
