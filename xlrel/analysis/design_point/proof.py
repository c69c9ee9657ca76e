"""A proof that a design point is the nearest of all. It covers the plain chloride and carbonation models, among others.

Take each variable's logarithm as its coordinate. Suppose that the region across the limit state is then convex, and
that within the design point's sphere the squared distance from the origin lies nowhere below its tangent plane at that
point. The region lies beyond that plane, so none of it is nearer.
"""

from xlrel.analysis.design_point.recorded import record
from xlrel.analysis.problem import Problem
from xlrel.batch import Real

_SMALLEST_INDEX = 1e-6


def is_proved(problem: Problem, beta: Real, alpha: Real) -> Real:
    """For converged points of the plain iteration: a float and a list of floats, or arrays over a sweep."""
    recorded = record(problem, problem.program.as_log_ratio or problem.program)
    if recorded is None or problem.space.correlations or not (recorded.convex or recorded.concave):
        return False
    radius = abs(beta)
    proved = (beta > _SMALLEST_INDEX) & recorded.convex | (beta < -_SMALLEST_INDEX) & recorded.concave
    for at, (distribution, mean, sd, _, _) in enumerate(problem.space.marginals):
        if distribution == "normal":
            proved &= _above_tangent(mean, mean + sd * alpha[at] * beta, mean - sd * radius)
        elif distribution != "lognormal":
            return False
    return proved & recorded.meets_condition(problem)


def _above_tangent(mean: Real, value: Real, lowest: Real) -> Real:
    """Whether (x - mean)^2, against ln x, stays above its tangent at `value` for all x from `lowest` up.

    It is convex above half the mean and concave below, so only `lowest` itself needs a test. That test has
    (z - 1) / sqrt(z) in place of ln z, which errs on the safe side. A lognormal variable's is convex throughout.
    """
    fall, both = mean - value, 2 * mean - value - lowest
    stays_above = (fall < 0) | (2 * value > mean) & (lowest * both * both > 4 * value * fall * fall)
    return (lowest > 0) & ((2 * lowest > mean) | stays_above)
