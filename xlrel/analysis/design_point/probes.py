"""Tests of a design point: that g changes sign there, that nothing nearer fails, and that no rival is in sight."""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.analysis.design_point.descent import dot
from xlrel.analysis.design_point.folds import fold_points
from xlrel.analysis.design_point.switches import g_and_switches, nearest_switches, shape_of, switching_steps
from xlrel.analysis.design_point.zeros import near_zeros
from xlrel.analysis.problem import Problem
from xlrel.batch import Array, Real
from xlrel.probability.draws import kronecker

# Probes along alpha, at beta * ALONG + EITHER_SIDE: two astride the design point, and two on the way to it.
ALONG = np.array([[1], [1], [0.35], [0.7]])
EITHER_SIDE = np.array([[-1e-3], [1e-3], [0], [0]])
# So few that their arrays stay in the processor's cache.
_PROBES_AT_ONCE = 12_000
EXPLAINED = 0.8
# A design point may have a twin, too close for the probes to part, if it lies this share of the way to the zero of a
# variable, and that zero is within this multiple of its distance.
LEANING, ZERO_NEAR = 0.45, 1.7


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
    return max(1.3, 0.8 * math.sqrt(dimension))


@functools.lru_cache(maxsize=16)
def pattern_of(dimension: int) -> tuple[Array, int]:
    """Probes for an index of 1, and how many of them, the first ones, lie inside its sphere."""
    deep = 0.55 * directions(dimension, 2 * dimension, 1)
    inner = np.hstack(
        [deep[:, np.count_nonzero(deep, 0) == dimension], 0.999 * directions(dimension, 2 * dimension, 2)]
    )
    return np.hstack(
        [inner, widening(dimension) * directions(dimension, min(2 * dimension * max(dimension, 4), 800), 3)]
    ), inner.shape[1]


def probe_count(dimension: int) -> int:
    return pattern_of(dimension)[0].shape[1] + len(ALONG)


class Probed(NamedTuple):
    """`nearer`: a probe inside the sphere is on the other side of the limit state, and `witness` is that probe."""

    genuine: Array
    nearer: Array
    rival: Array
    witness: Array


def is_genuine(problem: Problem, beta: Array, alpha: Array, origin_fails: Array) -> Array:
    """Whether g passes from safe to failing at each point, rather than touching 0 or passing back."""
    return _passes(problem.fails(problem.g(alpha[:, None] * (beta + EITHER_SIDE[:2]))), beta, origin_fails)


def _passes(fails: Array, beta: Array, origin_fails: Array) -> Array:
    return (fails[1] > fails[0]) & (((beta < 0) == origin_fails) | (np.abs(beta) < 1e-6))


def zeros_in_reach(problem: Problem, radius: Real) -> Real:
    return not problem.program.is_plain and ZERO_NEAR * radius > problem.zero_reach


def probe(problem: Problem, beta: Array, alpha: Array, radius: Array, origin_fails: Array) -> Probed:
    """Probe within and around the sphere of `radius`, which is |beta| unless a smaller one is enough."""
    pattern, inner = pattern_of(problem.dimension)
    along = alpha[:, None] * (beta * ALONG + EITHER_SIDE)
    fails, branches = _evaluate(problem, along, pattern, radius)
    genuine = _passes(fails, beta, origin_fails)
    crossed = fails[2:] != origin_fails
    inner += 2
    # An outer probe is explained by the design point if it lies most of the way to its tangent plane.
    crossed[inner:] &= ~(pattern[:, inner - 2 :].T @ (alpha * (radius / beta)) >= EXPLAINED)
    zeros_matter = np.count_nonzero(zeros_in_reach(problem, radius))
    if not zeros_matter and not np.count_nonzero(crossed):
        return Probed(genuine, crossed[0], branches, alpha)
    crossed &= radius > 1e-6
    crossed[:2] &= np.abs(beta) * ALONG[2:] < radius
    first = crossed[:inner].argmax(0)
    on_the_way = along[:, 2 + np.minimum(first, 1), np.arange(problem.size)]
    witness = np.where(first < 2, on_the_way, pattern[:, first - 2] * radius)
    nearer = crossed[:inner].any(0)
    if zeros_matter and (zeros := near_zeros(problem)).size:
        squares = dot(zeros, zeros)
        across = (problem.fails(problem.g(zeros)) != origin_fails) & (squares < (0.999 * radius) ** 2)
        witness = np.where(nearer, witness, zeros[:, across.argmax(0), np.arange(problem.size)])
        nearer |= across.any(0)
        leans = (dot(zeros, (alpha * beta)[:, None]) > LEANING * squares) & (squares < (ZERO_NEAR * radius) ** 2)
        branches = branches | leans.any(0) & (radius == np.abs(beta))
    return Probed(genuine, nearer, crossed[inner:].any(0) | branches, witness)


def _evaluate(problem: Problem, along: Array, pattern: Array, radius: Array) -> tuple[Array, Array]:
    """Whether each probe fails, those along alpha first, and whether a branch or a fold is within reach."""
    switching = bool(switching_steps(problem))
    branches = np.zeros(problem.size, bool)
    if switching:
        at_origin, distance, _ = nearest_switches(problem)
        branches = (distance < radius + 1).any(0)
    if shape_of(problem).folds:
        branches |= np.isfinite(fold_points(problem, radius)[0]).any(0)
    parts = []
    at_once = max(_PROBES_AT_ONCE // problem.size, 1)
    for start in range(0, pattern.shape[1], at_once):
        u = pattern[:, start : start + at_once, None] * radius
        u = u if start else np.concatenate([along, u], axis=1)
        if switching:
            g, switches = g_and_switches(problem, u)
            branches |= (switches * at_origin[:, None] < 0).any((0, 1))
        else:
            g = problem.g(u)
        parts.append(problem.fails(g))
    return np.concatenate(parts) if len(parts) > 1 else parts[0], branches
