"""Tell a file's format by how it begins."""

import re

from spp_core.errors import InputError
from spp_core.reading.unpacking import is_zip, zip_format

_BINARY = {
    rb"\x93NUMPY": "NumPy file",
    rb"MATLAB \d\.\d MAT-file": "MATLAB file",
    rb"\xd0\xcf\x11\xe0": "workbook",
    rb"[\0\x0a\x14\x1e\x28\x32\x02]\0\0\0.{8}\0\0\0\0.\0\0\0[A-Za-z]": "MATLAB file",  # version 4
}
_UNREAD = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\{\\rtf": "a rich-text document",
    rb"PAR1.*\0|ARROW1\0": "a Parquet or Arrow file",
    rb"\x89HDF": "an HDF5 file",
    rb"SQLite format 3": "an SQLite database",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded",
    rb"RD[XA][23]\n|X\n\0\0": "an R data file",
    rb"\xe2\x9b\xbe gt": "a graph-tool file",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive other than gzip, bzip2, xz, tar or zip",
    rb"version https://git-lfs": "a Git LFS pointer, not the file that it stands for",
    rb"\s*(strict\s+)?(di)?graph\b[^\n\[]{0,80}\s?\{\s*[^'}\s]": "a Graphviz file",
    rb"\s*(?i:dl[\s,]+n[rcm]?\s*=)": "a UCINET DL file",
    rb"(c[^\n]*\n)*p (edge|col|sp|max) \d": "a DIMACS file",
    rb"\s*(?i:nodedef>|\*node data)": "a GDF or VNA file",
}
_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_TEXT = {
    r"\s*%+\s*MatrixMarket": "Matrix Market file",
    r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|html)\b)": "XML",
    _COMMENTS + r"\*(network|vertices|description)\b": "Pajek",
    _COMMENTS + r"""(\w++\s++("[^"]*+"|[\d.]++)(?:\s|#.*+)*+)*+graph\s*\[""": "GML",
    r"""\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])""": "JSON",
}


def binary_format(data: bytes) -> str | None:
    """None for what may be text."""
    start = data[:1000]
    for signature, what in _UNREAD.items():
        if re.match(signature, start, re.S):
            raise InputError(
                f"This is {what}. Save the network as CSV, xlsx, GraphML, GEXF, GML, Pajek, "
                "Matrix Market, .mat or .npz."
            )
    if is_zip(data):
        return zip_format(data)
    return next((name for mark, name in _BINARY.items() if re.match(mark, start, re.S)), None)


def text_format(text: str) -> str:
    start = text[:100_000]
    return next((name for mark, name in _TEXT.items() if re.match(mark, start, re.I)), "text")
