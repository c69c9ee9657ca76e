"""The first age at which the failure probability reaches its target."""

from dataclasses import replace

import numpy as np
from scipy import special

from xlrel.analysis.roots import RootSearch, Solution
from xlrel.analysis.study import Study
from xlrel.batch import Array, chunks
from xlrel.errors import InputError, SolveError

HORIZON = 1000.0
# Many formulas are undefined at exactly 0, so the scan starts half a minute later.
_EARLIEST = 1e-6
_POINTS_AT_ONCE = 20_000


def _ages(horizon: float) -> Array:
    """Ages to scan in order, so that the first crossing is found even if the probability later falls again."""
    sparse = [age for age in (_EARLIEST, 1e-3, 0.03, 0.2, 0.5) if age < horizon / 2]
    start = min(1.0, horizon / 2)
    return np.concatenate([sparse, np.geomspace(start, horizon, int(np.log(horizon / start) / np.log(1.2)) + 2)])


def service_life(study: Study, target: Array, method: str = "auto", horizon: float = HORIZON) -> Solution:
    """`target` is an index for each point. The life is 0 where the target is missed from the start."""
    if not study.needs_age:
        raise InputError("The limit state does not depend on the age t, so it has no service life. Use t in it.")
    if not 0 < horizon <= 1e6:
        raise InputError(f"horizon is {horizon:g}, but must be above 0 and at most 1,000,000 years.")
    search = RootSearch(study, method, target, lambda part, age: replace(part, t=age))
    search.check_size(np.arange(study.size), horizon)
    solution = Solution(np.full(study.size, np.nan), {})
    for points in chunks(study.size, _POINTS_AT_ONCE):
        _scan(search, points, _ages(horizon), solution)
    return solution


def _scan(search: RootSearch, points: Array, ages: Array, solution: Solution) -> None:
    last_age, last_excess = 0.0, np.full(len(points), np.inf)
    for stage in np.array_split(ages, 1 if search.study.size == 1 and search.method != "auto" else 3):
        if not len(points) or not len(stage):
            continue
        flat, estimates = search.excess(np.repeat(points, len(stage)), np.tile(stage, len(points)))
        excess = np.column_stack([last_excess, flat.reshape(len(points), len(stage))])
        stage_ages = np.concatenate([[last_age], stage])
        stops = ~(excess > 0)
        stopped, first = stops.any(1), stops.argmax(1)
        rows = np.arange(len(points))
        failed = stopped & np.isnan(excess[rows, first])
        for row in np.flatnonzero(failed).tolist():
            error = estimates.errors[row * len(stage) + first[row] - 1]
            if isinstance(error, SolveError):
                error = SolveError(f"At t = {stage_ages[first[row]]:.3g}: {error}")
            solution.errors[int(points[row])] = error
        from_start = stopped & ~failed & (stage_ages[first - 1] == 0)
        solution.values[points[from_start]] = 0.0
        rows = rows[stopped & ~failed & ~from_start]
        columns = np.array([first[rows] - 1, first[rows]])
        search.refine(points[rows], stage_ages[columns], excess[rows, columns], solution)
        points, last_age, last_excess = points[~stopped], stage[-1], excess[~stopped, -1]
    for point, excess_at_end in zip(points.tolist(), last_excess, strict=True):
        reached = special.ndtr(-excess_at_end - search.target[point])
        solution.errors[point] = SolveError(
            f"The failure probability does not reach the target of {special.ndtr(-search.target[point]):.3g} by the "
            f"horizon of {last_age:,g} years{f', where it is about {reached:.1g}' if reached else ''}. "
            'The life is longer; add "horizon" and a number of years to search further.'
        )
