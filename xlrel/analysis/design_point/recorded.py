"""A limit state as a recording in the variables' normal scores, with its exact slopes and its curvature."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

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
    """`slopes` gives g and then its slopes. `up` and `down` bound its curvature in logarithms, on `condition`."""

    slopes: Replay
    fixed: tuple[str, ...]
    up: float = math.inf
    down: float = math.inf
    condition: Replay | None = None

    def run_on(self, problem: Problem, replay: Replay) -> Callable[[Sequence[Real]], Real]:
        """One of the replays as a function of the scores. For a single problem it takes and gives plain floats."""
        steady: list[Real] = []
        for marginal in problem.space.marginals:
            steady += marginal.parameters
        steady += map(problem.fixed.__getitem__, self.fixed)
        return replay.on_floats(steady) if problem.size == 1 else replay.on_arrays(steady)

    def meets_condition(self, problem: Problem) -> Real:
        try:
            return self.condition is not None and self.run_on(problem, self.condition)([0.0] * problem.dimension) > 0
        except (ArithmeticError, ValueError):
            return False


def record(problem: Problem, program: Program) -> Recorded | None:
    """None if a function or a distribution cannot be recorded."""
    families = ["" if marginal.truncation else marginal.distribution for marginal in problem.space.marginals]
    return _record(program, problem.space.names, *families)


@functools.lru_cache(maxsize=64)
def _record(program: Program, names: tuple[str, ...], *families: str) -> Recorded | None:
    """No number enters, so new means reuse the result."""
    operations = [step.operation for step in program.steps.values()]
    # A recording leaves out the tests for an error value, on which IFERROR and its kin depend.
    if not _SEAMLESS.issuperset(families) or any(operation.wavy for operation in operations):
        return None
    recording = Recording()
    scores = [recording.input() for _ in names]
    parameters = [(recording.input(), recording.input()) for _ in names]
    fixed = {name: recording.input() for name in program.inputs if name not in names}
    try:
        values = [
            FAMILIES[family].from_normal(score, *pair)
            for family, score, pair in zip(families, scores, parameters, strict=True)
        ]
        g = program.run(dict(zip(names, values, strict=True)) | fixed)
        slopes = Replay(recording, scores, [g, *recording.gradient(g, scores)])
    except (TypeError, AttributeError):
        # Beside Unrecordable, this is how a function fails that indexes its argument or calls its methods.
        return None
    found = None if any(operation.switch for operation in operations) else curvature_of(recording, g, values)
    if found is None:
        return Recorded(slopes, tuple(fixed))
    return Recorded(slopes, tuple(fixed), found.up, found.down, Replay(recording, scores, [found.condition]))
