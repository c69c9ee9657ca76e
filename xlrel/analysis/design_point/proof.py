"""A proof that a design point is the nearest of all. It covers the plain chloride and carbonation models, among others.

Let k bound how g, in logarithms, bends the wrong way (see derivatives.curvature). Take each variable's power k or -k as
its coordinate, or its logarithm if k is 0. The region across the limit state is then convex, so it lies beyond its
tangent plane at the design point. If the squared distance from the origin is convex too, within that point's sphere,
then nothing beyond the plane is nearer.
"""

import numpy as np

from xlrel.analysis.design_point.plain import Iterated
from xlrel.analysis.design_point.recorded import record
from xlrel.analysis.problem import Problem
from xlrel.batch import Real

_SMALLEST_INDEX = 1e-6
# Where ln(a / b) is flatter than this, rounding could move its zero by over 1e-6.
_FLATTEST = 1e-8


def is_proved(problem: Problem, found: Iterated) -> Real:
    """`found` must come from the formula's log ratio, where it has one. Only such formulas are proved."""
    beta, alpha, steepness = found
    ratio = problem.program.as_log_ratio
    recorded = record(problem, ratio) if ratio else None
    if recorded is None or recorded.condition is None or problem.space.correlations:
        return False
    radius = abs(beta)
    if isinstance(beta, float):
        bend: Real = recorded.down if beta > 0 else recorded.up
    else:
        bend = np.where(beta > 0, recorded.down, recorded.up)
    proved, reach = (radius > _SMALLEST_INDEX) & (steepness > _FLATTEST), (bend + 2) * radius
    for at, (distribution, mean, sd, _, _) in enumerate(problem.space.marginals):
        if distribution == "lognormal":
            proved &= bend * radius * sd < mean
        elif distribution != "normal":
            return False
        elif not ((convex := reach * sd < mean) is True or np.all(convex)):
            proved &= convex | (bend == 0) & _above_tangent(mean, mean + sd * alpha[at] * beta, mean - sd * radius)
    return proved & recorded.meets_condition(problem)


def _above_tangent(mean: Real, value: Real, lowest: Real) -> Real:
    """Whether (x - mean)^2, against ln x, stays above its tangent at `value` from `lowest` up, which is enough too.

    It is convex above half the mean and concave below, so only `lowest` itself needs a test. That test has
    (z - 1) / sqrt(z) in place of ln z, which errs on the safe side.
    """
    fall, both = mean - value, 2 * mean - value - lowest
    return (lowest > 0) & ((fall < 0) | (2 * value > mean) & (lowest * both * both > 4 * value * fall * fall))
