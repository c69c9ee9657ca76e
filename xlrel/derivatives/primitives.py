"""The operations that can be recorded: each on arrays, on plain floats, and its derivatives."""

import math
import operator
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.batch import Real

_ERF_SLOPE = 2 / math.sqrt(math.pi)
_LOG_ROOT_2PI = math.log(2 * math.pi) / 2


class Primitive(NamedTuple):
    """`rules` has, for each operand, `rule(d, y, *operands)`: d times the slope of the result y along that operand.

    It is empty for a condition, whose slope is 0. `on_floats` may raise where `on_arrays` gives NaN or infinity.
    """

    on_arrays: Callable[..., Real]
    on_floats: Callable[..., Real]
    rules: tuple[Callable[..., Real], ...] = ()


def _by_numpy(function: np.ufunc, *rules: Callable[..., Real]) -> Primitive:
    return Primitive(function, lambda *operands: float(function(*operands)), rules)


def keep_if(condition: Real, value: Real) -> Real:
    """Unlike a product with the condition, this is 0 even where the value left out is infinite."""
    return np.where(condition, value, 0.0)


def _extreme(function: np.ufunc, on_floats: Callable[..., Real]) -> Primitive:
    """At a tie the first operand's slope is taken: the slope on one side of the kink, never a false 0."""
    rules = (lambda d, y, a, b: keep_if(y == a, d), lambda d, y, a, b: keep_if(y != a, d))
    return Primitive(function, on_floats, rules)


KEEP_IF = Primitive(
    keep_if,
    lambda condition, value: value if condition else 0.0,
    (lambda d, y, condition, value: 0.0, lambda d, y, condition, value: keep_if(condition, d)),
)

_PRIMITIVES = (
    Primitive(np.add, operator.add, (lambda d, y, a, b: d, lambda d, y, a, b: d)),
    Primitive(np.subtract, operator.sub, (lambda d, y, a, b: d, lambda d, y, a, b: -d)),
    Primitive(np.multiply, operator.mul, (lambda d, y, a, b: d * b, lambda d, y, a, b: d * a)),
    Primitive(np.divide, operator.truediv, (lambda d, y, a, b: d / b, lambda d, y, a, b: -(d / b) * y)),
    Primitive(np.power, math.pow, (lambda d, y, a, b: d * b * a ** (b - 1), lambda d, y, a, b: d * y * np.log(a))),
    Primitive(np.remainder, operator.mod, (lambda d, y, a, b: d, lambda d, y, a, b: d * (y - a) / b)),
    _extreme(np.maximum, lambda a, b: b if a < b or b != b else a),
    _extreme(np.minimum, lambda a, b: b if a > b or b != b else a),
    Primitive(np.absolute, abs, (lambda d, y, a: np.where(a < 0, -d, d),)),
    Primitive(np.negative, operator.neg, (lambda d, y, a: -d,)),
    Primitive(np.square, lambda a: a * a, (lambda d, y, a: 2 * d * a,)),
    Primitive(np.sqrt, math.sqrt, (lambda d, y, a: 0.5 * d / y,)),
    Primitive(np.exp, math.exp, (lambda d, y, a: d * y,)),
    Primitive(np.log, math.log, (lambda d, y, a: d / a,)),
    Primitive(np.log1p, math.log1p, (lambda d, y, a: d / (1 + a),)),
    Primitive(np.log10, math.log10, (lambda d, y, a: d / a / math.log(10),)),
    Primitive(special.erf, math.erf, (lambda d, y, a: d * _ERF_SLOPE * np.exp(-a * a),)),
    Primitive(special.erfc, math.erfc, (lambda d, y, a: d * -_ERF_SLOPE * np.exp(-a * a),)),
    _by_numpy(special.erfcx, lambda d, y, a: d * (2 * a * y - _ERF_SLOPE)),
    _by_numpy(special.erfcinv, lambda d, y, a: d / -_ERF_SLOPE * np.exp(y * y)),
    _by_numpy(special.log_ndtr, lambda d, y, a: d * np.exp(-0.5 * a * a - _LOG_ROOT_2PI - y)),
    Primitive(np.less, operator.lt),
    Primitive(np.less_equal, operator.le),
    Primitive(np.greater, operator.gt),
    Primitive(np.greater_equal, operator.ge),
    Primitive(np.equal, operator.eq),
    Primitive(np.not_equal, operator.ne),
    Primitive(np.logical_not, operator.not_),
    Primitive(np.logical_and, lambda a, b: bool(a and b)),
    Primitive(np.logical_or, lambda a, b: bool(a or b)),
)
# By the numpy function that a recorded function calls.
PRIMITIVES: dict[Callable[..., Real], Primitive] = {primitive.on_arrays: primitive for primitive in _PRIMITIVES}
PRIMITIVES |= {np.bitwise_and: PRIMITIVES[np.logical_and], np.bitwise_or: PRIMITIVES[np.logical_or]}
