"""Hasofer, Lind, Rackwitz and Fiessler's iteration with no safeguard: the quickest way to most design points.

It converges only where it is stable, so what it gives is as good as any other local result. The rest is left to
`descent`. A single point runs on plain floats, where an operation takes a tenth of the time of a call to numpy.
"""

import functools
import math
from operator import mul
from typing import NamedTuple

import numpy as np

from xlrel.analysis.design_point import gradients
from xlrel.analysis.design_point.descent import dot, nudge
from xlrel.analysis.problem import Problem
from xlrel.batch import Real
from xlrel.formula.program import Program

_ITERATIONS = 14


class Iterated(NamedTuple):
    """beta is NaN where the iteration did not converge. `steepness` is the length of the gradient."""

    beta: Real
    alpha: Real
    steepness: Real


@functools.lru_cache(maxsize=16)
def _start(dimension: int) -> tuple[list[float], float]:
    """A start off every line of symmetry, and the square of a step that is small enough to stop at."""
    # The error of an index is about the square of the last step. Among many variables, the start is only slightly
    # off a saddle's axis, so a drift away from it starts smaller.
    return (3 * nudge(dimension)[:, 0]).tolist(), 1e-7 if dimension <= 6 else 1e-9


def iterate(problem: Problem, program: Program) -> Iterated:
    """`program` has the same zeros as the problem's own."""
    if problem.size > 1:
        return _iterate_sweep(problem, program)
    return Iterated(*(np.array(part)[..., None] for part in iterate_single(problem, program)))


def iterate_single(problem: Problem, program: Program) -> Iterated:
    """Gives plain floats, and alpha as a list."""
    dimension = problem.dimension
    for gradient in (gradients.on_floats, gradients.on_floats_by_differences):
        try:
            return _iterate_floats(gradient(problem, program), *_start(dimension))
        except (ArithmeticError, ValueError):
            continue
    return Iterated(math.nan, [math.nan] * dimension, math.nan)


def _iterate_floats(linearise: gradients.Linearise, u: list[float], tolerance: float) -> Iterated:
    for _ in range(_ITERATIONS):
        g, *slope = linearise(u)
        length = math.hypot(*slope)
        multiple = (sum(map(mul, slope, u)) - g) / length / length
        last, u = u, [each * multiple for each in slope]
        change = math.dist(u, last) ** 2
        if change <= tolerance:
            return Iterated(-multiple * length, [-each / length for each in slope], length)
        if not change < math.inf:
            # As with a division by 0, differences may yet find a slope.
            raise FloatingPointError
    return Iterated(math.nan, u, math.nan)


def _iterate_sweep(problem: Problem, program: Program) -> Iterated:
    linearised = gradients.on_arrays(problem, program)
    start, tolerance = _start(problem.dimension)
    u = np.array(start)[:, None].repeat(problem.size, 1)
    beta, alpha, steepness = np.empty(problem.size), np.empty_like(u), np.empty(problem.size)
    live = np.arange(problem.size)
    for remaining in range(_ITERATIONS - 1, -1, -1):
        g, slope = linearised(u)
        square = dot(slope, slope)
        multiple = (dot(slope, u) - g) / square
        last, u = u, slope * multiple
        step = u - last
        change = dot(step, step)
        moving = change > tolerance
        going = np.count_nonzero(moving)
        if going <= _worth_dropping(problem) * len(live) or not remaining:
            length = steepness[live] = np.sqrt(square)
            beta[live], alpha[:, live] = np.where(change <= tolerance, -multiple * length, np.nan), slope / -length
            if not going or not remaining:
                break
            rows = np.flatnonzero(moving)
            problem, live, u = problem.take(rows), live[rows], u[:, rows]
            linearised = gradients.on_arrays(problem, program)
    return Iterated(beta, alpha, steepness)


def _worth_dropping(problem: Problem) -> float:
    """The share still moving at which the others are dropped. In a small sweep that costs about one step."""
    return 0.7 if problem.size * problem.cost > 50_000 else 0.1
