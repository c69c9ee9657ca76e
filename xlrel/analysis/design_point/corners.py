"""A design point on a kink or a jump of g, where a smooth search cannot converge.

With every switch of the formula held to one side, g is smooth, and the sides become constraints. SLSQP solves that.
Where the solution lies on a switch, the other side of it is solved too.
"""

import itertools

import numpy as np

from xlrel.analysis.design_point.descent import FARTHEST, nudge, stencil
from xlrel.analysis.design_point.switches import g_and_switches, switching_steps
from xlrel.analysis.problem import Problem
from xlrel.batch import Array
from xlrel.errors import InputError

_MOST_REGIONS = 8
_EVALUATIONS, _EVALUATIONS_IN_ALL = 120, 60_000
# Solutions are kept this far inside their constraints, so that the true g can confirm them.
_INSET = 1e-7
_ON_SWITCH = 1e-5


class Allowance:
    """This solver takes one point at a time, and which points need it shows only on the way. So it is rationed."""

    def __init__(self) -> None:
        self._left = _EVALUATIONS_IN_ALL

    def spend(self) -> None:
        self._left -= 1
        if self._left < 0:
            raise InputError(
                "Too many points of this sweep have their design point on a kink or a jump of g, which is slow to "
                "solve. Sweep fewer points in each formula."
            )


class _NoProgress(Exception):
    """SLSQP has no limit of its own on the evaluations in its line searches."""


def sides_at(problem: Problem, u: Array) -> tuple[bool, ...]:
    return tuple((g_and_switches(problem, u[:, None])[1][:, 0] > 0).tolist())


def solve(problem: Problem, start: Array, origin_fails: bool, allowance: Allowance) -> tuple[Array, bool] | None:
    """The nearest point found from `start`, and whether it lies on a switch. `problem` has one point."""
    best: tuple[Array, bool] | None = None
    pending = [(sides_at(problem, start), start + 0.1 * nudge(len(start))[:, 0])]
    tried: set[tuple[bool, ...]] = set()
    while pending and len(tried) < _MOST_REGIONS:
        sides, start = pending.pop()
        if sides in tried:
            continue
        tried.add(sides)
        try:
            solution = _solve_region(problem, sides, start, origin_fails, allowance)
        except _NoProgress:
            continue
        if solution is None:
            continue
        u, active = solution
        if best is None or np.linalg.norm(u) < np.linalg.norm(best[0]) - 10 * _INSET:
            best = u, bool(len(active))
            pending += [((*sides[:at], not sides[at], *sides[at + 1 :]), u) for at in active]
    return best


def _solve_region(
    problem: Problem, sides: tuple[bool, ...], start: Array, origin_fails: bool, allowance: Allowance
) -> tuple[Array, list[int]] | None:
    from scipy.optimize import minimize  # slow to import, and most limit states never need it

    pieces = dict(zip(switching_steps(problem), sides, strict=True))
    signs = np.array([1.0 if origin_fails else -1.0, *(1.0 if side else -1.0 for side in sides)])[:, None]
    forward = stencil(len(start), problem.step)[:, :, 0]
    offsets = np.hstack([forward, -forward[:, 1:]])
    latest: dict[bytes, tuple[Array, Array]] = {}
    evaluations = itertools.count()

    def margins(u: Array) -> tuple[Array, Array]:
        """What must be above 0, g's first, and its gradient."""
        if (key := u.tobytes()) not in latest:
            allowance.spend()
            if next(evaluations) > _EVALUATIONS + 2 * len(u):
                raise _NoProgress
            values = np.vstack(g_and_switches(problem, u[:, None] + offsets, pieces)) * signs
            ahead, behind = np.split(values[:, 1:], 2, axis=1)
            latest.clear()
            latest[key] = values[:, 0], (ahead - behind) / (2 * problem.step)
        return latest[key]

    def scaled(u: Array) -> Array:
        return np.nan_to_num(margins(u)[0][binding] / scale - _INSET, nan=-1e3, posinf=1e3, neginf=-1e3)

    def scaled_gradient(u: Array) -> Array:
        return np.nan_to_num(margins(u)[1][binding] / scale[:, None], posinf=0, neginf=0)

    u = start
    # The second pass rescales the constraints at the first one's solution, so that their tolerance is a distance.
    for _ in range(2):
        size = np.linalg.norm(margins(u)[1], axis=1)
        binding = np.flatnonzero((size > 0) & (size < np.inf))
        if not len(binding):
            return None
        scale = size[binding]
        result = minimize(
            lambda u: (u @ u / 2, u),
            u,
            jac=True,
            method="SLSQP",
            constraints={"type": "ineq", "fun": scaled, "jac": scaled_gradient},
            options={"maxiter": 60, "ftol": 1e-10},
        )
        u = result.x
        if not np.linalg.norm(u) < FARTHEST or scaled(u).min() < -0.1:
            return None
    active = scaled(u) < _ON_SWITCH
    if not _is_stationary(u, scaled_gradient(u)[active]):
        return None
    g = problem.g(u[:, None])
    if np.isnan(g[0]) or problem.fails(g)[0] == origin_fails:
        return None
    return u, [int(at) - 1 for at in binding[active] if at]


def _is_stationary(u: Array, normals: Array) -> bool:
    """The Kuhn-Tucker condition, which SLSQP's own status does not vouch for."""
    from scipy.optimize import nnls

    return bool(len(normals) and nnls(normals.T, u)[1] < 1e-3 * max(1, float(np.linalg.norm(u))))
