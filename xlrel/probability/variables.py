"""Random variables as the user describes them, before any check of the distribution's own rules."""

from dataclasses import dataclass

DISTRIBUTIONS = ("normal", "lognormal", "weibull", "gumbel", "gamma", "exponential", "uniform", "beta", "constant")


@dataclass(frozen=True)
class Variable:
    """One row of a variables table, in the row's own unit.

    At most one of `sd` and `cov` is given: a new mean keeps that one.
    """

    name: str
    distribution: str = "normal"
    mean: float | None = None
    sd: float | None = None
    cov: float | None = None
    lower: float | None = None
    upper: float | None = None
    unit: str = ""


@dataclass(frozen=True)
class VariableTable:
    """Variables and their Pearson correlations, each pair listed once as (name, name, coefficient)."""

    variables: tuple[Variable, ...]
    correlations: tuple[tuple[str, str, float], ...] = ()

    @property
    def names(self) -> list[str]:
        return [variable.name for variable in self.variables]
