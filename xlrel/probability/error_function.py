"""erfc for long arrays. scipy's takes one value at a time, and is most of the time that sampling chloride takes."""

import numpy as np
from scipy import special

from xlrel.batch import Array, Real

_PAYS_FROM = 4096
# Beyond this erfc underflows.
_LARGEST = 27.3
# exp(x^2) erfc(x) from 0 to _LARGEST as a ratio of polynomials, fitted to scipy's erfcx for the least relative error,
# which is 2e-13. The highest powers come first, and the denominator's has a coefficient of 1.
_NUMERATOR = (
    0.5641895832328154,
    7.631313537075528,
    50.075230821880936,
    202.49148575853124,
    540.8794897826386,
    954.9210827652399,
    1041.9009950900656,
    558.2998847177095,
)
_DENOMINATOR = (
    13.526151004265566,
    89.2560387049705,
    365.66980479892027,
    1002.5635132025074,
    1865.2235724865302,
    2283.1300665243325,
    1671.87495398665,
    558.2998847177095,
)


def erfc(x: Real) -> Real:
    if not isinstance(x, np.ndarray) or x.size < _PAYS_FROM:
        return special.erfc(x)
    size = np.abs(x, dtype=float)
    np.minimum(size, _LARGEST, out=size)
    result = size * _NUMERATOR[0]
    result += _NUMERATOR[1]
    _continue_horner(result, size, _NUMERATOR[2:])
    result /= _continue_horner(size + _DENOMINATOR[0], size, _DENOMINATOR[1:])
    size *= size
    result *= np.exp(np.negative(size, out=size), out=size)
    negative = x < 0
    return np.where(negative, 2 - result, result) if negative.any() else result


def _continue_horner(total: Array, x: Array, coefficients: tuple[float, ...]) -> Array:
    for coefficient in coefficients:
        total *= x
        total += coefficient
    return total
