"""Strict MML as referee."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import mincode
from mincode import coins


def nats(share, theta):
    """The length of one toss, on average, when this share are heads."""
    return np.log(2) * coins.data_bits(float(share), 1, theta)


def expected_nats(cells, n):
    """Equation (3) under the uniform prior, a count at a time."""
    return sum(
        -np.log(len(cell) / (n + 1)) + n * nats(k / n, np.mean(cell) / n)
        for cell in cells
        for k in cell
    ) / (n + 1)


def all_splits(n):
    for cuts in product([False, True], repeat=n):
        yield np.split(np.arange(n + 1), np.flatnonzero(cuts) + 1)


def counts_in(code):
    return [np.arange(first, last + 1) for first, last in code.cells]


def test_a_cells_probability_and_estimate(page):
    r = coins.count_probabilities(4)
    page.inline("1/(n+1)").equals(r[2], {"n": 4})
    page.inline("q = 2/5").holds({"q": r[0] + r[1]})
    best = minimize_scalar(
        lambda theta: r[0] * nats(0, theta) + r[1] * nats(1 / 4, theta),
        bounds=(0, 1),
        options={"xatol": 1e-10},
    )
    page.inline("1/8").equals(round(best.x, 6))


def test_dynamic_programming_finds_the_best_of_all_splits(page):
    best = min(expected_nats(cells, 10) for cells in all_splits(10))
    assert mincode.smml_binomial(10).length == pytest.approx(best)


def test_the_cells_narrow_towards_the_edges(page):
    sizes = [len(cell) for cell in counts_in(page.strict)]
    widest = np.argmax(sizes)
    assert sizes[:widest] == sorted(sizes[:widest])
    assert sizes[widest:] == sorted(sizes[widest:], reverse=True)
    assert sizes[0] < sizes[widest] > sizes[-1]


def test_more_cells_cost_more_than_they_save(page):
    cells = counts_in(page.strict)
    for i, cell in enumerate(cells):
        for cut in range(1, len(cell)):
            finer = [*cells[:i], cell[:cut], cell[cut:], *cells[i + 1 :]]
            assert expected_nats(finer, page.tosses) > page.strict.length


def test_wallace_and_freemans_code_is_the_nearer(page):
    page.concludes("Wallace and Freeman's code is nearer than the paper's")
    assert (page.extra > 0).all(axis=None)
    assert (page.extra["Wallace and Freeman's"] < page.extra["the paper's"]).all()
    assert (page.extra < 0.25).all(axis=None)


def test_the_pseudo_counts(page):
    def added(method):
        estimate = coins.estimate(4, 11, method)
        return (11 * estimate - 4) / (1 - 2 * estimate)

    at = {"k": 4, "n": 11, "c": -0.5}
    page.inline("(k + c)/(n + 2c)").equals(coins.estimate(4, 11, "MMLV"), at)
    page.inline(r"+\frac12").equals(added("MMLWF"))
    page.inline(r"-\frac12").equals(added("MMLV"))
    assert added("MMLP") == pytest.approx(0)


def test_the_middle_of_every_step_is_on_the_diagonal(page):
    middles = np.mean(page.strict.cells, axis=1) / page.tosses
    assert page.strict.estimates == pytest.approx(middles)


def test_the_saving_per_toss(page):
    saving = nats(0.3, 0.2) - nats(0.3, 0.6)
    at = {"g(t)": saving, "t": 0.3, r"\theta_1": 0.2, r"\theta_2": 0.6}
    page.formula("g(t) =").holds(at)


def test_where_the_rounding_and_strict_mml_switch(page):
    code, n = page.strict, page.tosses
    at_k, at_theta = page.switches(code, n)
    first, second = code.estimates[1:3]
    assert nats(at_theta[0], first) == pytest.approx(nats(at_theta[0], second))
    page.formula(r"\log\frac{q_1}{q_2}").holds(
        {
            "g(#1)": lambda t: nats(t, first) - nats(t, second),
            "n": n,
            "k^*": at_k[0],
            "q_1": code.probabilities[1],
            "q_2": code.probabilities[2],
        }
    )
    assert list(np.floor(at_k)) == [last for _, last in code.cells[1:-2]]


def test_the_cell_nearer_the_middle_takes_over_early(page):
    shares = page.at_k / 1000
    inwards = (page.at_theta - shares) * np.sign(0.5 - shares)
    assert (inwards[abs(shares - 0.5) > 0.05] > 0).all()


def test_by_equal_loss_strict_mml_follows_mmlwf(page):
    page.concludes(
        "If we round as an encoder does, so is their estimate. This does not refute"
    )
    *lines, dots = page.figures["fig-strict-pseudo-count"].axes[0].lines
    k, moved = dots.get_data()
    misses = {
        line.get_label(): np.std(np.interp(k, *line.get_data()) - moved)
        for line in lines
    }
    assert 3 * misses["MMLWF"] < misses["MMLP"] < misses["MMLV"]
    assert page.implied == pytest.approx(0.5, abs=0.02)
    for n, code in page.codes.items():
        fitted = page.pseudo_count(*page.switches(code, n), n)
        assert fitted == pytest.approx(0.5, abs=0.15)


def test_rounding_by_distance_loses_the_match(page):
    page = page.exercise("strict-mml-2")
    assert page.by_distance == pytest.approx(1.5, abs=0.02)


def test_one_toss_costs_one_bit_either_way(page):
    bits = [expected_nats(cells, 1) / np.log(2) for cells in all_splits(1)]
    assert bits == pytest.approx([1, 1])
