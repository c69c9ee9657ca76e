"""A limit state, its variables and a sweep over ages, means and spreads; and its division into solvable batches."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlrel.analysis.estimates import Estimates
from xlrel.analysis.limit_state import LimitState
from xlrel.analysis.problem import Problem, Sampling
from xlrel.batch import Array, PointErrors, PointsRefused, Real, pick
from xlrel.errors import InputError
from xlrel.formula.names import AGE
from xlrel.models.declare import AGE as AGE_RANGE
from xlrel.probability.distributions import Marginal, check_constant, marginal, moments
from xlrel.probability.space import normal_space
from xlrel.probability.variables import VariableTable

# A variable's name, and "mean", "sd" or "cov".
Entry = tuple[str, str]
# The second argument is None, or the index at each point that a root search compares the result with.
Method = Callable[[Problem, Array | None], Estimates]


class _Split(Exception):
    """These points differ in which variables are constant, or in their copula, so each group is its own batch."""

    def __init__(self, groups: list[Array]) -> None:
        self.groups = groups


@dataclass(frozen=True)
class Study:
    """`t` and each of `changes` is a float, or an array over the `size` points."""

    limit_state: LimitState
    table: VariableTable
    t: Real = None
    changes: Mapping[Entry, Real] = field(default_factory=dict)
    size: int = 1
    sampling: Sampling = field(default_factory=Sampling)

    @property
    def needs_age(self) -> bool:
        """A table may have a t of its own, such as a thickness. Then the limit state has no age."""
        return AGE in self.limit_state.program.inputs and all(each.name != AGE for each in self.table.variables)

    def take(self, points: Array | int) -> "Study":
        changes = {entry: pick(value, points) for entry, value in self.changes.items()}
        size = 1 if isinstance(points, int) else len(points)
        return Study(self.limit_state, self.table, pick(self.t, points), changes, size, self.sampling)

    def changed(self, entry: Entry, value: Real) -> "Study":
        return replace(self, changes={**self.changes, entry: value})

    def solve(self, method: Method, versus: Array | None = None) -> Estimates:
        """Bad input that all points share is raised. Bad input at some points is an error at those."""
        estimates = Estimates.unknown(self.size)
        for points, problem in self.batches(estimates.errors):
            part = method(problem, None if versus is None else versus[points])
            if len(points) == self.size:
                return part
            estimates.put(points, part)
        return estimates

    def batches(self, errors: PointErrors) -> Iterator[tuple[Array, Problem]]:
        """Each batch with its points. Points that are refused go into `errors`."""
        pending = [np.arange(self.size)]
        while pending:
            points = pending.pop()
            alone = len(points) == 1 and self.size > 1
            part = self.take(int(points[0])) if alone else self if len(points) == self.size else self.take(points)
            try:
                problem = part.problem()
            except PointsRefused as refused:
                if len(rest := refused.set_aside(points, errors)):
                    pending.append(rest)
            except _Split as split:
                pending += [points[group] for group in split.groups]
            except InputError as error:
                if not alone:
                    raise
                errors[int(points[0])] = error
            else:
                yield points, problem

    def moments(self) -> dict[str, tuple[Real, Real]]:
        """Each variable's mean and SD, before any truncation."""
        changes = self.changes
        if not changes:
            return {each.name: moments(each) for each in self.table.variables}
        return {
            each.name: moments(each, *(changes.get((each.name, entry)) for entry in ("mean", "sd", "cov")))
            for each in self.table.variables
        }

    def problem(self) -> Problem:
        """The study as one batch. Call `batches` for a sweep, whose points may not make one."""
        if self.size == 1 and any(isinstance(value, np.ndarray) for value in (self.t, *self.changes.values())):
            return self.take(0).problem()
        used = self._with_correlated(self.limit_state.names)
        fixed = self._age()
        means: dict[str, Real] = dict(fixed)
        random: dict[str, Marginal] = {}
        ratios: list[float] = []
        for variable, (mean, sd) in zip(self.table.variables, self.moments().values(), strict=True):
            means[variable.name] = mean
            if self._is_constant(sd):
                check_constant(variable, mean)
                fixed[variable.name] = mean
            elif (distribution := marginal(variable, mean, sd)) and variable.name in used:
                random[variable.name] = distribution
                ratio = abs(mean) / sd
                ratios += (ratio.min(), ratio.max()) if isinstance(ratio, np.ndarray) else (ratio,)
        for check, arguments in self.limit_state.checks:
            check(*[factor if name is None else means[name] * factor for name, factor in arguments])
        # Sorted by name, the same draws go to the same variable however the table's rows are ordered.
        names = sorted(random, key=lambda name: (name.casefold(), name))
        correlations = self.table.correlations
        if any(a in random and b in random and (random[a].swept or random[b].swept) for a, b, _ in correlations):
            raise _Split(list(np.arange(self.size)[:, None]))
        space = normal_space(names, [random[name] for name in names], correlations)
        step = 10.0 ** min(max(-6, round(math.log10(min(max([1, *ratios]), 1e20)) / 2 - 7)), -2)
        zero_reach = 0.9 * min([math.inf, *ratios])
        limit_state = self.limit_state
        return Problem(
            limit_state.program, space, fixed, self.size, self.sampling, limit_state.findings, step, zero_reach
        )

    def _age(self) -> dict[str, Real]:
        if self.t is None:
            if self.needs_age:
                raise InputError("The model needs the age t. Give t, in years, after the variables.")
            return {}
        if any(variable.name == AGE for variable in self.table.variables):
            raise InputError("t is both the age and a row of the variables table. Rename the row, or give no age.")
        AGE_RANGE.check(self.t, "The age t")
        return {AGE: self.t}

    @staticmethod
    def _is_constant(sd: Real) -> bool:
        if not isinstance(sd, np.ndarray):
            return bool(sd == 0)
        if 0 < np.count_nonzero(sd) < len(sd):
            raise _Split([np.flatnonzero(sd), np.flatnonzero(sd == 0)])
        return not sd[0]

    def _with_correlated(self, names: set[str]) -> set[str]:
        """An unused variable that is correlated with a used one still has a design value."""
        while (
            more := {name for *pair, _ in self.table.correlations if names.intersection(pair) for name in pair} - names
        ):
            names = names | more
        return names
