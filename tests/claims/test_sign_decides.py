"""When the sign decides: consistency, coordinates, many pairs and separated classes."""

import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy import stats
from scipy.special import expit

import mincode
from mincode.methods import SIGNS

POSITIVE = (0, np.inf)


def in_the_end(page, estimate):
    """The limit as objects are added, with S at its mean."""
    typical = estimate.subs(page.S, page.N * (page.m - 1) * page.sigma**2)
    return sp.limit(typical, page.N, sp.oo)


def with_prior(page, power):
    """The estimate of σ² under h = σ^(−power)."""
    sigma = page.sigma
    slope = (page.objective + (1 - power) * sp.log(sigma)).diff(sigma)
    return sp.solve(sp.expand(sigma**3 * slope), sigma**2)[0]


@pytest.mark.parametrize(
    ("name", "model", "sample", "bounds"),
    [
        ("counts", lambda u: stats.poisson(u), [2, 0, 3, 1], POSITIVE),
        ("tosses", lambda u: stats.bernoulli(u), [1, 1, 1, 0, 0, 0, 0], (0, 1)),
        ("waits", lambda u: stats.expon(scale=1 / u), [0.4, 1.7, 0.9], POSITIVE),
    ],
)
def test_each_closed_form_is_the_peak_that_a_search_finds(
    page, name, model, sample, bounds
):
    totals = {page.n: len(sample), page.T: sum(sample), page.k: sum(sample)}
    for method, sign in SIGNS.items():
        (peak,) = mincode.mml_estimate(
            model, sample, method, start={"u": 0.5}, bounds={"u": bounds}
        )
        formula = page.found[name].subs({**totals, page.s: sign})
        assert peak == approx(float(formula), rel=1e-4)


def test_a_change_of_coordinates(page):
    f, g, h, information = sp.symbols("f g h I_n", positive=True)
    page.formula(r"g^{1+s}").holds({"f": f, "g": g, "h": h, "I_n": information})
    theta, phi = page.theta, sp.Symbol("phi", real=True)
    odds = sp.log(theta / (1 - theta))
    chance = 1 / (1 + sp.exp(-phi))
    page.inline(r"\phi = \log(\theta/(1-\theta))").holds(
        {r"\theta": chance, r"\phi": phi}
    )
    page.inline(r"g = \theta\,(1 - \theta)").holds({"g": 1 / odds.diff(theta)})


def test_the_table_of_coordinates(page):
    page.concludes(
        "more data wash the sign out, though only dividing ignores the coordinates"
    )
    theta, phi, s = page.theta, sp.Symbol("phi", real=True), page.s
    _, log_f, _ = page.models["tosses"]
    chance, odds = 1 / (1 + sp.exp(-phi)), sp.log(theta / (1 - theta))
    afresh = -log_f.subs(theta, chance).diff(phi, 2).subs(page.k, page.n * chance)
    prior, information = (sp.factor(x.subs(phi, odds)) for x in (chance.diff(), afresh))
    slope = (log_f + sp.log(prior) + s / 2 * sp.log(information)).diff(theta)
    (moved,) = sp.solve(sp.numer(sp.cancel(slope)), theta)

    plain = page.found["tosses"]
    over_theta, over_phi = r"Maximising over $\theta$", r"Maximising over $\phi$"
    for method, sign in SIGNS.items():
        page.entry(method, over_theta).equals(plain.subs(s, sign))
    for method in ["MMLP", "MMLV"]:
        page.entry(method, over_phi).equals(moved.subs(s, SIGNS[method]))
    assert page.entry_text("MMLWF", over_phi) == "the same"
    page.entry("MMLWF", over_theta).equals(moved.subs(s, -1))


def test_the_information_for_many_pairs(page):
    page.formula(r"\log f = -Nm").holds({r"\log f": page.log_f})
    page.inline(r"1/\sigma^2").equals(page.one_reading[0, 0])
    page.inline(r"2/\sigma^2").equals(page.one_reading[1, 1])
    whole = sp.zeros(4)  # For three objects and the noise.
    for i in range(3):
        place = sp.eye(4)[[i, 3], :]
        whole += page.m * place.T * page.one_reading * place
    assert whole.is_diagonal()
    page.formula(r"\frac{2Nm}{\sigma^2}").holds({"|I_n|": whole.det(), "N": 3})


def test_the_estimate_of_the_variance(page):
    constant = page.objective.subs({page.sigma: 1, page.S: 0})
    page.formula(r"\bigr) \log\sigma").equals(page.objective - constant)
    page.formula(r"\frac{S}{Nm").equals(page.variance)


def test_only_dividing_finds_the_variance(page):
    page.concludes(
        "a new parameter, dividing can find the truth where the others miss it"
    )
    scatter = page.sigma**2 * ((sp.eye(3) - sp.ones(3) / 3) ** 2).trace()
    page.inline(r"(m - 1)\,\sigma^2").equals(scatter, {"m": 3})
    limit = in_the_end(page, page.variance)
    page.formula(r"\frac{m - 1}{m + s}").equals(limit)
    assert sp.simplify(limit.subs(page.s, -1)) == page.sigma**2
    shares = [limit.subs({page.m: 2, page.s: s, page.sigma: 1}) for s in SIGNS.values()]
    assert [1 / share for share in shares] == [1, 2, 3]


def test_the_simulation_settles_on_the_derived_limits(page):
    for method, sign in SIGNS.items():
        known = {page.m: page.repeats, page.s: sign, page.sigma: 1}
        data = {page.N: page.objects, page.S: page.scatter[-1]}
        assert page.last[method] == approx(float(page.variance.subs(known | data)))
        limit = float(in_the_end(page, page.variance).subs(known))
        assert page.limits[method] == approx(limit)
        assert page.last[method] == approx(limit, rel=0.1)


def test_the_priors_part_in_many_pairs(page):
    page.concludes("won under one prior, and lost or shared under another")
    any_power = in_the_end(page, with_prior(page, sp.Symbol("c", real=True)))
    assert sp.simplify(any_power - in_the_end(page, page.variance)) == 0
    root = sp.exp((page.log_I - page.log_I.subs(page.sigma, 1)) / 2)
    page.inline(r"h = 1/\sigma^{N+1}").holds({"h": root})
    limit = in_the_end(page, with_prior(page, page.N + 1))
    page.formula(r"\frac{m - 1}{m + 1 + s}").equals(limit)
    assert limit.subs({page.m: 2, page.s: -1}) == page.sigma**2 / 2


def test_the_logistic_curve(page):
    chance = page.logistic(0.3, 0.2).mean()[0]
    page.formula(r"p = \frac{1}").holds(
        {"p": chance, "a": 0.3, "b": 0.2, "x": page.size[0]}
    )


def test_only_multiplying_gives_an_answer(page):
    page.concludes("when the likelihood cannot outgrow")
    page.concludes(
        "levels off, multiplying can give an answer where the others have none"
    )
    assert page.size[page.is_species].max() < page.size[~page.is_species].min()
    assert (page.curves[["MMLWF", "MMLP"]] == "no maximum").all(axis=None)
    assert (np.diff(page.along[["MMLWF", "MMLP"]], axis=0) > 0).all()
    assert page.along["MMLV"].iloc[-1] < -1 < page.along["MMLV"].max() < 1e-6


def test_the_information_has_a_term_for_each_pair(page):
    def determinant(x):
        def model(a, b):
            return stats.bernoulli(expit(a + b * x))

        return np.linalg.det(mincode.fisher_information(model, {"a": 0.3, "b": -0.5}))

    a, b, x, y = sp.symbols("a b x y", real=True)
    p = 1 / (1 + sp.exp(-a - b * x))
    one = -sp.hessian(y * sp.log(p) + (1 - y) * sp.log(1 - p), [a, b])
    entries = p * (1 - p) * sp.Matrix([[1, x], [x, x**2]])
    assert (one - entries).subs({a: 0.3, b: -0.5, x: 2, y: 1}).norm() < 1e-12
    at = [{a: 0.3, b: -0.5, x: where, y: 1} for where in (-1, 2)]
    w1, w2 = ((p * (1 - p)).subs(values) for values in at)
    both = (one.subs(at[0]) + one.subs(at[1])).det()
    page.formula(r"(x_1 - x_2)^2").holds(
        {"|I_n|": both, "w_1": w1, "w_2": w2, "x_1": -1, "x_2": 2}
    )
    drawn = page.log_objective(0.3, -0.5, 2) - page.log_objective(0.3, -0.5, 0)
    assert np.exp(drawn) == approx(determinant(page.size), rel=1e-4)


def test_two_flowers(page):
    p = sp.Symbol("p", positive=True)
    rows = sp.Matrix([[1, -1], [1, 1]])  # What multiplies a and b, for each flower.
    information = (p * (1 - p) * rows.T * rows).det()
    page.formula(r"f\,|I_n|^{s/2} =").holds({"f": p**2, "|I_n|": information, "p": p})
    page.inline(r"p^3 (1 - p)").equals(p**2 * sp.sqrt(information) / 2, {"p": p})
    (peak,) = sp.solve(sp.log(p**4 * information).diff(p), p)
    page.inline("p = 3/4").holds({"p": peak})


def test_dividing_gives_firths_answer_if_the_chances_are_uniform(page):
    # A search over the two chances themselves needs no change of variables.
    chances = mincode.mml_estimate(
        lambda no, yes: stats.bernoulli(np.array([no, yes])),
        [0, 1],
        "MMLWF",
        start={"no": 0.5, "yes": 0.5},
        bounds={"no": (0, 1), "yes": (0, 1)},
    )
    assert list(chances) == approx([1 / 4, 3 / 4], abs=1e-4)


def test_the_shortfall(page):
    limit = in_the_end(page, page.variance)
    page.inline("(1 + s)/(m + s)").equals(1 - limit / page.sigma**2)
    (enough,) = sp.solve(limit / page.sigma**2 - sp.Rational(95, 100), page.m)
    page.inline("m = 20 + 19 s").holds({"m": enough})
    assert [enough.subs(page.s, sign) for sign in (0, 1)] == [20, 39]


def test_the_new_prior_gives_dividing_a_peak_on_the_real_flowers(page):
    page = page.exercise("sign-decides-2")

    def height(factor):
        a, b = factor * page.rescued
        return page.log_objective(a, b, -1) + page.flat_in_chances(a, b)

    assert height(0.9) < height(1) > height(1.1) > height(10) > height(100)


def test_on_the_real_flowers_it_is_not_firths_answer(page):
    page = page.exercise("sign-decides-2")
    assert (abs(page.rescued / page.curves["MMLV"].astype(float) - 1) > 0.25).all()


def test_the_verdict(page):
    page.judges("consistent", "reproduced", "All three tend to the truth")
