"""Where rays from the origin first cross the limit state. These are the starts of a wider search."""

from typing import NamedTuple

import numpy as np

from xlrel.analysis.design_point.folds import fold_points
from xlrel.analysis.design_point.probes import directions
from xlrel.analysis.design_point.switches import nearest_switches, switching_steps
from xlrel.analysis.design_point.zeros import near_zeros
from xlrel.analysis.problem import Problem
from xlrel.batch import Array

_SHELLS = 12
_HALVINGS = 5
_MOST_SWITCHES = 200
_VALUES_AT_ONCE = 200_000


class Rays(NamedTuple):
    """`direction` is shaped (variable, ray, point), and the rest (ray, point).

    A ray that crosses does so between `before` and `radius`. On any other, `radius` is where g comes nearest to 0.
    The lower its `rank`, the better a start; rays towards a change of branch have rank 0.
    """

    direction: Array
    crosses: Array
    undefined: Array
    before: Array
    radius: Array
    rank: Array


def ray_count(dimension: int) -> int:
    return min(24 * dimension, 800)


def scan(problem: Problem, origin_g: Array, reach: Array, batch: int, lead: Array, shells: int = _SHELLS) -> Rays:
    """Scan out to `reach`. `lead` is a point on the other side of the limit state, or NaN, for each point."""
    origin_fails = problem.fails(origin_g)
    leads = np.concatenate([lead[:, None], _failing_zeros(problem, origin_fails), fold_points(problem, reach)], axis=1)
    aimed, aimed_distance = _aimed(problem, leads)
    common = directions(problem.dimension, ray_count(problem.dimension), 4 + batch)
    direction = np.concatenate([aimed, np.broadcast_to(common[:, :, None], (*common.shape, problem.size))], axis=1)
    radii = (np.arange(shells + 1) / shells)[:, None, None] ** 1.4 * np.broadcast_to(reach, direction.shape[1:])
    # A lead's own ray ends at the lead, so that it cannot step over a thin failure region.
    to_leads = aimed_distance[: leads.shape[1]]
    radii[:, : len(to_leads)] *= np.where(to_leads < np.inf, to_leads / reach, 1)
    at_once = max(_VALUES_AT_ONCE // direction.size, 1)
    g = np.concatenate(
        [problem.g(direction[:, None] * radii[first : first + at_once]) for first in range(1, shells + 1, at_once)]
    )
    crossed = problem.fails(g) != origin_fails
    crosses = crossed.any(0)
    nearness = np.fmin(np.abs(g), 1e300)
    shell = np.where(crosses, crossed.argmax(0), nearness.argmin(0))[None]
    before, radius, at_end = (np.take_along_axis(each, shell, 0)[0] for each in (radii, radii[1:], g))
    for _ in range(_HALVINGS):
        middle = (before + radius) / 2
        g = problem.g(direction * middle)
        inward = crosses & (problem.fails(g) != origin_fails)
        before, radius, at_end = (
            np.where(inward, before, middle),
            np.where(inward, middle, radius),
            np.where(inward, g, at_end),
        )
    rank = np.where(crosses, radius, reach * (2 + np.fmin(np.abs(at_end / origin_g), 1e6)))
    count = len(aimed_distance)
    rank[:count] = np.where(aimed_distance < reach, 0, np.inf)
    starts = np.concatenate([to_leads, 1.1 * aimed_distance[len(to_leads) :] + 0.1])
    radius[:count] = np.where(crosses[:count], radius[:count], np.minimum(starts, reach))
    return Rays(direction, crosses, crosses & np.isnan(at_end), before, radius, rank)


def _failing_zeros(problem: Problem, origin_fails: Array) -> Array:
    zeros = near_zeros(problem)
    if not zeros.size:
        return zeros
    across = problem.fails(problem.g(zeros)) != origin_fails
    return np.where(across, zeros, np.nan)[:, across.any(1)]


def _aimed(problem: Problem, leads: Array) -> tuple[Array, Array]:
    """Directions and distances to the leads and to the nearest changes of branch."""
    distance = np.sqrt((leads * leads).sum(0))
    direction = leads / distance
    if switching_steps(problem):
        _, to_switch, towards = nearest_switches(problem)
        nearest = np.argsort(to_switch, axis=0, kind="stable")[:_MOST_SWITCHES]
        distance = np.concatenate([distance, np.take_along_axis(to_switch, nearest, 0)])
        direction = np.concatenate([direction, np.take_along_axis(towards, nearest[None], 1)], axis=1)
    usable = np.isfinite(distance)
    return np.where(usable, direction, 0), np.where(usable, distance, np.inf)
