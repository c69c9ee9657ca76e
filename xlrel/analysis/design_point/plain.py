"""Hasofer, Lind, Rackwitz and Fiessler's iteration with no safeguard: the quickest way to most design points.

It converges only where it is stable, so what it gives is as good as any other local result. The rest is left to
`descent`. A single point runs without its last axis, as numpy is several times quicker on scalars than on arrays.
"""

import functools

import numpy as np

from xlrel.analysis.design_point.descent import dot, nudge, stencil
from xlrel.analysis.problem import Problem
from xlrel.batch import Array

_ITERATIONS = 14


@functools.lru_cache(maxsize=16)
def _first_points(dimension: int, step: float) -> Array:
    """The stencil at a start off every line of symmetry, and then the origin."""
    return np.concatenate([stencil(dimension, step) + 3 * nudge(dimension)[:, None], np.zeros((dimension, 1, 1))], 1)


def iterate(problem: Problem) -> tuple[Array, Array, Array]:
    """beta (NaN where it did not converge), alpha, and g at the origin."""
    dimension, size, h = problem.dimension, problem.size, problem.step
    # The error of an index is about the square of the last step. Among many variables, the start is only slightly
    # off a saddle's axis, so a drift away from it starts smaller.
    tolerance = 1e-7 if dimension <= 6 else 1e-9
    offsets, points = stencil(dimension, h), _first_points(dimension, h)
    offsets, points = (offsets[..., 0], points[..., 0]) if size == 1 else (offsets, points + np.zeros(size))
    product = np.ndarray.dot if size == 1 else dot
    g = problem.g(points)
    origin_g, g, u = g[-1:].reshape(size), g[:-1], points[:, 0]
    beta, alpha, live = np.full(size, np.nan), np.zeros((dimension, size)), np.arange(size)
    for remaining in range(_ITERATIONS - 1, -1, -1):
        slope = g[1:] - g[0]
        square = product(slope, slope)
        multiple = (product(slope, u) - g[0] * h) / square
        last, u = u, slope * multiple
        step = u - last
        change = product(step, step)
        moving = change > tolerance
        going = int(moving) if size == 1 else np.count_nonzero(moving)
        if going < 0.7 * len(live) or not remaining:
            length = square**0.5
            index = -multiple * length
            beta[live], alpha[:, live] = (
                np.where(change <= tolerance, index, np.nan),
                (slope / -length).reshape(dimension, -1),
            )
            if not going or not remaining:
                break
            rows = np.flatnonzero(moving)
            problem, live, u = problem.take(rows), live[rows], u[:, rows]
        g = problem.g(u[:, None] + offsets)
    return beta, alpha, origin_g
