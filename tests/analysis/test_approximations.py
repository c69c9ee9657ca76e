"""MVFOSM, SORM and the response surface."""

import math

import pytest
from scipy import stats

from tests.problems import BENCHMARKS, HEADER, harbour, standard
from xlrel import SolveError
from xlrel.functions import BETA_MVFOSM, BETA_RSM, BETA_SORM, PF_MVFOSM, PF_RSM, PF_SORM


@pytest.mark.parametrize(("t", "beta"), [(30, 9.950935), (65, 5.394338), (100, 1.596938)])
def test_mvfosm_on_the_harbour(t, beta):
    assert BETA_MVFOSM("chloride", harbour(), t) == pytest.approx(beta, abs=1e-5)


def test_mvfosm_uses_only_means_sds_and_pearson_correlations():
    table = [[*HEADER, "corr S"], ["R", "weibull", 10, 2, None, None, 0.5], ["S", "gumbel", 5, 1, None, None, None]]
    assert PF_MVFOSM("R-S", table) == pytest.approx(stats.norm.sf(5 / math.sqrt(3)))


def test_mvfosm_takes_the_moments_after_truncation():
    half_normal = [HEADER, ["x", "normal", 0, 1, 0, None]]
    assert BETA_MVFOSM("x", half_normal) == pytest.approx(stats.halfnorm.mean() / stats.halfnorm.std(), rel=1e-6)


@pytest.mark.parametrize("formula", ["9-x1^2", "3-ABS(x1)", "MIN(3-x1,3-x2)", "LN(x1)"])
def test_mvfosm_refuses_where_there_is_no_gradient(formula):
    with pytest.raises(SolveError, match="MVFOSM has no index"):
        BETA_MVFOSM(formula, standard(2))


@pytest.mark.parametrize("curvatures", [(0.4, 0.0), (0.3, -0.1), (-0.15, -0.1)])
@pytest.mark.parametrize("sign", [1, -1])
def test_sorm_is_hohenbichler_and_rackwitzs_formula(curvatures, sign):
    first, second = curvatures
    formula = f"{sign}*(2.5-x1+{first / 4}*(x2+x3)^2+{second / 4}*(x2-x3)^2)"
    psi = stats.norm.pdf(2.5) / stats.norm.sf(2.5)
    beyond = stats.norm.sf(2.5) / math.sqrt((1 + psi * first) * (1 + psi * second))
    assert BETA_SORM(formula, standard(3)) == pytest.approx(sign * stats.norm.isf(beyond), abs=1e-5)


def test_sorm_agrees_with_pystras_published_example():
    assert BETA_SORM(*BENCHMARKS["pystra_intro"][:2]) == pytest.approx(3.8582, abs=1e-3)


@pytest.mark.parametrize(
    ("formula", "words"),
    [(BENCHMARKS["RP25"].formula, "kink"), ("3-x1+0.5*ABS(x2)", "kink"), ("3-x1-0.16*x2^2", "curves too strongly")],
)
def test_sorm_refuses_where_its_formula_is_undefined(formula, words):
    with pytest.raises(SolveError, match=words):
        PF_SORM(formula, standard(2))


def test_a_response_surface_is_exact_for_a_quadratic():
    assert BETA_RSM("50-x^2", "x=N(5, 2.5)") == pytest.approx(2 * math.sqrt(2) - 2, abs=1e-6)
    assert PF_RSM("R-S", "R=N(10, 1); S=N(5, 1)") == pytest.approx(stats.norm.sf(5 / math.sqrt(2)), rel=1e-5)


def test_a_response_surface_comes_close_on_the_harbour():
    assert BETA_RSM("chloride", harbour(), [[100.0], [100.0]]) == [[pytest.approx(1.279732, abs=0.02)]] * 2


def test_a_response_surface_that_misses_the_governing_mode_is_refused():
    with pytest.raises(SolveError, match="does not fit"):
        BETA_RSM("MIN(6-x1,100*(3-x2))", standard(2))
