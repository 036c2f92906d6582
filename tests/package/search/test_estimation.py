"""The general estimator, against closed forms and an independent implementation."""

import math

import numpy as np
import pandas as pd
import pytest
from firthmodels import FirthLogisticRegression
from scipy import stats
from scipy.optimize import minimize
from scipy.special import expit, logit, polygamma

from mincode import NoMaximumError, fisher_information, load_frame, mml_estimate

POSITIVE = (0, np.inf)
NOISE = np.random.default_rng(0).normal(size=12)
LIFETIMES = np.array([0.41, 0.63, 0.72, 0.88, 0.95, 1.1, 1.24, 1.39, 1.65, 2.1])
STANDARD = {"loc": 0, "scale": 1}

each_sign = pytest.mark.parametrize(
    ("method", "s"), [("MMLWF", -1), ("MMLP", 0), ("MMLV", 1)]
)
each_unit = pytest.mark.parametrize("unit", [1e-6, 1, 1e9])


def close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-4)


def die(p1, p2):
    return stats.rv_discrete(values=([0, 1, 2], [p1, p2, 1 - p1 - p2]))


def waiting(rate):
    return stats.expon(scale=1 / rate)


def regression(X):
    """A logistic model that cannot take arrays of parameters, and a start for it."""
    design = np.c_[np.ones(len(X)), X]
    start = {f"b{i}": 0 for i in range(design.shape[1])}
    return lambda **b: stats.bernoulli(expit(design @ list(b.values()))), start


def flowers(species, columns):
    iris = load_frame("IR")
    return iris[columns].to_numpy(), (iris["class"] == f"Iris-{species}").to_numpy()


@each_sign
@pytest.mark.parametrize("bounds", [{"p": (0, 1)}, None])
def test_coin(method, s, bounds):
    found = mml_estimate(
        stats.bernoulli,
        [1] * 3 + [0] * 7,
        method,
        start={"p": 0.999},
        bounds=bounds,
        log_prior=lambda p: math.log(p) + 2 * math.log(1 - p),  # Raises outside (0, 1).
    )
    assert (found.name, list(found.index)) == (method, ["p"])
    close(found, (4 - s / 2) / (13 - s))


@each_sign
@pytest.mark.parametrize("counts", [[2, 0, 3, 1], [100_400, 99_900]])
def test_poisson(method, s, counts):
    found = mml_estimate(
        stats.poisson,
        counts,
        method,
        start={"mu": 1},
        log_prior=lambda mu: stats.gamma.logpdf(mu, 2, scale=1 / 3),
    )
    expected = (sum(counts) + 1 - s / 2) / (len(counts) + 3)
    assert found["mu"] == pytest.approx(expected, abs=1e-4 * expected**0.5)


@each_sign
@each_unit
def test_exponential_rate(method, s, unit):
    x = unit * LIFETIMES[:3]
    options = {"start": {"rate": 1}, "bounds": {"rate": POSITIVE}}
    close(mml_estimate(waiting, x, method, **options), (3 - s) / x.sum())


@each_sign
@pytest.mark.parametrize(
    ("offset", "unit", "bounds"),
    [
        (5, 1, None),
        (0, 1e-6, None),
        (5e9, 1e9, {"scale": POSITIVE}),
        (1e9, 1, None),
        (-1e6, 1e-3, {"scale": (0, None)}),
    ],
)
def test_gaussian(method, s, offset, unit, bounds):
    x = offset + unit * NOISE
    found = mml_estimate(
        stats.norm,
        x,
        method,
        start=STANDARD,
        bounds=bounds,
        log_prior=lambda loc, scale: -np.log(scale),
    )
    assert abs(found["loc"] - x.mean()) < 1e-4 * unit
    close(found["scale"] ** 2, 12 * x.var() / (13 + 2 * s))


@each_sign
def test_die(method, s):
    found = mml_estimate(
        die, [0, 0, 0, 0, 1, 1, 2], method, start={"p1": 0.1, "p2": 0.8}
    )
    close(found, (np.array([4, 2]) - s / 2) / (7 - 3 * s / 2))


@each_sign
def test_geometric_with_a_long_tail(method, s):
    found = mml_estimate(stats.geom, [40, 310, 95], method, start={"p": 0.5})
    close(found, (3 - s) / (445 - 3 * s / 2))


@pytest.mark.slow
@each_sign
def test_neyman_scott(method, s):
    pairs = np.array([[10], [-4], [25]]) + NOISE[:6].reshape(3, 2)
    found = mml_estimate(
        lambda sd, a, b, c: stats.norm(np.repeat([a, b, c], 2), sd),
        pairs.ravel(),
        method,
        start={"sd": 1, "a": 0, "b": 0, "c": 0},
        log_prior=lambda sd, **_: -np.log(sd),
    )
    close(found[["a", "b", "c"]], pairs.mean(axis=1))
    close(found["sd"] ** 2, 2 * pairs.var(axis=1).sum() / (7 + 4 * s))


@pytest.mark.slow
@each_sign
def test_a_line_through_distant_years(method, s):
    years = 1e6 + np.arange(12)
    y = 0.5 * np.arange(12) + NOISE
    found = mml_estimate(
        lambda a, b, sd: stats.norm(a + b * years, sd),
        pd.Series(y),
        method,
        start={"a": 0, "b": 0, "sd": 1},
    )
    line = stats.linregress(years, y)
    squares = np.sum((y - line.intercept - line.slope * years) ** 2)
    close(found, [line.intercept, line.slope, np.sqrt(squares / (12 + 3 * s))])


@pytest.mark.slow
@each_sign
@each_unit
@pytest.mark.parametrize(
    ("family", "x", "shape", "log_determinant"),
    [
        (stats.weibull_min, LIFETIMES, "c", lambda c: 0),
        (stats.gamma, LIFETIMES, "a", lambda a: np.log(a * polygamma(1, a) - 1)),
    ],
    ids=["Weibull", "gamma"],
)
def test_shape_and_scale(method, s, unit, family, x, shape, log_determinant):
    def loss(logs):
        log_f = family.logpdf(x, np.exp(logs[0]), scale=np.exp(logs[1])).sum()
        return -log_f - s / 2 * (log_determinant(np.exp(logs[0])) - 2 * logs[1])

    expected = np.exp(minimize(loss, [1, 0], jac="3-point", tol=1e-8).x)
    start = {shape: 1, "scale": 1}
    bounds = dict.fromkeys(start, POSITIVE)
    found = mml_estimate(family, unit * x, method, start=start, bounds=bounds)
    close(found, expected * [1, unit])


@each_sign
def test_heavy_tails(method, s):
    x = stats.cauchy.rvs(3, size=25, random_state=2)

    def loss(v):
        return -stats.cauchy.logpdf(x, v[0], np.exp(v[1])).sum() + 2 * s * v[1]

    loc, log_scale = minimize(loss, [3, 0], jac="3-point", tol=1e-8).x
    found = mml_estimate(stats.cauchy, x, method, start={"loc": 500, "scale": 0.01})
    close(found, [loc, np.exp(log_scale)])


def test_it_leaves_a_lower_peak_for_one_in_sight():
    x = [-0.1, 0.1, 11.9, 12, 12.1, 12.2]
    assert mml_estimate(stats.cauchy, x, "MMLP", start={"loc": 0})["loc"] > 11


@pytest.mark.slow
@pytest.mark.parametrize(
    ("species", "columns"),
    [
        ("setosa", ["petal_length"]),  # Separated.
        ("setosa", ["sepal_length"]),
        ("versicolor", ["sepal_length", "sepal_width", "petal_length", "petal_width"]),
    ],
)
def test_mmlv_is_firths_method(species, columns):
    X, y = flowers(species, columns)
    model, start = regression(X)
    peer = FirthLogisticRegression(max_iter=200, gtol=1e-6, xtol=1e-6).fit(X, y)
    close(mml_estimate(model, y, "MMLV", start=start), [peer.intercept_, *peer.coef_])


@each_sign
def test_only_mmlwf_ignores_coordinates(method, s):
    tosses = [1] * 3 + [0] * 7
    plain = mml_estimate(stats.bernoulli, tosses, method, start={"p": 0.5})["p"]
    moved = mml_estimate(
        lambda odds: stats.bernoulli(expit(odds)),
        tosses,
        method,
        start={"odds": 0},
        log_prior=lambda odds: stats.logistic.logpdf(odds),  # Uniform in p.
    )["odds"]
    close(expit(moved), (4 + s / 2) / (12 + s))
    assert (abs(moved - logit(plain)) < 1e-4) == (method == "MMLWF")


def test_a_model_that_misreads_arrays_is_given_numbers():
    found = mml_estimate(
        lambda mu: stats.norm(np.sum([mu, 1])), NOISE, "MMLWF", start={"mu": 3}
    )
    close(found, NOISE.mean() - 1)


def test_the_model_is_never_asked_outside_its_bounds():
    def model(loc, scale):
        assert np.all((loc > 2) & (loc < 3))
        return stats.norm(loc, scale)

    x = 2.01 + NOISE - NOISE.mean()
    start, bounds = {"loc": 2.9, "scale": 1}, {"loc": (2, 3)}
    close(mml_estimate(model, x, "MMLP", start=start, bounds=bounds), [2.01, x.std()])


@pytest.mark.parametrize(
    ("model", "at", "expected"),
    [
        (stats.norm, {"loc": 1e9, "scale": 2}, [[1 / 4, 0], [0, 2 / 4]]),
        (stats.cauchy, {"loc": 0, "scale": 1e-6}, [[5e11, 0], [0, 5e11]]),
        (stats.gamma, {"a": 3, "scale": 2}, [[polygamma(1, 3), 0.5], [0.5, 0.75]]),
        (stats.invgauss, {"mu": 0.45}, [[0.45**-3]]),  # Its far quantiles are wrong.
        (stats.poisson, {"mu": 5000}, [[1 / 5000]]),
        (stats.bernoulli, {"p": 1e-7}, [[1e7]]),
        (die, {"p1": 0.2, "p2": 0.3}, [[7, 2], [2, 2 + 1 / 0.3]]),
    ],
)
def test_information(model, at, expected):
    found = fisher_information(model, at, n=10**9) / 10**9
    assert list(found.index) == list(found.columns) == list(at)
    scale = np.sqrt(np.outer(np.diag(expected), np.diag(expected)))
    assert np.max(np.abs(found.to_numpy() - expected) / scale) < 1e-5


def test_information_adds_over_rows():
    model, _ = regression(NOISE)
    design, p = np.c_[np.ones(12), NOISE], expit(1 + 2 * NOISE)
    expected = design.T * p * (1 - p) @ design
    close(fisher_information(model, {"b0": 1, "b1": 2}), expected)
    with pytest.raises(ValueError, match="one for each of 5 rows"):
        fisher_information(model, {"b0": 1, "b1": 2}, n=5)


@pytest.mark.slow
@pytest.mark.parametrize("bounded", [True, False])
@pytest.mark.parametrize(
    ("model", "x", "method", "start"),
    [
        (stats.bernoulli, [0, 0, 0], "MMLP", {"p": 0.5}),
        (stats.bernoulli, [1, 1, 1], "MMLV", {"p": 0.5}),
        (stats.poisson, [0, 0], "MMLV", {"mu": 1}),
        (waiting, [0.8], "MMLV", {"rate": 1}),
        (stats.norm, [2, 2, 2], "MMLWF", {"loc": 1, "scale": 1}),
        (stats.norm, [1, 2], "MMLWF", {"loc": 1, "scale": 1}),  # It levels off.
        (stats.weibull_min, [5], "MMLWF", {"c": 1, "scale": 1}),
        (die, [0, 0, 1], "MMLP", {"p1": 0.3, "p2": 0.3}),
    ],
)
def test_meagre_samples_have_no_maximum(model, x, method, start, bounded):
    bounds = dict.fromkeys(start, POSITIVE) if bounded else None
    with pytest.raises(NoMaximumError, match=f"{method} has no maximum"):
        mml_estimate(model, x, method, start=start, bounds=bounds)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["MMLWF", "MMLP"])
def test_separated_classes_have_no_maximum(method):
    tied = np.array([0, 1, 2, 2, 3, 4]), [0, 0, 0, 1, 1, 1]
    for X, y in [flowers("setosa", ["petal_length"]), tied]:
        model, start = regression(X)
        with pytest.raises(NoMaximumError, match="has no maximum"):
            mml_estimate(model, y, method, start=start)


def unused(loc, spare):
    return stats.norm(loc)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"method": "MDL"}, "a prediction, not an estimate"),
        ({"method": "ML"}, "unknown method 'ML'"),
        ({"data": []}, "not empty"),
        ({"data": [[1, 2], [3, 4]]}, r"shape \(2, 2\)"),
        ({"data": [1, np.nan, np.inf]}, "infinite in rows 1, 2"),
        ({"data": np.ma.array([1, 2, 3], mask=[0, 1, 0])}, "in rows 1"),
        ({"data": ["tall", "short"]}, "must be numbers"),
        ({"data": [1j, 2]}, "must be numbers"),
        ({"start": {}}, "at least one parameter"),
        ({"start": {"loc": "zero"}}, "loc must be a finite number"),
        ({"start": {"loc": np.nan}}, "loc must be a finite number"),
        ({"start": {"scale": -1}}, "not defined at scale = -1"),
        ({"bounds": {"loc": POSITIVE}}, "loc = 0 is outside its bounds"),
        ({"bounds": {"loc": 3}}, "must be a pair"),
        ({"bounds": {"sd": POSITIVE}}, "'sd', which start does not name"),
        ({"log_prior": lambda **_: -np.inf}, "log_prior must be one finite number"),
        ({"model": stats.uniform}, "support moves"),
        ({"model": stats.expon}, "support moves"),
        ({"model": stats.expon, "start": {"scale": 1}}, "cannot produce the data -0.1"),
        ({"model": stats.poisson, "start": {"mu": 1}}, "cannot produce the data 0.1"),
        ({"model": unused, "start": {"loc": 0, "spare": 1}}, "singular"),
        ({"model": lambda loc, scale: stats.norm(loc + scale)}, "singular"),
        ({"model": lambda loc, scale: stats.norm(np.exp(loc) * scale)}, "singular"),
        ({"model": lambda loc, scale: stats.norm([loc] * 5, scale)}, "each of 12 rows"),
        ({"model": stats.laplace}, "no smooth peak"),
        ({"model": stats.laplace, "data": NOISE[1:]}, "no smooth peak"),
        ({"model": stats.zipf, "start": {"a": 1.5}}, "more than the limit"),
        ({"start": {"loc": 6}, "bounds": {"loc": (5, 7)}}, "towards an edge"),
    ],
)
def test_refusals_name_their_cause(changes, message):
    call = {"model": stats.norm, "data": NOISE, "method": "MMLWF", "start": STANDARD}
    with pytest.raises(ValueError, match=message):
        mml_estimate(**call | changes)


@pytest.mark.parametrize(
    "model", [lambda p: p, lambda p: stats.multinomial(1, [p, 1 - p])]
)
def test_other_kinds_of_model_are_refused(model):
    with pytest.raises(TypeError, match="frozen scipy.stats distribution"):
        mml_estimate(model, [0, 1], "MMLP", start={"p": 0.5})


@pytest.mark.slow
@pytest.mark.parametrize("first", [0, 2000])
@pytest.mark.parametrize("method", ["MMLP", "MMLWF"])
def test_a_model_in_single_precision_is_refused_with_the_remedy(first, method):
    y = [2.1, 2.5, 3.6, 4, 4.4, 5.9, 6.1, 6.6, 7.9, 8.2]

    def fit(x, method):
        def line(a, b, s):
            return stats.norm(a + b * x, s)

        return mml_estimate(line, y, method, start={"a": 0, "b": 0, "s": 1})

    x = pd.Series(range(first, first + 10), dtype="float32")
    with pytest.raises(ValueError, match=r"float32.*astype\(float\)"):
        fit(x, method)
    expected = [1.98 - 0.7 * first, 0.7, 0.24819]
    assert list(fit(x.astype(float), "MMLP")) == pytest.approx(expected, rel=1e-4)
