"""The time that the explorer's views take, and how many of the exact top predictions are found."""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

import spp_core as spp
from benchmarks.networks import arguments, load, print_header, print_row
from spp_core.numerics.arrays import Pairs
from spp_core.results.fit import Fit
from spp_core.results.overview import Layer
from spp_core.results.pictures import raster
from spp_core.results.pictures.window import Arrangement, Window, cell
from spp_core.results.prediction.candidates import is_open, likeliest_pairs
from spp_core.results.prediction.join import predict
from spp_core.results.prediction.predictions import PREDICTIONS

PIXELS = 800
MOST_PAIRS_CHECKED = 2_000_000


def milliseconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median, in processor time."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(1000 * (time.process_time() - began))
    return statistics.median(times)


def window(fit: Fit, layer: Layer, zoom: int) -> bytes:
    height, width = fit.data.shape
    shown = Window(row_end=max(height // zoom, 1), column_end=max(width // zoom, 1))
    return raster.png(raster.draw_window(fit, shown, (PIXELS, PIXELS), layer))


def timings(fit: Fit) -> dict[str, float]:
    window(fit, "probability", 100)  # loads the kernels
    return {
        "Window: all links": milliseconds(lambda: window(fit, "links", 1), 5),
        "Window: links, zoomed 10 times": milliseconds(lambda: window(fit, "links", 10), 5),
        "Window: probabilities": milliseconds(lambda: window(fit, "probability", 1), 5),
        "Window: held-out pairs": milliseconds(lambda: window(fit, "held-out", 1), 5),
        "Patches, while running": milliseconds(lambda: replace(fit, running=True).patches(), 3),
        "Communities, when done": milliseconds(fit.communities),
        "Hover": milliseconds(lambda: cell(fit, 1, 2, Arrangement()), 5),
        "Top predictions": milliseconds(lambda: fit.missing_links(1)),
    }


def recall(fit: Fit) -> str:
    cells = fit.data.shape[0] * fit.data.shape[1]
    if cells > MOST_PAIRS_CHECKED:
        return "not checked"
    every = Pairs.from_codes(np.arange(cells), fit.data.shape[1])
    if fit.data.kind == "undirected":
        every = every.take(every.rows < every.columns)
    least = np.sort(predict(fit, every.take(is_open(fit.final, every))))[-PREDICTIONS:][0]
    return f"{(likeliest_pairs(fit, PREDICTIONS)[1] >= least).mean():.1%}"


def fitted(folder: Path, name: str, keep: Path | None, sweeps: int | None) -> Fit:
    saved = keep and keep / f"{name}.npz"
    fit: Fit = (
        spp.load(saved) if saved and saved.exists() else spp.fit(load(folder, name), sweeps=sweeps)
    )
    if saved and not saved.exists():
        saved.parent.mkdir(parents=True, exist_ok=True)
        fit.save(saved)
    return fit


def main() -> None:
    parser = arguments(__doc__, ["email_eu_core", "slashdot"])
    parser.add_argument("--sweeps", type=int, help="shorten the fits")
    parser.add_argument("--keep", type=Path, help="a folder of NAME.npz fits, used again")
    given = parser.parse_args()
    fits = [fitted(given.folder, name, given.keep, given.sweeps) for name in given.networks]
    measured = [timings(fit) for fit in fits]
    print_header("View", *given.networks, "Last / first")
    for view in measured[0]:
        times = [found[view] for found in measured]
        print_row(view, *(f"{ms:,.0f} ms" for ms in times), f"{times[-1] / times[0]:.1f}")
    print_row("Exact top predictions found", *map(recall, fits), "")


if __name__ == "__main__":
    main()
