"""The one statistical harness: does a move leave its target distribution as it is?

    assert_exact(joint_test(draw_prior, simulate, move, statistics))
    assert_rejected(joint_test(draw_prior, simulate, broken_move, statistics))

Standard errors come from independent chains, so no autocorrelation can cause a false alarm.
"""

import os

import numpy as np

# For a deeper check than the suite has time for: SPP_EFFORT=10 pytest -k exact
EFFORT = int(os.environ.get("SPP_EFFORT", "1"))

# An exact move passes 100 z-scores with a chance above 99.8%. The gap up to a control's
# threshold makes sure that the test had power to spare.
EXACT_BELOW = 4.5
REJECTED_ABOVE = 5.5


def joint_test(draw_prior, simulate, step, statistics, *, chains=200, steps=10, seed=0):
    """Geweke's joint-distribution test. Returns z-scores by name.

    draw_prior(rng) -> state
    simulate(state, rng) -> data (None tests the move against the prior alone)
    step(state, data, rng) -> state (it may change the state in place)
    statistics(state, data) -> {name: number}; the log-likelihood is a telling one

    Each chain starts from an exact draw of state and data, and alternates the step with fresh
    data. Under an exact step, every visit is an exact draw too. Visits are compared with their
    chain's start (`drift`: best for a step that changes little) and with independent draws
    (`level`: best for one that mixes fast), by the mean and the spread of their ranks, so heavy
    tails do no harm. The cost is `chains * steps` steps, and as many draws from the prior.
    """
    rng = np.random.default_rng(seed)

    def draw():
        state = draw_prior(rng)
        return statistics(state, simulate(state, rng))

    reference = [draw() for _ in range(chains * steps)]
    names, visits, moved = list(reference[0]), [], False
    for _ in range(chains):
        state = draw_prior(rng)
        for number in range(steps):
            data = simulate(state, rng)
            before = statistics(state, data) if number == 0 or not moved else None
            if number == 0:
                visits.append(before)
            state = step(state, data, rng)
            visits.append(statistics(state, data))
            moved = moved or visits[-1] != before
    assert moved, "the step changed no statistic, so the test could not fail"

    scores = {}
    for name in names:
        exact = np.array([row[name] for row in reference], dtype=float)
        seen = np.array([row[name] for row in visits], dtype=float).reshape(chains, -1)
        assert not (np.isnan(exact).any() or np.isnan(seen).any()), f"{name} is NaN"
        exact, seen = _centred_ranks(exact, exact), _centred_ranks(seen, exact)
        for moment, power in (("mean", 1), ("spread", 2)):
            start, later = seen[:, 0] ** power, (seen[:, 1:] ** power).mean(axis=1)
            scores[f"{name}: drift of {moment}"] = _z((later - start).mean(), later - start)
            gap = later.mean() - (exact**power).mean()
            scores[f"{name}: level of {moment}"] = _z(gap, later, exact**power)
    return scores


def long_run_test(start, step, statistics, expected, *, chains=40, steps=100, warmup=20, seed=0):
    """Long-run means against the `expected` ones, {name: number}. Returns z-scores by name.

    start(rng) -> state; step(state, rng) -> state; statistics(state) -> {name: number}

    An expected value that is itself an estimate is given as an array of independent estimates.
    """
    rng = np.random.default_rng(seed)
    means = np.zeros((chains, len(expected)))
    for chain in range(chains):
        state = start(rng)
        for number in range(warmup + steps):
            state = step(state, rng)
            if number >= warmup:
                values = statistics(state)
                means[chain] += [values[name] / steps for name in expected]
    assert not np.isnan(means).any(), "a statistic is NaN"
    return {
        name: _z(column.mean() - np.mean(value), column, np.atleast_1d(value))
        for (name, value), column in zip(expected.items(), means.T, strict=True)
    }


def assert_exact(scores):
    assert max(map(abs, scores.values())) < EXACT_BELOW, f"not exact: {worst(scores)}"


def assert_rejected(scores):
    assert max(map(abs, scores.values())) > REJECTED_ABOVE, f"not rejected: {worst(scores)}"


def worst(scores, count=4):
    names = sorted(scores, key=lambda name: -abs(scores[name]))[:count]
    return ", ".join(f"{name} z={scores[name]:.1f}" for name in names)


def _centred_ranks(values, reference):
    """From -1/2 to 1/2, by the reference's distribution; ties count half."""
    ranked = np.sort(reference)
    below = np.searchsorted(ranked, values, "left") + np.searchsorted(ranked, values, "right")
    return below / (2 * len(ranked)) - 0.5


def _z(gap, *samples):
    """The gap over the standard error of the samples' means. Rounding alone is no gap."""
    variance = sum(sample.var(ddof=1) / len(sample) for sample in samples if len(sample) > 1)
    return float(gap / np.sqrt(variance + 1e-18))
