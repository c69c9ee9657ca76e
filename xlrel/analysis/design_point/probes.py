"""Tests of a design point: that g changes sign there, that nothing nearer fails, and that no rival is in sight."""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.analysis.design_point.switches import g_and_switches, nearest_switches, switching_steps
from xlrel.analysis.problem import Problem
from xlrel.batch import Array
from xlrel.probability.draws import kronecker

_EITHER_SIDE = np.array([[-1e-3], [1e-3]])
# A failing probe is explained by the design point if it lies this far along the way to it.
_EXPLAINED = 0.8


@functools.lru_cache(maxsize=64)
def directions(dimension: int, count: int, batch: int) -> Array:
    """Unit vectors as columns: the axes, and about `count` more in opposite pairs. Each `batch` has others."""
    if dimension == 1:
        return np.array([[1.0, -1.0]])
    half = count // 2
    if dimension == 2:
        angles = (np.arange(half) + (0.5 + 0.618 * batch) % 1) * math.pi / half
        scattered = np.array([np.cos(angles), np.sin(angles)])
    else:
        scattered = special.ndtri(kronecker(dimension, 1000 + batch * half, half))
        scattered /= np.linalg.norm(scattered, axis=0)
    one_way = np.hstack([np.eye(dimension), scattered])
    return np.hstack([one_way, -one_way])


def widening(dimension: int) -> float:
    """How much farther than a flat failure surface the best of some tens of directions a variable meets it."""
    return max(1.25, 0.7 * math.sqrt(dimension))


@functools.lru_cache(maxsize=16)
def _pattern(dimension: int) -> tuple[Array, int]:
    """Probes for an index of 1, and how many of them, the first ones, lie inside its sphere."""
    few, many = 2 * dimension, 8 * dimension + 8
    inner = np.hstack([0.55 * directions(dimension, few, 1), 0.999 * directions(dimension, 3 * few, 2)])
    return np.hstack([inner, widening(dimension) * directions(dimension, many, 3)]), inner.shape[1]


def probe_count(dimension: int) -> int:
    return _pattern(dimension)[0].shape[1]


class Probed(NamedTuple):
    """`nearer`: a probe inside the sphere is on the other side of the limit state, and `witness` is that probe."""

    genuine: Array
    nearer: Array
    rival: Array
    witness: Array


def is_genuine(problem: Problem, beta: Array, alpha: Array, origin_fails: Array) -> Array:
    """Whether g passes from safe to failing at each point, rather than touching 0 or passing back."""
    return _passes(problem, problem.g(alpha[:, None] * (beta + _EITHER_SIDE)), beta, origin_fails)


def _passes(problem: Problem, g: Array, beta: Array, origin_fails: Array) -> Array:
    fails = problem.fails(g)
    return fails[1] & ~fails[0] & (((beta < 0) == origin_fails) | (np.abs(beta) < 1e-6))


def probe(problem: Problem, beta: Array, alpha: Array, radius: Array, origin_fails: Array) -> Probed:
    """Probe within and around the sphere of `radius`, which is |beta| unless a smaller one is enough."""
    pattern, inner = _pattern(problem.dimension)
    u = np.empty((problem.dimension, pattern.shape[1] + 4, problem.size))
    np.multiply(pattern[:, :, None], radius, out=u[:, 2:-2])
    u[:, -2:] = alpha[:, None] * (beta + _EITHER_SIDE)
    # The way to the design point itself must be clear too.
    u[:, :2] = np.nan_to_num(alpha * np.copysign(radius, beta))[:, None] * np.array([[0.35], [0.7]])
    if switching_steps(problem):
        g, switches = g_and_switches(problem, u)
        at_origin, distance, _ = nearest_switches(problem)
        branches = ((switches[:, :-2] > 0) != (at_origin > 0)[:, None]).any((0, 1)) | (distance < radius + 1).any(0)
    else:
        g, branches = problem.g(u), False
    crossed = problem.fails(g[:-2]) != origin_fails
    inside = crossed[: inner + 2]
    explained = (pattern[:, inner:].T @ alpha) * (radius / beta) >= _EXPLAINED
    nearer = inside.any(0) & (radius > 1e-6)
    witness = u[:, inside.argmax(0), np.arange(problem.size)]
    rival = (crossed[inner + 2 :] > explained).any(0) & (radius > 1e-6) | branches
    return Probed(_passes(problem, g[-2:], beta, origin_fails), nearer, rival, witness)
