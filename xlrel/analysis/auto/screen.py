"""A glance at many points, to pass over those whose probability is far below a target."""

import numpy as np
from scipy import special

from xlrel.analysis.blocks import FEWEST_EFFECTIVE, SharedDraws, effective_samples
from xlrel.analysis.estimates import Estimates
from xlrel.analysis.problem import Problem
from xlrel.batch import Array
from xlrel.probability.draws import quasi_block

_DRAWS = 4096
_FEWEST_EXPECTED = 15


def screen(problem: Problem, versus: Array | None = None) -> Estimates:
    """An infinite index where wide draws put pf well below the target, and the target's own index elsewhere."""
    assert versus is not None
    dimension = problem.dimension
    reach = max(float(versus.max()) - 1, 0)
    spread = np.sqrt(1 + 2 * reach**2 / max(dimension, 1))
    beta = versus.copy()
    # Among many variables, draws cannot be both wide enough to fail and near enough to count.
    if _DRAWS * special.ndtr(-versus.max() / spread) < _FEWEST_EXPECTED:
        return Estimates.of_indices(beta, {})
    z = quasi_block(0, problem.sampling.seed, dimension)[:, :_DRAWS]
    widened = spread**dimension * np.exp(-0.5 * (spread**2 - 1) * (z * z).sum(0))
    for point, (g, likelihood) in enumerate(SharedDraws(problem).evaluate(spread * z, range(problem.size))):
        weights = widened if likelihood is None else widened * likelihood
        failing = weights[problem.fails(g)]
        at_most = (failing.sum() + 4 * np.sqrt(failing @ failing)) / weights.sum()
        carried = likelihood is None or effective_samples(weights.sum(), weights @ weights) > FEWEST_EFFECTIVE / 2
        if carried and at_most < 0.8 * special.ndtr(-versus[point]):
            beta[point] = np.inf
    return Estimates.of_indices(beta, {})
