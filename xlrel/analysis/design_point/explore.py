"""The wide search: descents from every promising ray, until all that fails is explained by the points found."""

from typing import NamedTuple

import numpy as np

from xlrel.analysis.design_point import corners
from xlrel.analysis.design_point.branches import descend_branches
from xlrel.analysis.design_point.descent import FARTHEST, Descent, descend, dot
from xlrel.analysis.design_point.probes import is_genuine, widening
from xlrel.analysis.design_point.rays import Rays, scan
from xlrel.analysis.design_point.switches import shape_of, switching_steps
from xlrel.analysis.problem import Problem
from xlrel.batch import Array, chunks

# A converged point on a smooth surface or on a switch; or one that is only known to be across the limit state.
SMOOTH, CORNER, ROUGH, UNDEFINED = range(4)

_ITERATIONS = 40
_ROUNDS = 5
_FIRST_STARTS = 5
_CORNER_STARTS = 5
_SAME_POINT = 0.05


class Found(NamedTuple):
    """Points u, as columns, each with its kind and the point of the sweep that it belongs to."""

    u: Array
    kind: Array
    point: Array

    @classmethod
    def of(cls, u: Array, kind: int | Array, point: Array) -> "Found":
        return cls(u, np.broadcast_to(kind, point.shape), point)

    @property
    def radius(self) -> Array:
        return np.sqrt(dot(self.u, self.u))

    def where(self, chosen: Array) -> "Found":
        return Found(self.u[:, chosen], self.kind[chosen], self.point[chosen])

    def plus(self, other: "Found") -> "Found":
        return Found(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))

    def nearest(self, size: int, converged: bool = True) -> Array:
        """For each point of the sweep, the distance to its nearest converged, or else unconverged, point."""
        distance = np.full(size, np.inf)
        chosen = (self.kind <= CORNER) == converged
        np.minimum.at(distance, self.point[chosen], self.radius[chosen])
        return distance


def explore(
    problem: Problem,
    origin_g: Array,
    found: Found,
    lead: Array,
    margin: float,
    batch: int,
    allowance: corners.Allowance,
) -> Found:
    """Add to `found` the design points that lie within `margin` of the nearest."""
    if switching_steps(problem) and not batch:
        more = _judged(problem, *descend_branches(problem), origin_g)[0]
        found = found.plus(more.where(_is_new(more, found)))
    known = found.nearest(problem.size)
    reach = np.minimum(widening(problem.dimension) * (known + margin + 0.5), FARTHEST)
    wavy = shape_of(problem).wavy
    rays = scan(problem, origin_g, reach, batch, lead, *([60] if wavy else []))
    rank = rays.rank.copy()
    _strike_explained(rays, rank, found.where(found.kind <= CORNER))
    going = np.ones(problem.size, bool)
    for round_ in range(_ROUNDS):
        ray, point = _choose(rays, rank, going, _FIRST_STARTS * (3 if wavy else 1) * 2**round_)
        if not len(ray):
            break
        more = _follow(problem, rays, ray, point, origin_g, found, margin, allowance)
        more = more.where(_is_new(more, found))
        found = found.plus(more)
        _strike_explained(rays, rank, more.where(more.kind <= CORNER))
        best = found.nearest(problem.size)
        # Rays that cross nearer than any design point get one more round; after that, only news earns another.
        going[:] = (np.where(rank < np.inf, _crossing(rays), np.inf) < best).any(0) & (round_ == 0)
        going[more.point[(more.kind <= CORNER) & (more.radius < best[more.point] + margin + 0.5)]] = True
    # Whatever crosses nearer than every design point must not be forgotten.
    ray = _crossing(rays).argmin(0)
    point = np.flatnonzero(_crossing(rays).min(0) < found.nearest(problem.size))
    return found.plus(_unconverged(rays, ray[point], point))


def _crossing(rays: Rays) -> Array:
    return np.where(rays.crosses, rays.radius, np.inf)


def _unconverged(rays: Rays, ray: Array, point: Array) -> Found:
    kind = np.where(rays.undefined[ray, point], UNDEFINED, ROUGH)
    return Found(rays.direction[:, ray, point] * rays.radius[ray, point], kind, point)


def _strike_explained(rays: Rays, rank: Array, found: Found) -> None:
    """A ray is no news if it crosses beyond a design point's tangent plane, or misses and heads the same way."""
    for chunk in chunks(len(found.point), 10**6 // rays.direction[..., 0].size):
        point, radius = found.point[chunk], found.radius[chunk]
        cosine = np.einsum("ikc,ic->kc", rays.direction[:, :, point], found.u[:, chunk] / radius)
        explained = np.where(rays.crosses[:, point], cosine * rays.before[:, point] > 0.95 * radius, cosine > 0.3)
        ray, column = np.nonzero(explained & (rays.rank[:, point] > 0))
        rank[ray, point[column]] = np.inf


def _choose(rays: Rays, rank: Array, going: Array, count: int) -> tuple[Array, Array]:
    """The aimed rays, and the best few others that differ in direction. They are struck from `rank`."""
    chosen = [np.nonzero((rank == 0) & going)]
    rank[chosen[0]] = np.inf
    point = np.flatnonzero(going)
    for turn in range(count):
        ray = rank[:, point].argmin(0)
        # Rays that miss are long shots, so only a few are tried.
        worthwhile = (rank[ray, point] < np.inf) & (rays.crosses[ray, point] | (turn < 3))
        ray, point = ray[worthwhile], point[worthwhile]
        if not len(point):
            break
        chosen.append((ray, point))
        cosine = np.einsum("ikp,ip->kp", rays.direction[:, :, point], rays.direction[:, ray, point])
        rank[:, point] = np.where(cosine > np.where(rays.crosses[:, point], 0.93, 0.5), np.inf, rank[:, point])
    ray, point = (np.concatenate(part) for part in zip(*chosen, strict=True))
    return ray, point


def _judged(problem: Problem, descent: Descent, point: Array, origin_g: Array) -> tuple[Found, Array]:
    """What some descents found, and which of them ended at a design point."""
    rows, origin_fails = problem.take(point), problem.fails(origin_g)[point]
    converged = is_genuine(rows, descent.beta, descent.alpha, origin_fails)
    # A search can also end on the far side of a thin failure region, or within another mode's.
    inside = descent.alpha * (descent.beta - np.copysign(1e-3, descent.beta))
    g = rows.g(inside)
    across = ~converged & ~np.isnan(g + descent.beta) & (rows.fails(g) != origin_fails)
    points = Found.of(descent.alpha * descent.beta, SMOOTH, point).where(converged)
    return points.plus(Found.of(inside, ROUGH, point).where(across)), converged


def _follow(
    problem: Problem,
    rays: Rays,
    ray: Array,
    point: Array,
    origin_g: Array,
    found: Found,
    margin: float,
    allowance: corners.Allowance,
) -> Found:
    """Descend from these rays. Where that fails, try the corner solver; where that fails too, keep the start."""
    origin_fails = problem.fails(origin_g)
    starts = _unconverged(rays, ray, point)
    crosses = rays.crosses[ray, point]
    rows = problem.take(point)
    # From the edge of an undefined region, start on the side that has a gradient.
    begin = rays.direction[:, ray, point] * np.where(rays.undefined, rays.before, rays.radius)[ray, point]
    descent = descend(rows, begin, _ITERATIONS)
    if problem.program.as_log_ratio and len(again := np.flatnonzero(np.isnan(descent.beta))):
        ratio = rows.take(again)._replace(program=problem.program.as_log_ratio)
        descent.beta[again], descent.alpha[:, again], _ = descend(ratio, begin[:, again], _ITERATIONS)
    more, converged = _judged(problem, descent, point, origin_g)
    bound = np.minimum(found.nearest(problem.size), more.nearest(problem.size))[point] + margin
    lost = crosses & ~(converged & (np.abs(descent.beta) < starts.radius + 1e-6))
    # A search that has all but reached g = 0 may be circling a small failure region that every ray missed.
    close = np.abs(rows.g(descent.last)) < 0.05 * np.abs(origin_g[point])
    stalled = ~crosses & ~converged & (close | bool(switching_steps(problem)))
    stop = np.sqrt(dot(descent.last, descent.last))
    promise = np.where(lost, np.minimum(starts.radius, np.where(converged, 0, stop)), stop)
    hard = np.flatnonzero((lost & (starts.kind == ROUGH) | stalled) & (promise < np.minimum(bound, FARTHEST - 1)))
    tried: dict[int, list[tuple[tuple[bool, ...], Array]]] = {}
    for row in hard[np.lexsort((np.where(lost, starts.radius, stop)[hard], ~lost[hard]))]:
        at, start = int(point[row]), (starts.u if lost[row] else descent.last)[:, row]
        single, earlier = problem.take(at), tried.setdefault(at, [])
        if len(earlier) == (_CORNER_STARTS if switching_steps(problem) else 1):
            continue
        sides, heading = corners.sides_at(single, start), start / np.linalg.norm(start)
        if any(sides == other and heading @ other_heading > 0.7 for other, other_heading in earlier):
            continue
        earlier.append((sides, heading))
        if solution := corners.solve(single, start, bool(origin_fails[at]), allowance):
            more = more.plus(Found.of(solution[0][:, None], CORNER if solution[1] else SMOOTH, point[[row]]))
            lost[row] &= np.linalg.norm(solution[0]) > starts.radius[row]
    return more.plus(starts.where(lost))


def _is_new(more: Found, found: Found) -> Array:
    """Whether each of `more` differs from all that came before it for the same point of the sweep."""
    both = found.plus(more)
    order = np.argsort(both.point, kind="stable")
    ordered = both.where(order)
    repeated = np.zeros(len(order), bool)
    for lag in range(1, int(np.bincount(both.point).max(initial=0))):
        apart = ordered.u[:, lag:] - ordered.u[:, :-lag]
        alike = (ordered.point[lag:] == ordered.point[:-lag]) & (ordered.kind[lag:] == ordered.kind[:-lag])
        no_nearer = ordered.radius[lag:] > ordered.radius[:-lag] - 1e-6
        repeated[order[lag:]] |= alike & no_nearer & (dot(apart, apart) < _SAME_POINT**2)
    return ~repeated[len(found.point) :]
