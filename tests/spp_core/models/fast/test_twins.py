"""Each incremental kernel against a few dense lines."""

from dataclasses import replace
from itertools import pairwise, permutations

import numba
import numpy as np
import pytest
from scipy.special import logsumexp

from spp_core.models.acceptance import new_counters
from spp_core.models.fast.likelihood.events import by_node, draw_events
from spp_core.models.fast.likelihood.layout import layout_of, predicting
from spp_core.models.fast.likelihood.marginal import means_of
from spp_core.models.fast.likelihood.trials import with_trials
from spp_core.models.fast.node_moves.exposure import TILE, Exposure, add_exposure, read_exposure
from spp_core.models.fast.node_moves.offers import Offer, draw_tiles
from spp_core.models.fast.node_moves.scores import (
    Tally,
    add_charges,
    add_rewards,
    guises_of,
    mark_neighbourhood,
    runs_of,
    tally_events,
)
from spp_core.models.fast.patch_moves.gains import covered, segment_gains, total_gain
from spp_core.models.fast.patch_moves.grid import draw_grid
from spp_core.models.fast.patch_moves.mixes import shares_with_spares
from spp_core.models.fast.patch_moves.patches import lay, patch_at, patches_of, with_patches
from spp_core.models.fast.patch_moves.schedule import move_patches
from spp_core.models.fast.patch_moves.windows import Reach
from spp_core.models.fast.plan import SweepPlan
from spp_core.models.fast.prior.patch_prior import foldings, masses
from spp_core.models.fast.warmup.reordering import shortest_path
from spp_core.numerics.arrays import Pairs
from spp_core.numerics.draws import draw_interval
from spp_core.values.bursts import events_behind
from tests.exactness.definition import MASKED, sides
from tests.spp_core.models.fast.plain import SEPARATE, VARIANTS, Plain

CASES = VARIANTS | {"spp-dc, mirrored": ("undirected", SEPARATE)}


# Inner kernels cannot be called from Python, so the tests reach them through these.
@numba.njit
def offered_scores(
    rng, offer, tally, guises, runs, exposure, facing, neighbours, node, own, chance
):
    for guise in range(len(facing)):
        for segment in range(facing.shape[1]):
            add_exposure(exposure, runs, guise, segment, facing[guise, segment])
    tally_events(tally, guises, runs, neighbours, node)
    mark_neighbourhood(offer, tally, runs)
    count = draw_tiles(rng, offer, own, chance)
    bonus = offer.scores[: count * TILE].copy()
    add_rewards(offer, tally, runs, count)
    add_charges(offer, guises, exposure, node, count)
    return offer.tiles[:count], bonus, offer.scores[: count * TILE]


@numba.njit
def exposure_at(exposure, tiles, found):
    read_exposure(exposure, 0, tiles, found)


@numba.njit
def gains_of(grid, patches, index, by_segment):
    patch = patch_at(patches, index)
    lay(grid, patches, patch, -1)
    for axis in range(2):
        segment_gains(grid, axis, patch, 1, by_segment[axis, : grid.n_segments[axis] - 1])
    gain = total_gain(grid.by_cell, covered(grid, patch), patch.rate)
    lay(grid, patches, patch, 1)
    return gain


@numba.njit
def interval(rng, starts, ends, room):
    return draw_interval(rng, starts, ends, room)


class Scene:
    """A state with a few patches, data drawn from it, and one draw of the latent events."""

    def __init__(self, name, size=11, patches=(3, 12), **given):
        self.rng = rng = np.random.default_rng(1)
        self.plain = plain = Plain(*CASES[name], size=size, **given)
        self.variant, self.state = plain.variant, plain.draw_prior(rng)
        while not patches[0] <= self.state.n_patches <= patches[1]:
            self.state = plain.draw_prior(rng)
        self.matrix = plain.simulate(self.state, rng)
        self.sampler, self.layout = plain.sampler(self.matrix), layout_of(self.state, self.variant)
        state, seen = self.state, self.sampler.seen
        means = means_of(self.layout, state.reciprocity, seen)
        self.take(draw_events(rng, means, seen, self.variant, state.burst)[0])
        # Two orders impute the diagonal, so that it counts like any other pair.
        self.pairs = plain.pairs if self.variant.shared else np.ones(plain.shape, bool)

    def take(self, events):
        self.events, shape = events, self.plain.shape
        self.neighbours = by_node(events, shape, self.variant.folded)
        counts = np.zeros((1 + self.plain.n_types + self.variant.tanh, *shape))
        np.add.at(counts, (events.channels, events.rows, events.columns), events.counts)
        if self.variant.folded:
            counts = np.triu(counts + counts.mT)
        self.counts, self.trials = (counts[:1], counts[1]) if self.variant.tanh else (counts, 0)

    def intensities(self, state):
        return np.array([self.plain.x(state, channel) for channel in range(len(self.counts))])

    def terms(self, x, exposure, tanh):
        """Each pair's reward and charge, given the events."""
        reward, charge = np.log(x), x[0]
        if tanh:
            chance = np.tanh(x / 2)
            reward, charge = np.log(chance / (1 - chance)), -np.log(1 - chance[0])
        return (self.counts * reward).sum(axis=0) * self.pairs, exposure * charge * self.pairs

    def complete_likelihood(self, state):
        exposure = np.outer(*state.activities) + self.trials
        terms = self.terms(self.intensities(state), exposure, tanh=False)
        return (terms[0] - terms[1]).sum()

    def on_grid(self):
        rng, state = self.rng, self.state
        if self.variant.tanh:
            self.take(with_trials(rng, state, self.events, self.variant))
        shares = shares_with_spares(rng, state, 1.0, False, 200)
        grid, sides = draw_grid(rng, state, self.layout, self.neighbours, self.variant, 4, shares)
        prior, kinds = self.sampler.prior_and_kinds(rng, state)
        return grid, patches_of(state, grid, sides, kinds, 200), prior


@pytest.fixture(params=CASES)
def scene(request):
    return Scene(request.param)


def test_the_likelihood(scene):
    expected = scene.plain.log_likelihood(scene.state, scene.matrix)
    assert scene.sampler.log_likelihood(scene.state) == pytest.approx(expected)


def test_scores_and_values(scene):
    plain, state = scene.plain, scene.state
    means = plain.means(state)
    expected = np.tanh(means / 2) if scene.variant.tanh else 1 - np.exp(-means)
    if scene.variant.reciprocal:
        reverse = scene.matrix.T
        joint = (plain.dyad_chances(state) * np.array([reverse <= 0, reverse != 0])).sum(axis=1)
        expected = joint[1] / joint.sum(axis=0)
    if scene.variant.doubled:
        expected = (expected + expected.T) / 2
    pairs = Pairs.of(*np.nonzero(plain.pairs))
    assert scene.sampler.score(state, pairs) == pytest.approx(expected[pairs])
    if plain.settings.values != "binary":
        opinion = scene.sampler.opinion(state, pairs)
        assert opinion.events == pytest.approx(means[pairs])
        if plain.n_types:
            chances = plain.type_chances(state).transpose(1, 2, 0)
            assert opinion.mixes == pytest.approx(chances[pairs])


def test_a_few_pairs_need_only_the_patches_near_them(scene, monkeypatch):
    model, state = scene.sampler, scene.state
    pairs = Pairs.of(*np.nonzero(scene.plain.pairs))
    reads = model.score, lambda *asked: model.opinion(*asked).mixes
    whole = [read(state, pairs) for read in reads]
    monkeypatch.setattr("spp_core.models.fast.likelihood.layout.PATCHES_A_PAIR", 0)
    singles = [pairs.take(slice(at, at + 1)) for at in range(pairs.size)]
    assert min(len(predicting(state, model.variant, p).sides) for p in singles) < state.n_patches
    for read, expected in zip(reads, whole, strict=True):
        assert np.concatenate([read(state, one) for one in singles]) == pytest.approx(expected)


def test_events_agree_with_what_was_observed(scene):
    counts, seen = scene.counts.sum(axis=0), scene.plain.pairs & (scene.matrix != MASKED)
    assert not counts[seen & (scene.matrix == 0)].any()
    explained = counts + counts.T if scene.variant.reciprocal else counts
    assert explained[seen & (scene.matrix > 0)].all()


@pytest.mark.parametrize(("count", "mean"), [(1, 0.5), (7, 0.01), (40, 3), (10**5, 12)])
def test_the_events_behind_a_count(count, mean):
    burst, size = np.array(4.0), 20_000
    events = events_behind(
        np.random.default_rng(0), np.full(size, count), np.full(size, mean), burst
    )
    chances = 1 / (1 + np.arange(count) * np.log1p(burst) / mean)
    assert events.mean() == pytest.approx(chances.sum(), rel=0.01)
    assert events.var() == pytest.approx(chances @ (1 - chances), rel=0.15)


def offer_to(scene, moving, node, chance):
    variant, layout = scene.variant, scene.layout
    axes, played = [layout.rows, layout.columns], moving[:1] if variant.folded else moving
    alpha, own = scene.state.alpha, axes[moving[0]]
    guises = guises_of(axes, played, scene.neighbours, alpha, variant)
    runs, exposure = runs_of(layout, played, variant), Exposure.empty(len(played), own.n_segments)
    facing = np.array([axes[1 - axis].segment_activity() for axis in played])
    if variant.shared:
        facing[:, own.segment[node]] -= [axes[1 - axis].activity[node] for axis in played]
    offer, tally, segment = Offer.empty(exposure), Tally.empty(runs), int(own.segment[node])
    arguments = (
        offer,
        tally,
        guises,
        runs,
        exposure,
        facing,
        scene.neighbours,
        node,
        segment,
        chance,
    )
    tiles, bonus, scores = offered_scores(scene.rng, *arguments)
    assert not any(
        scratch.any() for scratch in (offer.near, offer.drawn, offer.changes, tally.counts)
    )
    segments = (tiles[:, None] * TILE + np.arange(TILE)).ravel()
    real = segments < own.n_segments
    return segments[real], bonus[real], (scores - bonus)[real]


def assert_scores(scene, node, chance):
    for moving in [[0, 1]] if scene.variant.shared else [[0], [1]]:
        segments, _, scores = offer_to(scene, moving, node, chance)
        expected = np.array([_node_score(scene, moving, node, to) for to in segments])
        assert scores - scores[0] == pytest.approx(expected - expected[0], abs=1e-4)


def test_node_scores(scene):
    assert_scores(scene, 2, chance=0.999)


def test_a_far_tile_is_offered_by_its_chance_and_weighed_by_the_inverse():
    scene = Scene("spp-dc, folded", size=90, patches=(22, 99), sparse=True)
    rows = scene.layout.rows
    node = int(np.flatnonzero(np.diff(scene.neighbours.offsets) == 1)[0])
    assert_scores(scene, node, chance=0.3)
    weights, own = np.zeros(rows.n_segments), rows.segment[node] // TILE
    for _ in range(1500):
        segments, bonus, _ = offer_to(scene, [0, 1], node, 0.3)
        assert own in segments // TILE
        weights[segments] += np.exp(bonus) / 1500
    others = weights[np.arange(rows.n_segments) // TILE != own]
    assert others == pytest.approx(1, abs=0.15)
    assert others.std() > 1e-3, "some tiles must be far"


def test_exposure_is_read_across_bundles():
    rng, exposure = np.random.default_rng(0), Exposure.empty(1, 4096)
    exposure.by_segment[:] = rng.random(4096)
    exposure.by_tile[:] = exposure.by_segment.reshape(-1, TILE).sum(axis=1)
    exposure.by_bundle[:] = exposure.by_segment.reshape(8, -1).sum(axis=1)
    tiles, found = np.array([3, 4, 63, 64, 70, 300, 511]), np.empty(7 * TILE)
    exposure_at(exposure, tiles, found)
    assert found == pytest.approx(exposure.by_segment.cumsum().reshape(-1, TILE)[tiles].ravel())


def _node_score(scene, moving, node, segment):
    segments = [scene.layout.rows.segment.copy(), scene.layout.columns.segment.copy()]
    activities = [activity.copy() for activity in scene.state.activities]
    for axis in moving:
        segments[axis][node], activities[axis][node] = segment, 1
    # Any node of a segment shows that segment's intensities.
    first = [
        order[axis.cuts[:-1]][segment]
        for order, axis, segment in zip(
            (scene.state.row_order, scene.state.column_order),
            scene.layout.axes,
            segments,
            strict=False,
        )
    ]
    x = scene.intensities(scene.state)[:, first[0]][:, :, first[1]]
    exposure = np.outer(*activities)
    terms = np.array([scene.counts.sum(axis=0), *scene.terms(x, exposure, scene.variant.tanh)])
    by_guise = [terms.take(node, axis=1 + axis).sum(axis=1) for axis in moving]
    if scene.variant.folded:
        by_guise, moving = [sum(by_guise)], [0]
    if not scene.variant.corrected:
        return sum(reward - charge for _, reward, charge in by_guise)
    alpha = scene.state.alpha[moving]
    count, reward, charge = np.transpose(by_guise)
    return (reward - (alpha + count) * np.log(alpha + charge)).sum()


def test_the_gains_of_a_patch_and_of_each_of_its_segments(scene):
    grid, patches, _ = scene.on_grid()
    state, by_segment = with_patches(scene.state, patches, grid), np.empty(grid.cuts.shape)
    for index in range(state.n_patches):

        def likelihood_with(box, index=index):
            boxes = state.boxes.copy()
            boxes[index] = box
            return scene.complete_likelihood(replace(state, boxes=boxes))

        gain, without = gains_of(grid, patches, index, by_segment), likelihood_with(0)
        assert gain == pytest.approx(likelihood_with(state.boxes[index]) - without, abs=1e-8)
        for axis, size in enumerate(grid.n_segments):
            boxes = np.tile(state.boxes[index], (size - 1, 1))
            boxes[:, 2 * axis : 2 * axis + 2] = list(pairwise(grid.cuts[axis, 1 : size + 1]))
            expected = [likelihood_with(box) - without for box in boxes]
            assert by_segment[axis, : size - 1] == pytest.approx(expected, abs=1e-8)


def test_the_grid_keeps_count_through_every_patch_move(scene):
    grid, patches, prior = scene.on_grid()
    plan = SweepPlan(reach=Reach(5, 0), additions=10, mergers=3, births=50, short_births=20)
    move_patches(scene.rng, grid, patches, prior, scene.plain.hyper, 0.3, plan, new_counters())
    state, cells = with_patches(scene.state, patches, grid), grid.cells
    x = scene.intensities(state)[:, state.row_order][:, :, state.column_order]
    for axis, size in enumerate(grid.n_segments):
        own = np.repeat(grid.cuts[axis], np.diff(cells.offsets[axis], append=cells.x.shape[1]))
        other = grid.cuts[1 - axis, cells.other[axis]]
        assert cells.x[axis] == pytest.approx((x, x.mT)[axis][cells.channel[axis], own, other])
        ends = state.boxes if scene.variant.shared else state.boxes[:, 2 * axis : 2 * axis + 2]
        users = [np.count_nonzero(ends == cut) for cut in grid.cuts[axis, : size + 1]]
        assert list(grid.users[0 if scene.variant.shared else axis, : size + 1]) == users
    assert patches.mass[0] == pytest.approx(masses(state).sum())
    assert patches.mass[0] <= prior.budget


@pytest.mark.parametrize("scale", [1, 1000])
def test_intervals_are_drawn_by_their_weights(scale):
    rng = np.random.default_rng(0)
    starts, ends = scale * rng.standard_normal((2, 5))
    weights = np.where(np.triu(np.ones((5, 5))), starts[:, None] + ends, -np.inf)
    draws = np.array([interval(rng, starts, ends, np.empty((4, 5))) for _ in range(5000)])
    shares = np.histogram2d(draws[:, 0], draws[:, 1], [range(6)] * 2)[0] / len(draws)
    assert draws[0, 2] == pytest.approx(logsumexp(weights))
    assert shares == pytest.approx(np.exp(weights - logsumexp(weights)), abs=0.02)


def test_folding_keeps_the_probability_of_every_box():
    intervals, chances = sides(5, 0.6)
    chance, folded = dict(zip(map(tuple, intervals.tolist()), chances, strict=True)), {}
    for one, other in np.ndindex(len(intervals), len(intervals)):
        box = tuple(map(tuple, np.sort(intervals[[one, other]], axis=0).tolist()))
        folded[box] = folded.get(box, 0) + chances[one] * chances[other]
    for (rows, columns), total in folded.items():
        assert total == pytest.approx(chance[rows] * chance[columns] * foldings(rows, columns))


def test_the_shortest_path_through_points_on_a_line():
    for places in permutations(range(1, 6)):
        points = np.array([*places, 0.0])
        path = shortest_path(np.sqrt(abs(points[:, None] - points)))
        assert list(points[path]) in ([1, 2, 3, 4, 5], [5, 4, 3, 2, 1])
