"""Every file format, one row each, and how to tell it. Any other text is read as a table."""

import re
import zipfile
from collections.abc import Callable
from io import BytesIO
from typing import Any, NamedTuple

from spp_core.errors import InputError
from spp_core.reading import limits
from spp_core.reading.apart import apart
from spp_core.reading.archives import LINK_WORDS, damage_reported, is_zip
from spp_core.reading.findings import Findings
from spp_core.reading.formats import metis
from spp_core.reading.formats.arrays import read_mat, read_npy, read_npz
from spp_core.reading.formats.dot import read_dot
from spp_core.reading.formats.gml import read_gml
from spp_core.reading.formats.matrix_market import read_matrix_market
from spp_core.reading.formats.node_link import read_json
from spp_core.reading.formats.pajek import SECTIONS, read_pajek
from spp_core.reading.formats.parquet import read_parquet
from spp_core.reading.formats.ucinet import read_dl
from spp_core.reading.formats.workbook import read_sheet
from spp_core.reading.formats.xml_graphs import read_xml
from spp_core.reading.listing import Listing
from spp_core.reading.options import ReadOptions
from spp_core.reading.tables.layout import from_table

Reader = Callable[[Any, ReadOptions, Findings], Listing]


class Format(NamedTuple):
    name: str
    """What a preview and an error call such a file."""
    titles: tuple[str, ...]
    """What the upload box, `--help` and the advice on a refused file list."""
    read: Reader
    """Gets the decoded text if the row has a `text_start`, and otherwise the bytes."""
    text_start: str | None = None
    """A pattern for the start of the text, in any case."""
    confirm: Callable[[str], bool] = lambda text: True
    """For a format that begins as a table does: whether the whole text is of it."""
    binary_start: bytes | None = None
    zip_members: Callable[[list[str]], bool] | None = None
    """For a format that is a zip file: whether these are the names within one."""
    network_suffixes: tuple[str, ...] = ()
    """Endings that mark a file as the network among the files of an archive."""
    sheet_suffixes: tuple[str, ...] = ()
    """Endings of files with parts: in an archive, the option `sheet` is passed on to them."""


def _in_child(parser: Callable[[Findings, Any, ReadOptions], Listing]) -> Reader:
    return lambda content, options, found: apart(parser, found, content, options)


def _read_workbook(data: bytes, options: ReadOptions, found: Findings) -> Listing:
    return from_table(apart(read_sheet, found, data, options, LINK_NAMES), options, found)


_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_DOT_COMMENTS = r"(?:\s*+(?:(?:#|//).*+|/\*(?s:.*?)\*/))*+\s*+"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_MATLAB_4 = rb"[\0\x0a\x14\x1e\x28\x32\x02]\0\0\0.{8}\0\0\0\0.\0\0\0[A-Za-z]"

# The first row that matches is taken.
FORMATS = (
    Format(
        "workbook",
        ("Excel",),
        _read_workbook,
        binary_start=rb"\xd0\xcf\x11\xe0",
        zip_members=lambda names: not _WORKBOOK_PARTS.isdisjoint(names),
        sheet_suffixes=(".xlsx",),
    ),
    Format(
        "Matrix Market file",
        ("Matrix Market",),
        _in_child(read_matrix_market),
        text_start=r"\s*%+\s*MatrixMarket",
        network_suffixes=(".mtx",),
    ),
    Format(
        "XML",
        ("GraphML", "GEXF", "XGMML"),
        lambda text, options, found: read_xml(text.lstrip(), found).listing(options, found),
        text_start=r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|graph|gexf|html)\b)",
        network_suffixes=(".graphml", ".gexf", ".xgmml"),
    ),
    Format(
        "Pajek",
        ("Pajek",),
        read_pajek,
        text_start=_COMMENTS + rf"({'|'.join(map(re.escape, SECTIONS))})\b",
        network_suffixes=(".net", ".paj"),
    ),
    Format(
        "GML",
        ("GML",),
        lambda text, options, found: read_gml(text).listing(options, found),
        text_start=_COMMENTS + r"""(\w++\s++("[^"]*+"|[\d.]++)(?:\s|#.*+)*+)*+graph\s*\[""",
        network_suffixes=(".gml",),
    ),
    Format(
        "DOT",
        ("DOT",),
        lambda text, options, found: read_dot(text).listing(options, found),
        text_start=_DOT_COMMENTS
        + r"""(strict\s+)?(di)?graph\b\s*("[^"]*"|\w*)\s*\{(?!'|\}\s*\S)""",
        network_suffixes=(".dot", ".gv"),
    ),
    Format(
        "UCINET DL",
        ("UCINET DL",),
        read_dl,
        text_start=r"\s*dl\b[\s,]+(n[rcm]?[\s=,]+\d|format\b)",
        confirm=lambda text: bool(re.search(r"\bdata\s*:|=", text[:100_000], re.I)),
        network_suffixes=(".dl",),
    ),
    Format(
        "METIS",
        ("METIS",),
        metis.read_metis,
        text_start=metis.HEAD,
        confirm=metis.is_metis,
        network_suffixes=(".graph", ".metis"),
    ),
    Format(
        "Parquet or Arrow file",
        ("Parquet",),
        _in_child(read_parquet),
        binary_start=rb"PAR1.*\0|ARROW1\0",
    ),
    Format("JSON", ("JSON", "CX"), read_json, text_start=r"""\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])"""),
    Format(
        "MATLAB file",
        ("MATLAB",),
        _in_child(read_mat),
        binary_start=rb"MATLAB \d\.\d MAT-file|" + _MATLAB_4,
        sheet_suffixes=(".mat",),
    ),
    Format("NumPy file", ("NumPy",), _in_child(read_npy), binary_start=rb"\x93NUMPY"),
    Format(
        "NumPy archive",
        (),
        _in_child(read_npz),
        zip_members=lambda names: bool(names) and all(name.endswith(".npy") for name in names),
        sheet_suffixes=(".npz",),
    ),
)
# Refused by name, before any row above is tried.
UNREAD = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"\{\\rtf": "a rich-text document",
    rb"\x89HDF": "an HDF5 file",
    rb"SQLite format 3": "an SQLite database",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded",
    rb"RD[XA][23]\n|X\n\0\0": "an R data file",
    rb"\xe2\x9b\xbe gt": "a graph-tool file",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive other than gzip, bzip2, xz, tar or zip",
    rb"version https://git-lfs": "a Git LFS pointer, not the file that it stands for",
    rb"(c[^\n]*\n)*p (edge|col|sp|max) \d": "a DIMACS file",
    rb"\s*(?i:nodedef>|\*node data)": "a GDF or VNA file",
}

TITLES = ("CSV", *(title for row in FORMATS for title in row.titles))
IN_WORDS = f"{', '.join(TITLES[:-1])} or {TITLES[-1]}"
SUFFIXES_WITH_SHEETS = tuple(suffix for row in FORMATS for suffix in row.sheet_suffixes)
_NETWORK_SUFFIXES = (".sif", *(suffix for row in FORMATS for suffix in row.network_suffixes))
LINK_NAMES = re.compile(rf"{LINK_WORDS}|({'|'.join(map(re.escape, _NETWORK_SUFFIXES))})$", re.I)


def binary_format(data: bytes) -> Format | None:
    """None for what may be text."""
    start = data[:1000]
    for signature, what in UNREAD.items():
        if re.match(signature, start, re.S):
            raise InputError(f"This is {what}. Save the network as {IN_WORDS}.")
    if is_zip(data):
        return zip_format(data)
    rows = (row for row in FORMATS if row.binary_start and re.match(row.binary_start, start, re.S))
    return next(rows, None)


def text_format(text: str) -> Format | None:
    """None for what may be a table."""
    start = text[:100_000]
    rows = (row for row in FORMATS if row.text_start and re.match(row.text_start, start, re.I))
    return next((row for row in rows if row.confirm(text)), None)


def zip_format(data: bytes) -> Format | None:
    """Some formats are zip files too. None for a plain archive."""
    with damage_reported(), zipfile.ZipFile(BytesIO(data)) as archive:
        names = archive.namelist()
        limits.check(len(names), limits.MOST_ARCHIVED_FILES, "files in its archive")
        for row in FORMATS:
            if row.zip_members and row.zip_members(names):
                limits.check_bytes(sum(member.file_size for member in archive.infolist()))
                return row
    if "[Content_Types].xml" in names:
        raise InputError("This is an Office document, not a network. Save a table as CSV.")
    return None
