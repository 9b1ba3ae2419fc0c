"""Split a network into what a fit may see and what it is scored on."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spp_core.data.cells import hidden_cells, masking_cells
from spp_core.data.history import History, cut_note, next_links
from spp_core.data.masked import Coding, Data, Later
from spp_core.data.network import Network
from spp_core.data.walks import Sample, count_pairs, distinct, random_pairs, with_near_pairs
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Pairs, find
from spp_core.settings import Settings
from spp_core.values import FAMILIES
from spp_core.values.layers import Layered

MOST_HELD_OUT = 2_000_000
LEAST_SAMPLED_NON_LINKS = 100_000
MOST_LATER_NON_LINKS = 200_000
MOST_PROBES = 100_000


def split(network: Network, settings: Settings, earliest_cut: float = -np.inf) -> Data:
    """Hold out pairs. Which ones depends on the seed and the share alone, never on the model."""
    if network.n_links == 0:
        raise InputError("The network has no links, so there is nothing to fit.")
    rng, unknown = np.random.default_rng(settings.seed), unknown_codes(network)
    if settings.values == "layer":
        Layered().coding(network)
        return masking_cells(network, *hidden_cells(network, settings.holdout, MOST_HELD_OUT, rng))
    if settings.holdout_by == "time" and settings.holdout:
        return _by_time(network, settings, earliest_cut, rng)
    wanted = round(settings.holdout * count_pairs(network.kind, network.shape))
    if wanted <= MOST_HELD_OUT:
        held_out = random_pairs(network.kind, network.shape, wanted, rng)
        return masking(network, settings, held_out, probes=unknown[:0])
    held_out, probes, sample = _sampled(network, settings.holdout, unknown, rng)
    return masking(network, settings, held_out, probes, sample.chance)


def masking(
    network: Network,
    settings: Settings,
    held_out: Array,
    probes: Array,
    chance: Callable[[Array], Array] | None = None,
) -> Data:
    """Mask the pairs with these codes. Where the non-links are a sample, `chance` is its law."""
    width, unknown, family = network.shape[1], unknown_codes(network), FAMILIES[settings.values]
    held_out, probes = (codes[find(unknown, codes) < 0] for codes in (np.sort(held_out), probes))
    links, masked = network.links.codes(width), np.sort(np.concatenate([held_out, probes, unknown]))
    seen, link_of = find(masked, links) < 0, find(links, held_out)
    plain = Data(
        kind=network.kind,
        shape=network.shape,
        links=network.links.take(seen),
        link_values=np.ones(np.count_nonzero(seen), np.int64),
        coding=Coding(),
        masked=Pairs.from_codes(masked, width),
        held_out=find(masked, held_out),
        truth=link_of >= 0,
        sampled=chance is not None,
        probes=find(masked, probes),
        chances=chance(masked) if chance else np.empty(0),
        features=network.features,
    )
    coding = family.coding(network, plain)
    values = family.link_values(network, coding)
    return replace(
        plain,
        links=network.links.take(seen & (values > 0)),
        link_values=values[seen & (values > 0)],
        coding=coding,
        truth=np.where(link_of >= 0, values[link_of], 0),
        ordinary=network.links.take(values == 0),
    )


def _by_time(
    network: Network, settings: Settings, earliest_cut: float, rng: np.random.Generator
) -> Data:
    """Fit the links up to a cut. Score on the later ones, among the nodes known by then."""
    whole = History.of(network)
    cut = max(whole.cut(settings.holdout), earliest_cut)
    past = whole.until(cut)
    trial = next_links(past, whole, MOST_LATER_NON_LINKS, MOST_PROBES, rng)
    held_out, probes = trial.codes[trial.scored], trial.codes[~trial.scored]
    data = masking(network, settings, held_out, probes, trial.sample.chance)
    everything = masking(network, settings, held_out[:0], probes[:0])
    early = find(past.codes, data.links.codes(network.shape[1]))
    values = data.link_values[early >= 0]
    if settings.values == "count":
        values = (past.counts()[early[early >= 0]] // data.coding.unit).clip(1)
    return replace(
        data,
        links=data.links.take(early >= 0),
        link_values=values,
        sampled=trial.sample.uniform < 1,
        later=Later(cut, everything.links, everything.link_values),
        note=cut_note(past, whole, int((data.truth > 0).sum()), cut),
    )


def _sampled(
    network: Network, share: float, unknown: Array, rng: np.random.Generator
) -> tuple[Array, Array, Sample]:
    """Codes of that share of the links with as many non-links, codes of probes, and their law.

    Links are now masked far more often than non-links, so a masked reverse would give a link
    away. Hence no pair is masked in both directions.
    """
    kind, shape, links = network.kind, network.shape, network.links.codes(network.shape[1])
    hidden = _hidden_links(network, share, rng)
    uniform = random_pairs(kind, shape, max(int(hidden.sum()), LEAST_SAMPLED_NON_LINKS), rng)
    shown = network.links.take(~hidden & (find(unknown, links) < 0))
    sample = with_near_pairs(uniform, kind, shape, shown, min(int(hidden.sum()), MOST_PROBES), rng)
    others = sample.codes[(find(links, sample.codes) < 0) & (find(unknown, sample.codes) < 0)]
    if kind == "directed":
        reverses = Pairs.from_codes(others, shape[1]).mirrored().codes(shape[1])
        others = others[find(distinct(np.append(others, links[hidden]))[0], reverses) < 0]
    scored = find(np.sort(uniform), others) >= 0
    return np.append(links[hidden], others[scored]), others[~scored], sample


def _hidden_links(network: Network, share: float, rng: np.random.Generator) -> Array:
    """Those with the lowest lots. The two lots of a mutual pair lie half a turn apart."""
    lots, width = rng.random(network.n_links), network.shape[1]
    if network.kind == "directed":
        reverse = find(network.links.codes(width), network.links.mirrored().codes(width))
        later = reverse > np.arange(len(lots))
        lots[reverse[later]] = (lots[later] + 0.5) % 1
    count = min(round(share * len(lots)), len(lots) - 1)
    return np.asarray(lots < min(np.partition(lots, count)[count], 0.5))


def unknown_codes(network: Network) -> Array:
    pairs = network.unknown.upper() if network.kind == "undirected" else network.unknown
    if network.kind != "bipartite":
        pairs = pairs.take(pairs.rows != pairs.columns)
    return np.unique(pairs.codes(network.shape[1]))
