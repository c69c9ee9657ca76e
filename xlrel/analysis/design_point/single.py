"""The index of a single problem whose design point raises no doubt. Most cells are such.

This is the first stage of `search`: the same iteration, proof and probes. It only spends fewer calls to numpy on them,
and leaves every case that needs a second look to `search`.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from xlrel.analysis.design_point import probes
from xlrel.analysis.design_point.plain import iterate_single
from xlrel.analysis.design_point.proof import is_proved
from xlrel.analysis.design_point.switches import shape_of
from xlrel.analysis.design_point.zeros import AT_ORIGIN, zero_scores
from xlrel.analysis.problem import Problem
from xlrel.batch import Array

# The probes along alpha come first, and then the origin.
_ORIGIN = len(probes.ALONG)


def undoubted_index(problem: Problem) -> float | None:
    """None where only `search` can tell."""
    if not problem.space.names or problem.findings:
        return None
    beta, alpha, _ = found = iterate_single(problem, problem.program.as_log_ratio or problem.program)
    return beta if is_proved(problem, found) or _passes_probes(problem, beta, alpha) else None


class _Layout(NamedTuple):
    """Each probe is a column: `along` has its multiples of alpha and of the design point, and `pattern` the rest."""

    along: Array
    pattern: Array
    first_outer: int


@functools.lru_cache(maxsize=16)
def _layout(dimension: int) -> _Layout:
    pattern, inner = probes.pattern_of(dimension)
    padded = np.hstack([np.zeros((dimension, _ORIGIN + 1)), pattern])
    along = np.zeros((2, padded.shape[1]))
    along[:, :_ORIGIN] = np.hstack([probes.EITHER_SIDE, probes.ALONG]).T
    return _Layout(along, padded, _ORIGIN + 1 + inner)


def _passes_probes(problem: Problem, beta: float, alpha: list[float]) -> bool:
    radius = abs(beta)
    if not radius > 1e-6 or any(shape_of(problem)):
        return False
    if probes.zeros_in_reach(problem, radius) and _near_a_zero(problem, beta, alpha):
        return False
    along, pattern, first_outer = _layout(len(alpha))
    weights = np.array([*alpha, *[share * beta for share in alpha]]).reshape(2, -1)
    g = problem.g(weights.T.dot(along) + radius * pattern)
    fails = problem.fails(g).tolist()
    if fails[:first_outer] != [False, True, *[beta < 0] * (first_outer - 2)] or math.isnan(g[_ORIGIN]):
        return False
    towards = weights[1].dot(pattern).tolist()
    crossed = [at for at in range(first_outer, len(fails)) if fails[at] == (beta > 0)]
    return all(towards[at] >= probes.EXPLAINED * radius for at in crossed)


def _near_a_zero(problem: Problem, beta: float, alpha: list[float]) -> bool:
    """Whether the zero of a variable lies within the sphere, or the design point leans towards one."""
    shares = alpha if problem.space.mixing is None else problem.space.scores(np.array(alpha)).tolist()
    return any(
        abs(zero) < abs(beta) or shares[at] * beta / zero > probes.LEANING
        for at, zero in zero_scores(problem).items()
        if AT_ORIGIN < abs(zero) < probes.ZERO_NEAR * abs(beta)
    )
