"""An update's split. The old chains remember what they saw, so only other pairs can score them.

Those are the pairs that were hidden from them, and the pairs with a new node.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spp_core.data.cells import as_cells, masking_cells, of_cells
from spp_core.data.history import History
from spp_core.data.masked import Data
from spp_core.data.network import Network
from spp_core.data.split import masking, split
from spp_core.links.trial import masking_chances
from spp_core.numerics.arrays import Array, Pairs, find
from spp_core.results.layers import layer_names
from spp_core.results.outcome import Outcome
from spp_core.running.updating.mapping import Mapping, renumbered
from spp_core.settings import Settings


class _Masked(NamedTuple):
    """Masked pairs of known truth, one item each."""

    codes: Array
    scored: Array
    """False for a probe."""
    chances: Array
    density: Array
    """The share of all non-links that its split scores."""

    def take(self, which: Array) -> "_Masked":
        return _Masked(*(column[which] for column in self))


def unseen_split(network: Network, settings: Settings, old: Outcome, mapping: Mapping) -> Data:
    if not settings.holdout:
        return split(network, settings)
    if old.data.cells:
        return _unseen_cells(network, settings, old, mapping)
    if settings.holdout_by == "time":
        history = History.of(network)
        seen = find(history.codes, mapping.codes(old.data.links, network))
        return split(network, settings, history.first_times[seen[seen >= 0]].max(initial=-np.inf))

    rng, fresh = np.random.default_rng([settings.seed, network.n_links]), split(network, settings)
    rows, columns = mapping.newcomers(network.shape)
    codes = fresh.masked.codes(network.shape[1])
    is_new = rows[fresh.masked.rows] | columns[fresh.masked.columns]
    new = _masked(fresh, settings.holdout, np.where(is_new, codes, -1))
    before = _hidden_before(network, settings, old, mapping, rng)
    both = _Masked(*map(np.concatenate, zip(new, before, strict=True)))
    both = both.take(np.argsort(both.codes))
    linked = find(network.links.codes(network.shape[1]), both.codes) >= 0
    if fresh.sampled or (old.data.sampled and len(before.codes)):
        # The scored non-links must be an even sample, so the denser part lends some as probes.
        lent = rng.random(len(linked)) * both.density > both.density.min(initial=1)
        scored = linked | (both.scored & ~lent)
        chances = np.append(both.chances, 1)
        held_out, probes = both.codes[scored], both.codes[~scored]
        data = masking(network, settings, held_out, probes, lambda x: chances[find(both.codes, x)])
    else:
        data = masking(network, settings, both.codes, probes=both.codes[:0])
    if data.links.size == 0:
        return split(network, settings.model_copy(update={"holdout": 0}))
    return replace(data, note=_note(len(before.codes) > 0, len(new.codes) > 0))


def _unseen_cells(network: Network, settings: Settings, old: Outcome, mapping: Mapping) -> Data:
    """The cells that were hidden before, unless they were only a sample."""
    fresh, cells = split(network, settings), old.data.tested
    pairs, layers = of_cells(cells.masked.take(cells.held_out), old.data.shape[1])
    codes, width = mapping.codes(pairs, network), network.shape[1]
    assert network.layers
    layers = renumbered(layer_names(old), network.layers.names)[layers]
    kept = (codes >= 0) & (layers >= 0) & (not cells.sampled)
    hidden = as_cells(Pairs.from_codes(codes[kept], width), layers[kept], width)
    data = masking_cells(network, hidden.codes(fresh.tested.shape[1]))
    return data if data.links.size else split(network, settings.model_copy(update={"holdout": 0}))


def _masked(data: Data, share: float, codes: Array) -> _Masked:
    """`codes` are those of `data.masked` in the new network, or -1 for a pair to leave out."""
    places = np.append(data.held_out, data.probes)
    others = data.n_pairs - data.links.size - np.count_nonzero(data.truth)
    density = np.count_nonzero(data.truth == 0) / others if data.sampled else share
    found = _Masked(
        codes[places],
        np.arange(len(places)) < len(data.held_out),
        masking_chances(data, share)[places],
        np.full(len(places), density),
    )
    return found.take(found.codes >= 0)


def _hidden_before(
    network: Network, settings: Settings, old: Outcome, mapping: Mapping, rng: np.random.Generator
) -> _Masked:
    data, share = old.data, old.settings.holdout
    codes = mapping.codes(data.masked, network)
    if data.later:  # its held-out pairs were shown to it, as the non-links that they then were
        codes[:] = -1
    elif data.sampled:  # a link that has gone would be far too likely a non-link for the sample
        links = data.held_out[data.truth > 0]
        codes[links[find(network.links.codes(network.shape[1]), codes[links]) < 0]] = -1
    found, ratio = _masked(data, share, codes), settings.holdout / max(share, 1e-300)
    found = found._replace(chances=found.chances * ratio, density=found.density * min(ratio, 1))
    return found.take(rng.random(len(found.codes)) < ratio)


def _note(hidden_before: bool, new_nodes: bool) -> str:
    parts = ["that were hidden from it"] * hidden_before + ["with a new node"] * new_nodes
    if not parts:
        return (
            "The earlier fit saw every pair of these nodes, so none can test this update. "
            "For a score, fit afresh, or hold out by time."
        )
    which = " and those ".join(parts)
    return f"The score uses only pairs that the earlier fit never saw: those {which}."
