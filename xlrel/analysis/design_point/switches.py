"""The places where a formula changes branch: MIN, MAX, ABS, SIGN and comparisons on random quantities."""

import functools
from typing import NamedTuple

import numpy as np

from xlrel.analysis.design_point.descent import stencil
from xlrel.analysis.problem import Problem, spread
from xlrel.batch import Array, Real
from xlrel.formula.builtins import POWER, SQUARE
from xlrel.formula.program import Program, Step

_MOST_FOLDS = 16


class Shape(NamedTuple):
    """What a formula does to its random variables. `stepped` names a function that makes a staircase of one.

    `folds` are the nodes that it squares or raises to another even power.
    """

    switching: dict[int, Step]
    wavy: bool
    stepped: str | None
    folds: tuple[int, ...]


def shape_of(problem: Problem) -> Shape:
    return _shape(problem.program, problem.space.names)


@functools.lru_cache(maxsize=128)
def _shape(program: Program, random: tuple[str, ...]) -> Shape:
    steps = program.depending_on(frozenset(random))
    operations = [step.operation for step in steps.values()]
    return Shape(
        {place: step for place, step in steps.items() if step.operation.switch},
        any(operation.wavy for operation in operations),
        next((operation.name for operation in operations if operation.stepped), None),
        tuple(dict.fromkeys(step.arguments[0] for step in steps.values() if _is_even(program, step)))[:_MOST_FOLDS],
    )


def _is_even(program: Program, step: Step) -> bool:
    exponent = program.nodes[step.arguments[-1]] if step.operation is POWER else None
    return (
        step.operation.name == "COSH" or step.operation is SQUARE or (isinstance(exponent, float) and exponent % 2 == 0)
    )


def switching_steps(problem: Problem) -> dict[int, Step]:
    return shape_of(problem).switching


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
