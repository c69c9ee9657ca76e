"""The first age at which the failure probability reaches its target."""

from dataclasses import replace

import numpy as np
from scipy import special

from xlrel.analysis.auto.screen import screen
from xlrel.analysis.roots import RootSearch, Solution
from xlrel.analysis.study import Study
from xlrel.batch import Array, PointErrors, chunks
from xlrel.errors import InputError, SolveError
from xlrel.formula.builtins import COMPARISONS
from xlrel.formula.names import AGE

HORIZON = 1000.0
# Many formulas are undefined at exactly 0, so the scan starts half a minute later.
_EARLIEST = 1e-6
_POINTS_AT_ONCE = 20_000


def _ages(study: Study, horizon: float) -> Array:
    """Ages to scan in order, so that the first crossing is found even if the probability later falls again."""
    sparse = [age for age in (_EARLIEST, 1e-3, 0.03, 0.2, 0.5) if age < horizon / 2]
    start = min(1.0, horizon / 2)
    program = study.limit_state.program
    operations = [step.operation for step in program.depending_on(frozenset([AGE])).values()]
    jumps = any(each.wavy or each.stepped or each.name in ("SIGN", *COMPARISONS) for each in operations)
    ages = [*sparse, *np.geomspace(start, horizon, int(np.log(horizon / start) / np.log(1.02 if jumps else 1.2)) + 2)]
    if jumps or any(each.switch for each in operations):
        # A repair is written with its age, and the probability peaks just before it.
        numbers = [node for node in program.nodes if isinstance(node, float)][:100]
        numbers += [each.mean for each in study.table.variables if each.mean and not (each.sd or each.cov)]
        ages += [number * (1 - 1e-9) for number in numbers if 1 <= number <= horizon]
    return np.unique(ages)


def service_life(study: Study, target: Array, method: str = "auto", horizon: float = HORIZON) -> Solution:
    """`target` is an index for each point. The life is 0 where the target is missed from the start."""
    if not study.needs_age:
        raise InputError("The limit state does not depend on the age t, so it has no service life. Use t in it.")
    if not 0 < horizon <= 1e6:
        raise InputError(f"horizon is {horizon:g}, but must be above 0 and at most 1,000,000 years.")
    search = RootSearch(study, method, target, lambda part, age: replace(part, t=age))
    search.check_size(np.arange(study.size), horizon)
    solution = Solution(np.full(study.size, np.nan), {})
    ages = _ages(study, horizon)
    for points in chunks(study.size, _POINTS_AT_ONCE):
        _scan(search, points, ages, solution)
    return solution


def _first_doubt(search: RootSearch, points: Array, ages: Array) -> Array:
    """For each point, the first of the ages at which the target may be missed, or the last one."""
    quick = replace(search, quickly=screen) if search.method == "auto" else search
    first = np.full(len(points), len(ages) - 1)
    rows = np.arange(len(points))
    for stage in chunks(len(ages), 16):
        excess = quick.excess(np.repeat(points[rows], len(stage)), np.tile(ages[stage], len(rows)))[0]
        doubtful = ~(excess > 0).reshape(len(rows), len(stage))
        stopped = doubtful.any(1)
        first[rows[stopped]] = stage[doubtful.argmax(1)[stopped]]
        if not len(rows := rows[~stopped]):
            break
    return first


def _scan(search: RootSearch, points: Array, ages: Array, solution: Solution) -> None:
    """From the first doubt, step up or down the ages until two neighbours bracket the target."""
    at = _first_doubt(search, points, ages)
    # The excess at the oldest age known to be safe, and at the youngest known not to be.
    excesses, before = np.full((2, len(points)), np.nan), np.zeros(len(points), int)
    rows = np.arange(len(points))
    causes: PointErrors = {}
    while len(rows):
        excess, estimates = search.excess(points[rows], ages[at[rows]])
        safe, failed = excess > 0, np.isnan(excess)
        for row in np.flatnonzero(~safe).tolist():
            point, age = int(points[rows[row]]), ages[at[rows[row]]]
            causes.pop(point, None)
            if failed[row] and isinstance(error := estimates.errors[row], SolveError):
                # The life may end before the age at which the model does.
                causes[point], excess[row], failed[row] = SolveError(f"At t = {age:.3g}: {error}"), -np.inf, False
            elif failed[row]:
                solution.errors[point] = estimates.errors[row]
        excesses[np.where(safe, 0, 1), rows] = excess
        before[rows] = at[rows] - ~safe
        at[rows] += np.where(safe, 1, -1)
        rows = rows[~failed & np.isnan(excesses[:, rows]).any(0) & (at[rows] >= 0) & (at[rows] < len(ages))]
    known = ~np.isnan(excesses)
    rows = np.flatnonzero(known.all(0))
    search.refine(points[rows], ages[before[rows] + np.array([[0], [1]])], excesses[:, rows], solution, causes)
    for point in points[known[1] & (at < 0)].tolist():
        if point in causes:
            solution.errors[point] = causes[point]
        else:
            solution.values[point] = 0.0
    for row in np.flatnonzero(known[0] & (at == len(ages))).tolist():
        target = search.target[points[row]]
        reached = special.ndtr(-excesses[0, row] - target)
        solution.errors[int(points[row])] = SolveError(
            f"The failure probability does not reach the target of {special.ndtr(-target):.3g} by the "
            f"horizon of {ages[-1]:,g} years{f', where it is about {reached:.1g}' if reached else ''}. "
            'The life is longer; add "horizon" and a number of years to search further.'
        )
