"""The network inside a fit.npz, so that a saved fit can be fitted again."""

from io import BytesIO

from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing, listing_of
from spp_core.storage.files import load_arrays
from spp_core.storage.networks import network_from_arrays

SAVED_FIT = "saved fit"
"""The format, as a preview names it."""


def is_saved_fit(entries: list[str]) -> bool:
    return {"format.npy", "facts.npy", "network.texts.npy"} <= set(entries)


def read_saved_fit(data: bytes, found: Findings) -> Listing:
    found.format = SAVED_FIT
    stored = load_arrays(BytesIO(data), "The saved fit", "network", prefix="network.")
    network = network_from_arrays(stored)
    if network.features:
        found.notes.append("The saved fit had attributes. A new fit uses them only if given again.")
    return listing_of(network)
