"""A split as arrays. It must be a split of its network, for its settings."""

import numpy as np
from pydantic import StrictBool

from spp_core.data.masked import Data
from spp_core.data.network import Network
from spp_core.data.split import Later, unknown_codes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Arrays, Kind, Pairs, find
from spp_core.settings import Checked, Settings
from spp_core.storage.checking import (
    DISTINCT,
    FINITE,
    NON_NEGATIVE,
    Count,
    Stored,
    below,
    within,
)
from spp_core.storage.networks import sorted_pairs
from spp_core.storage.parts import json_to_array, nested
from spp_core.values import FAMILIES
from spp_core.values.counts import LARGEST_COUNT

_OTHER_NETWORK = "does not match the network"


class _SplitFacts(Checked):
    kind: Kind
    shape: tuple[Count, Count]
    n_types: Count
    sampled: StrictBool
    note: str


def data_to_arrays(data: Data) -> Arrays:
    later = {name: np.asarray(x) for name, x in data.later._asdict().items()} if data.later else {}
    return nested("later", later) | {
        "facts": json_to_array({name: getattr(data, name) for name in _SplitFacts.model_fields}),
        "links": np.stack(data.links),
        "masked": np.stack(data.masked),
        "link_values": data.link_values,
        "held_out": data.held_out,
        "truth": data.truth,
        "probes": data.probes,
        "chances": data.chances,
    }


def data_from_arrays(stored: Stored, network: Network, settings: Settings) -> Data:
    facts, kind, shape = stored.facts("facts", _SplitFacts), network.kind, network.shape
    family = FAMILIES[settings.values]
    n_types = len(family.type_names(network))
    same = (facts.kind, facts.shape, facts.n_types) == (kind, shape, n_types)
    stored.require(same, "facts", "do not match the network")
    stored.require(_suit(settings, kind), "facts", "do not match the settings")
    links, masked = (sorted_pairs(stored, name, kind, shape) for name in ("links", "masked"))
    later = None
    if by_time := stored.part("later"):
        by_time.require(network.events, "cut", "needs a network with times")
        cut = float(by_time.array("cut", "f8", [], FINITE))
        all_links = sorted_pairs(by_time, "links", kind, shape)
        later = Later(cut, all_links, by_time.array("values", "i8", ["links"]))
    has_chances = facts.sampled or later is not None
    data = Data(
        **dict(facts),
        links=links,
        masked=masked,
        later=later,
        link_values=stored.array(
            "link_values", "i8", ["links"], within(1, n_types or LARGEST_COUNT)
        ),
        held_out=stored.array("held_out", "i8", ["held out"], below(masked.size), DISTINCT),
        truth=stored.array("truth", "i8", ["held out"]),
        probes=stored.array("probes", "i8", ["probes"], below(masked.size), DISTINCT),
        chances=stored.array("chances", "f8", [masked.size * has_chances], NON_NEGATIVE),
    )
    try:
        values = family.link_values(network)
    except InputError:
        raise stored.fault("link_values", _OTHER_NETWORK) from None
    _check_against(stored, data, network, values)
    return data


def _suit(settings: Settings, kind: Kind) -> bool:
    """As `with_defaults` leaves them."""
    return not (
        (settings.order == "shared" and kind == "bipartite")
        or (settings.reciprocity and kind != "directed")
        or (settings.sampler == "paper" and not (settings.theta and settings.tau))
    )


def _check_against(stored: Stored, data: Data, network: Network, values: Array) -> None:
    """Each link of the network is seen, held out, later or unknown, with the value that it has."""

    def are_all_but(places: Array, links: Pairs, theirs: Array) -> bool:
        kept = np.ones(len(values), bool)
        kept[places[places >= 0]] = False
        ours = (*network.links.take(kept), values[kept])
        return all(map(np.array_equal, (*links, theirs), ours))

    width, unknown = network.shape[1], data.unknown
    codes, masked = network.links.codes(width), data.masked.codes(width)
    apart = len(unknown) + len(data.held_out) + len(data.probes) == len(masked)
    known = apart and np.array_equal(masked[unknown], unknown_codes(network))
    stored.require(known, "masked", "does not match the held-out and the unknown pairs")
    link_at = find(codes, masked)
    truth = np.where(link_at >= 0, values[link_at], 0)[data.held_out]
    stored.require(np.array_equal(data.truth, truth), "truth", _OTHER_NETWORK)
    if data.later:
        stored.require(are_all_but(link_at[unknown], *data.later[1:]), "later", _OTHER_NETWORK)
        seen = data.links.codes(width)
        fitting = bool((find(codes, seen) >= 0).all() and (find(seen, masked) < 0).all())
    else:
        fitting = are_all_but(link_at, data.links, data.link_values)
    stored.require(fitting, "links", "or their values do not match the network")
