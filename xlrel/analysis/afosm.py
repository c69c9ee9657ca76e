"""The advanced first-order second-moment method: the index is the distance to the nearest design point."""

from dataclasses import dataclass

import numpy as np

from xlrel.analysis.design_point.descent import descend
from xlrel.analysis.design_point.probes import probe_count
from xlrel.analysis.design_point.search import DesignPoints, search
from xlrel.analysis.design_point.switches import shape_of
from xlrel.analysis.estimates import Estimates
from xlrel.analysis.problem import Problem, check_work
from xlrel.batch import Array
from xlrel.errors import InputError, SolveError


def refuse_observations(problem: Problem, method: str) -> None:
    if problem.findings:
        raise InputError(f"{method} cannot use observed results. Use a sampling method: AUTO or MCS.")


def design_points(problem: Problem, method: str, enough: Array | None = None) -> DesignPoints:
    refuse_observations(problem, method)
    if stepped := shape_of(problem).stepped:
        raise SolveError(
            f"{stepped} makes g a staircase, on which no design point can be found reliably. Use PF_AUTO or BETA_AUTO."
        )
    if problem.size > 100:
        check_work(problem, 2.0 * problem.size * probe_count(max(problem.dimension, 1)), "Sweep fewer points.")
    return search(problem, enough)


def afosm(problem: Problem, versus: Array | None = None) -> Estimates:
    found = design_points(problem, "AFOSM", None if versus is None else np.abs(versus) + 1)
    return Estimates.of_indices(found.beta, found.errors)


@dataclass(frozen=True)
class DesignPoint:
    """`alpha` is the unit vector along which g falls, by variable; the design point is at u = alpha * beta."""

    beta: float
    alpha: dict[str, float]
    values: dict[str, float]
    on_switch: bool


def design_point(problem: Problem, index: float | None = None) -> DesignPoint:
    """The design point of a single problem. With `index`, the values are those at u = alpha * index."""
    beta, alpha, on_switch = _polished(problem)
    values = problem.inputs(alpha * (beta if index is None else index))
    by_name = dict(zip(problem.space.names, alpha.tolist(), strict=True))
    return DesignPoint(beta, by_name, {name: float(value) for name, value in values.items()}, on_switch)


def _polished(problem: Problem) -> tuple[float, Array, bool]:
    """An index converges twice as fast as its direction, so tables of the direction take a few more steps."""
    found = design_points(problem, "AFOSM")
    if found.errors:
        raise found.errors[0]
    if not found.on_switch[0]:
        fine = descend(problem, found.alpha * found.beta, 30, tolerance=1e-7)
        if abs(fine.beta[0] - found.beta[0]) < 1e-5:
            return float(found.beta[0]), fine.alpha[:, 0], False
    return float(found.beta[0]), found.alpha[:, 0], bool(found.on_switch[0])


def afosm_steps(problem: Problem) -> list[tuple[float, float]]:
    """The index and g at each step from the origin. If that search ends elsewhere, the design point comes last."""
    beta, alpha, _ = _polished(problem)
    path: list[Array] = []
    local = descend(problem, np.zeros((problem.dimension, 1)), 25, history=path)
    if not path or not abs(local.beta[0] - beta) < 1e-5:
        path.append(alpha * beta)
    else:
        path[-1] = alpha * beta
    u = np.array(path).T
    indices = np.copysign(np.linalg.norm(u, axis=0), beta) + 0.0
    return list(zip(indices.tolist(), problem.g(u).tolist(), strict=True))
