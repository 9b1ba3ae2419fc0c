"""Plot held-out AUC against time: the fast sampler and the paper's, one chain each on one core."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

from benchmarks.networks import arguments, load, print_header, print_row
from spp_core.data.network import Network
from spp_core.models.chain import Chain, advance
from spp_core.numerics.arrays import Array
from spp_core.running.run import ENDLESS, Run
from spp_core.settings import Settings

PAPER, SAME_MODEL, DEFAULT = "paper's sampler", "fast, the paper's model", "fast, defaults"
SAMPLERS = {
    PAPER: (Settings(sampler="paper"), "#e8762c"),
    SAME_MODEL: (Settings(model="spp", order="separate"), "#1fa187"),
    DEFAULT: (Settings(), "#3b7dd8"),
}
FAST_SHARE = 1 / 4


def curve(network: Network, settings: Settings, seconds: float) -> Array:
    """The rows of one chain's trace that have an AUC. Its time includes the warm start."""
    run = Run.of(network, settings.model_copy(update={"seconds": seconds}))
    rehearsal = 2 if settings.sampler == "paper" else 1 + (run.settings.warmup or 0)
    advance(run.data, run.settings, Chain(1), rehearsal)  # compiles or loads every kernel
    trace = advance(run.data, run.settings, Chain(0), ENDLESS, seconds).trace
    return np.asarray(trace[~np.isnan(trace["auc"])])


def speed_up(fast: Array, paper: Array) -> str:
    """How many times sooner the fast sampler reaches the best AUC of the paper's."""
    best = paper[paper["auc"].argmax()]
    reached = fast["seconds"][fast["auc"] >= best["auc"]]
    return f"{best['seconds'] / reached[0]:.0f} ×" if len(reached) else "never"


def plot(curves: dict[str, dict[str, Array]], path: Path) -> None:
    figure = Figure(figsize=(max(3.6 * len(curves), 6.5), 3.5), layout="constrained")
    panels = figure.subplots(1, len(curves), squeeze=False)[0]
    for axes, (name, traces) in zip(panels, curves.items(), strict=True):
        for label, trace in traces.items():
            axes.plot(trace["seconds"], trace["auc"], color=SAMPLERS[label][1], label=label, lw=2)
        axes.set(title=name, xlabel="seconds", xscale="log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("held-out AUC")
    legend = panels[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=len(SAMPLERS), frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = arguments(__doc__, ["facebook", "twitter", "digg_authors250"])
    parser.add_argument("--seconds", type=float, default=32, help="for the paper's sampler")
    parser.add_argument("--out", type=Path, default=Path("docs/images/samplers.png"))
    options = parser.parse_args()
    print_header("Network", *SAMPLERS, "sooner, same model", "sooner, defaults")
    curves = {}
    for name in options.networks:
        network = load(options.folder, name)
        curves[name] = traces = {
            label: curve(network, settings, options.seconds * (1 if label == PAPER else FAST_SHARE))
            for label, (settings, _) in SAMPLERS.items()
        }
        ends = (
            f"{trace[-1]['auc']:.3f} in {trace[-1]['seconds']:.0f} s" for trace in traces.values()
        )
        print_row(
            name, *ends, *(speed_up(traces[at], traces[PAPER]) for at in (SAME_MODEL, DEFAULT))
        )
    plot(curves, options.out)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
