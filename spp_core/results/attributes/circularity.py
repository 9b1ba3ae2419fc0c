"""A label that informed the fit agrees with its groups partly for that reason."""

import numpy as np
from scipy.sparse import csr_array

from spp_core.results.labels import attribute_named, carried_by_node
from spp_core.results.outcome import Outcome

_NEARLY_ALL = 0.9


def circularity_warning(fit: Outcome, label: str) -> str | None:
    """Also where the attributes hold the label under another name, or in finer parts."""
    features = fit.network.features
    if not features or fit.settings.feature_weight == 0:
        return None
    if label not in (column.name for column in features.columns) and not _is_within(fit, label):
        return None
    return (
        "This label is among the attributes that informed the fit, so its agreement is no test of "
        "the groups. For a test, fit again without it."
    )


def _is_within(fit: Outcome, label: str) -> bool:
    """Whether, for most nodes, a feature gives the label away, and the same few do for all."""
    assert fit.network.features
    features, carried = fit.network.features, carried_by_node(fit, attribute_named(fit, label))
    held = csr_array(features.matrix > 0, dtype=np.int64)
    both, labelled = (held.T @ carried).tocoo(), np.diff(carried.indptr) > 0
    sizes, holders = carried.sum(axis=0)[both.col], (labelled @ held)[both.row]
    is_pure = both.data >= _NEARLY_ALL * holders
    is_category = np.array([c.kind == "category" for c in features.columns])[features.column_of]
    # A copy of a label, or a category's value that lies within one and is more than a few nodes.
    copies = is_pure & (both.data >= _NEARLY_ALL * sizes)
    parts = is_pure & is_category[both.row] & (both.data >= 3)
    by_column = np.bincount(features.column_of[both.row[parts]], both.data[parts], minlength=1)
    copied = carried.sum(axis=0)[np.unique(both.col[copies])].sum()
    return bool(max(copied, by_column.max()) >= _NEARLY_ALL * carried.sum())
