"""Regular models that are hard on a search, and calls that it must explain."""

from functools import partial

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize
from scipy.special import i0, i1, polygamma

from mincode import NoMaximumError, fisher_information, mml_estimate
from mincode.search import peaks

pytestmark = pytest.mark.slow
newer_classes = pytest.mark.skipif(
    not hasattr(stats, "Binomial"), reason="these classes came with scipy 1.16"
)
LIFETIMES = [410, 630, 720, 880, 950]
ANGLES = [0.2, 0.9, 1.1, 1.4, 0.7, 1.8, 0.5, 1.0, 1.3, 0.1]


def close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-9)


def typical(distribution, n):
    return distribution.ppf((np.arange(n) + 0.5) / n)


def highest(objective, near):
    options = {"xatol": 1e-8, "fatol": 1e-11}
    return minimize(
        lambda v: -objective(*v), near, method="Nelder-Mead", options=options
    ).x


class DensityOfTwoHumps(stats.rv_continuous):
    def _argcheck(self, w, a, b):
        return (w > 0) & (w < 1)

    def _pdf(self, x, w, a, b):
        return w * stats.norm.pdf(x, a) + (1 - w) * stats.norm.pdf(x, b)


class TwoHumps(DensityOfTwoHumps):
    def _cdf(self, x, w, a, b):
        return w * stats.norm.cdf(x, a) + (1 - w) * stats.norm.cdf(x, b)


def mixture(w, a, b):
    humps = [stats.Normal(mu=mu, sigma=1) for mu in (a, b)]
    return stats.Mixture(humps, weights=[w, 1 - w])


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("x", "near"),
    [
        (np.array([0.05, 0.6, 0.8, 0.9, 0.97, 0.99, 0.995, 0.999]), [1.2527, 0.3753]),
        (typical(stats.beta(200, 2), 40), [223.03, 2.1952]),
        (typical(stats.beta(3, 0.15), 20), [4, 0.17]),
        (typical(stats.beta(1000, 0.15), 5), [1000, 0.2]),
    ],
)
def test_mass_against_either_bound(x, near, mirrored):
    def objective(a, b):
        information = np.diag(polygamma(1, [a, b])) - polygamma(1, a + b)
        return stats.beta.logpdf(x, a, b).sum() - np.log(np.linalg.det(information)) / 2

    start = {"a": 1, "b": 1}
    found = mml_estimate(stats.beta, 1 - x if mirrored else x, "MMLWF", start=start)
    close(found[["b", "a"]] if mirrored else found, highest(objective, near))


@pytest.mark.parametrize(("method", "s"), [("MMLWF", -1), ("MMLP", 0)])
def test_mass_below_the_least_float(method, s):
    x = typical(stats.gamma(0.015), 100)

    def objective(a, scale):
        log_determinant = np.log((a * polygamma(1, a) - 1) / scale**2)
        return stats.gamma.logpdf(x, a, scale=scale).sum() + s / 2 * log_determinant

    found = mml_estimate(stats.gamma, x, method, start={"a": 1, "scale": 1})
    close(found, highest(objective, [0.015093, 0.8345]))


@pytest.mark.parametrize(
    "model", [TwoHumps(), pytest.param(mixture, marks=newer_classes)]
)
@pytest.mark.parametrize(
    ("gap", "expected"),
    [(5, [0.6, 0.0072, 4.987]), (40, [0.6, 0, 40]), (1000, [0.6, 0, 1000])],
)
def test_two_humps(model, gap, expected):
    """Far apart, |I| is w(1 − w) / (w(1 − w)), so the estimates are the plain ones."""
    x = np.append(typical(stats.norm(0), 18), typical(stats.norm(gap), 12))
    found = mml_estimate(model, x, "MMLWF", start={"w": 0.5, "a": -1, "b": gap - 1})
    np.testing.assert_allclose(found, expected, atol=1e-4)


@pytest.mark.parametrize("first", [0, 500])
@pytest.mark.parametrize(("gap", "shifts"), [(5, [0.0072, 4.987]), (40, [0, 40])])
def test_two_humps_given_only_by_their_density(first, gap, shifts):
    x = first + np.append(typical(stats.norm(0), 18), typical(stats.norm(gap), 12))
    start = {"w": 0.5, "a": first - 1, "b": first + gap - 2}
    found = mml_estimate(DensityOfTwoHumps(), x, "MMLWF", start=start)
    np.testing.assert_allclose(found - [0, first, first], [0.6, *shifts], atol=1e-4)


@pytest.mark.parametrize(
    ("model", "gap"), [(DensityOfTwoHumps(), 100), (TwoHumps(), 10_000)]
)
def test_the_reference_states_how_far_apart_humps_may_be(model, gap):
    """Far apart, the weight has a coin's information, and each mean its share."""
    found = fisher_information(model, {"w": 0.6, "a": 0, "b": gap})
    close(np.diag(found), [1 / 0.24, 0.6, 0.4])
    with pytest.raises(ValueError, match="cannot be computed"):
        fisher_information(model, {"w": 0.6, "a": 0, "b": 100 * gap})


def test_a_density_that_loses_its_digits_is_refused():
    class Kumaraswamy(stats.rv_continuous):
        def _pdf(self, x, a, b):
            return a * b * x ** (a - 1) * (1 - x**a) ** (b - 1)

    x = typical(stats.beta(3, 0.3), 100)
    with pytest.raises(ValueError, match="computed too roughly"):
        mml_estimate(Kumaraswamy(a=0, b=1), x, "MMLWF", start={"a": 1, "b": 1})


def test_a_start_that_no_rescaling_cures_is_refused():
    with pytest.raises(ValueError, match="start nearer"):
        mml_estimate(stats.gumbel_r, [-15_000, -15_001], "MMLP", start={"loc": 0})


@pytest.mark.parametrize(
    ("family", "at", "expected"),
    [
        (stats.gamma, {"a": 0.05}, polygamma(1, 0.05)),
        (stats.beta, {"a": 5, "b": 5}, polygamma(1, 5) - polygamma(1, 10)),
        (stats.beta, {"a": 2, "b": 0.2}, polygamma(1, 2) - polygamma(1, 2.2)),
        (stats.weibull_max, {"c": 5}, (np.pi**2 / 6 + (1 - np.euler_gamma) ** 2) / 25),
    ],
)
def test_a_density_alone_on_each_kind_of_support(family, at, expected):
    class Bare(stats.rv_continuous):
        def _pdf(self, x, *shapes):
            return family.pdf(x, *shapes)

    model = Bare(a=family.a, b=family.b, shapes=family.shapes)
    close(fisher_information(model, at).iloc[0, 0], expected)


def test_a_regression_finds_no_quantile_row_by_row(monkeypatch):
    """scipy has no formula for these quantiles, and its search takes minutes."""
    u = np.linspace(-1, 1, 20)
    monkeypatch.setattr(stats.rv_continuous, "ppf", None)
    monkeypatch.setattr(stats.rv_discrete, "ppf", None)
    found = fisher_information(lambda b: stats.vonmises(3, b * u), {"b": 1})
    close(found, 3 * i1(3) / i0(3) * u @ u)

    class Counts(stats.rv_discrete):
        def _pmf(self, k, mean):
            return stats.poisson.pmf(k, mean)

    found = fisher_information(lambda b: Counts()(np.exp(6 + b * u)), {"b": 1})
    close(found, np.exp(6 + u) @ u**2)


def test_an_end_that_only_rounding_moves():
    x = typical(stats.truncnorm(-1, np.inf, 2, 2), 200)

    def model(m, s):
        return stats.truncnorm(-m / s, np.inf, m, s)

    def objective(m, s):  # Its natural parameters have the Jacobian 1/s⁵.
        _, variance, skew, kurtosis = model(m, s).stats("mvsk")
        determinant = variance**3 * (kurtosis + 2 - skew**2) / s**10
        return model(m, s).logpdf(x).sum() - np.log(determinant) / 2

    found = mml_estimate(model, x, "MMLWF", start={"m": 1, "s": 1})
    close(found, highest(objective, [2, 2]))


def test_a_second_rescaling_is_tried_if_the_first_leads_to_an_edge():
    """Of the two, a large K fits better at first, and then grows without end."""
    x = typical(stats.exponnorm(2, 300, 40), 100)
    start = {"K": 1, "loc": 0, "scale": 1}
    found = mml_estimate(stats.exponnorm, x, "MMLP", start=start)
    close(found, highest(lambda *v: stats.exponnorm.logpdf(x, *v).sum(), [2, 300, 40]))


@newer_classes
@pytest.mark.parametrize(("method", "s"), [("MMLWF", -1), ("MMLV", 1)])
@pytest.mark.parametrize(("left", "gap"), [(14, 2.6), (36, 4.9)])
def test_humps_that_overlap(left, gap, method, s):
    x = np.append(typical(stats.norm(0), left), typical(stats.norm(gap), 60 - left))
    t = np.linspace(-9, 14, 2000)

    def objective(w, a, b):
        f, g = stats.norm.pdf(t, a), stats.norm.pdf(t, b)
        slopes = np.array([f - g, w * f * (t - a), (1 - w) * g * (t - b)])
        information = slopes / (w * f + (1 - w) * g) @ slopes.T
        log_f = np.log(TwoHumps().pdf(x, w, a, b)).sum()
        return log_f + s / 2 * np.linalg.slogdet(information)[1]

    found = mml_estimate(mixture, x, method, start={"w": 0.5, "a": -1, "b": 3})
    np.testing.assert_allclose(found, highest(objective, [0.4, 0.1, gap]), atol=1e-4)


@pytest.mark.parametrize("shape", [-3, -1, 0.7, 3])
@pytest.mark.parametrize("start", [-1, 1])
def test_a_shoulder_between_the_start_and_the_peak(shape, start):
    """A skew-normal's likelihood is stationary at a = 0, whatever the data."""
    x = typical(stats.skewnorm(shape, 1, 2), 60)
    start = {"a": start, "loc": 0, "scale": 1}
    best = highest(lambda *v: stats.skewnorm.logpdf(x, *v).sum(), [shape, 1, 2])
    close(mml_estimate(stats.skewnorm, x, "MMLP", start=start), best)


def test_a_start_at_which_the_counts_would_be_astronomical():
    u = np.linspace(0, 100, 40)
    y, X = np.round(np.exp(1 + u / 50)), np.vander(u, 2, increasing=True)

    def model(a, b):
        return stats.poisson(np.exp(a + b * u))

    def objective(a, b):
        information = X.T * model(a, b).mean() @ X
        return model(a, b).logpmf(y).sum() - np.linalg.slogdet(information)[1] / 2

    found = mml_estimate(model, y, "MMLWF", start={"a": 1, "b": 1})
    close(found, highest(objective, [1, 0.02]))


def test_a_lower_peak_is_named_when_the_objective_rises_beyond_it():
    """A prior that grows fast enough outdoes the data far away, but not near 0."""

    def log_prior(loc):
        return np.logaddexp(0, loc**2 - 100)

    with pytest.raises(NoMaximumError, match="from a lower peak at loc = 0.5 "):
        mml_estimate(stats.norm, [0.5], "MMLP", start={"loc": 0}, log_prior=log_prior)


@pytest.mark.parametrize(("method", "s"), [("MMLWF", -1), ("MMLP", 0)])
def test_counts_spread_over_many_values(method, s):
    found = mml_estimate(stats.geom, [2000, 8000, 20000], method, start={"p": 0.5})
    close(found, (3 - s) / (30_000 - 3 * s / 2))


def test_mmlp_asks_for_nothing_but_densities():
    class Bare(type(stats.vonmises)):
        def _ppf(self, *_):
            pytest.fail("quantiles serve only the information")

    found = mml_estimate(Bare(), ANGLES, "MMLP", start={"kappa": 1, "loc": 0})
    close(found, stats.vonmises.fit(ANGLES, fscale=1)[:2])


def test_mmlp_takes_more_rows_than_an_information_could():
    u = np.linspace(0, 1, 200_000)
    y = 2 * u + np.random.default_rng(0).normal(size=len(u))
    found = mml_estimate(lambda b: stats.norm(b * u), y, "MMLP", start={"b": 0})
    close(found, u @ y / (u @ u))


def test_a_regression_on_large_counts():
    rng = np.random.default_rng(0)
    u = rng.normal(size=300)

    def model(a, b, size):
        return stats.nbinom(size, size / (size + np.exp(a + b * u)))

    y = model(6, 0.3, 5).rvs(random_state=rng)
    found = mml_estimate(model, y, "MMLP", start={"a": 0, "b": 0, "size": 1})
    close(found, highest(lambda *v: model(*v).logpmf(y).sum(), [6, 0.3, 5]))


@newer_classes
def test_scipys_newer_classes():
    x, fit = [1, 2, 4, 7], partial(mml_estimate, method="MMLWF")
    close(fit(stats.Normal, x, start={"mu": 0, "sigma": 1}), [3.5, np.sqrt(10.5)])
    close(fit(partial(stats.Binomial, n=10), x, start={"p": 0.5}), 14.5 / 41)
    assert fit(stats.Normal, x, start={"mu": 0}).index.name == "with sigma = 1.0"
    waiting = stats.make_distribution(stats.expon)
    close(fit(lambda mean: waiting() * mean, x, start={"mean": 1}), 14 / 3)


@pytest.mark.parametrize(
    ("model", "at", "expected"),
    [
        (partial(stats.beta, 2), {"b": 0.1}, polygamma(1, 0.1) - polygamma(1, 2.1)),
        (partial(stats.beta, b=3), {"a": 0.05}, -np.diff(polygamma(1, [0.05, 3.05]))),
        (partial(stats.beta, 2), {"b": 0.02}, -np.diff(polygamma(1, [0.02, 2.02]))),
        (partial(stats.beta, b=2), {"a": 0.02}, -np.diff(polygamma(1, [0.02, 2.02]))),
        (partial(stats.beta, 1000), {"b": 0.1}, -np.diff(polygamma(1, [0.1, 1000.1]))),
        # At these two means, scipy 1.17 gets its farthest quantiles wrong.
        (stats.invgauss, {"mu": 0.4848924034164657}, 0.4848924034164657**-3),
        (stats.invgauss, {"mu": 0.49622521102755385}, 0.49622521102755385**-3),
        (stats.gamma, {"a": 0.005}, polygamma(1, 0.005)),
        (stats.geom, {"p": 1e-6}, 1e12 / (1 - 1e-6)),
        (stats.laplace, {"scale": 2}, 1 / 4),
        (partial(stats.binom, 10**6), {"p": 0.999}, 1e9 / 0.999),
    ],
)
def test_the_information_of_awkward_densities(model, at, expected):
    close(fisher_information(model, at).iloc[0, 0], expected)


@pytest.mark.parametrize(
    ("model", "start", "heading"),
    [
        (stats.weibull_min, {"c": 1}, "with loc = 0, scale = 1"),
        (partial(stats.weibull_min, scale=700), {"c": 1}, "with loc = 0, scale = 700"),
        (lambda mu, sd=200: stats.norm(mu, sd), {"mu": 0}, "with sd = 200"),
        (stats.norm, {"loc": 0, "scale": 1}, "loc"),
    ],
)
def test_the_result_shows_what_was_held_fixed(model, start, heading):
    found = mml_estimate(model, LIFETIMES, "MMLP", start=start)
    assert list(found.index) == list(start) and repr(found).startswith(heading)


PARETO = typical(stats.genpareto(-0.15, 0, 2), 100)


@pytest.mark.parametrize("method", ["MMLWF", "MMLP"])
@pytest.mark.parametrize(
    ("model", "x", "start", "message"),
    [
        (stats.weibull_min, [0, *LIFETIMES], {"c": 1, "scale": 700}, "the data 0.0:"),
        (stats.genpareto, PARETO, {"c": 0.1, "scale": 1}, "support moves"),
        (stats.genpareto, PARETO, {"c": -0.1, "scale": 2}, "support moves"),
        (stats.norm, stats.CensoredData([1, 2], right=[3]), {"loc": 0}, "censored"),
        (stats.triang, typical(stats.triang(0.3), 30), {"c": 0.5}, "not smooth"),
        (stats.binom, [3, 4], {"n": 9, "p": 0.5}, "only whole values"),
        (stats.bernoulli, [1, 1], {"p": 1}, "has an edge at p = 1"),
        (
            lambda a, b: stats.norm(a + b),
            ANGLES,
            {"a": 0, "b": 0},
            "singular|do not determine",
        ),
    ],
)
def test_other_causes_are_not_called_no_maximum(model, x, start, message, method):
    with pytest.raises(ValueError, match=message) as refusal:
        mml_estimate(model, x, method, start=start)
    assert not isinstance(refusal.value, NoMaximumError)


@pytest.mark.parametrize(
    ("changes", "error", "advice"),
    [
        ({"start": (0, 1)}, TypeError, "by name, as in {'loc': 0"),
        ({"start": {"sd": 1}}, TypeError, "no parameter 'sd': it takes 'loc', 'scale'"),
        ({"model": lambda mu: stats.norm(mu)}, TypeError, "'loc': it takes 'mu'"),
        ({"bounds": {"loc": (1, 1)}}, ValueError, r"partial\(model, loc=1\)"),
    ],
)
def test_a_slip_is_told_what_to_write(changes, error, advice):
    call = {"model": stats.norm, "data": ANGLES, "method": "MMLP", "start": {"loc": 1}}
    with pytest.raises(error, match=advice):
        mml_estimate(**call | changes)


def test_a_regression_is_told_how_many_rows_would_fit():
    def fit(rows):
        powers = np.vander(np.linspace(-1, 1, rows), 4)
        mml_estimate(
            lambda sd, **b: stats.norm(powers @ list(b.values()), sd),
            np.zeros(rows),
            "MMLWF",
            start=dict.fromkeys(["sd", *"abcd"], 1),
            log_prior=lambda **_: None,  # The next check, which spares us the search.
        )

    with pytest.raises(ValueError, match="4,901 rows would fit"):
        fit(5000)
    with pytest.raises(ValueError, match="log_prior must be"):
        fit(4901)


@pytest.mark.parametrize(("heads", "n", "b"), [(1, 1, 80), (0, 5000, 1), (0, 3, 1e7)])
def test_a_peak_far_from_the_likelihoods(heads, n, b):
    found = mml_estimate(
        stats.bernoulli,
        np.arange(n) < heads,
        "MMLWF",
        start={"p": 0.5},
        log_prior=lambda p: (b - 1) * np.log1p(-p),
    )
    assert found["p"] == pytest.approx((heads + 0.5) / (n + b), rel=1e-4)


@pytest.mark.parametrize(("loc", "scale"), [(-140, 120), (-15_000, 300)])
def test_a_start_on_the_wrong_scale(loc, scale):
    """At the start, log f is about −1e134 for the first, and −∞ for the second."""
    x = typical(stats.gumbel_r(loc, scale), 30)
    found = mml_estimate(stats.gumbel_r, x, "MMLP", start={"loc": 0, "scale": 1})
    close(found, stats.gumbel_r.fit(x))


def test_a_far_start_does_not_lead_up_a_spike():
    """As df and scale shrink, the likelihood has no bound at any one of the data."""
    x = [2138.4, 2760, 2790, 2800, 2810, 2825, 2840, 2870, 2900, 3010]
    found = mml_estimate(stats.t, x, "MMLP", start={"df": 5, "loc": 0, "scale": 1})
    close(found, highest(lambda *v: stats.t.logpdf(x, *v).sum(), [1, 2800, 40]))


@pytest.mark.parametrize("method", ["MMLWF", "MMLP"])
def test_counts_with_no_extra_spread_are_soon_refused(method):
    u, tried = np.random.default_rng(0).normal(size=300), []

    def model(a, b, size):
        tried.append(size)
        return stats.nbinom(size, size / (size + np.exp(a + b * u)))

    y = stats.poisson(np.exp(6 + 0.3 * u)).rvs(random_state=0)
    with pytest.raises(NoMaximumError, match="Another start may find a peak"):
        mml_estimate(model, y, method, start={"a": 0, "b": 0, "size": 1})
    assert len(tried) < 2500


def test_a_start_is_kept_if_the_prior_forbids_a_better_scale():
    options = {"start": {"scale": 1}, "log_prior": lambda scale: np.log(2 - scale)}
    found = mml_estimate(stats.expon, [30], "MMLP", **options)
    close(found, 60 / 32)  # Where (30 − s)(2 − s) = s².


def test_a_rescaled_start_needs_no_information():
    """At b = 0 the likeliest shape is so small that its information overflows."""
    x = typical(stats.gamma(0.8, scale=5000), 20)

    def model(b, k):
        return stats.gamma(k, scale=np.exp(b) / k)

    def objective(b, k):
        return model(b, k).logpdf(x).sum() - np.log(k * polygamma(1, k) - 1) / 2

    found = mml_estimate(model, x, "MMLWF", start={"b": 0, "k": 1})
    close(found, highest(objective, [8, 1]))


def test_a_search_that_runs_out_of_rounds_gives_no_estimate(monkeypatch):
    monkeypatch.setattr(peaks, "_MAX_ROUNDS", 1)
    with pytest.raises(ValueError, match="gave up at .* still rising"):
        mml_estimate(stats.norm, LIFETIMES, "MMLP", start={"loc": 0, "scale": 1})


def test_a_support_that_starts_to_move_on_the_way_is_named():
    def model(mean):
        return stats.norm(mean) if mean < 2 else stats.uniform(mean - 9, 20)

    with pytest.raises(ValueError, match="cannot go past mean = .*support"):
        mml_estimate(model, [4.0, 5.0, 6.0], "MMLP", start={"mean": 1})
