"""g and its gradient in standard normal space: exact where the formula can be recorded, else by differences."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from xlrel.analysis.design_point.descent import stencil
from xlrel.analysis.design_point.recorded import record
from xlrel.analysis.problem import Problem
from xlrel.batch import Array
from xlrel.formula.program import Program

# From a point u to g there, followed by its slopes.
Linearise = Callable[[Sequence[float]], Sequence[float]]
# On arrays a replay does less arithmetic than differences, but makes more calls and holds more values.
_PAYS_FROM = 1000
_MOST_VALUES = 4_000_000


def _by_differences(problem: Problem, program: Program, u: Array) -> tuple[Array, Array]:
    offsets = stencil(problem.dimension, problem.step)
    g = problem.g(u[:, None] + (offsets if u.ndim == 2 else offsets[..., 0]), program)
    return g[0], (g[1:] - g[0]) / problem.step


def on_floats(problem: Problem, program: Program) -> Linearise:
    """For a single problem. It raises, or gives what is not finite, where an exact slope is undefined."""
    recorded, mixing = record(problem, program), problem.space.mixing
    if recorded is None:
        return on_floats_by_differences(problem, program)
    run = recorded.run_on(problem, recorded.slopes)
    if mixing is None:
        return run

    def correlated(u: Sequence[float]) -> Sequence[float]:
        g, *slope = run(mixing.dot(u).tolist())
        return [g, *mixing.T.dot(slope).tolist()]

    return correlated


def on_floats_by_differences(problem: Problem, program: Program) -> Linearise:
    def linearise(u: Sequence[float]) -> Sequence[float]:
        g, slope = _by_differences(problem, program, np.array(u))
        return [float(g), *slope.tolist()]

    return linearise


def on_arrays(problem: Problem, program: Program) -> Callable[[Array], tuple[Array, Array]]:
    """For a sweep, the function of u that gives the program's values and slopes. Each column is a point."""
    recorded = record(problem, program) if problem.size * problem.dimension >= _PAYS_FROM else None
    if recorded is None or recorded.slopes.width * problem.size > _MOST_VALUES:
        return functools.partial(_by_differences, problem, program)
    run, mixing = recorded.run_on(problem, recorded.slopes), problem.space.mixing

    def linearised(u: Array) -> tuple[Array, Array]:
        values = np.empty((problem.dimension + 1, problem.size))
        for row, result in enumerate(run(list(problem.space.scores(u)))):
            values[row] = result
        g, slope = values[0], values[1:] if mixing is None else mixing.T @ values[1:]
        # A slope can be 0 times infinity where g itself is sound, as at a root of a variable held to 0.
        if not math.isfinite(values.sum()):
            lost = np.flatnonzero(~np.isfinite(values.sum(0)) & np.isfinite(u[0]))
            if len(lost):
                g[lost], slope[:, lost] = _by_differences(problem.take(lost), program, u[:, lost])
        return g, slope

    return linearised
