"""The nearest design point at each point of a sweep, verified, or the reason why there is none."""

from typing import NamedTuple

import numpy as np

from xlrel.analysis.design_point.corners import Allowance
from xlrel.analysis.design_point.descent import FARTHEST, descend, dot
from xlrel.analysis.design_point.explore import CORNER, SMOOTH, UNDEFINED, Found
from xlrel.analysis.design_point.plain import iterate
from xlrel.analysis.design_point.probes import Probed, probe, probe_count
from xlrel.analysis.design_point.proof import is_proved
from xlrel.analysis.design_point.rays import ray_count
from xlrel.analysis.design_point.switches import shape_of, switching_steps
from xlrel.analysis.design_point.wide import last_resort, search_widely
from xlrel.analysis.problem import Problem
from xlrel.batch import Array, PointErrors, chunks, renumbered
from xlrel.errors import SolveError

_ITERATIONS = 25
_VALUES_AT_ONCE = 600_000


class DesignPoints(NamedTuple):
    """The design point is alpha * beta, and beta is negative where the origin fails.

    beta is NaN at an error, and infinite where the limit state is out of reach.
    `origin_g` has the sign of g at the origin. `found` holds the other points that a wide search met.
    """

    beta: Array
    alpha: Array
    on_switch: Array
    origin_g: Array
    errors: PointErrors
    found: Found | None = None


def search(problem: Problem, enough: Array | None = None, margin: float | None = None) -> DesignPoints:
    """With `enough`, an index known to be farther from 0 than that is given as infinite, and not sought.

    With `margin`, every point is searched widely, for all design points within that distance of the nearest.
    """
    size, dimension = problem.size, problem.dimension
    per_point = (
        probe_count(dimension) * (dimension + len(switching_steps(problem)) + len(shape_of(problem).folds) ** 2 // 8)
        if dimension
        else 1
    )
    at_once = max(_VALUES_AT_ONCE // per_point, 1)
    allowance = Allowance()
    if size <= at_once:
        return _search(problem, enough, margin, allowance)
    groups = chunks(size, at_once)
    parts = [
        _search(problem.take(chunk), None if enough is None else enough[chunk], margin, allowance) for chunk in groups
    ]
    errors: PointErrors = {}
    found = _nothing(dimension)
    for chunk, part in zip(groups, parts, strict=True):
        errors.update(renumbered(part.errors, chunk))
        if part.found and margin is not None:
            found = found.plus(part.found._replace(point=chunk[part.found.point]))
    beta, alpha, on_switch, origin_g = (np.concatenate([part[at] for part in parts], axis=-1) for at in range(4))
    return DesignPoints(beta, alpha, on_switch, origin_g, errors, found)


def _nothing(dimension: int) -> Found:
    return Found.of(np.empty((dimension, 0)), SMOOTH, np.empty(0, int))


def _search(problem: Problem, enough: Array | None, margin: float | None, allowance: Allowance) -> DesignPoints:
    size = problem.size
    if not problem.dimension:
        origin = np.zeros((0, size))
        result = DesignPoints(np.full(size, np.nan), origin, np.zeros(size, bool), problem.g(origin), {})
        _conclude(problem, result, np.arange(size), _nothing(0), enough)
        return result
    # On a - b itself, a search runs to where a alone fails, which the probes on the axes would find anyway.
    beta, alpha, _ = first = iterate(problem, problem.program.as_log_ratio or problem.program)
    proved = is_proved(problem, first) if margin is None else False
    if not np.any(proved):
        return _settle(problem, beta, alpha, enough, margin, allowance)
    result = DesignPoints(beta, alpha, np.zeros(size, bool), np.sign(beta), {})
    if len(rest := np.flatnonzero(~proved)):
        own_enough = None if enough is None else enough[rest]
        part = _settle(problem.take(rest), beta[rest], alpha.take(rest, 1), own_enough, None, allowance)
        for whole, own in zip(result[:4], part[:4], strict=True):
            whole[..., rest] = own
        result.errors.update(renumbered(part.errors, rest))
    return result


def _settle(
    problem: Problem, beta: Array, alpha: Array, enough: Array | None, margin: float | None, allowance: Allowance
) -> DesignPoints:
    """Probe the first search's points, and search again for those that are in doubt."""
    size, origin_g = problem.size, problem.g(np.zeros_like(alpha))
    beta[(origin_g == 0) & (np.abs(beta) < 1e-6)] = 0.0
    result = DesignPoints(beta, alpha, np.zeros(size, bool), origin_g, {})
    always = margin is not None or shape_of(problem).wavy
    probed, doubtful = _verify(problem, result, enough)
    if not always and not np.count_nonzero(doubtful):
        return result
    genuine, lead = probed.genuine, np.where(probed.nearer, probed.witness, np.nan)
    # The commonest doubts are a search that got lost and a farther mode met first. A second search settles most.
    for second_search in (_on_difference, _guarded):
        retry = np.flatnonzero(doubtful & (~genuine | np.isfinite(lead[0])))
        part = problem.take(retry)
        if len(retry) and (again := second_search(part, lead[:, retry])):
            second = DesignPoints(*again, result.on_switch[retry], origin_g[retry], {})
            probed, still = _verify(part, second, None if enough is None else enough[retry])
            better = probed.genuine & ~(genuine[retry] & (np.abs(second.beta) >= np.abs(beta[retry])))
            rows = retry[better]
            beta[rows], alpha[:, rows], genuine[rows] = second.beta[better], second.alpha[:, better], True
            # The probe that sent the search here must now be explained too.
            unexplained = np.sqrt(dot(lead[:, rows], lead[:, rows])) < np.abs(beta[rows])
            doubtful[rows] = still[better] | unexplained
            lead[:, rows] = np.where(
                unexplained, lead[:, rows], np.where(probed.nearer, probed.witness, np.nan)[:, better]
            )
    points = np.arange(size) if always else np.flatnonzero(doubtful)
    first = Found.of(alpha * beta, SMOOTH, np.arange(size)).where(genuine & np.isfinite(beta))
    found = _nothing(problem.dimension)
    for rows in chunks(len(points), _VALUES_AT_ONCE // ((problem.dimension + 12) * ray_count(problem.dimension))):
        chunk = points[rows]
        met = search_widely(problem, chunk, origin_g, first, lead, margin or 0.0, allowance)
        if margin is None:
            met = last_resort(problem, origin_g, met, enough, allowance)
        _conclude(problem, result, chunk, met, enough)
        found = found.plus(met) if margin is not None else found
    return result._replace(found=found)


def _on_difference(problem: Problem, lead: Array) -> tuple[Array, Array] | None:
    return iterate(problem, problem.program)[:2] if problem.program.as_log_ratio else None


def _guarded(problem: Problem, lead: Array) -> tuple[Array, Array]:
    return descend(problem, np.nan_to_num(lead), _ITERATIONS)[:2]


def _verify(problem: Problem, result: DesignPoints, enough: Array | None) -> tuple[Probed, Array]:
    """What the probes saw, and whether each point may not be the nearest design point."""
    origin_fails = problem.fails(result.origin_g)
    radius = np.abs(result.beta) if enough is None else np.fmin(np.abs(result.beta), enough)
    probed = probe(problem, result.beta, result.alpha, radius, origin_fails)
    doubtful = ~probed.genuine | probed.nearer | probed.rival
    if enough is not None:
        far = ~(np.abs(result.beta) <= enough) & ~probed.nearer & ~probed.rival & ~np.isnan(result.origin_g)
        result.beta[far] = np.where(origin_fails, -np.inf, np.inf)[far]
        doubtful &= ~far
    return probed, doubtful


def _conclude(problem: Problem, result: DesignPoints, points: Array, found: Found, enough: Array | None) -> None:
    """Write each point's nearest design point, or its error, into the result."""
    best, unexplained = found.nearest(problem.size), found.nearest(problem.size, converged=False)
    sign = np.where(problem.fails(result.origin_g), -1.0, 1.0)
    winners = found.where((found.kind <= CORNER) & (found.radius == best[found.point]))
    # Of several that are equally near, the first is written last.
    winners = winners.where(np.arange(len(winners.point))[::-1])
    signed = sign[winners.point] * winners.radius
    result.beta[winners.point] = np.where(winners.radius > 1e-6, signed, 0.0)
    # At the origin itself, only the gradient gives a direction.
    result.alpha[:, winners.point] = np.where(winners.radius > 1e-9, winners.u / signed, result.alpha[:, winners.point])
    result.on_switch[winners.point] = winners.kind == CORNER
    unsolved = (best == np.inf) | (unexplained < best - 1e-5) | np.isnan(result.origin_g)
    for point in points[unsolved[points]].tolist():
        result.beta[point] = np.nan
        if np.isnan(result.origin_g[point]):
            message = "g is undefined at the variables' medians, so no design point can be sought. Check the formula."
        elif unexplained[point] > FARTHEST + 1e-6:
            result.beta[point] = sign[point] * np.inf
            message = _out_of_reach(problem, sign[point] < 0)
        else:
            if enough is not None and unexplained[point] > enough[point]:
                result.beta[point] = sign[point] * np.inf
            undefined = (found.point == point) & (found.kind == UNDEFINED) & (found.radius == unexplained[point])
            message = _unexplained(float(unexplained[point]), bool(undefined.any()))
        result.errors[point] = SolveError(message)


def _out_of_reach(problem: Problem, always_fails: bool) -> str:
    state = "at or below 0 (failure)" if always_fails else "above 0 (no failure)"
    if not problem.dimension:
        return f"There is no design point: no variable in the limit state is random, and g is {state}."
    return (
        f"No design point was found: g stays {state} out to an index of {FARTHEST:g}. "
        "Check the formula's sign and the units."
    )


def _unexplained(distance: float, undefined: bool) -> str:
    if undefined:
        return (
            f"g is undefined at an index of {distance:.2f}, nearer than any design point. Bound the variable, make "
            'it lognormal, or add "undefined", "fail" or "undefined", "safe" to say how such values count.'
        )
    return (
        f"The search for the design point did not converge: g changes sign at an index of {distance:.2f} or less, "
        "but is not smooth there (a division by 0, or a variable at its physical limit). Use PF_AUTO or BETA_AUTO."
    )
