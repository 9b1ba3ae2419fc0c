"""Rerun the benchmarks, and write their tables into docs/benchmarks.md."""

import argparse
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from benchmarks import tables


class Part(NamedTuple):
    minutes: int
    """Roughly, on 2 quiet cores."""
    tables: tuple[str, ...]
    """As the page's markers name them, in the order that `measure` gives them."""


# Each is the module of that name, with a function `measure(data: Path) -> list[Table]`.
PARTS = {
    "accuracy": Part(15, ("accuracy", "calibration")),
    "missing_links": Part(4, ("seal", "corpus")),
    "suggestions": Part(17, ("suggestions", "shortlists")),
    "communities": Part(4, ("communities", "steadiness")),
    "roles": Part(5, ("roles",)),
    "attribute_groups": Part(2, ("attribute_groups",)),
    "attribute_links": Part(5, ("citations", "newcomers", "attribute_time")),
    "values": Part(2, ("values",)),
    "weights": Part(1, ("weights", "counted_groups")),
    "layers": Part(4, ("layers", "crossing", "sweeps")),
    "growing": Part(3, ("updates", "forecasts")),
    "paper": Part(4, ("baselines", "blocks", "samplers")),
    "speed": Part(7, ("speed",)),
    "effort": Part(9, ("effort",)),
    "scale": Part(8, ("dblp", "planted")),
    "reading": Part(3, ("reading",)),
    "startup": Part(1, ("startup",)),
    "first_patches": Part(2, ("first_patches",)),
    "million": Part(4, ("million",)),
    "explorer": Part(4, ("explorer",)),
}


def run(name: str, data: Path, page: Path) -> str | None:
    """Why the part left its tables alone, if it did."""
    try:
        measured = import_module(f"benchmarks.{name}").measure(data)
        tables.write(dict(zip(PARTS[name].tables, measured, strict=True)), page)
    except (FileNotFoundError, ModuleNotFoundError) as missing:
        return str(missing)
    except Exception as error:
        traceback.print_exc()
        return repr(error)
    return None


def main(arguments: list[str] | None = None, page: Path = tables.PAGE) -> int:
    listed = [f"  {name:<16}{part.minutes:>3}" for name, part in PARTS.items()]
    listed.append(f"  {'in all':<16}{sum(part.minutes for part in PARTS.values()):>3}")
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="\n".join(["parts, and their rough minutes on 2 quiet cores:", *listed]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("data", metavar="DATA", type=Path, nargs="?", help="the networks' folder")
    parser.add_argument("parts", metavar="PART", nargs="*", help="all of them, if none is named")
    given = parser.parse_args(arguments)
    if given.data is None:
        parser.print_help()
        return 0
    if not given.data.is_dir():
        parser.error(f"{given.data} is not a folder")
    if unknown := [name for name in given.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")

    failures = {}
    for name in given.parts or PARTS:
        print(f"\n{name}: about {PARTS[name].minutes} min", flush=True)
        began = time.monotonic()
        if reason := run(name, given.data.resolve(), page):
            failures[name] = reason
        print(f"\n{name}: {reason or f'written after {(time.monotonic() - began) / 60:.1f} min'}")
    for name, reason in failures.items():
        print(f"The tables of {name} were left alone: {reason}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
