"""The formulas and facts of book/pointwise.md."""

from unicodedata import numeric

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.stats import beta

from mincode import coins
from mincode.notebook.carried import I_n, J, N, aim, f, h, theta


def data_nats(k, n, theta):
    return np.log(2) * coins.data_bits(k, n, theta)


def over_cell(k, n, theta, width):
    """The length of the data, averaged exactly over a cell."""
    ends = theta - width / 2, theta + width / 2
    return quad(lambda t: data_nats(k, n, t), *ends)[0] / width


def test_the_grid_of_three_points(page):
    page.concludes(
        "or its density at each point, but not both. The paper follows the points"
    )
    grid, widths = coins.fisher_grid(3)
    angles = np.degrees(np.arcsin(np.sqrt([*grid, *widths.cumsum()[:2]])))
    assert angles == pytest.approx([15, 45, 75, 30, 60])
    assert widths == pytest.approx([1 / 4, 1 / 2, 1 / 4])
    for value, width, cell in zip(
        grid, widths, ["0 to ¼", "¼ to ¾", "¾ to 1"], strict=True
    ):
        point = f"{value:.2f}"
        assert page.entry_text(point, "Its cell") == cell
        assert numeric(page.entry_text(point, "WF")) == pytest.approx(width)
        assert numeric(page.entry_text(point, "paper")) == pytest.approx(1 / 3)
    assert (1 - grid).argmax() == 0 and (widths * (1 - grid)).argmax() == 1


def test_the_uniform_code_shortens_the_end_names_only(page):
    longer = list(page.names["paper"] > page.names["WF"])
    assert longer[page.size // 2] and not longer[0] and not longer[-1]
    assert page.names["paper"].max() < page.names["WF"].max()


def test_the_real_codes_have_the_names_of_the_text(page):
    _, widths = coins.fisher_grid(page.size)
    cell = {r"d(\hat\theta)": widths[0], r"h(\hat\theta)": 1}
    page.inline(r"-\log(d(\hat\theta)").equals(page.names["WF"][0], cell)
    page.inline(r"\log N").equals(page.names["paper"][0], {"N": page.size})
    page.inline(r"-\log H").equals(page.new_name, {"H": page.name_probability})


def test_both_codes_have_a_kraft_sum_of_one(page):
    assert list(np.exp(-page.names).sum()) == pytest.approx([1, 1])


@pytest.mark.parametrize("number", [7, 8, 10, 12])
def test_each_printed_length_is_that_of_a_real_code(page, number):
    """At k/n, where ρ is 1. The prior is 2θ, for which (9) adds up to 1."""
    n, size, i = 10_000, 91, 33
    grid, widths = coins.fisher_grid(size)
    t, k = grid[i], n * grid[i]
    weights = {7: widths * grid, 8: np.ones(size)}.get(number, grid)
    real = np.log(weights.sum() / weights[i]) + over_cell(k, n, t, widths[i])
    uniform = sp.log(N) + page.second_part
    printed = {7: page.length, 8: uniform, 10: page.revised, 12: page.optimal}[number]
    values = {sp.log(f(aim)): -data_nats(k, n, t), h(aim): 2 * t, page.width: widths[i]}
    values |= {I_n(aim): n / (t * (1 - t)), N: size, J: np.pi * np.sqrt(n)}
    assert float(printed.subs(values)) == pytest.approx(real, abs=0.001)


def test_the_best_spacing(page):
    page.formula(r"\frac{J}{\sqrt M}").holds(
        {r"I_n(\theta')": 9 * aim**4, "J": 1, r"\Gamma": (0, 1)}
    )
    page.inline(r"\sqrt{M/I_n}").equals(page.widest, {"I_n": I_n(aim)})


def test_an_optimiser_solves_11_with_that_spacing(page):
    """It shares nine points among twelve strips of θ, starting from even spacing."""
    cost = sp.lambdify([page.width, I_n(aim)], page.worst)
    used = sp.lambdify([page.width], page.points_per_length)
    centres = (np.arange(12) + 0.5) / 12
    information = 1 / (centres * (1 - centres))
    found = minimize(  # The last unknown is the level M.
        lambda v: v[-1],
        np.append(np.full(12, 1 / 9), 1),
        method="SLSQP",
        bounds=[(1e-3, None)] * 13,
        options={"ftol": 1e-12},
        constraints=[
            {"type": "ineq", "fun": lambda v: v[-1] - cost(v[:-1], information)},
            {"type": "eq", "fun": lambda v: np.mean(used(v[:-1])) - 9},
        ],
    )
    formula = sp.lambdify([J, N, I_n(aim)], page.best_width)
    predicted = formula(np.sqrt(information).mean(), 9, information)
    assert found.x[:-1] == pytest.approx(predicted, rel=1e-4)


def test_rounding_costs_the_same_everywhere(page):
    constant = page.optimal.subs(sp.log(N), 0).as_independent(aim)[0]
    page.inline("J^2/(24 N^2)").equals(constant)


def test_the_mode_for_a_coin(page):
    page.concludes("still places the grid, but it drops out of the estimate")
    mode = coins.estimate(4, 11, "MMLP", (2.5, 7))
    page.inline(r"f\,h").equals(page.objective, {"f": f(theta), "h": h(theta)})
    found = page.estimate.subs({page.k: 4, page.n: 11, page.a: 2.5, page.b: 7})
    assert float(found) == pytest.approx(mode)


def test_each_code_wins_its_own_contest(page):
    assert page.contest.idxmin(axis=1).to_dict() == {
        "longest name": "paper",
        "largest regret": "paper",
        "longest message": "WF",
        "average message": "WF",
    }


def test_the_longest_messages_are_for_balanced_tosses(page):
    second = data_nats(np.arange(101)[:, None], 100, page.grid)
    for first in page.names.to_numpy().T:
        assert 40 < (first + second).min(axis=1).argmax() < 60


@pytest.mark.parametrize("prior", [(2, 2), (1, 3), (0.5, 0.5)])
def test_any_other_prior_has_a_name_longer_than_log_n(page, prior):
    density = beta(*prior).pdf(page.grid)
    assert -np.log(density.min() / density.sum()) > np.log(page.size)


def test_names_by_cells(page):
    added = -sp.log(page.best_width * h(aim)) - page.new_name
    page.inline(r"\log I_n - \log J").equals(added, {"I_n": I_n(aim)})
    page.inline(r"f\,h/\sqrt{I_n}").equals(
        page.objective.subs(theta, aim) * sp.exp(-added) / J,
        {"f": f(aim), "h": h(aim), "I_n": I_n(aim)},
    )


def test_the_best_number_of_points_gives_wallace_and_freemans_grid(page):
    (best_N,) = sp.solve(page.optimal.diff(N), N)
    page.inline(r"\log N + J^2").equals(page.optimal.as_independent(N)[1])
    page.inline(r"N = J/\sqrt{12}").holds({"N": best_N})
    spacing = page.best_width.subs(N, best_N)
    page.inline(r"\sqrt{12/I_n}").equals(spacing, {"I_n": I_n(aim)})


def test_a_finer_grid_does_not_bring_the_codes_together(page):
    grid, widths = coins.fisher_grid(10_000)
    assert widths[grid < 1 / 4].sum() == pytest.approx(1 / 4, abs=0.001)
    assert (grid < 1 / 4).mean() == pytest.approx(1 / 3, abs=0.001)


def test_the_verdict(page):
    page.judges(
        "oversight",
        "conditional",
        "for the longest codeword, but not for the average message",
        "the paper's code shortens the longest codeword",
        "It lengthens the average message",
    )
