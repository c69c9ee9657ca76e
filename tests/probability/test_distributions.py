"""Every distribution against scipy.stats, far into both tails, and Nataf's correlations against closed forms."""

import math

import numpy as np
import pytest
from scipy import special, stats

from xlrel import InputError, Variable
from xlrel.probability.distributions import marginal, moments
from xlrel.probability.space import normal_space

SCORES = np.array([-12, -8, -5, -1.3, 0, 0.4, 5, 8, 12])
PEERS = {
    "normal": stats.norm(3, 2),
    "lognormal": stats.lognorm(0.8, scale=5),
    "weibull": stats.weibull_min(4.7, scale=3e-12),
    "weibull, wide": stats.weibull_min(0.5),
    "weibull, narrow": stats.weibull_min(300),
    "gumbel": stats.gumbel_r(-10, 3),
    "gamma": stats.gamma(2.5, scale=1e9),
    "gamma, wide": stats.gamma(0.3),
    "exponential": stats.expon(0, 2),
    "exponential, shifted": stats.expon(4, 2),
    "uniform": stats.uniform(2, 3),
    "beta": stats.beta(5.3, 18.6, 0.2, 1.8),
    "beta, U-shaped": stats.beta(0.6, 0.8),
}


def made(distribution, mean, sd, lower=None, upper=None):
    variable = Variable("x", distribution, mean, sd, lower=lower, upper=upper)
    return marginal(variable, *moments(variable))


def like(name, lower=None, upper=None):
    peer, distribution = PEERS[name], name.partition(",")[0]
    bounds = map(float, peer.support()) if distribution == "beta" else (lower, upper)
    return made(distribution, float(peer.mean()), float(peer.std()), *bounds)


@pytest.fixture(autouse=True)
def _quiet():
    with np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("name", PEERS)
def test_values_in_both_tails(name):
    tails = special.ndtr(-np.abs(SCORES))
    expected = np.where(SCORES > 0, PEERS[name].isf(tails), PEERS[name].ppf(tails))
    assert np.allclose(like(name).from_normal(SCORES), expected, rtol=1e-8, atol=1e-15 if "expon" in name else 0)


@pytest.mark.parametrize("name", [name for name in PEERS if name.startswith(("beta", "gamma"))])
def test_tables_for_many_draws_agree_with_the_exact_inverse(name):
    scores = np.linspace(-11, 11, 4001)
    exact = np.concatenate([like(name).from_normal(part) for part in np.array_split(scores, 8)])
    assert np.allclose(like(name).from_normal(scores), exact, rtol=2e-7, atol=0)


@pytest.mark.parametrize("name", ["normal", "lognormal", "weibull", "gumbel", "gamma", "exponential"])
def test_truncation(name):
    peer = PEERS[name]
    levels = 0.2 + 0.7 * special.ndtr(SCORES)
    assert np.allclose(like(name, *peer.ppf([0.2, 0.9])).from_normal(SCORES), peer.ppf(levels), rtol=1e-9, atol=0)


def test_truncation_far_in_a_tail():
    scores = np.array([-3.0, 0, 3, 8])
    expected = stats.norm.isf(stats.norm.sf(9) * stats.norm.sf(scores))
    assert np.allclose(made("normal", 0.0, 1.0, 9.0).from_normal(scores), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("lognormal", -1.0, 1.0), "above 0"),
        (("normal", 1.0, -1.0), "negative"),
        (("normal", 1.0, None), "no COV or SD"),
        (("beta", 0.5, 0.1), "Lower and an Upper"),
        (("beta", 0.5, 0.6, 0.0, 1.0), "below 0.5"),
        (("beta", 2.0, 0.1, 0.0, 1.0), "between its bounds"),
        (("lognormal", 1.0, 0.1, -5.0, -1.0), "leave nothing"),
        (("uniform", 3.0, None, 0.0, 1.0), "not both"),
    ],
)
def test_impossible_distributions(arguments, words):
    with pytest.raises(InputError, match=words):
        made(*arguments)


def copula(first, second, pearson):
    mixing = normal_space("ab", [first, second], (("a", "b", pearson),)).mixing
    return (mixing @ mixing.T)[0, 1]


@pytest.mark.parametrize("pearson", [-0.45, 0.1, 0.5, 0.8])
def test_nataf_closed_forms(pearson):
    wide, uniform = made("lognormal", 5.0, 5.0), like("uniform")
    assert copula(wide, wide, pearson) == pytest.approx(math.log1p(pearson) / math.log(2), abs=1e-8)
    assert copula(wide, like("normal"), pearson) == pytest.approx(pearson / math.sqrt(math.log(2)), abs=1e-8)
    assert copula(uniform, uniform, pearson) == pytest.approx(2 * math.sin(math.pi * pearson / 6), abs=1e-8)


def test_draws_have_the_pearson_correlation_asked_for():
    space = normal_space("ab", [like("gumbel"), like("beta")], (("a", "b", -0.7),))
    values = space.values(np.random.default_rng(1).standard_normal((2, 400_000)))
    assert np.corrcoef(values)[0, 1] == pytest.approx(-0.7, abs=0.003)


def test_correlations_that_cannot_be():
    wide, normal = made("lognormal", 5.0, 5.0), like("normal")
    with pytest.raises(InputError, match=r"allow only -0\.5 to 1"):
        copula(wide, wide, -0.8)
    with pytest.raises(InputError, match="cannot all hold"):
        normal_space("abc", [normal] * 3, (("a", "b", 0.9), ("a", "c", 0.9), ("b", "c", -0.9)))
