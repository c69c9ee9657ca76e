import numpy as np
import pytest

from xlrel.analysis.fitting.surface import axial_points, fit_surface
from xlrel.errors import InputError, SolveError


def predicted(surface, inputs):
    columns = {"1": 1.0, **inputs, **{f"{name}^2": np.square(values) for name, values in inputs.items()}}
    return sum((value or 0) * np.asarray(columns[term]) for term, value in surface.terms.items())


def test_axial_points():
    assert axial_points([2, 5], [1, 2], 1.5).tolist() == [[2, 5], [3.5, 5], [0.5, 5], [2, 8], [2, 2]]


def test_an_exact_quadratic_is_recovered_whatever_the_units():
    D, E = axial_points([2e-12, 3e10], [4e-13, 3e9]).T
    surface = fit_surface({"D": D, "E": E}, 7 - 3e12 * D + 2e-10 * E + 5e23 * D**2)
    assert surface.terms == pytest.approx({"1": 7, "D": -3e12, "E": 2e-10, "D^2": 5e23, "E^2": 0}, rel=1e-9, abs=0)
    assert (surface.rank, surface.r2) == (5, pytest.approx(1))


def test_noisy_runs_give_the_least_squares_polynomial():
    generator = np.random.default_rng(2)
    x = generator.uniform(10, 20, 30)
    y = x**2 + generator.normal(0, 9, 30)
    polynomial = np.polyfit(x, y, 2)
    residuals = y - np.polyval(polynomial, x)
    surface = fit_surface({"x": x}, y)
    assert list(surface.terms.values()) == pytest.approx(polynomial[::-1])
    assert (surface.rmse, surface.r2) == pytest.approx((residuals.std(), 1 - residuals.var() / y.var()))


@pytest.mark.parametrize(
    ("inputs", "dropped"),
    [
        ({"a": [1, 2, 1, 2, 1, 2], "b": [1, 1, 2, 2, 3, 3]}, ["a^2"]),
        ({"a": [0.6, 0.6, 0.5, 0.5, 0.5], "b": [4.5, 4.5, 1.5, 1.5, 1.5], "c": [1, 2, 1, 2, 3]}, ["b", "a^2", "b^2"]),
        ({"a": [7, 7, 7, 7], "b": [1, 2, 3, 4]}, ["a", "a^2"]),
        ({"a": [1, 2, 3, 1, 2, 3, 5], "b": [1, 1, 2, 4, 3, 5, 1], "c": [2, 3, 5, 5, 5, 8, 6]}, ["c"]),
    ],
)
def test_undetermined_terms_are_dropped_and_the_rest_is_least_squares(inputs, dropped):
    runs = np.array(list(inputs.values()), dtype=float).T
    response = np.sin(np.arange(len(runs)))
    design = np.column_stack([np.ones(len(runs)), runs, runs**2])
    surface = fit_surface(inputs, response)
    assert [term for term, value in surface.terms.items() if value is None] == dropped
    assert surface.rank == np.linalg.matrix_rank(design)
    assert predicted(surface, inputs) == pytest.approx(design @ np.linalg.pinv(design) @ response, abs=1e-8)


def test_the_formula_is_short_and_leaves_out_zeros():
    x, y = axial_points([2, 5], [1, 2]).T
    assert fit_surface({"x": x, "y": y}, 3 - x**2 + 0.25 * y).formula() == "3+0.25*y-1*x^2"


@pytest.mark.parametrize(
    ("inputs", "response", "words"),
    [
        ({"a": [1, 2], "b": [2, 1]}, [1, 2], "Too few runs"),
        ({"a": [1, 1, 1]}, [1, 2, 3], "inputs are constant"),
        ({"a": [1, 2, 3]}, [5, 5, 5], "response is constant"),
        ({"a": [1, 2, 3]}, [5, 6], "3 runs but 2"),
        ({"a": [1, 2, 3], "a^2": [1, 4, 9]}, [5, 6, 8], "square of another"),
        ({"a": [1e200, 2e200, 3e200]}, [5, 6, 8], "other units"),
    ],
)
def test_runs_that_determine_no_surface_are_refused(inputs, response, words):
    with pytest.raises(InputError, match=words):
        fit_surface(inputs, response)


def test_coefficients_that_would_cancel_are_refused():
    with pytest.raises(SolveError, match="central value"):
        fit_surface({"a": [1e9 - 1, 1e9, 1e9 + 1]}, [1.1, 0.3, 1.7])
