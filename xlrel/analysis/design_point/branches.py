"""A search on each branch of the formula by itself, whichever branch governs at the origin.

A mode whose g is a million times another's governs only where it already fails, so no descent on the whole formula
is drawn to it.
"""

import functools
from typing import NamedTuple

import numpy as np

from xlrel.analysis.design_point.descent import Descent, descend
from xlrel.analysis.design_point.switches import g_and_switches, switching_steps
from xlrel.analysis.problem import Problem, spread
from xlrel.batch import Array
from xlrel.formula.builtins import MAXIMUM, MINIMUM
from xlrel.formula.program import Program

_MOST_BRANCHES = 512
_ITERATIONS = 25


class _Held(NamedTuple):
    """The formula with each switch held to one side. `sides` is shaped (switch, row)."""

    problem: Problem
    sides: Array

    @property
    def step(self) -> float:
        return self.problem.step

    def g(self, u: Array) -> Array:
        pieces = dict(zip(switching_steps(self.problem), self.sides, strict=True))
        return spread(self.problem.program.run_held(self.problem.inputs(u), pieces), u.shape[1:])

    def take(self, points: Array) -> "_Held":
        return _Held(self.problem.take(points), self.sides[:, points])


def descend_branches(problem: Problem) -> tuple[Descent, Array]:
    """A descent for each switch turned over at each point of the sweep, and the point that each belongs to."""
    at_origin = g_and_switches(problem, np.zeros((problem.dimension, problem.size)))[1] > 0
    selecting = _selections(problem.program, tuple(switching_steps(problem)))
    count = selecting.shape[1]
    sides = np.where(selecting[:, :, None] == 0, at_origin[:, None], selecting[:, :, None] > 0)
    sides[np.arange(count), np.arange(count)] ^= True
    point = np.tile(np.arange(problem.size), count)
    held = _Held(problem.take(point), sides.reshape(len(sides), -1))
    return descend(held, np.zeros((problem.dimension, len(point))), _ITERATIONS), point


@functools.lru_cache(maxsize=32)
def _selections(program: Program, places: tuple[int, ...]) -> Array:
    """The side (1 or -1, else 0) on which each MIN and MAX, as a row, passes on the value of each switch's step."""
    count = min(len(places), _MOST_BRANCHES)
    row_of = {place: row for row, place in enumerate(places)}
    selecting = np.zeros((len(places), count), np.int8)
    nothing = np.zeros(count, bool)
    uses: dict[int, Array] = {}
    for place, (operation, arguments) in program.steps.items():
        parts = [uses.get(argument, nothing) for argument in arguments]
        if place in row_of and operation in (MINIMUM, MAXIMUM):
            selecting[row_of[place]] = (parts[0].astype(np.int8) - parts[1]) * (1 if operation is MAXIMUM else -1)
        uses[place] = functools.reduce(np.logical_or, parts, np.arange(count) == row_of.get(place, -1))
    return selecting
