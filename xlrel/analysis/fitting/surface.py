"""A quadratic response surface without cross terms, y = a + sum(b x) + sum(c x^2), fitted to runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlrel.analysis.fitting.families import Array
from xlrel.errors import InputError, SolveError

# A term counts as determined if this share of its column is not a combination of the columns before it.
_INDEPENDENT = 1e-7


@dataclass(frozen=True)
class Surface:
    """`terms` maps `1`, each `x` and each `x^2` to its coefficient, or to None where the runs cannot determine it."""

    terms: Mapping[str, float | None]
    r2: float
    rmse: float
    rank: int

    def formula(self) -> str:
        """The surface in the syntax of a limit state."""
        parts = [
            f"{coefficient:+}".removesuffix(".0").upper() + ("" if term == "1" else f"*{term}")
            for term, coefficient in self.terms.items()
            if coefficient
        ]
        return "".join(parts).removeprefix("+") or "0"


def axial_points(means: Sequence[float], sds: Sequence[float], spread: float = 1.0) -> Array:
    """The centre, then each variable in turn `spread` SDs above and below its mean."""
    if not spread > 0:
        raise InputError(f"The spread is {spread:g}. Give the distance of the axial points in SDs, above 0.")
    steps = np.kron(np.diag(sds), [[spread], [-spread]])
    points = np.asarray(means) + np.vstack([np.zeros(len(means)), steps])
    if not np.isfinite(points).all():
        raise InputError(f"A spread of {spread:g} SDs leaves the range of numbers. Usual values are 1 to 3.")
    return points


def fit_surface(inputs: Mapping[str, Sequence[float]], response: Sequence[float]) -> Surface:
    """Least squares. Terms are taken in the order 1, x, x^2, and one that adds nothing to those before is dropped."""
    if not inputs:
        raise InputError("There are no inputs. Give a named column for each.")
    runs, results = np.array(list(inputs.values()), dtype=float).T, np.asarray(response, dtype=float)
    count = len(inputs)
    names = ["1", *inputs, *(f"{name}^2" for name in inputs)]
    if len(set(names)) < len(names):
        raise InputError("An input is named as the square of another. Leave it out: the fit adds the squares itself.")
    _check_runs(runs, results)
    # Coded inputs, from -1 to 1, keep the equations well conditioned whatever the units are.
    centre = (runs.max(axis=0) + runs.min(axis=0)) / 2
    half = np.where(_varies(runs), np.ptp(runs, axis=0) / 2, np.inf)
    coded = (runs - centre) / half
    linear = _independent(np.column_stack([np.ones(len(runs)), coded]))[1:]
    # The square of a dropped input is left uncentred, as centring would bring the input back in.
    origin = np.where(linear, centre, 0.0)
    design = np.column_stack([np.ones(len(runs)), coded, ((runs - origin) / half) ** 2])
    kept = _independent(design)
    solution = np.zeros(2 * count + 1)
    solution[kept] = np.linalg.lstsq(design[:, kept], results, rcond=None)[0]
    slopes, squares = solution[1 : count + 1] / half, solution[count + 1 :] / half**2
    constant = solution[0] - slopes @ centre + squares @ origin**2
    fitted = design @ solution
    coefficients = _rounded(np.concatenate([[constant], slopes - 2 * squares * origin, squares]), runs, fitted)
    terms = {name: value if keep else None for name, value, keep in zip(names, coefficients, kept, strict=True)}
    mean_square = float(np.mean((results - fitted) ** 2))
    return Surface(terms, 1 - mean_square / float(results.var()), mean_square**0.5, int(kept.sum()))


def _check_runs(runs: Array, results: Array) -> None:
    if len(runs) != len(results):
        raise InputError(f"There are {len(runs)} runs but {len(results)} responses. Give one response for each run.")
    count = runs.shape[1]
    if len(runs) <= count:
        raise InputError(
            f"Too few runs: {len(runs)} cannot determine a surface in {count} input(s). "
            f"A plane needs at least {count + 1}, and the squares {2 * count + 1}."
        )
    sizes = np.abs(np.column_stack([runs, results])).max(axis=0)
    if not np.all((sizes == 0) | ((sizes > 1e-60) & (sizes < 1e60))):
        raise InputError("The runs hold values too large or too small to be squared. Give them in other units.")
    if not _varies(runs).any():
        raise InputError("The inputs are constant: runs that are all the same cannot determine a surface. Vary them.")
    if not _varies(results):
        raise InputError("The response is constant: it is the same in every run, so there is no surface to fit.")


def _varies(values: Array) -> Array:
    return np.ptp(values, axis=0) > 1e-12 * np.abs(values).max(axis=0)


def _independent(design: Array) -> np.ndarray:
    """Which columns are no combination of the kept ones to their left: Gram-Schmidt, each projection done twice."""
    basis = np.zeros((design.shape[1], len(design)))
    kept = np.zeros(design.shape[1], dtype=bool)
    for at, column in enumerate(design.T):
        rest = column
        for _ in range(2):
            rest = rest - (basis[:at] @ rest) @ basis[:at]
        size = np.linalg.norm(rest)
        if size > _INDEPENDENT * np.linalg.norm(column):
            basis[at], kept[at] = rest / size, True
    return kept


def _rounded(coefficients: Array, runs: Array, fitted: Array) -> list[float]:
    """The coefficients to the fewest digits that still give the surface, which keeps its formula short."""
    design = np.column_stack([np.ones(len(runs)), runs, runs**2])
    span = np.ptp(fitted) or np.abs(fitted).max()
    # A term that is only the rounding noise of the others is zero.
    coefficients = np.where(np.abs(coefficients * design).max(axis=0) < 1e-11 * span, 0.0, coefficients)
    for digits in range(12, 18):
        rounded = [float(f"{value:.{digits}g}") for value in coefficients]
        error = np.abs(design @ rounded - fitted).max()
        if error <= 1e-10 * span:
            break
    if not error <= 1e-4 * span + 1e-12 * np.abs(fitted).max():
        raise SolveError(
            "An input varies too little about its value for a surface in x and x^2 to be written accurately. "
            "Subtract its central value from it."
        )
    return rounded
