"""Each family of distributions as a map between a standard normal score u and a value x.

The maps work on whichever tail is the small one, so they keep their accuracy far into both.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.batch import Array, Real


class Family(NamedTuple):
    """`parameters(mean, sd, lower, upper)` gives the trailing arguments of the two maps."""

    parameters: Callable[..., tuple[Real, ...]]
    from_normal: Callable[..., Real]
    to_normal: Callable[..., Real] | None = None


def _lognormal_parameters(mean: Real, sd: Real, *_: Real) -> tuple[Real, ...]:
    variance = np.log1p((sd / mean) ** 2)
    return np.log(mean) - variance / 2, np.sqrt(variance)


def _weibull_parameters(mean: Real, sd: Real, *_: Real) -> tuple[Real, ...]:
    """The scale, and s = 1/shape from ln(1 + COV^2) = ln G(1 + 2s) - 2 ln G(1 + s) by Newton's method."""
    target = np.log1p((sd / mean) ** 2)
    first = np.sqrt(6 * target) / math.pi
    s = np.maximum(first, 1e-4)
    for _step in range(8):
        excess = special.gammaln(1 + 2 * s) - 2 * special.gammaln(1 + s) - target
        s = np.maximum(s - excess / (2 * (special.digamma(1 + 2 * s) - special.digamma(1 + s))), 1e-5)
    # For a tiny COV the logarithms cancel, and two terms of their series are exact enough.
    s = np.where(first < 1e-4, first * (1 + special.zeta(3) / special.zeta(2) * first), s)[()]
    return mean / special.gamma(1 + s), s


def _gumbel_parameters(mean: Real, sd: Real, *_: Real) -> tuple[Real, ...]:
    scale = sd * math.sqrt(6) / math.pi
    return mean - np.euler_gamma * scale, scale


def _beta_parameters(mean: Real, sd: Real, lower: Real, upper: Real) -> tuple[Real, ...]:
    share = (mean - lower) / (upper - lower)
    total = (mean - lower) * (upper - mean) / sd**2 - 1
    return share * total, (1 - share) * total, lower, upper


def _uniform(u: Real, lower: Real, upper: Real) -> Real:
    inset = (upper - lower) * special.ndtr(-np.abs(u))
    return np.where(u > 0, upper - inset, lower + inset)


def _by_tail(u: Real, below: Callable[..., Real], above: Callable[..., Real], *shape: Real) -> Array:
    """Call each of two costly inverses only on its own half of the scores."""
    u, *shapes = np.broadcast_arrays(u, *shape)
    x = np.empty(u.shape)
    for half, inverse in ((u <= 0, below), (~(u <= 0), above)):
        x[half] = inverse(*(parameter[half] for parameter in shapes), special.ndtr(-np.abs(u[half])))
    return x


def _log_gamma(u: Real, shape: Real) -> Array:
    return np.log(_by_tail(u, special.gammaincinv, special.gammainccinv, shape))


def _logit_beta(u: Real, p: Real, q: Real) -> Array:
    return _by_tail(u, _lower_logit, lambda a, b, tail: -_lower_logit(b, a, tail), p, q)


def _lower_logit(p: Array, q: Array, tail: Array) -> Array:
    # betaincinv can give NaN in a far tail, where the first term of its series is exact.
    series = (np.log(tail) + np.log(p) + special.betaln(p, q)) / p
    far = series + np.log1p(q) < -30
    x = special.betaincinv(p, q, np.where(far, 0.5, tail))
    return np.where(far, series, special.logit(x))


_TABLE_REACH = 9.0
_TABLE_STEP = 1 / 64
_TABLE_PAYS_FROM = 1024


@functools.lru_cache(maxsize=64)
def _cubic_table(exact: Callable[..., Array], *shape: float) -> Array | None:
    """Coefficients of cubics through the exact map, or None where they would be off by over 1e-7."""
    nodes = np.arange(-_TABLE_REACH - _TABLE_STEP, _TABLE_REACH + 2.5 * _TABLE_STEP, _TABLE_STEP)
    y = exact(nodes, *shape)
    # The fourth difference bounds the error of a cubic through four points.
    if not np.isfinite(y).all() or np.abs(np.diff(y, 4)).max() * 3 / 128 > 1e-7:
        return None
    a, b, c, d = y[:-3], y[1:-2], y[2:-1], y[3:]
    return np.array([b, c - a / 3 - b / 2 - d / 6, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2])


def _tabulated(exact: Callable[..., Array], u: Real, *shape: Real) -> Array:
    """scipy's inverses take microseconds a draw, a hundred times what a table takes."""
    if np.size(u) < _TABLE_PAYS_FROM or any(isinstance(parameter, np.ndarray) for parameter in shape):
        return exact(u, *shape)
    table = _cubic_table(exact, *shape)
    if table is None:
        return exact(u, *shape)
    outside = ~(np.abs(u) <= _TABLE_REACH)
    position = (np.where(outside, 0, u) + _TABLE_REACH) / _TABLE_STEP
    cell = position.astype(np.intp)
    position -= cell
    y = table[3].take(cell)
    for row in table[2::-1]:
        y *= position
        y += row.take(cell)
    if outside.any():
        y[outside] = exact(u[outside], *shape)
    return y


def _beta(u: Real, p: Real, q: Real, lower: Real, upper: Real) -> Real:
    logit = _tabulated(_logit_beta, u, p, q)
    inset = (upper - lower) / (1 + np.exp(np.abs(logit)))
    return np.where(logit > 0, upper - inset, lower + inset)


def _gamma_score(x: Real, shape: Real, scale: Real) -> Real:
    ratio = np.maximum(x, 0) / scale
    below = special.gammainc(shape, ratio)
    return np.where(below < 0.5, special.ndtri(below), -special.ndtri(special.gammaincc(shape, ratio)))


FAMILIES = {
    "normal": Family(
        lambda mean, sd, *_: (mean, sd),
        lambda u, mean, sd: u * sd + mean,
        lambda x, mean, sd: (x - mean) / sd,
    ),
    "lognormal": Family(
        _lognormal_parameters,
        lambda u, centre, spread: np.exp(u * spread + centre),
        lambda x, centre, spread: (np.log(np.maximum(x, 0)) - centre) / spread,
    ),
    "weibull": Family(
        _weibull_parameters,
        lambda u, scale, s: scale * (-special.log_ndtr(-u)) ** s,
        lambda x, scale, s: -special.ndtri_exp(-((np.maximum(x, 0) / scale) ** (1 / s))),
    ),
    "gumbel": Family(
        _gumbel_parameters,
        lambda u, mode, scale: mode - scale * np.log(-special.log_ndtr(u)),
        lambda x, mode, scale: special.ndtri_exp(-np.exp((mode - x) / scale)),
    ),
    "gamma": Family(
        lambda mean, sd, *_: ((mean / sd) ** 2, sd**2 / mean),
        lambda u, shape, scale: scale * np.exp(_tabulated(_log_gamma, u, shape)),
        _gamma_score,
    ),
    "exponential": Family(
        lambda mean, sd, *_: (mean - sd, sd),
        lambda u, start, scale: start - scale * special.log_ndtr(-u),
        lambda x, start, scale: -special.ndtri_exp(np.minimum(start - x, 0) / scale),
    ),
    "uniform": Family(lambda mean, sd, lower, upper: (lower, upper), _uniform),
    "beta": Family(_beta_parameters, _beta),
}
