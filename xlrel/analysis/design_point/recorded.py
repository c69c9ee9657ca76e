"""A limit state as a recording in the variables' normal scores, with its exact slopes and its curvature."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from xlrel.analysis.problem import Problem
from xlrel.batch import Real
from xlrel.derivatives.curvature import curvature_of
from xlrel.derivatives.recording import Recording
from xlrel.derivatives.replay import Replay
from xlrel.formula.program import Program
from xlrel.probability.families import FAMILIES

# The others' maps have a seam at the median, where a recorded slope could be that of neither side.
_SEAMLESS = frozenset(("normal", "lognormal", "weibull", "gumbel", "exponential"))


class Recorded(NamedTuple):
    """`slopes` gives g and then its slopes. `up` and `down` bound its curvature in logarithms, on `condition`.

    `hides_errors` says that an error value among the formula's constants could vanish in the recording.
    """

    slopes: Replay
    fixed: tuple[str, ...]
    up: float = math.inf
    down: float = math.inf
    condition: Replay | None = None
    hides_errors: bool = False

    def run_on(self, problem: Problem, replay: Replay) -> Callable[[Sequence[Real]], Real]:
        """One of the replays as a function of the scores. For a single problem it takes and gives plain floats."""
        steady: list[Real] = []
        for marginal in problem.space.marginals:
            steady += marginal.parameters
        steady += map(problem.fixed.__getitem__, self.fixed)
        return replay.on_floats(steady) if problem.size == 1 else replay.on_arrays(steady)

    def bounds_hold(self, problem: Problem) -> Real:
        """At each point, whether the constants are such that `up` and `down` hold for the formula itself."""
        if self.condition is None:
            return False
        try:
            holds = self.run_on(problem, self.condition)([0.0] * problem.dimension) > 0
        except (ArithmeticError, ValueError):
            return False
        if self.hides_errors:
            holds &= ~np.isnan(problem.g(np.zeros((problem.dimension, problem.size)))).squeeze()
        return holds


def record(problem: Problem, program: Program) -> Recorded | None:
    """None if a function or a distribution cannot be recorded."""
    families, zeros = [], []
    for marginal in problem.space.marginals:
        families.append("" if marginal.truncation else marginal.distribution)
    for name, value in problem.fixed.items():
        if isinstance(value, float) and not value:
            zeros.append(name)
    return _record(program, problem.space.names, tuple(families), *zeros)


@functools.lru_cache(maxsize=64)
def _record(program: Program, names: tuple[str, ...], families: tuple[str, ...], *zeros: str) -> Recorded | None:
    """New means reuse the result. Only a constant of 0 is built in, since its term, such as Ci, then drops out."""
    operations = [step.operation for step in program.steps.values()]
    if not _SEAMLESS.issuperset(families):
        return None
    # IFERROR and its kin are nothing but the tests for an error value, which a recording leaves out.
    if any(operation.wavy for operation in operations):
        return None
    recording = Recording()
    scores = [recording.input() for _ in names]
    parameters = [(recording.input(), recording.input()) for _ in names]
    fixed = {name: recording.input() for name in program.inputs if name not in names and name not in zeros}
    try:
        values = [
            FAMILIES[family].from_normal(score, *pair)
            for family, score, pair in zip(families, scores, parameters, strict=True)
        ]
        g = program.run(dict(zip(names, values, strict=True)) | fixed | dict.fromkeys(zeros, np.float64(0)))
        slopes = Replay(recording, scores, [g, *recording.gradient(g, scores)])
    except (TypeError, AttributeError):
        # Beside Unrecordable, this is how a function fails that indexes its argument or calls its methods.
        return None
    found = None if any(operation.switch for operation in operations) else curvature_of(recording, g, values)
    if found is None:
        return Recorded(slopes, tuple(fixed))
    condition = Replay(recording, scores, [found.condition])
    return Recorded(slopes, tuple(fixed), found.up, found.down, condition, _hides_errors(program, names))


def _hides_errors(program: Program, random: tuple[str, ...]) -> bool:
    """A bare numpy function has no guard to leave out. Nor can one be needed where the bounds find all above 0."""
    changing = program.depending_on(frozenset(random))
    return any(
        operation.name == "IF" or not (place in changing or isinstance(operation.function, np.ufunc))
        for place, (operation, _) in program.steps.items()
    )
