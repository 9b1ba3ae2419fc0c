"""What becomes of weights, signs, zeros, types and repeated links."""

from dataclasses import replace

import numpy as np

from spp_core.data.network import Caution, Events, Layers, Network, Nodes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Kind, Pairs, find
from spp_core.reading.listing import Coded, Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.thinning import strong_links
from spp_core.reading.wording import counted
from spp_core.settings import Values
from spp_core.values.layers import Layered

SIGNS = ("negative", "positive")
NO_TYPE = "(none)"
_NEARLY_ALL = 0.9


def without_zeros(listing: Listing, options: ReadOptions, notes: list[str]) -> Listing:
    """Fill in missing weights, make types of numbers where asked, and drop what weighs nothing."""
    weights = listing.weights
    if weights is None:
        if options.signs:
            raise InputError("Signs need a number for each link, and there are none.")
        return listing
    if np.isinf(weights).any():
        raise InputError("A link's weight is infinite. Replace it with a number.")
    if options.values == "layer" and listing.types is None and not options.signs:
        return replace(listing, weights=None, types=numbers_as_types(weights))
    if options.values == "category" and not options.signs:
        types = listing.types or numbers_as_types(weights)
        return replace(listing, weights=np.nan_to_num(weights, nan=1.0), types=types)
    if missing := int(np.isnan(weights).sum()):
        # 1 would mean more or less with each unit.
        usual = (
            np.nanmedian(weights) if options.values == "weight" and missing < len(weights) else 1
        )
        notes.append(f"Gave the weight {usual:g} to {counted(missing, 'link')} with none.")
        weights = np.nan_to_num(weights, nan=float(usual))
    listing = replace(listing, weights=weights)
    if options.signs:
        notes.append("Each link's type is the sign of its number.")
        listing = replace(listing, types=Coded(SIGNS, (weights > 0).astype(np.int32)))
    if zeros := int((weights == 0).sum()):
        dropped = counted(zeros, "row")
        note = f"Dropped {dropped} with a weight of zero: that is no link."
        notes.append(note if options.values == "weight" else Caution(note))
        listing = listing.take(weights != 0)
    return listing


def numbers_as_types(numbers: Array) -> Coded:
    distinct, codes = np.unique(numbers + 0.0, return_inverse=True)
    return Coded([repr(x).removesuffix(".0") if x == x else "" for x in distinct.tolist()], codes)


def merged(
    listing: Listing, kind: Kind, axes: tuple[Nodes, Nodes], options: ReadOptions, notes: list[str]
) -> Network:
    """Distinct sorted links, with their weights, types and times."""
    width = len(axes[1])
    if listing.weights is not None:
        # Sums of floats depend on their order, and the order of the lines must not matter.
        listing = listing.take(np.argsort(listing.weights))
    listed = listing.links.codes(width)
    codes, link_of = np.unique(listed, return_inverse=True)
    weights = np.bincount(link_of, listing.weights).astype(float)
    repeats = len(listed) - len(codes)
    if repeats and options.values != "layer":
        what = "a link's weight is how often it is listed"
        what = what if listing.weights is None else "their weights add up"
        notes.append(f"Merged {counted(repeats, 'repeated link')}: {what}.")
    has_weights = listing.weights is not None or repeats > 0 or options.values == "count"
    if kind == "undirected":
        codes, weights, pair_of = _fold(
            codes, weights, width, [] if options.values == "layer" else notes
        )
        link_of = pair_of[link_of]
    if not np.isfinite(weights).all():
        raise InputError("The weights are too large to add up. Scale them down.")
    links = Pairs.from_codes(codes, width)
    kept = strong_links(links, weights if has_weights else None, kind, options, notes)
    types = layers = None
    type_names: tuple[str, ...] = ()
    if listing.types is not None:
        commonest, layers = _types_by_link(listing.types, link_of)
        types, type_names = sorted_types(commonest, kept)
        mixed = int((np.bincount(layers.links) > 1).sum())
        if mixed and options.values != "layer":
            note = f"Kept the most frequent type of {counted(mixed, 'link')} with several."
            notes.append(f"{note} To keep them all, set values to layer.")
        layers = layers.of_links(kept) if mixed or options.values == "layer" else None
    elif options.values == "layer":
        raise InputError(
            "Layers need the layer of each link, and there is no column of them. "
            "If there is, name it as the third of columns."
        )
    elif options.values == "category":
        raise InputError("Categories need a type for each link, and there is no column of them.")
    _note_values(weights[kept], listing, len(type_names), options, notes)
    events = None
    if listing.times is not None and listing.clock:
        clock = listing.clock._replace(asked=listing.clock.asked or options.time is not None)
        events = Events(link_of, listing.times, listing.weights, clock).of_links(kept)
    elif options.time is not None:
        raise InputError("Times need a list of links with a column or attribute of them.")
    network = Network(kind, *axes, links.take(kept), weights[kept] if has_weights else None, types)
    return replace(
        network, type_names=type_names, events=events, layers=layers, values=options.values
    )


def likelier_values(listing: Listing, network: Network) -> Values:
    """Layers, if a pair has several types. Weights, if the file gives them, and no times."""
    if network.layers and Layered().suits(network):
        return "layer"
    if listing.weights is None or network.weights is None or network.events:
        return "binary"
    commonest = np.unique(network.weights, return_counts=True)[1].max(initial=0)
    return "weight" if commonest < _NEARLY_ALL * network.n_links else "binary"


def sorted_types(types: Coded, kept: Array | slice = slice(None)) -> tuple[Array, tuple[str, ...]]:
    """Number the types in use by their sorted names."""
    used, codes = np.unique(types.codes[kept], return_inverse=True)
    texts = [types.texts[code] or NO_TYPE for code in used.tolist()]
    names = tuple(sorted(set(texts)))
    number_of = {name: number for number, name in enumerate(names)}
    return np.array([number_of[text] for text in texts], np.int32)[codes], names


def _fold(codes: Array, weights: Array, width: int, notes: list[str]) -> tuple[Array, Array, Array]:
    """Join the two directions of each pair."""
    pairs = Pairs.from_codes(codes, width)
    mirror = find(codes, pairs.mirrored().codes(width))
    mutual = mirror >= 0
    codes, pair_of = np.unique(pairs.upper().codes(width), return_inverse=True)
    totals = np.bincount(pair_of, weights).astype(float)
    if mutual.any():
        note = f"Merged {counted(int(mutual.sum()) // 2, 'pair')} listed in both directions"
        if np.allclose(weights[mutual], weights[mirror[mutual]], atol=0):
            totals /= np.bincount(pair_of)
            agree = "; the two weights agree, and count once" * bool(totals.max() != 1)
            notes.append(f"{note}{agree}.")
        else:
            notes.append(note + "; the two weights differ, and add up.")
    return codes, totals, pair_of


def _types_by_link(types: Coded, link_of: Array) -> tuple[Coded, Layers]:
    """Each link's most frequent type, the first by name among equals; and all that it has."""
    numbers, names = sorted_types(types)
    size = max(len(names), 1)
    seen, times = np.unique(link_of.astype(np.int64) * size + numbers, return_counts=True)
    links, numbers = np.divmod(seen, size)
    order = np.lexsort((-times, links))
    first = np.unique(links[order], return_index=True)[1]
    layers = Layers(links.astype(np.int32), numbers.astype(np.int32), names)
    return Coded(names, numbers[order[first]]), layers


def _note_values(
    weights: Array, listing: Listing, n_types: int, options: ReadOptions, notes: list[str]
) -> None:
    if options.values == "layer" and listing.weights is not None and (listing.weights != 1).any():
        notes.append("The weights are not used: in each layer a pair is linked or is not.")
    if options.values != "binary" or len(weights) == 0:
        return
    if listing.weights is not None and (weights != 1).any():
        notes.append(
            f"Weights run from {weights.min():g} to {weights.max():g}. They are not used: the "
            "fit looks only at whether two nodes are linked. To use them, set values to weight."
        )
    if negative := int((weights < 0).sum()):
        kept = f"Kept {counted(negative, 'link')} with a negative weight."
        advice = "To drop them, set threshold to 0. To tell them apart, set values to weight."
        notes.append(Caution(f"{kept} {advice}"))
    if n_types > 1:
        notes.append(
            f"Links have {n_types:,} types. The fit treats them all alike. To tell them apart, "
            "set values to layer, or to category if a pair has one type at most."
        )
