"""A variable's distribution, checked against its family's rules and truncated at its bounds."""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.batch import Array, Real, pick, require
from xlrel.errors import InputError, did_you_mean
from xlrel.probability.families import FAMILIES
from xlrel.probability.variables import DISTRIBUTIONS, Variable

POSITIVE = ("lognormal", "weibull", "gamma")
_ROOT_3 = math.sqrt(3)


class Marginal(NamedTuple):
    """`mean` and `sd` are those before truncation. Any number may be an array over a sweep."""

    distribution: str
    mean: Real
    sd: Real
    parameters: tuple[Real, ...]
    # The bounds, the probability cut off below and above them, and the probability kept.
    truncation: tuple[Real, ...] = ()

    def from_normal(self, u: Real) -> Real:
        """The value with the same probability of not being exceeded as the standard normal score u."""
        from_normal = FAMILIES[self.distribution].from_normal
        if not self.truncation:
            return from_normal(u, *self.parameters)
        lower, upper, cut_below, cut_above, kept = self.truncation
        below, above = cut_below + kept * special.ndtr(u), cut_above + kept * special.ndtr(-u)
        score = np.copysign(special.ndtri(np.minimum(below, above)), below - above)
        return np.clip(from_normal(score, *self.parameters), lower, upper)

    @property
    def swept(self) -> bool:
        return isinstance(self.mean, np.ndarray) or isinstance(self.sd, np.ndarray)

    def take(self, points: Array | int) -> "Marginal":
        if not self.swept:
            return self
        return Marginal(
            self.distribution,
            pick(self.mean, points),
            pick(self.sd, points),
            tuple([pick(parameter, points) for parameter in self.parameters]),
            tuple([pick(part, points) for part in self.truncation]),
        )

    def actual_moments(self) -> tuple[Real, Real]:
        """The mean and SD after truncation."""
        if not self.truncation:
            return self.mean, self.sd
        nodes, weights = hermite_rule()
        x = self.from_normal(nodes[:, None] if self.swept else nodes)
        mean = weights @ x
        return mean, np.sqrt(weights @ (x - mean) ** 2)


@functools.cache
def hermite_rule() -> tuple[Array, Array]:
    """Nodes and weights for an expectation over a standard normal score."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(96)
    return nodes, weights / weights.sum()


def moments(variable: Variable, mean: Real = None, sd: Real = None, cov: Real = None) -> tuple[Real, Real]:
    """A variable's mean and SD, with any of the three replaced. A new mean keeps the table's kind of spread."""
    name, distribution = variable.name, variable.distribution
    if distribution not in DISTRIBUTIONS:
        raise InputError(f"{name}: {distribution} is not a distribution.{did_you_mean(distribution, DISTRIBUTIONS)}")
    if variable.sd is not None and variable.cov is not None:
        raise InputError(f"{name} has both an SD and a COV. Give one of them.")
    own_mean, own_sd, own_cov = variable.mean, variable.sd, variable.cov
    if distribution == "uniform" and (variable.lower is not None or variable.upper is not None):
        own_mean, own_sd, own_cov = _uniform_from_bounds(variable)
    if mean is None:
        mean = own_mean
    if mean is None:
        raise InputError(f"{name} has no mean. Type one in the Mean column.")
    if sd is None and cov is None:
        sd, cov = own_sd, own_cov
    if cov is not None:
        require(cov >= 0, lambda value: f"The COV of {name} is {value:g}. It cannot be negative.", cov)
        sd = abs(mean) * cov
    elif sd is not None:
        require(sd >= 0, lambda value: f"The SD of {name} is {value:g}. It cannot be negative.", sd)
    elif distribution == "exponential":
        require(mean > 0, lambda value: f"{name} is exponential, so its mean must be above 0, not {value:g}.", mean)
        sd = mean
    elif distribution == "constant":
        sd = 0.0
    else:
        raise InputError(f"{name} is {distribution} but has no COV or SD. Give one, or make it a constant.")
    require(abs(mean) + sd < 1e150, lambda: f"The mean and spread of {name} must be numbers below 1e150.")
    if distribution == "constant":
        require(sd == 0, lambda: f"{name} is a constant, so it cannot have a COV or SD. Give it a distribution.")
    return mean, sd


def _uniform_from_bounds(variable: Variable) -> tuple[float, float | None, float | None]:
    name, lower, upper = variable.name, variable.lower, variable.upper
    if lower is None or upper is None or not lower < upper:
        raise InputError(f"{name} is uniform: give a Lower bound below an Upper bound, or a mean and spread alone.")
    mean, sd = (lower + upper) / 2, (upper - lower) / (2 * _ROOT_3)
    typed_sd = variable.sd if variable.cov is None else abs(mean) * variable.cov
    for typed, implied in ((variable.mean, mean), (typed_sd, sd)):
        if typed is not None and abs(typed - implied) > 0.02 * sd:
            raise InputError(
                f"{name} is uniform from {lower:g} to {upper:g}, which means a mean of {mean:g} and an SD of "
                f"{sd:.4g}, but its row says otherwise. Give the bounds, or the mean and spread, not both."
            )
    return (mean, None, sd / abs(mean)) if variable.cov is not None and mean else (mean, sd, None)


def check_constant(variable: Variable, value: Real) -> None:
    """A variable with no spread must still lie within its bounds."""
    if variable.distribution != "uniform" and (variable.lower is not None or variable.upper is not None):
        lower, upper = _bounds(variable)
        require(
            (lower <= value) & (value <= upper),
            lambda at: f"{variable.name} is a constant of {at:g}, outside its bounds of {lower:g} to {upper:g}.",
            value,
        )


def marginal(variable: Variable, mean: Real, sd: Real) -> Marginal:
    """The distribution of a variable whose SD is above 0."""
    name, distribution = variable.name, variable.distribution
    family = FAMILIES[distribution]
    lower, upper = _bounds(variable)
    if distribution in POSITIVE:
        require(mean > 0, lambda at: f"{name} is {distribution}, so its mean must be above 0, not {at:g}.", mean)
        require(
            (sd < 1e3 * mean) & (sd > 1e-15 * mean),
            lambda cov: f"{name} has a COV of {cov:g}, too extreme for a {distribution} distribution.",
            sd / mean,
        )
    elif distribution == "uniform":
        lower, upper = mean - _ROOT_3 * sd, mean + _ROOT_3 * sd
    elif distribution == "beta":
        _check_beta(name, mean, sd, lower, upper)
    parameters = family.parameters(mean, sd, lower, upper)
    if family.to_normal is None or (variable.lower is None and variable.upper is None):
        return Marginal(distribution, mean, sd, parameters)
    start, end = (family.to_normal(np.float64(bound), *parameters) for bound in (lower, upper))
    kept = np.where(start > 0, special.ndtr(-start) - special.ndtr(-end), special.ndtr(end) - special.ndtr(start))[()]
    require(
        kept > 1e-100,
        lambda at: f"The bounds of {name}, {lower:g} to {upper:g}, leave nothing of a distribution with mean {at:g}.",
        mean,
    )
    return Marginal(distribution, mean, sd, parameters, (lower, upper, special.ndtr(start), special.ndtr(-end), kept))


def _bounds(variable: Variable) -> tuple[float, float]:
    lower = -math.inf if variable.lower is None else variable.lower
    upper = math.inf if variable.upper is None else variable.upper
    if not lower < upper:
        raise InputError(f"The Lower bound of {variable.name}, {lower:g}, must be below its Upper bound, {upper:g}.")
    return lower, upper


def _check_beta(name: str, mean: Real, sd: Real, lower: float, upper: float) -> None:
    if not math.isfinite(upper - lower):
        raise InputError(f"{name} has a beta distribution, which needs both a Lower and an Upper bound.")
    require(
        (lower < mean) & (mean < upper),
        lambda at: f"The mean of {name}, {at:g}, must lie between its bounds, {lower:g} and {upper:g}.",
        mean,
    )
    widest = np.sqrt((mean - lower) * (upper - mean))
    require(
        (sd < widest) & (sd > 1e-6 * widest),
        lambda at, most: (
            f"The SD of {name} is {at:g}. A beta distribution with its mean and bounds needs one "
            f"below {most:.4g}, and above a millionth of that."
        ),
        sd,
        widest,
    )
