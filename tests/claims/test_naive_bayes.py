"""The formulas and facts of "From estimators to pseudo-counts"."""

from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy as sp

import mincode

p, u, v, t1, t2, s1, s2 = PARAMETERS = sp.symbols(
    "p u v theta1 theta2 s1 s2", positive=True
)
TRAVEL = [p, 1 - p]
WIND = [[u, 1 - u], [v, 1 - v]]
SKY = [[t1, t2, 1 - t1 - t2], [s1, s2, 1 - s1 - s2]]
THETAS = {r"\theta_1": t1, r"\theta_2": t2, r"\theta_3": SKY[0][2], "p": p}


@cache
def fisher():
    """The definition (18), summed over the twelve possible mornings."""
    bends = cache(lambda chance: sp.hessian(sp.log(chance), PARAMETERS))
    matrix = sp.zeros(len(PARAMETERS))
    for y, i, j in product(range(2), range(3), range(2)):
        a, b, c = TRAVEL[y], SKY[y][i], WIND[y][j]
        matrix -= a * b * c * (bends(a) + bends(b) + bends(c))
    return matrix.applyfunc(sp.factor)


def sky_block():
    entries = {f"I_{{{i}{j}}}": fisher()[2 + i, 2 + j] for i in (1, 2) for j in (1, 2)}
    return entries | THETAS


@pytest.fixture(scope="module")
def glass():
    """The package's pseudo-counts for a table of another shape, and its letters."""
    data = mincode.load_dataset("GL")
    added = mincode.pseudo_counts(data, 199).iloc[:2].set_axis(["class", "value"])
    G = (data.n_values - 1).sum()
    return added, {
        r"\text{ESS}": 199,
        "K": data.n_classes,
        "n_i": data.n_values[0],
        "G": G,
    }


def test_the_model_multiplies_three_chances(page):
    fit, morning = page.fits["MMLV"], {"travel": "bus", "sky": "rain", "wind": "calm"}
    tables = fit.attribute_parameters
    page.formula(r"P(\text{travel}, \text{sky}, \text{wind}) =").holds(
        {
            r"P(\text{travel}, \text{sky}, \text{wind})": fit.joint_probability(
                morning
            ).item(),
            r"P(\text{travel})": fit.class_parameters["bus"],
            r"P(\text{sky} \mid \text{travel})": tables["sky"].loc["bus", "rain"],
            r"P(\text{wind} \mid \text{travel})": tables["wind"].loc["bus", "calm"],
        }
    )


def test_no_method_calls_a_sunny_bus_day_impossible(page):
    assert page.counts["sky"].loc["bus"].to_dict() == {"cloud": 1, "rain": 2, "sun": 0}
    assert all(die["sun"] > 0 for die in page.bus_days.values())


def test_the_posterior_adds_the_counts_to_the_powers(page):
    f, mu = sp.symbols("f mu")
    faces = [(t1, 3, 1), (1 - t1, 5, 2)]  # A chance, its μ and its count.

    def terms(power):
        return [chance ** power.subs({mu: m, f: k}) for chance, m, k in faces]

    prior = t1**2 * (1 - t1) ** 4  # Beta(3, 5)
    page.formula(r"\text{prior} \propto").holds(
        {
            r"_l \theta_l^{#1}": terms,
            r"\mu_l": mu,
            "f_l": f,
            r"\text{prior}": prior,
            r"\text{posterior}": prior * t1 * (1 - t1) ** 2,
        }
    )


def test_the_slopes_are_equal_at_the_mode(page):
    weights = [page.f(j) + page.mu(j) - 1 for j in (1, 2, 3)]
    page.inline(r"(f_l + \mu_l - 1)/\theta_l").equals(
        sum(weights),
        {"f_l": page.f(1), r"\mu_l": page.mu(1), r"\theta_l": page.mode(3)},
    )


def test_the_subjective_prior_spreads_the_ess_evenly(page, glass):
    added, letters = glass
    mu = added["MMLP"] + 1
    page.formula(r"\mu_\text{class} = \frac{\text{ESS}}").holds(
        {**letters, r"\mu_\text{class}": mu["class"], r"\mu_\text{value}": mu["value"]}
    )
    mu = mincode.pseudo_counts(page.data, 12)["MMLP"] + 1
    assert (mu["travel"], mu["sky"]) == (6, 2)


def test_three_coins_have_a_diagonal_matrix(page):
    assert fisher()[:3, :3].is_diagonal()
    entries = {f"I_{{{x}{x}}}": fisher()[i, i] for i, x in enumerate("puv")}
    page.formula("I_{pp} =").holds({**entries, "p": p, "u": u, "v": v})


def test_the_sky_adds_a_block(page):
    assert [block.rows for block in fisher().get_diag_blocks()] == [1, 1, 1, 2, 2]
    bend = -sp.log(t1).diff(t1, 2)
    page.inline(r"1/\theta_1^2").equals(bend, THETAS)
    page.inline(r"p/\theta_1").equals(p * t1 * bend, THETAS)
    page.inline(r"p/\theta_3").equals(fisher()[3, 4], THETAS)
    page.formula("I_{11} =").holds(sky_block())
    page.formula("I_{11} I_{22}").holds(sky_block())


def test_the_whole_determinant(page):
    G = (page.data.n_values - 1).sum()
    page.inline("G = 3").holds({"G": G})
    faces = sum(SKY + WIND, [])
    page.formula("|I| =").holds(
        {
            "|I|": sp.prod(
                block.det("berkowitz") for block in fisher().get_diag_blocks()
            ),
            "G": G,
            r"_\text{classes} P(\text{class})^{#1}": lambda k: [c**k for c in TRAVEL],
            r"_\text{values} \theta^{#1}": lambda k: [face**k for face in faces],
        }
    )


def test_jeffreys_prior_is_dirichlet(page, glass):
    added, letters = glass
    mu = added["MDL"]
    page.formula(r"\mu_\text{class} = \frac{G + 1}").holds(
        {**letters, r"\mu_\text{class}": mu["class"], r"\mu_\text{value}": mu["value"]}
    )
    gained = added["MMLV"] - added["MMLP"]
    page.inline("(G - 1)/2").equals(gained["class"], letters)
    page.inline(r"-\frac12").equals(gained["value"])


@pytest.mark.parametrize("kind", ["class", "value"])
@pytest.mark.parametrize("method", mincode.METHODS)
def test_the_table_of_pseudo_counts(page, glass, method, kind):
    added, letters = glass
    page.entry(method, f"Added to a {kind}").equals(added.loc[kind, method], letters)


def test_mmlv_by_hand(page):
    by_bike = page.diary[page.diary["travel"] == "bike"]
    assert [len(by_bike), *(by_bike[k].eq(x).sum() for k, x in page.today.items())] == [
        5,
        3,
        1,
    ]
    joint = page.fits["MMLV"].joint_probability({**page.today, "travel": "bike"})
    page.formula(r"P(\text{bike}, \text{sun}, \text{windy})").holds(
        {r"P(\text{bike}, \text{sun}, \text{windy})": joint.item()}
    )


def test_every_method_expects_the_bike(page):
    bike = page.chances.loc["bike"]
    assert bike.min() > 0.5 and np.ptp(bike) > 0.1


def test_adding_more_keeps_a_die_nearer_to_even(page):
    page.concludes(
        "from MMLWF to MMLV adds less to the attributes' values, and more to the "
        "classes"
    )
    added = mincode.pseudo_counts(page.data, page.ess)
    most_first = added.loc["sky"].sort_values(ascending=False).index
    assert np.all(np.diff([np.ptp(page.bus_days[m]) for m in most_first]) >= 0)
    assert np.allclose(page.bus_days["MMLV"], page.bus_days["MDL"])
    assert list(np.sign(added["MMLV"] - added["MMLWF"])) == [1, -1, -1]


def test_the_floors_under_the_ess(page):
    floors = mincode.ess_bounds(page.data)
    page.inline(r"\text{ESS}/2 = 2").holds({r"\text{ESS}": floors["MMLWF"]})
    page.inline(r"\text{ESS}/6 = 1").holds({r"\text{ESS}": floors["MMLP"]})
    page.inline(r"\text{ESS}/6 = \frac32").holds({r"\text{ESS}": floors["MMLV"]})


def test_mdl_by_hand(page):
    def joint(travel):
        return (
            page.fits["MDL"].joint_probability({**page.today, "travel": travel}).item()
        )

    page.inline(r"\frac{7}{12}").equals(joint("bike"))
    page.inline(r"\frac{5}{12}").equals(joint("bus"))
