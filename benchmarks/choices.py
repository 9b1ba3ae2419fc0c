"""What each default is worth in AUC, and what a readable number of patches costs."""

from typing import Any

import spp_core as spp
from benchmarks.networks import SMALL_NETWORKS, arguments, load, print_header, print_row
from spp_core.results.fit import Fit

CHOICES: dict[str, dict[str, Any]] = {
    "Defaults": {},
    "Two orders": {"order": "separate"},
    "No reciprocity": {"reciprocity": False},
    "15 patches": {"patches": 15},
}


def main() -> None:
    parser = arguments(__doc__, SMALL_NETWORKS)
    parser.add_argument("--chains", type=int, default=2)
    given = parser.parse_args()
    print_header("Network", *CHOICES)
    for name in given.networks:
        network = load(given.folder, name)
        fits: list[Fit | None] = []
        for choice in CHOICES.values():
            default = fits[0] if fits else None
            if default and all(getattr(default.settings, key) == choice[key] for key in choice):
                fits.append(None)
            else:
                fits.append(spp.fit(network, seed=1, chains=given.chains, progress=False, **choice))
        print_row(name, *(f"{fit.auc:.4f} ({fit.n_patches})" if fit else "" for fit in fits))


if __name__ == "__main__":
    main()
