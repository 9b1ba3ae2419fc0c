"""Matrix Market, through SciPy."""

import re
from dataclasses import replace
from io import BytesIO

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.findings import Findings
from spp_core.reading.listing import Listing
from spp_core.reading.matrices import check_shape, from_matrix
from spp_core.reading.options import ReadOptions


def read_matrix_market(found: Findings, text: str, options: ReadOptions) -> Listing:
    from scipy.io import mminfo, mmread

    # Network Repository writes the banner with one %, and some tools write it in small letters.
    banner, _, rest = text.lstrip().partition("\n")
    banner = re.sub(r"^%+\s*matrixmarket", "%%MatrixMarket", banner.lower())
    if "D" in rest or "d" in rest:  # Fortran's exponent
        rest = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", rest)
    data = f"{banner}\n{rest}\n".encode()
    try:
        n_rows, n_columns, n_entries, form, _, symmetry = mminfo(BytesIO(data))
        check_shape((n_rows, n_columns))
        if form == "coordinate":
            limits.check_links(n_entries)
        if n_entries > len(data):
            raise InputError(f"The file declares {n_entries:,} entries, but is cut off.")
        if symmetry != "general" and n_rows != n_columns:
            raise InputError(f"The matrix is declared {symmetry}, but is not square.")
        matrix = mmread(BytesIO(data))
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"This is not valid Matrix Market. {error}") from None
    listing = from_matrix(matrix, 1, options, found)
    if "pattern" in banner:
        listing = replace(listing, weights=None)
    if symmetry == "symmetric" and options.kind in (None, "undirected"):
        return replace(listing.take(listing.sources >= listing.targets), kind="undirected")
    return replace(listing, kind="directed") if symmetry == "skew-symmetric" else listing
