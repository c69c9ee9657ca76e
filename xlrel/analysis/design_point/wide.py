"""The wide search, repeated until nothing unexplained fails nearer than its best point."""

import numpy as np

from xlrel.analysis.design_point.corners import Allowance
from xlrel.analysis.design_point.descent import FARTHEST
from xlrel.analysis.design_point.explore import CORNER, ROUGH, UNDEFINED, Found, explore
from xlrel.analysis.design_point.probes import probe
from xlrel.analysis.design_point.squeeze import MOST_VARIABLES, squeeze
from xlrel.analysis.problem import Problem
from xlrel.batch import Array

_ATTEMPTS = 3


def search_widely(
    problem: Problem, points: Array, origin_g: Array, found: Found, lead: Array, margin: float, allowance: Allowance
) -> Found:
    """Explore, and again with finer rays wherever the nearest point came much nearer or is still in doubt."""
    found, lead = found.where(np.isin(found.point, points)), lead[:, points]
    for attempt in range(_ATTEMPTS):
        part = problem.take(points)
        mine = np.isin(found.point, points)
        known = found.where(mine)._replace(point=np.searchsorted(points, found.point[mine]))
        met = explore(part, origin_g[points], known, lead, margin, attempt, allowance)
        best = met.nearest(part.size)
        radius = np.where(best < np.inf, best, 0)
        probed = probe(part, radius, np.zeros_like(lead), radius, part.fails(origin_g[points]))
        kind = np.where(np.isnan(part.g(probed.witness)), UNDEFINED, ROUGH)
        met = met.plus(Found(probed.witness, kind, np.arange(part.size)).where(probed.nearer))
        found = found.where(~mine).plus(met._replace(point=points[met.point]))
        rough = met.where((met.kind == ROUGH) & (met.radius == met.nearest(part.size, converged=False)[met.point]))
        rough = rough.where(rough.radius < best[rough.point] - 1e-5)
        lead = np.full_like(lead, np.nan)
        lead[:, rough.point] = rough.u
        much_nearer = best + margin + 0.5 < 0.6 * (known.nearest(part.size) + margin + 0.5)
        again = much_nearer | np.isfinite(lead[0])
        points, lead = points[again], lead[:, again]
        if not len(points):
            break
    return found


def last_resort(problem: Problem, origin_g: Array, found: Found, enough: Array | None, allowance: Allowance) -> Found:
    """Where something fails nearer than every converged point, squeeze the region about it."""
    radius, limit = found.radius, np.minimum(found.nearest(problem.size), FARTHEST if enough is None else enough)
    nearest = (found.kind > CORNER) & (radius == found.nearest(problem.size, converged=False)[found.point])
    decided = (found.kind == ROUGH) | (problem.sampling.undefined is not None)
    rows = np.flatnonzero(nearest & decided & (radius < limit[found.point] - 1e-5) & ~np.isnan(origin_g[found.point]))
    for row in rows[np.unique(found.point[rows], return_index=True)[1]] if problem.dimension <= MOST_VARIABLES else ():
        point = found.point[[row]]
        single, origin_fails = problem.take(int(point[0])), problem.fails(origin_g[point])
        u = squeeze(single, found.u[:, row], bool(origin_fails[0]), allowance)
        if u is None or (problem.sampling.undefined is None and np.isnan(single.g(u[:, None])[0])):
            continue
        distance = np.linalg.norm(u[:, None], axis=0)
        if not probe(single, distance, np.zeros((len(u), 1)), distance, origin_fails).nearer[0]:
            found = found.plus(Found.of(u[:, None], CORNER, point))
    return found
