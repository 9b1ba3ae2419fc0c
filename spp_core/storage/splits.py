"""A split as arrays. It must be a split of its network, for its settings."""

from typing import Annotated

import numpy as np
from pydantic import Field, StrictBool

from spp_core.data.cells import cell_width, masking_cells, of_cells
from spp_core.data.masked import Coding, Data
from spp_core.data.network import Network
from spp_core.data.split import Later, unknown_codes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Arrays, Kind, Pairs, find
from spp_core.settings import Checked, Settings
from spp_core.storage.checking import (
    ASCENDING,
    DISTINCT,
    FINITE,
    NON_NEGATIVE,
    POSITIVE,
    PROBABILITY,
    Condition,
    Count,
    Stored,
    below,
    within,
)
from spp_core.storage.networks import sorted_pairs
from spp_core.storage.parts import json_to_array, nested
from spp_core.values import FAMILIES
from spp_core.values.counts import LARGEST_COUNT
from spp_core.values.grades import NEGATIVE, TAILS, Grading

_OTHER_NETWORK = "does not match the network"


class _SplitFacts(Checked):
    kind: Kind
    shape: tuple[Count, Count]
    n_types: Count
    sampled: StrictBool
    note: str
    unit: Annotated[Count, Field(ge=1)] = 1
    """Counts that were stored without one were fitted as they stood."""


def data_to_arrays(data: Data) -> Arrays:
    if cells := data.cells:  # all else follows from the network
        held_out = cells.masked.take(cells.held_out).codes(cells.shape[1])
        return {"held_out_cells": held_out, "chance": cells.chances[:1]}
    later = {name: np.asarray(x) for name, x in data.later._asdict().items()} if data.later else {}
    grading = data.coding.grading._asdict() if data.coding.grading else {}
    facts = {name: getattr(data, name) for name in ("kind", "shape", "n_types", "sampled", "note")}
    return {
        **nested("later", later),
        **nested("grading", grading),
        "facts": json_to_array(facts | {"unit": data.coding.unit}),
        "links": np.stack(data.links),
        "masked": np.stack(data.masked),
        "link_values": data.link_values,
        "held_out": data.held_out,
        "truth": data.truth,
        "probes": data.probes,
        "chances": data.chances,
    }


def data_from_arrays(stored: Stored, network: Network, settings: Settings) -> Data:
    if settings.values == "layer":
        return _layered(stored, network, settings)
    facts, kind, shape = stored.facts("facts", _SplitFacts), network.kind, network.shape
    family = FAMILIES[settings.values]
    coding = Coding(len(family.type_names(network)), facts.unit)
    if settings.values == "weight":
        stored.require(network.weights is not None, "grading", _OTHER_NETWORK)
        grading = _grading(stored.part("grading"), shape)
        coding = coding._replace(n_types=grading.n_grades, grading=grading)
    n_types = coding.n_types
    try:
        values = family.link_values(network, coding)
    except InputError:
        raise stored.fault("link_values", _OTHER_NETWORK) from None
    possible = values.max(initial=0) <= (n_types or LARGEST_COUNT)
    stored.require(possible and (coding.grading or values.all()), "link_values", _OTHER_NETWORK)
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
        **facts.model_dump(exclude={"n_types", "unit"}),
        coding=coding,
        ordinary=network.links.take(values == 0),
        links=links,
        masked=masked,
        later=later,
        features=network.features,
        link_values=stored.array(
            "link_values", "i8", ["links"], within(1, n_types or LARGEST_COUNT)
        ),
        held_out=stored.array("held_out", "i8", ["held out"], below(masked.size), DISTINCT),
        truth=stored.array("truth", "i8", ["held out"]),
        probes=stored.array("probes", "i8", ["probes"], below(masked.size), DISTINCT),
        chances=stored.array("chances", "f8", [masked.size * has_chances], NON_NEGATIVE),
    )
    _check_against(stored, data, network, values)
    return data


def _layered(stored: Stored, network: Network, settings: Settings) -> Data:
    fitting = network.layers and FAMILIES["layer"].suits(network) and _suit(settings, network.kind)
    stored.require(fitting and cell_width(network) < 2**31, "held_out_cells", _OTHER_NETWORK)
    every = below(network.shape[0] * cell_width(network))
    codes = stored.array("held_out_cells", "i8", ["held out"], every, ASCENDING)
    pairs, layers = of_cells(Pairs.from_codes(codes, cell_width(network)), network.shape[1])
    proper = (np.less if network.kind == "undirected" else np.not_equal)(*pairs)
    proper |= network.kind == "bipartite"
    stored.require(((layers >= 0) & proper).all(), "held_out_cells", "has no cell")
    chance = stored.array("chance", "f8", ["chances"], POSITIVE, PROBABILITY)
    stored.require(len(chance) <= 1, "chance", "is not one number")
    return masking_cells(network, codes, *chance)


def _grading(stored: Stored, shape: tuple[int, int]) -> Grading:
    rising = Condition(lambda array: (np.diff(array) >= 0).all(), "is not in ascending order")
    grading = Grading(
        knots=stored.array("knots", "f8", ["knots"], FINITE, ASCENDING),
        scores=stored.array("scores", "f8", ["knots"], FINITE, ASCENDING),
        levels=stored.array("levels", "f8", [sum(shape)], FINITE),
        spreads=stored.array("spreads", "f8", [sum(shape)], POSITIVE),
        bars=stored.array("bars", "f8", [len(TAILS)], FINITE, rising),
        ceiling=stored.array("ceiling", "f8", [], FINITE),
        centres=stored.array("centres", "f8", ["grades"], FINITE),
        n_rows=stored.array("n_rows", "i8", [], within(shape[0], shape[0])),
    )
    stored.require(len(grading.knots), "knots", "is empty")
    stored.require(grading.n_grades in (len(TAILS), NEGATIVE), "centres", "are too few or many")
    return grading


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
        kept = values > 0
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
