"""Predictions for a network of layers: of `cells`, and of the pairs of one layer."""

from dataclasses import dataclass, replace

import numpy as np

from spp_core.data.cells import Stack, as_cells, in_every_layer, layer_of, of_cells, side_by_side
from spp_core.data.masked import Data
from spp_core.data.walks import distinct
from spp_core.links.candidates import nominees_of
from spp_core.links.densest import top
from spp_core.links.evidence import across, learning
from spp_core.links.evidence.perceptron import Perceptron
from spp_core.links.predictor import Predictor
from spp_core.links.probabilities import mean_score, scouts
from spp_core.numerics.arrays import Array, Pairs, joined
from spp_core.numerics.threads import one_thread
from spp_core.posterior.chains import Final, Posterior, Scored
from spp_core.posterior.channels import chain_through
from spp_core.posterior.memo import once

_NOMINEES_PER_WANTED = 30
_CELLS_AT_ONCE, _MOST_CELLS = 1_000_000, 10_000_000


class CellPredictor(Predictor):
    """Its pairs are cells. It is the one that is tested, and stored."""

    def of_pairs(self, pairs: Pairs, layers: Array | int, join: bool = True) -> Array:
        data = self.final.data
        cells = as_cells(data.as_stored(pairs), layers, data.shape[1])
        chances, proper = np.zeros(pairs.size), ~data.on_diagonal(pairs)
        chances[proper] = self.predict(cells.take(proper), join)
        return chances

    def likeliest(self, count: int, join: bool = True) -> tuple[Pairs, Array]:
        """Among the likeliest new pairs, and those that are linked in some layer or one way."""
        final, data, nominees = self.final, self.final.data, _NOMINEES_PER_WANTED * count
        known = data.whole
        pairs = [nominees_of(Predictor(self.scored, final), count, join), known.links]
        pairs += [known.links.mirrored()] * (data.kind == "directed")
        codes = distinct(data.codes_of(joined(*pairs)))[0]
        every = Pairs.from_codes(codes, data.shape[1])
        if every.size * data.n_types > _MOST_CELLS:
            every = every.take(
                top(mean_score(final, scouts(final), every), _MOST_CELLS // data.n_types)
            )
        best, step = Pairs.of(), _CELLS_AT_ONCE // data.n_types
        for start in range(0, every.size, step):
            cells = in_every_layer(
                every.take(slice(start, start + step)), data.n_types, data.shape[1]
            )
            best = joined(best, cells.take(known.tested.values_of(cells) == 0))
            best = best.take(top(mean_score(final, scouts(final), best), nominees))
        chances = self.predict(best, join)
        return best.take(top(chances, count)), chances[top(chances, count)]

    def traits(self) -> None:
        """Attributes speak for a pair, and not for one of its layers."""

    def list_scores(self) -> None:
        """Each node's list is of one layer or of any, and neither is what was hidden."""

    def _split(self, posterior: Posterior) -> Data:
        return posterior.data.tested

    def _learn(self, data: Data) -> Perceptron:
        return _learned_net(data, self.scored.settings.seed)

    def _local(self, posterior: Posterior, pairs: Pairs) -> Array:
        data = posterior.data
        copies = Stack(data.shape, data.n_types).copies(*of_cells(pairs, data.shape[1]))
        return learning.log_odds(self.net(data).__call__, _evidence(posterior), copies)


@dataclass(frozen=True, eq=False, kw_only=True)
class LayerPredictor(Predictor):
    """Its chains and links are those of one layer, so that any list can be made for it."""

    cells: CellPredictor
    layer: int

    @staticmethod
    def of(cells: CellPredictor, layer: int) -> "LayerPredictor":
        final = cells.final
        data, places = layer_of(final.data, layer)
        own = np.eye(final.data.n_types)[layer]
        chains = [
            replace(chain_through(chain, own), scores=chain.scores[places[: len(chain.scores)]])
            for chain in final.chains
        ]
        settings = final.settings.model_copy(update={"values": "binary", "model": "spp-dc"})
        alone = Posterior(data, settings, chains, final.running)
        return LayerPredictor(Scored(alone), Final(alone), cells=cells, layer=layer)

    def predict(self, pairs: Pairs, join: bool = True) -> Array:
        return self.cells.of_pairs(pairs, self.layer, join)

    def precision_at(self, depths: Array, join: bool = True) -> list[float | None]:
        """It was measured for all layers together."""
        return [None] * len(depths)


@once
def _learned_net(data: Data, seed: int) -> Perceptron:
    with one_thread():
        return across.learn(data, seed)


@once
def _evidence(posterior: Posterior) -> across.LayerEvidence:
    data, stack = side_by_side(posterior.data)
    masked = data.masked.codes(data.shape[1])
    return across.LayerEvidence(stack, data.kind, data.shape, data.links, masked)
