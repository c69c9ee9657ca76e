"""Surface content and apparent diffusion coefficient from a measured chloride profile."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlrel.analysis.fitting.families import Array
from xlrel.errors import InputError, SolveError
from xlrel.models.chloride import DIFFUSION
from xlrel.models.declare import SECONDS_PER_YEAR

_NO_FALL = (
    "The profile is flat or rising: chloride content does not clearly fall with depth, so it gives no D. "
    "Check that depth and content are not swapped, and skip the outer points where washing lowers the content."
)


@dataclass(frozen=True)
class ProfileFit:
    """`Cs` is in the unit of the contents. `D`, in m2/s, is already the mean over the time of exposure."""

    Cs: float
    D: float
    Cs_error: float
    D_error: float
    correlation: float
    r2: float
    points: int


def fit_profile(
    depth: Sequence[float], content: Sequence[float], t: float, Ci: float = 0.0, skip: int = 1
) -> ProfileFit:
    """Least squares on C = Ci + (Cs - Ci) erfc(x / (2 sqrt(D t))), with x in mm and t in years.

    The `skip` outermost depths are left out with all their repeats. Standard errors are those of the linearised
    problem, with the scatter estimated from the residuals.
    """
    x, measured = _usable_points(depth, content, skip)
    if not 0 < t < 1e4:
        raise InputError(f"The time of exposure t is {t:g}. Give it in years, above 0.")
    if Ci < 0:
        raise InputError(f"The initial content Ci is {Ci:g}. A content cannot be negative.")
    if Ci >= measured.max():
        raise InputError(f"The initial content Ci, {Ci:g}, is not below any measured content. Give both in one unit.")
    unit = measured.max()
    excess = (measured - Ci) / unit
    reach = _best_reach(x, excess)
    z = x / reach
    shape = special.erfc(z)
    rise = shape @ excess / (shape @ shape)
    residual = float(np.sum((excess - rise * shape) ** 2))
    r2 = 1 - residual / float(np.sum((excess - excess.mean()) ** 2))
    if not (rise > 0 and r2 > 0):
        raise SolveError(_NO_FALL)
    # Derivatives by ln(Cs - Ci) and by ln(D), so that the errors come out as shares.
    by_rise, by_diffusion = rise * shape, rise * z * np.exp(-(z**2)) / np.sqrt(np.pi)
    norms = np.linalg.norm([by_rise, by_diffusion], axis=1)
    correlation = -float(by_rise @ by_diffusion / norms.prod())
    rise_error, diffusion_error = np.sqrt(residual / (len(x) - 2) / np.float64(1 - correlation**2)) / norms
    if not diffusion_error < 1 or correlation**2 > 1 - 1e-10:
        raise SolveError(_NO_FALL if z.min() < 1 else _too_steep(x))
    diffusion = (reach * 1e-3 / 2) ** 2 / (t * SECONDS_PER_YEAR)
    if not DIFFUSION.lowest <= diffusion <= DIFFUSION.highest:
        raise InputError(
            f"The fitted D is {diffusion:.3g} m2/s, but that of concrete is {DIFFUSION.span}. "
            "Give depths in mm and t in years, and check that the profile is not nearly flat."
        )
    rise = float(rise * unit)
    return ProfileFit(
        Ci + rise, diffusion, float(rise * rise_error), float(diffusion * diffusion_error), correlation, r2, len(x)
    )


def _usable_points(depth: Sequence[float], content: Sequence[float], skip: int) -> tuple[Array, Array]:
    x, measured = np.asarray(depth, dtype=float), np.asarray(content, dtype=float)
    if x.shape != measured.shape:
        raise InputError(f"There are {x.size} depths but {measured.size} contents. Give one content for each depth.")
    for values, name, largest in ((x, "depth", 1e4), (measured, "content", 1e100)):
        wrong = values[~((values >= 0) & (values < largest))]
        if wrong.size:
            raise InputError(f"A {name} of {wrong[0]:g} is not possible. Give depths in mm, and no negative values.")
    if skip < 0:
        raise InputError(f"skip is {skip}. Give the number of outer points to leave out: 0, 1, 2 and so on.")
    depths = np.unique(x)[skip:]
    order = np.lexsort((measured, x))
    order = order[np.isin(x[order], depths)]
    if len(order) < 3 or len(depths) < 2:
        raise InputError(
            f"Too few points: {len(order)} at {len(depths)} depth(s) are left after skipping the outer {skip:g}. "
            "A fit needs at least 3, at two or more depths."
        )
    if np.ptp(measured[order]) <= 1e-12 * measured[order].max():
        raise SolveError(_NO_FALL)
    return x[order], measured[order]


def _best_reach(x: Array, excess: Array) -> float:
    """The 2 sqrt(D t) of least squares. Cs follows linearly from it, so one scan finds the lowest of all minima."""
    from scipy.optimize import minimize_scalar

    def misfit(log_reach: float) -> float:
        shape = special.erfc(x / np.exp(log_reach))
        return float(np.sum((excess - shape * max(shape @ excess, 0) / (shape @ shape)) ** 2))

    nearest = max(x[x > 0].min(), 1e-6)
    scan = np.linspace(np.log(nearest / 4), np.log(1e3 * max(x.max(), nearest)), 200)
    misfits = np.array([misfit(point) for point in scan])
    best = int(misfits.argmin())
    if best == len(scan) - 1 or misfits[best] >= np.sum((excess - excess.mean()) ** 2):
        raise SolveError(_NO_FALL)
    if misfits[0] <= misfits[best] * (1 + 1e-9):
        raise SolveError(_too_steep(x))
    found = minimize_scalar(misfit, bounds=(scan[best - 1], scan[best + 1]), method="bounded", options={"xatol": 1e-11})
    return float(np.exp(found.x))


def _too_steep(x: Array) -> str:
    return (
        f"The content falls to Ci just beyond the first depth used, {x.min():g} mm, so the profile gives no D. "
        "Skip fewer outer points, or measure thinner layers near the surface."
    )
