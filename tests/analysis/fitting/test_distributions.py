import numpy as np
import pytest
from scipy import stats

from xlrel.analysis.fitting.distributions import FAMILIES, fit_distributions
from xlrel.analysis.fitting.families import GammaFit, GumbelFit, NormalFit
from xlrel.analysis.fitting.goodness import judge, replicates
from xlrel.errors import InputError

PEERS = {
    "normal": (stats.norm, {}),
    "lognormal": (stats.lognorm, {"floc": 0}),
    "weibull": (stats.weibull_min, {"floc": 0}),
    "gamma": (stats.gamma, {"floc": 0}),
    "gumbel": (stats.gumbel_r, {}),
}
SKEWED = [21, 22, 22.5, 23, 23.5, 24, 24.5, 25, 26, 27, 31, 35, 39, 45]


def by_name(data):
    return {fit.distribution: fit for fit in fit_distributions(data)}


@pytest.mark.parametrize("shape", [0.4, 3, 400])
@pytest.mark.parametrize("name", FAMILIES)
def test_fits_are_those_of_scipy(name, shape):
    data = np.random.default_rng(1).gamma(shape, 2.0, 60)
    family, fixed = PEERS[name]
    peer = family(*family.fit(data, **fixed))
    fit = by_name(data)[name]
    assert (fit.mean, fit.sd) == pytest.approx((peer.mean(), peer.std()), rel=1e-3)
    assert -1e-9 < fit.log_likelihood - peer.logpdf(data).sum() < 1e-5


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("normal", stats.norm(50, 8)),
        ("lognormal", stats.lognorm(0.7)),
        ("weibull", stats.weibull_min(6)),
        ("gamma", stats.gamma(3)),
        ("gumbel", stats.gumbel_r(1, 1)),
    ],
)
def test_the_true_family_comes_first(name, truth):
    assert fit_distributions(truth.ppf((np.arange(100) + 0.5) / 100))[0].distribution == name


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize(("statistic", "field"), [("ks", "kolmogorov_smirnov_p"), ("cvm", "cramer_von_mises_p")])
def test_p_values_are_those_of_scipys_bootstrap(name, statistic, field):
    data = np.random.default_rng(5).gamma(3, 2.0, 15)
    family, fixed = PEERS[name]
    draws = 199 if name == "weibull" else 999
    peer = stats.goodness_of_fit(
        family, data, known_params={"loc": 0} if fixed else {}, statistic=statistic, n_mc_samples=draws, random_state=3
    ).pvalue
    assert getattr(by_name(data)[name].goodness, field) == pytest.approx(peer, abs=3.5 * (0.25 / draws) ** 0.5)


def test_fitting_the_parameters_is_allowed_for():
    assert stats.kstest(SKEWED, "norm", (np.mean(SKEWED), np.std(SKEWED))).pvalue > 0.2
    assert by_name(SKEWED)["normal"].goodness.kolmogorov_smirnov_p < 0.025


def test_ppcc_is_the_correlation_of_the_probability_plot():
    fits = by_name(SKEWED)
    shape = stats.gamma.fit(SKEWED, floc=0)[0]
    plots = {
        "normal": stats.probplot(SKEWED),
        "lognormal": stats.probplot(np.log(SKEWED)),
        "gumbel": stats.probplot(SKEWED, dist="gumbel_r"),
        "weibull": stats.probplot(np.log(SKEWED), dist="gumbel_l"),
        "gamma": stats.probplot(SKEWED, (shape,), dist="gamma"),
    }
    for name, (_, (_, _, correlation)) in plots.items():
        assert fits[name].goodness.ppcc == pytest.approx(correlation, abs=1e-9)


@pytest.mark.parametrize(
    ("family", "truth", "trials"),
    [(NormalFit, stats.norm(3, 2), 1000), (GumbelFit, stats.gumbel_r(3, 2), 1000), (GammaFit, stats.gamma(2), 400)],
)
def test_p_values_are_uniform_when_the_family_is_right(family, truth, trials, monkeypatch):
    if family is GammaFit:  # each sample has its own shape, and so its own bootstrap
        monkeypatch.setattr("xlrel.analysis.fitting.goodness.replicates", lambda count: 299)
    samples = np.sort(truth.rvs((trials, 1, 30), random_state=11))
    results = [judge(family.of(sample), sample) for sample in samples]
    for field in ("cramer_von_mises_p", "kolmogorov_smirnov_p", "ppcc_p"):
        assert stats.kstest([getattr(result, field) for result in results], "uniform").pvalue > 0.005
    # Chi-square takes few values, so it rejects a little less often than its level.
    rejected = sum(result.chi_square_p < 0.2 for result in results)
    assert stats.binom.ppf(0.001, trials, 0.15) <= rejected <= stats.binom.ppf(0.999, trials, 0.2)


def test_two_humps_pass_no_test():
    data = np.concatenate([stats.norm.ppf(np.linspace(0.02, 0.98, 40), centre, 1) for centre in (20, 40)])
    assert [fit.goodness.passes() for fit in fit_distributions(data)] == [0] * 5


@pytest.mark.parametrize("unit", [1e-200, 1e-12, 1e200])
def test_the_unit_and_the_order_change_nothing(unit):
    scaled = fit_distributions([unit * value for value in reversed(SKEWED)])
    for fit, other in zip(fit_distributions(SKEWED), scaled, strict=True):
        assert (other.distribution, other.mean / unit) == (fit.distribution, pytest.approx(fit.mean))
        assert other.goodness.kolmogorov_smirnov_p == pytest.approx(fit.goodness.kolmogorov_smirnov_p, abs=2e-4)


def test_with_a_tiny_cov_gamma_and_lognormal_are_the_normal():
    fits = by_name([1e7 + value for value in SKEWED])
    for name in ("gamma", "lognormal"):
        assert fits[name].sd == pytest.approx(np.std(SKEWED), rel=1e-5)
        assert fits[name].log_likelihood == pytest.approx(fits["normal"].log_likelihood, abs=1e-3)


def test_a_far_outlier_does_not_upset_the_gumbel_fit():
    data = [-1e4, *np.linspace(0, 1, 300)]
    peer = stats.gumbel_r(*stats.gumbel_r.fit(data))
    assert by_name(data)["gumbel"].sd == pytest.approx(peer.std())


def test_positive_families_are_left_out_with_a_zero():
    assert set(by_name([0, *SKEWED])) == {"normal", "gumbel"}


@pytest.mark.parametrize(
    ("data", "words"), [([1, 2, 3, 4], "at least 5"), ([3] * 9, "constant"), ([0] * 9, "constant")]
)
def test_data_that_cannot_be_fitted_are_refused(data, words):
    with pytest.raises(InputError, match=words):
        fit_distributions(data)


def test_the_bootstrap_shrinks_as_the_data_grow():
    assert [replicates(count) for count in (5, 40, 200, 1000, 10_000, 100_000)] == [9999, 9999, 1999, 1999, 199, 99]
