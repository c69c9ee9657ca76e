"""Readings rounded to whole millimetres must not fail the tests for their ties alone."""

import numpy as np
import pytest

from xlrel.analysis.fitting.distributions import fit_distributions

DRAWS = {
    "normal": lambda rng: rng.normal(45, 4, 300),
    "lognormal": lambda rng: rng.lognormal(2.5, 0.35, 300),
    "weibull": lambda rng: 15 * rng.weibull(3, 300),
}


def goodness(readings, distribution):
    return next(fit for fit in fit_distributions(readings) if fit.distribution == distribution).goodness


@pytest.mark.parametrize("distribution", DRAWS)
def test_the_true_distribution_passes(distribution):
    samples = [np.rint(DRAWS[distribution](np.random.default_rng(seed))) for seed in range(6)]
    p_values = [goodness(np.maximum(sample, 1), distribution).kolmogorov_smirnov_p for sample in samples]
    assert 0.15 < np.mean(p_values) < 0.85


def test_a_wrong_distribution_still_fails():
    assert goodness(np.rint(DRAWS["lognormal"](np.random.default_rng(0))), "normal").passes() <= 1
