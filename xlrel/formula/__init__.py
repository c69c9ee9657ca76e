"""Limit states: the parser, the evaluator and the named models."""

import math

import numpy as np

from xlrel.formula.builder import Builder
from xlrel.formula.names import Names
from xlrel.formula.parser import parse


def calculate(formula: str, /, **values: float) -> float:
    """The value of a formula for these numbers; NaN where a spreadsheet would show an error."""
    builder = Builder()
    names = Names(builder, values)
    program = builder.program(parse(formula, builder, names.resolve))
    with np.errstate(all="ignore"):
        result = float(program.run({name: float(value) for name, value in values.items()}))
    return result if math.isfinite(result) else math.nan
