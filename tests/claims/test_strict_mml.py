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
    page.concludes("This does not refute the paper's estimators")
    assert (page.extra > 0).all(axis=None)
    assert (page.extra["Wallace and Freeman's"] < page.extra["the paper's"]).all()
    assert (page.extra < 0.25).all(axis=None)


def test_one_toss_costs_one_bit_either_way(page):
    bits = [expected_nats(cells, 1) / np.log(2) for cells in all_splits(1)]
    assert bits == pytest.approx([1, 1])
