"""A limit state whose names are bound to a variables table."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from xlrel.analysis.observation import Observation
from xlrel.formula.program import Program


class Scaled(NamedTuple):
    """A variable's mean times a factor; with no variable, the factor alone."""

    variable: str | None
    factor: float


class MeanCheck(NamedTuple):
    """`check` refuses its arguments if they are physically impossible."""

    check: Callable[..., None]
    arguments: tuple[Scaled, ...]


class Finding(NamedTuple):
    observation: Observation
    quantity: Program


@dataclass(frozen=True, eq=False)
class LimitState:
    """The inputs of `program` are the table's variables, in the table's units, and the age t.

    `covers` are the variables that serve as a concrete cover, scaled to mm.
    """

    program: Program
    description: str
    checks: tuple[MeanCheck, ...] = ()
    findings: tuple[Finding, ...] = ()
    covers: tuple[Scaled, ...] = ()
    # The lowest and highest possible value of each variable that a model function takes, in the table's unit.
    ranges: tuple[tuple[str, float, float], ...] = ()
    minus_before_power: bool = False

    @functools.cached_property
    def names(self) -> frozenset[str]:
        """Every input of the limit state or of an observation."""
        return frozenset(self.program.inputs).union(*(finding.quantity.inputs for finding in self.findings))
