"""The places where a formula changes branch: MIN, MAX, ABS, SIGN and comparisons on random quantities."""

import numpy as np

from xlrel.analysis.design_point.descent import stencil
from xlrel.analysis.problem import Problem, spread
from xlrel.batch import Array, Real
from xlrel.formula.program import Step


def random_steps(problem: Problem) -> dict[int, Step]:
    return problem.program.depending_on(frozenset(problem.space.names))


def switching_steps(problem: Problem) -> dict[int, Step]:
    return {place: step for place, step in random_steps(problem).items() if step.operation.switch}


def switch_values(steps: dict[int, Step], values: list[Real], shape: tuple[int, ...]) -> Array:
    """Each step's switch, along a new first axis, from a trace of the program."""
    switches = np.empty((len(steps), *shape))
    for row, (operation, arguments) in enumerate(steps.values()):
        assert operation.switch
        switches[row] = operation.switch(*[values[argument] for argument in arguments])
    return switches


def g_and_switches(problem: Problem, u: Array, pieces: dict[int, bool] | None = None) -> tuple[Array, Array]:
    values = problem.program.trace(problem.inputs(u), pieces)
    return spread(values[-1], u.shape[1:]), switch_values(switching_steps(problem), values, u.shape[1:])


def nearest_switches(problem: Problem) -> tuple[Array, Array, Array]:
    """Each switch at the origin, and the distance and direction at which its linearisation changes sign.

    Shaped (switch, point), (switch, point) and (variable, switch, point). A flat switch is infinitely far.
    """
    u = stencil(problem.dimension, problem.step) + np.zeros(problem.size)
    switches = g_and_switches(problem, u)[1]
    at_origin = switches[:, 0]
    slope = np.moveaxis(switches[:, 1:] - switches[:, :1], 1, 0) / problem.step
    size = np.sqrt((slope * slope).sum(0))
    distance = np.abs(at_origin) / size
    direction = slope / np.where(at_origin > 0, -size, size)
    return at_origin, np.where(np.isfinite(distance + size), distance, np.inf), direction
