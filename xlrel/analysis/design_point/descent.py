"""A local search for a design point, from many starts at once.

Each step is Hasofer, Lind, Rackwitz and Fiessler's: onto the linearised surface, and along it towards the origin.
Two changes make it converge where theirs cycles. The part along the surface is scaled by the curvature that the last
step met (Barzilai and Borwein), and a step is halved until it lowers an augmented Lagrangian.
"""

import functools
from typing import NamedTuple, Protocol

import numpy as np

from xlrel.batch import Array, chunks
from xlrel.probability.draws import kronecker

# Beyond this index a probability underflows.
FARTHEST = 37.5
_LONGEST_STEP = 5.0
_STENCIL_VALUES = 1_000_000


class Surface(Protocol):
    @property
    def step(self) -> float: ...

    def g(self, u: Array) -> Array: ...

    def take(self, points: Array) -> "Surface": ...


class Descent(NamedTuple):
    """Where a search converged, its point is alpha * beta. Elsewhere beta is NaN, and `last` is where it stopped."""

    beta: Array
    alpha: Array
    last: Array


@functools.lru_cache(maxsize=16)
def stencil(dimension: int, step: float) -> Array:
    """Offsets for forward differences, shaped (variable, the point itself and then one for each variable, 1)."""
    return (np.eye(dimension, dimension + 1, 1) * step)[:, :, None]


@functools.lru_cache(maxsize=16)
def nudge(dimension: int) -> Array:
    """A small step in no special direction. Without it a search on a line of symmetry settles on a saddle."""
    direction = (kronecker(dimension, 1, 1) + 0.3) * np.resize([1, -1, 1], (dimension, 1))
    return 0.03 * direction / np.linalg.norm(direction)


def dot(a: Array, b: Array) -> Array:
    return np.einsum("i...,i...->...", a, b)


def descend(
    surface: Surface, start: Array, iterations: int, tolerance: float = 1e-4, history: list[Array] | None = None
) -> Descent:
    """Search from each column of `start`. `history` collects the points of one search, which is not nudged."""
    dimension, rows = start.shape
    at_once = max(_STENCIL_VALUES // (dimension * (dimension + 1)), 1)
    if rows > at_once:
        parts = [
            descend(surface.take(chunk), start[:, chunk], iterations, tolerance) for chunk in chunks(rows, at_once)
        ]
        return Descent(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))
    offsets, h = stencil(dimension, surface.step), surface.step
    beta, alpha, last = np.full(rows, np.nan), np.empty_like(start), np.empty_like(start)
    live, u, state = np.arange(rows), start, None
    for iteration in range(iterations):
        g = surface.g(u[:, None] + offsets)
        value = g[0]
        slope = g[1:] - value
        inverse = 1 / np.sqrt(dot(slope, slope))
        normal = slope * inverse
        inverse *= h
        gap, along = value * inverse, dot(normal, u)
        tangent = u - along * normal
        drift = dot(tangent, tangent)
        gap_square = gap * gap
        residual = drift + gap_square
        half_square = 0.5 * (drift + along * along)
        multiplier = gap - along
        if state is None:
            pace = np.ones(rows)
        else:
            onto = state.gap_square >= state.drift
            pace = np.where(onto, np.minimum(2 * state.pace, 1.0), _secant_pace(state, tangent))
        move = -gap * normal - pace * tangent
        shrink = np.minimum(_LONGEST_STEP / np.sqrt(dot(move, move)), 1.0)
        bound = half_square + gap * (multiplier + 2 * gap) + 1e-9
        new = _State(u, move * shrink, tangent, drift, gap_square, pace * shrink, inverse, multiplier, bound)
        if state is None:
            state = new if history is not None else new._replace(move=new.move + nudge(dimension))
            converged, ended = np.zeros(rows, bool), ~(residual < np.inf)
        else:
            converged = residual < tolerance * tolerance
            trial_gap = value * state.inverse
            lower = half_square + trial_gap * (state.multiplier + 2 * trial_gap) <= state.bound
            # A move mostly onto the surface has done its work if it came nearer to it.
            accepted = (lower | onto & (trial_gap * trial_gap < 0.5 * state.gap_square)) & (residual < np.inf)
            ended = converged | (half_square > FARTHEST**2 / 2)
            if np.count_nonzero(accepted) == len(live):
                state = new
            else:
                halved = state._replace(move=0.5 * state.move, pace=0.5 * state.pace)
                state = _State(*(np.where(accepted, *pair) for pair in zip(new, halved, strict=True)))
                ended |= ~accepted & (dot(state.move, state.move) < 1e-4 * tolerance**2)
        if history is not None and (converged[0] or np.array_equal(state.base, u)):
            history.append(u[:, 0])
        if iteration == iterations - 1:
            ended[:] = True
        if count := np.count_nonzero(ended):
            done = live[ended]
            beta[done] = np.where(converged & (half_square <= FARTHEST**2 / 2), multiplier, np.nan)[ended]
            alpha[:, done], last[:, done] = -normal[:, ended], state.base[:, ended]
            if count == len(live):
                break
            going = np.flatnonzero(~ended)
            live, surface = live[going], surface.take(going)
            state = _State(*(part.take(going, axis=-1) for part in state))
        u = state.base + state.move
    return Descent(beta, alpha, last)


class _State(NamedTuple):
    """Each search's last accepted point, the move that it is trying from there, and what judges that move."""

    base: Array
    move: Array
    tangent: Array
    drift: Array
    gap_square: Array
    pace: Array
    inverse: Array
    multiplier: Array
    bound: Array


def _secant_pace(state: _State, tangent: Array) -> Array:
    """The secant estimate of the step that would remove the drift. A move mostly onto the surface tells nothing."""
    removed = np.maximum(1 - dot(state.tangent, tangent) / state.drift, 0.25)
    return np.minimum(np.maximum(state.pace / removed, 1e-3), 50.0)
