"""The points at which a squared quantity of the formula is 0.

g turns back there, as at a resonance or the top of a bump, so a failure region can lie about one with nothing at the
origin to show it.
"""

import numpy as np

from xlrel.analysis.design_point.descent import FARTHEST, stencil
from xlrel.analysis.design_point.switches import shape_of
from xlrel.analysis.problem import Problem, spread
from xlrel.batch import Array

_NEWTON_STEPS = 6
# A fold this near the origin is met by every search.
_NEAREST = 0.3


def fold_points(problem: Problem, reach: Array) -> Array:
    """The nearest zero of each quantity, and of all at once, shaped (variable, fold, point); NaN if beyond `reach`."""
    places = shape_of(problem).folds
    dimension = problem.dimension
    u = np.zeros((dimension, 1, problem.size))
    if not places:
        return u[:, :0]
    values, slopes = _linearised(problem, places, u)
    distance = np.abs(values[:, 0]) / np.linalg.norm(slopes[:, :, 0], axis=1)
    near = distance < 2 * reach
    chosen = np.flatnonzero((near & (distance > _NEAREST)).any(1))
    if not len(chosen):
        return u[:, :0]
    # Which quantities each start is to bring to 0, shaped (quantity, start, point).
    wanted = np.column_stack([np.eye(len(places), dtype=bool)[:, chosen], np.ones(len(places), bool)])
    wanted = wanted[:, :, None] & near[:, None]
    u = np.zeros((dimension, *wanted.shape[1:]))
    for _ in range(_NEWTON_STEPS):
        values, slopes = _linearised(problem, places, u)
        slopes = np.nan_to_num(slopes * wanted[:, None], posinf=0, neginf=0)
        sizes = np.maximum(np.linalg.norm(slopes, axis=1), 1e-150)
        targets = np.nan_to_num(((slopes * u).sum(1) - values * wanted) / sizes, posinf=0, neginf=0)
        inverse = np.linalg.pinv(np.moveaxis(slopes / sizes[:, None], (0, 1), (2, 3)), 1e-4)
        u = np.clip(np.einsum("spvq,qsp->vsp", inverse, targets), -FARTHEST, FARTHEST)
    radius = np.linalg.norm(u, axis=0)
    return np.where((radius > _NEAREST) & (radius < reach), u, np.nan)


def _linearised(problem: Problem, places: tuple[int, ...], u: Array) -> tuple[Array, Array]:
    """Values shaped (quantity, start, point), and slopes with an axis over the variables after the first."""
    points = u[:, None] + stencil(problem.dimension, problem.step)[..., None]
    trace = problem.program.trace(problem.inputs(points))
    values = np.array([spread(trace[place], points.shape[1:]) for place in places])
    return values[:, 0], (values[:, 1:] - values[:, :1]) / problem.step
