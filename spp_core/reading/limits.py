"""The largest input that is read. Each limit is checked before the memory is spent."""

from spp_core.errors import InputError

MOST_BYTES = 500_000_000
MOST_NODES = 1_000_000
MOST_LINKS = 20_000_000
MOST_CELLS = 250_000_000
MOST_SHEET_CELLS = 30_000_000
MOST_PARSER_MEMORY = 6_000_000_000
MOST_ARCHIVED_FILES = 10_000
MOST_ATTRIBUTES = 100
MOST_FEATURES = 1_000_000
MOST_FEATURE_VALUES = 30_000_000
LONGEST_NAME = 1_000
LONGEST_LINE = 20_000_000
DEEPEST_NESTING = 50
DEEPEST_PACKING = 3


def check(count: int, most: int, things: str) -> None:
    if count > most:
        cause = f"The input has at least {count:,} {things}, and the limit is {most:,}."
        raise InputError(f"{cause} Cut it down first.")


def check_bytes(count: int) -> None:
    if count > MOST_BYTES:
        raise InputError(f"The file is too large: the limit is {MOST_BYTES / 1e6:g} MB, unpacked.")


def check_nodes(count: int) -> None:
    check(count, MOST_NODES, "nodes")


def check_features(count: int, values: int) -> None:
    check(count, MOST_FEATURES, "different features")
    check(values, MOST_FEATURE_VALUES, "values of features")


def check_links(count: int) -> None:
    check(count, MOST_LINKS, "links")
