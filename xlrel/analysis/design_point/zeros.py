"""The points at which a normal variable is about to pass through 0.

Formulas divide by their variables and take roots of them, so a failure region there can be too thin for any ray.
"""

import numpy as np

from xlrel.analysis.problem import Problem
from xlrel.batch import Array


def near_zeros(problem: Problem) -> Array:
    """The nearest such point for each variable that has one, shaped (variable, that variable, point)."""
    axes = np.eye(problem.dimension) if problem.space.mixing is None else problem.space.mixing
    points = []
    for axis, marginal in zip(axes, problem.space.marginals, strict=True):
        if marginal.distribution == "normal" and not marginal.truncation:
            score = (1e-7 - 1) * marginal.mean / marginal.sd + np.zeros(problem.size)
            if (np.abs(score) > 1e-3).any():
                points.append(axis[:, None] * np.where(np.abs(score) > 1e-3, score, np.nan))
    return np.stack(points, axis=1) if points else np.empty((problem.dimension, 0, problem.size))
