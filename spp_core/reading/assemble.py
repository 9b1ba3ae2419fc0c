"""From a listing to a network: settle the kind, number the nodes, and merge the links."""

from dataclasses import replace

import numpy as np

from spp_core.data.network import Network, Nodes
from spp_core.errors import InputError
from spp_core.numerics.arrays import Array, Kind, Pairs, find
from spp_core.reading import limits, words
from spp_core.reading.findings import Findings
from spp_core.reading.link_values import likelier_values, merged, without_zeros
from spp_core.reading.listing import Listing, in_first_order, labels_in_order
from spp_core.reading.options import ReadOptions
from spp_core.reading.spellings import note_look_alikes, with_one_spelling
from spp_core.reading.thinning import note_if_nearly_full
from spp_core.reading.wording import counted, quoted
from spp_core.values.grades import FULL


def assemble(listed: Listing, options: ReadOptions, found: Findings) -> Network:
    limits.check_links(len(listed.sources))
    notes = found.notes
    listed = with_one_spelling(listed, notes)
    unobserved = listed.unobserved
    observed = listed if unobserved is None else listed.take(~unobserved)
    listing = without_zeros(observed, options, notes)
    kind = _kind(listing, options, notes)
    is_open = kind != "bipartite" and listing.kind is None and _lists_links_once(listing)
    found.likelier_kind = (found.likelier_kind or "undirected") if is_open else None
    if kind == "bipartite":
        rows, row_of = _nodes(listed, [listed.row_nodes, listed.sources])
        columns, column_of = _nodes(listed, [listed.column_nodes, listed.targets])
        limits.check_nodes(len(rows) + len(columns))
        above_rows, above_columns = map(words.if_telling, listed.headings)
        rows, columns = replace(rows, heading=above_rows), replace(columns, heading=above_columns)
        if shared := int(((row_of >= 0) & (column_of >= 0)).sum()):
            notes.append(
                f"Found {counted(shared, 'name')} on both sides; a row and a column with the same "
                "name are different nodes."
            )
    else:
        ends = np.column_stack([listed.sources, listed.targets]).ravel()
        rows, row_of = _nodes(listed, [listed.row_nodes, listed.column_nodes, ends])
        columns, column_of = rows, row_of
        loops = listing.sources == listing.targets
        if loops.any():
            notes.append(f"Dropped {counted(int(loops.sum()), 'self-loop')}.")
            listing = listing.take(~loops)
    note_look_alikes(rows.names, notes)
    listing = replace(listing, sources=row_of[listing.sources], targets=column_of[listing.targets])
    network = merged(listing, kind, (rows, columns), options, notes)
    if unobserved is not None:
        pairs = Pairs(row_of[listed.sources[unobserved]], column_of[listed.targets[unobserved]])
        network = replace(network, unknown=_never_listed(pairs, network))
    if found.likelier_values == "binary":
        found.likelier_values = likelier_values(listing, network)
    note_if_nearly_full(network, is_open, notes)
    if network.n_nodes == 0:
        raise InputError("The input names no nodes and no links.")
    if network.n_links == 0:
        notes.append("There are no links, so there is nothing to fit.")
    elif alone := int((degrees(network) == 0).sum()):
        notes.append(f"Kept {counted(alone, 'node')} with no links.")
    return replace(network, notes=tuple(notes))


def degrees(network: Network) -> Array:
    """Links at each node, in and out; in a bipartite network the rows, then the columns."""
    as_row = np.bincount(network.links.rows, minlength=network.shape[0])
    as_column = np.bincount(network.links.columns, minlength=network.shape[1])
    return np.append(as_row, as_column) if network.kind == "bipartite" else as_row + as_column


def _nodes(listing: Listing, mentions: list[Array]) -> tuple[Nodes, Array]:
    """The nodes mentioned, and for each of the listing's names its node number or -1."""
    used = in_first_order(np.concatenate(mentions), len(listing.names))
    limits.check_nodes(len(used))
    by_name = sorted(used.tolist(), key=listing.names.__getitem__)
    names = tuple(listing.names[code] for code in by_name)
    longest = max(names, key=len, default="")
    if len(longest) > limits.LONGEST_NAME:
        cause = f"The name {quoted(longest)} has {len(longest):,} characters"
        raise InputError(f"{cause}, and the limit is {limits.LONGEST_NAME:,}.")
    number_of = np.full(len(listing.names), -1, np.int32)
    number_of[by_name] = np.arange(len(names))
    return Nodes(names, number_of[used], labels_in_order(listing.labels, names)), number_of


def _kind(listing: Listing, options: ReadOptions, notes: list[str]) -> Kind:
    if options.kind:
        if listing.kind not in (None, options.kind):
            notes.append(f"Read as {options.kind}, as asked; the input is {listing.kind}.")
        return options.kind
    if listing.kind in ("undirected", "bipartite"):
        return listing.kind
    mutual, same_values = _mutual_share(listing, options.values == "layer")
    if listing.kind == "directed":
        if mutual == 1:
            notes.append(
                "The input says it is directed, yet every link is mutual. If direction means "
                "nothing here, set kind to undirected."
            )
        return "directed"
    if mutual == 1 and (same_values or options.values == "binary"):
        notes.append("Read as undirected, because every link is listed in both directions.")
        return "undirected"
    if _has_two_sides(listing):
        notes.append(
            "Read as bipartite, because no name is both a source and a target. "
            "Set kind if all nodes are of one sort."
        )
        return "bipartite"
    if options.values == "weight" and not mutual and _is_half_a_table(listing):
        notes.append(
            "Read as undirected, because most pairs have a weight, each listed once. "
            "If direction means something here, set kind to directed."
        )
        return "undirected"
    if mutual == 1:
        notes.append("Read as directed, because the two directions of a pair differ in value.")
    else:
        share = f"{min(max(mutual, 0.01), 0.99):.0%} of the links are" if mutual else "no link is"
        notes.append(
            f"Assumed to be directed: {share} listed in both directions. If direction means "
            "nothing here, set kind to undirected."
        )
    return "directed"


def _mutual_share(listing: Listing, by_layer: bool) -> tuple[float, bool]:
    """The share of links that are returned, and whether each is returned with its own value."""
    listing = listing.take(listing.sources != listing.targets)
    if len(listing.sources) == 0:
        return 0, False
    size = len(listing.names)
    if by_layer and listing.types:  # a link is returned only within its layer
        layers = listing.types.codes.astype(np.int64) * size * size
        cells, back = (
            way.codes(size) + layers for way in (listing.links, listing.links.mirrored())
        )
        return float((find(np.sort(cells), back) >= 0).mean()), True
    codes, link_of = np.unique(listing.links.codes(size), return_inverse=True)
    mirror = find(codes, codes % size * size + codes // size)
    values = [listing.weights, None if listing.types is None else listing.types.codes + 1.0]
    totals = [np.bincount(link_of, value) for value in values]
    return float((mirror >= 0).mean()), all(
        np.allclose(each, each[mirror], atol=0) for each in totals
    )


def _is_half_a_table(listing: Listing) -> bool:
    nodes = len(np.unique(listing.links))
    return int((listing.sources != listing.targets).sum()) > FULL * nodes * (nodes - 1) / 2


def _has_two_sides(listing: Listing) -> bool:
    is_row = np.zeros(len(listing.names), bool)
    is_row[listing.sources] = is_row[listing.row_nodes] = True
    columns = np.append(listing.targets, listing.column_nodes)
    return len(columns) > 0 and not is_row[columns].any()


def _lists_links_once(listing: Listing) -> bool:
    """Whether none of a sample of the links is returned."""
    links, size = listing.links, len(listing.names)
    sample = links.take(slice(None, None, links.size // 5000 + 1))
    sample = sample.take(sample.rows != sample.columns)
    is_target = np.zeros(size, bool)
    is_target[sample.columns] = True
    returning = links.take(is_target[links.rows]).mirrored().codes(size)
    return sample.size > 0 and not (find(np.sort(sample.codes(size)), returning) >= 0).any()


def _never_listed(pairs: Pairs, network: Network) -> Pairs:
    """A pair that another row gives as a link has been observed."""
    stored = pairs.upper() if network.kind == "undirected" else pairs
    width = network.shape[1]
    is_new = find(network.links.codes(width), stored.codes(width)) < 0
    return pairs.take(is_new & ((pairs.rows != pairs.columns) | (network.kind == "bipartite")))
