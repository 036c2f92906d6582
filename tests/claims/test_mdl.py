"""The formulas and facts of "MDL: a code without waste"."""

from itertools import product

import numpy as np
import pytest
import sympy as sp
from scipy.stats import binom

import mincode
from mincode import coins

F_POINT = r"f(\mathbf{x}^n \mid \hat\theta_i)"
F_BEST = r"f(\mathbf{x}^n \mid \tilde\theta)"
MASS = r"_{\mathbf{y}^n \in \mathcal{D}_i} f(\mathbf{y}^n \mid \hat\theta_i)"
FITS = r"_{\mathbf{y}^n} f(\mathbf{y}^n \mid \tilde\theta(\mathbf{y}^n))"

theta, d, info, J, f = sp.symbols("theta d I J f", positive=True)
x = sp.Symbol("x", real=True)


def likelihood(k, n, chance):
    return chance**k * (1 - chance) ** (n - k)


def best_fits(n, faces=2):
    """Of every sequence, one by one."""
    every = product(range(faces), repeat=n)
    return [np.prod([y.count(face) / n for face in y]) for y in every]


def strip():
    """A strip of width d under the peak of a Gaussian with the variance 1/I."""
    bell = sp.exp(-info * x**2 / 2)
    return d * bell.subs(x, 0) / sp.integrate(bell, (x, -sp.oo, sp.oo))


def test_three_tosses_waste_five_parts_in_32(page):
    _, cell, mass = page.two_part(3, np.array([0.25, 0.75]))
    assert list(cell) == [0, 0, 1, 1]
    page.formula(r"\left(\frac34\right)^3").equals(mass[0])
    page.inline(r"\frac{5}{32}").equals(1 - mass[0])


def test_the_mass_and_the_renormalised_length(page):
    n, grid = page.tosses, coins.fisher_grid(page.points)[0]
    mine = [k for k in range(n + 1) if likelihood(k, n, grid).argmax() == 1]
    terms = [binom.pmf(k, n, grid[1]) for k in mine]
    page.formula("m_i =").holds({"m_i": page.mass[1], MASS: terms})
    page.formula(r"L = \log N").holds(
        {
            "L": page.lengths["renormalised"][mine[0]],
            "N": page.points,
            F_POINT: likelihood(mine[0], n, grid[1]),
            "m_i": sum(terms),
        }
    )


def test_renormalising_shortens_every_message(page):
    page.concludes("Two-part MDL names a …, and wastes space unless it is renormalised")
    assert (page.mass < 1).all() and page.before < page.after == pytest.approx(1)
    assert (page.regret["renormalised"] < page.regret["two-part"]).all()


def test_regret_is_measured_from_the_best_fit(page):
    free = -np.log(likelihood(1, page.tosses, 1 / page.tosses))
    assert np.allclose(page.regret.loc[1], page.lengths.loc[1] - free)


def test_the_two_part_regret_peaks_between_grid_points(page):
    regret = page.regret["two-part"]
    peaks = regret.index[(regret > regret.shift(1)) & (regret > regret.shift(-1))]
    assert len(peaks) == page.points - 1
    assert all(page.cell[k - 1] != page.cell[k + 1] for k in peaks)


def test_the_best_fits_of_three_tosses_overflow(page):
    *mixed, one, other = sorted(best_fits(3))
    assert one == other == 1 and np.ptp(mixed) < 1e-12
    page.inline(r"\frac{4}{27}").equals(mixed[0])
    page.inline(r"\frac{26}{9}").equals(sum(best_fits(3)))


def test_nml_divides_the_best_fits_by_their_sum(page):
    n = page.tosses
    page.formula(r"L_\text{NML} =").holds(
        {
            r"L_\text{NML}": page.lengths["NML"][1],
            F_BEST: likelihood(1, n, 1 / n),
            "C": page.C,
            FITS: [binom.pmf(k, n, k / n) for k in range(n + 1)],
        }
    )


def test_nml_has_the_least_worst_regret(page):
    page.concludes("nearly as short as the best fit on every sequence")
    page.concludes("NML has the least worst regret")
    page.inline(r"\log C").equals(page.regret["NML"].max(), {"C": page.C})
    assert np.ptp(page.regret["NML"]) < 1e-12
    assert page.regret.max().idxmin() == "NML"
    assert np.allclose(page.lengths[["NML", "mixture"]].apply(page.by_count).sum(), 1)


def test_the_mixture_weights_by_root_information(page):
    bend = -sp.log(likelihood(x, 7, theta)).diff(theta, 2).subs(x, 7 * theta)
    page.inline("I_n = n/").holds({"I_n": bend, "n": 7, r"\theta": theta})
    page.formula(r"L_\text{mix} =").holds(
        {
            r"L_\text{mix}": page.lengths["mixture"][1],
            r"\theta": theta,
            r"f(\mathbf{x}^n \mid \theta)": likelihood(1, page.tosses, theta),
            r"I_n(\theta)": page.tosses / (theta * (1 - theta)),
            "J": sp.pi * sp.sqrt(page.tosses),
        }
    )


def test_the_mixture_parts_from_nml_at_the_ends(page):
    page.concludes("the Jeffreys mixture comes close. Neither of these two names a")
    apart = (page.regret["mixture"] - page.regret["NML"]).abs()
    assert apart.iloc[1:-1].max() < 0.17 < apart.iloc[[0, -1]].min()


def test_on_a_fine_grid_the_regret_is_the_name_and_the_mass(page):
    n, k = 20, np.arange(21)
    plain, cell, mass = page.two_part(n, k / n)  # As fine as a grid can be.
    regret = plain + np.log(mass[cell]) - page.data_length(k, n, k / n)
    meanings = {r"\text{regret}": regret[3], "N": n + 1, "m_i": mass[3]}
    page.formula(r"\text{regret} \approx").holds(meanings)


@pytest.mark.parametrize("grid", [coins.fisher_grid(300)[0], np.linspace(0, 1, 500)])
def test_the_masses_add_up_to_c_wherever_the_points_lie(page, grid):
    total = page.two_part(1000, grid)[2].sum()
    assert total == pytest.approx(np.exp(mincode.nml_regret(1000, 2)), rel=0.02)


def test_a_mass_is_a_strip_under_the_bell(page):
    page.inline(r"\sqrt{I_n/(2\pi)}").equals(strip() / d, {"I_n": info})
    meanings = {"m_i": strip(), "d": d, r"I_n(\hat\theta_i)": info}
    page.formula(r"m_i \approx").holds(meanings)
    grid, widths = coins.fisher_grid(400)
    exact = page.two_part(2500, grid)[2]
    roughly = widths * np.sqrt(2500 / (grid * (1 - grid)) / (2 * np.pi))
    assert np.median(exact / roughly) == pytest.approx(1, abs=0.04)


def test_equal_masses_need_the_spacing_of_wallace_and_freeman(page):
    for_coin = 1 / (theta * (1 - theta))
    spacing = sp.solve(strip() - 1, d)[0].subs(info, for_coin)
    page.inline(r"d \propto 1/\sqrt{I_n}").holds({"d": spacing, "I_n": for_coin})
    spaced, even = page.masses["1/√I"], page.masses["even"]
    away = np.abs(spaced - np.median(spaced))
    assert set(np.argsort(away)[-2:]) <= {0, 1, 98, 99}
    assert away[2:-2].max() < np.ptp(even) / 10
    grid, widths = coins.fisher_grid(100)
    strips = widths * np.sqrt(10_000 / (grid * (1 - grid)) / (2 * np.pi))
    assert (strips > 1.2 * spaced).all()


def test_root_information_cancels_out_of_nml(page):
    page.concludes("the factor cancels out of the length")
    letters = {"d": d, "I_n": info, "J": J}
    name = d * sp.sqrt(info) / J
    page.inline(r"d\sqrt{I_n}/J").equals(name, letters)
    regret = sp.log(strip() / name)
    page.formula(r"-\log\frac{d\sqrt{I_n}}{J}").equals(regret, letters)
    for_coin = regret.subs(J, sp.pi * sp.sqrt(10**5))
    assert float(for_coin) == pytest.approx(mincode.nml_regret(10**5, 2), abs=0.002)


def test_root_information_cancels_out_of_the_mixture(page):
    width = sp.integrate(sp.exp(-info * x**2 / 2), (x, -sp.oo, sp.oo))
    page.inline(r"\sqrt{2\pi/I_n}").equals(width, {"I_n": info})
    n, k = 1000, np.arange(100, 901)
    mixture = -np.log(coins.count_probabilities(n, (0.5, 0.5)) / coins.sequences(n))
    regret = mixture[k] - page.data_length(k, n, k / n)
    assert np.allclose(regret, np.log(np.pi * np.sqrt(n / (2 * np.pi))), atol=0.001)


def test_wallace_and_freeman_exceed_nml_by_a_constant(page):
    length = -sp.log(d * sp.sqrt(info) / J) - sp.log(f) + d**2 / 24 * info  # (4)
    (best,) = sp.solve(length.diff(d), d)
    nml = sp.log(strip() / d * J / sp.sqrt(info)) - sp.log(f)
    page.formula(r"L_\text{WF} \approx").holds(
        {r"L_\text{WF}": length.subs(d, best), r"L_\text{NML}": nml}
    )
    page.inline(r"\sqrt{12/I_n}").equals(best, {"I_n": info})
    page.inline(r"J/\sqrt{12}").equals(J / (best * sp.sqrt(info)), {"J": J})


def test_a_real_code_has_that_constant_only_on_average(page):
    assert page.mean_excess == pytest.approx(np.log(np.pi * np.e / 6) / 2, abs=0.005)
    _, cell, _ = page.two_part(page.many, coins.fisher_grid(round(page.J / 12**0.5))[0])
    edges = np.flatnonzero(np.diff(cell))
    assert np.median(page.excess[edges]) - page.mean_excess == pytest.approx(
        1, abs=0.05
    )


def test_c_for_two_tosses(page):
    page.inline("C = 1 + 1").holds({"C": sum(best_fits(2))})
    assert np.log(sum(best_fits(2))) == pytest.approx(0.916, abs=5e-4)


def test_the_approximation_is_low_and_improves(page):
    page = page.exercise("mdl-2")
    integral = sp.Integral(sp.sqrt(7 / (theta * (1 - theta))), (theta, 0, 1))
    page.inline(r"J = \pi\sqrt{n}").holds({"J": integral, "n": 7})
    errors = page.shortfall.to_numpy()
    assert errors.min() > 0 and np.allclose(errors[1:] / errors[:-1], 0.1, atol=0.005)


def test_nml_regret_serves_for_a_die(page):
    assert mincode.nml_regret(5, 4) == pytest.approx(np.log(sum(best_fits(5, 4))))


@pytest.mark.parametrize("points", [30, 300, 3000])
def test_a_run_of_tails_pays_for_its_name_however_fine_the_grid(page, points):
    plain, cell, mass = page.two_part(400, coins.fisher_grid(points)[0])
    assert page.data_length(0, 400, 0) == 0
    assert plain[0] + np.log(mass[cell[0]]) >= np.log(points) - 1e-9


def test_the_point_named_is_mmlvs(page):
    page.concludes("Where MDL does name one with Jeffreys' prior, it multiplies by")
    assert page.named == pytest.approx(2.5 / 9, abs=1e-3)
    page.inline(r"f\sqrt{I_n}").equals(f * sp.sqrt(info), {"f": f, "I_n": info})


def test_the_verdicts(page):
    page.judges("redundant", "reproduced", "Every message gets shorter")
    page.judges(
        "spacing",
        "reproduced",
        "the least waste on any data, and not on average",
        "MML's message … is longer than MDL's",
    )
