"""The interface for scripts."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from xlrel import Case, InputError, SolveError, Variable

HARBOUR = Case(
    "chloride",
    [
        Variable("cover", "normal", 7, cov=0.1, unit="cm"),
        Variable("Cs", "normal", 13, cov=0.1),
        Variable("Ccr", "normal", 1.2, sd=0.12),
        Variable("D", "normal", 2e-13, cov=0.1),
    ],
    t=100,
)

pytestmark = pytest.mark.filterwarnings("error")


def test_results_for_the_harbour():
    assert HARBOUR.estimate("afosm").beta == pytest.approx(1.279732, abs=1e-6)
    assert HARBOUR.estimate().pf == pytest.approx(0.09827375, rel=0.025)
    assert HARBOUR.design_point().values["cover"] == pytest.approx(6.214372, rel=1e-5)
    assert HARBOUR.monte_carlo().pf == pytest.approx(0.09827375, abs=3 * math.sqrt(0.09 / 100_000))
    assert HARBOUR.service_life(method="afosm") == pytest.approx(99.95326, rel=1e-5)
    assert HARBOUR.required_value("cover", 0.1, method="afosm") == pytest.approx(7.001636, rel=1e-5)
    assert HARBOUR.review().warnings == []


def test_a_sweep_keeps_each_points_error():
    curve = HARBOUR.sweep({"t": np.array([65, np.nan, 100, 100]), "cover.mean": [8, 8, -1, 5]}, "afosm")
    assert np.allclose(curve.beta, [3.707187, np.nan, np.nan, -1.553263], atol=1e-5, equal_nan=True)
    assert sorted(curve.errors) == [1, 2]


def test_correlations_and_a_calculation_sheet():
    variables = [Variable("R", "normal", 10, 2), Variable("S", "normal", 5, 1)]
    case = Case([("load", "1*S"), ("g", "R-load")], variables, correlations={("R", "S"): 0.5})
    assert case.estimate("afosm").pf == pytest.approx(stats.norm.sf(5 / math.sqrt(3)))


def test_errors_are_raised():
    with pytest.raises(SolveError, match="design point"):
        Case("R+1", "R=LN(10, 2)").estimate("afosm")
    with pytest.raises(InputError, match="names Q"):
        Case("R-5", [Variable("R", "normal", 10, 2)], correlations={("R", "Q"): 0.5}).estimate()


def test_the_first_cells_do_not_wait_for_heavy_imports():
    script = (
        "import sys; from xlrel.functions import *; v = 'R=N(10, 1); S=LN(3, 1)'; "
        "BETA_AFOSM('R-S', v), PF_MCS('R-S', v), PF_AUTO('R-S', v), SERVICE_LIFE('R-S-t', v); "
        "print([name for name in ('scipy.stats', 'scipy.optimize', 'openpyxl', 'xlwings') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"
