"""A proof that a design point is the nearest of all. It covers the plain chloride and carbonation models, among others.

Let k bound how g, in logarithms, bends the wrong way (see derivatives.curvature). As a variable's coordinate take its
power k or -k, whichever undoes that bend for the sign of its slope, or its logarithm if k is 0. The region across the
limit state is then convex, so it lies beyond its tangent plane at the design point. What is left to show is that
nothing on that plane is nearer to the origin.
"""

import math
import operator
from types import SimpleNamespace
from typing import Any

import numpy as np

from xlrel.analysis.design_point.plain import Iterated
from xlrel.analysis.design_point.recorded import record
from xlrel.analysis.problem import Problem
from xlrel.batch import Real

_SMALLEST_INDEX = 1e-6
# Where ln(a / b) is flatter than this, rounding could move its zero by over 1e-6.
_FLATTEST = 1e-8
# In place of numpy, for a single point.
_ON_FLOATS = SimpleNamespace(
    where=lambda test, a, b: a if test else b, any=bool, logical_not=operator.not_, minimum=min, log=math.log
)


def is_proved(problem: Problem, found: Iterated) -> Real:
    """`found` must come from the formula's log ratio, where it has one. Only such formulas are proved."""
    ratio = problem.program.as_log_ratio
    recorded = record(problem, ratio) if ratio else None
    if recorded is None or recorded.condition is None or problem.space.correlations:
        return False
    beta, _, steepness = found
    numerics = _ON_FLOATS if isinstance(beta, float) else np
    radius, bend = abs(beta), numerics.where(beta > 0, recorded.down, recorded.up)
    # Whether the squared distance is convex throughout the sphere, which is enough.
    proved: Real = True
    for distribution, mean, sd, _, _ in problem.space.marginals:
        if distribution not in ("normal", "lognormal"):
            return False
        proved &= (bend + 2 if distribution == "normal" else bend) * (radius * sd) < mean
    if numerics.any(hopeful := (bend == 0) & numerics.logical_not(proved)):
        proved |= hopeful & _nearest_on_its_plane(problem, found, numerics)
    return proved & (radius > _SMALLEST_INDEX) & (steepness > _FLATTEST) & recorded.bounds_hold(problem)


def _nearest_on_its_plane(problem: Problem, found: Iterated, numerics: Any) -> Real:
    """Against ln x, a normal variable's u^2 / 2 is convex only above half its mean, so this needs a closer look.

    Within the sphere, each variable's u^2 / 2 stays above a parabola that touches it at the design point. Their sum is
    least there, on the plane, if all open upwards; or if one does not, and the sum of slope^2 / curvature is negative.
    """
    radius = abs(found.beta)
    total: Real = 0.0
    downwards: Real = 0
    for share, (distribution, mean, sd, _, _) in zip(found.alpha, problem.space.marginals, strict=True):
        score = share * found.beta
        if distribution == "lognormal":
            total += score * score
            continue
        # Values are multiples of the mean, or NaN if the sphere reaches 0. The parabola meets the curve at `lowest`.
        cov = sd / numerics.where(radius * sd < 0.999 * mean, mean, math.nan)
        value = 1 + cov * score
        lowest = numerics.minimum(1 - cov * radius, 0.9 * value)
        slope, span = value * (value - 1), numerics.log(lowest / value)
        curvature = ((lowest - value) * (lowest + value - 2) - 2 * slope * span) / (span * span)
        # The curve's own curvature is nowhere below -1/8.
        total += value * score * value * score / numerics.where(curvature <= 0, -1 / 8, curvature)
        downwards += curvature <= 0
    return (downwards == 0) & (total > 0) | (downwards == 1) & (total < 0)
