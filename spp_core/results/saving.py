"""A fit as arrays. It holds its own split, so it opens whole even if splitting changes."""

from typing import Any

from spp_core.numerics.arrays import Arrays
from spp_core.reading import network_from_arrays, network_to_arrays
from spp_core.results.earlier import Earlier
from spp_core.results.outcome import GivenName, Outcome, predictor
from spp_core.settings import Settings
from spp_core.storage import stored


def fit_to_arrays(fit: Outcome) -> Arrays:
    facts = {
        "settings": fit.settings.model_dump(),
        "seconds": fit.seconds,
        "running": fit.running,
        "title": fit.title,
        "chains": len(fit.chains),
        "given_names": fit.given_names,
    }
    arrays = {"facts": stored.json_to_array(facts), "curve": fit.curve}
    arrays |= stored.nested("network", network_to_arrays(fit.network))
    arrays |= stored.nested("data", stored.data_to_arrays(fit.data))
    for number, chain in enumerate(fit.chains):
        arrays |= stored.nested(f"chain{number}", stored.chain_to_arrays(chain))
    for number, chain in enumerate(fit.final_chains):
        arrays |= stored.nested(f"final{number}", stored.chain_to_arrays(chain))
    arrays |= stored.nested("earlier", fit.earlier.to_arrays() if fit.earlier else {})
    return arrays | stored.nested("join", predictor(fit).to_arrays())


def fields_from_arrays(arrays: Arrays) -> dict[str, Any]:
    facts = stored.json_from_array(arrays["facts"])
    chains = [stored.part(f"chain{number}", arrays) for number in range(facts["chains"])]
    finals = [stored.part(f"final{number}", arrays) for number in range(facts["chains"])]
    return facts | {
        "network": network_from_arrays(stored.part("network", arrays)),
        "settings": Settings(**facts["settings"]),
        "data": stored.data_from_arrays(stored.part("data", arrays)),
        "chains": [stored.chain_from_arrays(chain) for chain in chains],
        "final_chains": [stored.chain_from_arrays(chain) for chain in finals if chain],
        "stored_join": stored.part("join", arrays),
        "earlier": Earlier.from_arrays(stored.part("earlier", arrays)),
        "curve": arrays["curve"],
        "given_names": GivenName.all_of(facts["given_names"]),
    }
