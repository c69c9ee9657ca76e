import numpy as np
import pytest
from scipy import optimize, special

from xlrel.analysis.fitting.profile import fit_profile
from xlrel.errors import InputError, SolveError

DEPTHS = np.array([2.5, 7.5, 12.5, 17.5, 25, 35, 45, 60])


def profile(x, Cs, D, t=20, Ci=0.1):
    return Ci + (Cs - Ci) * special.erfc(x / 1e3 / (2 * np.sqrt(D * t * 31_536_000)))


@pytest.mark.parametrize("D", [5e-14, 1e-12, 3e-11])
def test_an_exact_profile_is_recovered(D):
    fit = fit_profile(DEPTHS, profile(DEPTHS, 4.0, D), 20, 0.1)
    assert (fit.Cs, fit.D / D, fit.r2, fit.points) == pytest.approx((4.0, 1, 1, 7), rel=1e-6)


def test_values_and_errors_are_those_of_curve_fit():
    content = profile(DEPTHS, 4.0, 1e-12) + np.random.default_rng(4).normal(0, 0.08, 8)
    (Cs, D), covariance = optimize.curve_fit(lambda x, Cs, D: profile(x, Cs, D * 1e-12), DEPTHS, content, (3, 2))
    errors = np.sqrt(np.diag(covariance))
    fit = fit_profile(DEPTHS, content, 20, 0.1, skip=0)
    assert (fit.Cs, fit.D * 1e12, fit.Cs_error, fit.D_error * 1e12) == pytest.approx((Cs, D, *errors), rel=1e-4)
    assert fit.correlation == pytest.approx(covariance[0, 1] / errors.prod(), rel=1e-4)


def test_the_outermost_depth_is_skipped_with_its_repeats_in_any_order():
    depths = np.concatenate([DEPTHS[::-1], DEPTHS])
    content = np.where(depths == 2.5, 1.0, profile(depths, 4.0, 1e-12))
    fit = fit_profile(depths, content, 20, 0.1)
    assert (fit.Cs, fit.points) == (pytest.approx(4.0), 14)


@pytest.mark.parametrize(
    "content", [[2.0] * 8, np.linspace(1, 2, 8), [2, 2.1, 1.9, 2.05, 1.95, 2.1, 1.9, 1.98], [1, 1, 2, 3, 3, 2, 2, 2]]
)
def test_a_flat_or_rising_profile_is_refused(content):
    with pytest.raises(SolveError, match="flat or rising"):
        fit_profile(DEPTHS, content, 20)


def test_chloride_in_one_layer_only_is_refused():
    with pytest.raises(SolveError, match="thinner layers"):
        fit_profile(DEPTHS, [3, 1, 0, 0, 0, 0, 0, 0], 20)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"t": 0}, "years"),
        ({"Ci": 9}, "Ci"),
        ({"Ci": -1}, "negative"),
        ({"skip": 6}, "Too few"),
        ({"skip": -1}, "skip"),
        ({"depth": DEPTHS / 1000}, "depths in mm"),
        ({"depth": -DEPTHS}, "depth of -2.5"),
    ],
)
def test_impossible_input_is_refused(change, words):
    arguments = {"depth": DEPTHS, "content": profile(DEPTHS, 4.0, 1e-12), "t": 20} | change
    with pytest.raises(InputError, match=words):
        fit_profile(**arguments)
