"""A fit's layers: their names, their scores, and the groups that live in them."""

import numpy as np
from scipy import sparse
from scipy.special import expit

from spp_core.data.cells import of_cells
from spp_core.errors import InputError
from spp_core.groups.hierarchy import Hierarchy
from spp_core.links.probabilities import masked_probabilities
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import auc
from spp_core.posterior.memo import once
from spp_core.results.labels import counted_shares
from spp_core.results.outcome import Outcome, scored, tested_predictor
from spp_core.results.overview import LayerScore
from spp_core.results.pictures.palette import category_color
from spp_core.results.records import Share
from spp_core.results.text import listed, shortened

_NAMED = 8


def layer_names(fit: Outcome) -> tuple[str, ...]:
    """None unless the fit is of layers."""
    return fit.network.layers.names if fit.data.cells and fit.network.layers else ()


def layer_named(fit: Outcome, name: object) -> int | None:
    """None for None, which means any layer."""
    if name is None:
        return None
    if not (names := layer_names(fit)):
        raise InputError("This fit has no layers. To fit them, set values to layer.")
    if str(name) not in names:
        some = listed([repr(shortened(each, 40)) for each in names[:_NAMED]], len(names))
        raise InputError(f"There is no layer {shortened(str(name), 40)!r}. There are {some}.")
    return names.index(str(name))


def layer_scores(fit: Outcome) -> list[LayerScore]:
    if not (cells := fit.data.cells) or not fit.network.layers:
        return []
    predictor, layers = tested_predictor(fit), of_cells(cells.masked, fit.data.shape[1])[1]
    patches, hidden = masked_probabilities(scored(fit))[cells.held_out], layers[cells.held_out]
    links = np.bincount(fit.network.layers.numbers, minlength=fit.data.n_types)

    def joined_auc(layer: int) -> float | None:
        if not (predictor.is_joined() and cells.truth.any()):
            return None
        tried = predictor.trial()
        own = layers[tried.places] == layer
        return auc(expit(predictor.weighing().unseen[own]), tried.linked[own], tried.weights[own])

    return [
        LayerScore(
            layer=name,
            n_links=links[layer],
            n_hidden_links=cells.truth[hidden == layer].sum(),
            auc=auc(patches[hidden == layer], cells.truth[hidden == layer]),
            joined_auc=joined_auc(layer),
        )
        for layer, name in enumerate(layer_names(fit))
    ]


def layer_shares(fit: Outcome, counts: Array) -> list[Share]:
    """From the number of links in each layer."""
    return counted_shares(layer_names(fit), counts, counts.sum(), category_color)


def layers_of_group(fit: Outcome, tree: Hierarchy, group: int) -> list[Share]:
    return layer_shares(fit, _links_by_layer(fit, tree)[group]) if fit.data.cells else []


@once
def _links_by_layer(fit: Outcome, tree: Hierarchy) -> Array:
    """[group, layer]: the links inside a community, or those with an end in a role."""
    data = fit.final.data
    links, layers = of_cells(data.tested.links, data.shape[1])
    own, other = (
        members.T.tocsr()[ends] for members, ends in zip(tree.on_axes(), links, strict=True)
    )
    held = own.maximum(other) if tree.kind == "roles" else own.minimum(other)
    ones = np.ones(links.size, np.int64), (np.arange(links.size), layers)
    return np.asarray((held.T @ sparse.csr_array(ones, (links.size, data.n_types))).toarray())
