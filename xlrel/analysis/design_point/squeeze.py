"""A design point without gradients, for a pole of g or a kink inside a model function.

A population fills the part of the failure region that lies within a sphere. The sphere shrinks past its farthest
members, and they are drawn anew from an ellipsoid about the rest, as in nested sampling.
"""

import numpy as np

from xlrel.analysis.design_point.corners import Allowance
from xlrel.analysis.problem import Problem
from xlrel.batch import Array
from xlrel.probability.draws import generator

MOST_VARIABLES = 12
_DRAWS = 1500
_GENERATIONS = 400
_RUNS = 4
_SPREAD_AT_END, _AGREEMENT = 3e-6, 3e-5


def squeeze(problem: Problem, start: Array, origin_fails: bool, allowance: Allowance) -> Array | None:
    """The nearest point of the region that holds `start`, or None. `problem` has one point."""
    rng = generator(0, 4)
    # A population can close in too soon, so a result counts only once a fresh one ends at the same distance.
    previous = np.inf
    for _ in range(_RUNS):
        u = _run(problem, start, origin_fails, allowance, rng)
        if u is None:
            return None
        distance = float(np.linalg.norm(u))
        if abs(distance - previous) < _AGREEMENT:
            return u if distance < previous else start
        if distance < previous:
            start, previous = u, distance
    return None


def _run(
    problem: Problem, start: Array, origin_fails: bool, allowance: Allowance, rng: np.random.Generator
) -> Array | None:
    dimension = len(start)
    size = 40 * (dimension + 1)

    def across(u: Array, radius: float) -> Array:
        allowance.spend()
        u = u[:, (u * u).sum(0) < radius**2]
        return u[:, problem.fails(problem.g(u)) != origin_fails] if u.size else u

    radius = float(np.linalg.norm(start)) + 0.3
    members = start[:, None]
    for width in (0.5, 0.5, 0.15, 0.05, 0.01):
        if members.shape[1] < size:
            members = np.hstack(
                [members, across(start[:, None] + width * rng.standard_normal((dimension, _DRAWS)), radius)]
            )
    if members.shape[1] < size / 2:
        return None
    for _ in range(_GENERATIONS):
        distances = np.linalg.norm(members, axis=0)
        nearest = np.argsort(distances)[:size]
        members, radius = members[:, nearest], float(distances[nearest[-1]])
        if radius - distances[nearest[0]] < _SPREAD_AT_END:
            return members[:, 0]
        centre = members.mean(1, keepdims=True)
        axes, extents, _ = np.linalg.svd(members - centre, full_matrices=False)
        # Drawn wider than the members lie, and ahead of them, or the population closes in short of the tip.
        steps = (axes * extents) @ rng.standard_normal((dimension, _DRAWS)) / np.sqrt(len(nearest))
        ahead = members[:, : len(nearest) // 8].mean(1, keepdims=True) - centre
        draws = centre + ahead * rng.uniform(0, 3, _DRAWS) + steps * rng.uniform(1, 2, _DRAWS)
        members = np.hstack([members, across(draws, radius)[:, :size]])
    return None
