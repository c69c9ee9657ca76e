"""The points at which a normal variable is about to pass through 0.

Formulas divide by their variables and take roots of them, so a failure region there can be too thin for any ray.
"""

import numpy as np

from xlrel.analysis.problem import Problem
from xlrel.batch import Array, Real

# A zero this near the origin is left out: every search starts there.
AT_ORIGIN = 1e-3


def zero_scores(problem: Problem) -> dict[int, Real]:
    """The normal score just short of 0, by the position of each variable that can pass through 0."""
    return {
        at: (1e-7 - 1) * marginal.mean / marginal.sd
        for at, marginal in enumerate(problem.space.marginals)
        if marginal.distribution == "normal" and not marginal.truncation
    }


def near_zeros(problem: Problem) -> Array:
    """The nearest such point for each variable that has one, shaped (variable, that variable, point)."""
    axes = np.eye(problem.dimension) if problem.space.mixing is None else problem.space.mixing
    points = []
    for at, score in zero_scores(problem).items():
        away = np.abs(score + np.zeros(problem.size)) > AT_ORIGIN
        if away.any():
            points.append(axes[at][:, None] * np.where(away, score, np.nan))
    return np.stack(points, axis=1) if points else np.empty((problem.dimension, 0, problem.size))
