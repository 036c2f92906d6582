"""The formulas and facts of book/codes.md."""

import math
from itertools import pairwise

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from scipy.stats import beta

from mincode import coins
from mincode.notebook import evaluate

LIKELIHOOD = r"f(\mathbf{x}^n \mid \theta)"


def likelihood(x, theta):
    return theta ** x.count("H") * (1 - theta) ** x.count("T")


def kraft_sum(words):
    return sum(2.0 ** -len(word) for word in words)


def length_by_2(page, x):
    length, best = (part.rhs for part in page.eq2.args)
    known = {page.Q: page.grid, page.xn: x, page.f: likelihood, sp.log: math.log2}
    known[page.L1] = lambda theta: len(page.first[theta])
    return evaluate(length, {**known, page.theta_hat: evaluate(best, known)})


def test_the_likelihood(page):
    chance = page.distribution(5, 0.3)["HTTHT"]
    page.formula(r"f(\mathbf{x}^n \mid \theta) =").holds(
        {LIKELIHOOD: chance, r"\theta": 0.3, "k": 2, "n": 5}
    )


def test_each_outcome_takes_the_first_free_word(page):
    page.concludes("A likely outcome gets a short codeword")
    taken = []
    for word in page.second(4, 3 / 8).values():
        words = (format(i, f"0{len(word)}b") for i in range(2 ** len(word)))
        assert word == next(w for w in words if not w.startswith(tuple(taken)))
        taken.append(word)
    code = page.second(4, 3 / 8)
    assert len(code["TTTT"]) < len(code["HHHH"])


def test_every_code_is_a_prefix_code(page):
    two_part = {x: page.encode(x) for x in page.distribution(10, 0.5)}
    seconds = [page.second(10, theta) for theta in page.grid]
    for code in [page.pair_code, page.first, *seconds, two_part]:
        words = sorted(code.values())
        assert not any(b.startswith(a) for a, b in pairwise(words))
        assert kraft_sum(words) <= 1


def test_the_message_is_shown_in_its_two_parts(page):
    named, rest = page.read_word(page.message, page.first)
    assert page.message[2:] == rest == page.second(10, named)[page.sent]


def test_every_message_decodes(page):
    for x in page.distribution(10, 0.5):
        assert page.decode(page.encode(x), 10) == x


@pytest.mark.parametrize("n", [1, 11, 100, 297])
def test_a_sequence_of_any_length_is_sent_whole(page, n):
    x = "".join(np.random.default_rng(n).choice(["H", "T"], n, p=[0.3, 0.7]))
    assert page.decode(page.encode(x), n) == x


def test_only_lopsided_tosses_take_less_than_a_bit_each(page):
    assert len(page.message) > page.tosses == len(page.sent)
    assert len(page.encode("T" * page.tosses)) < page.tosses


def test_2_rounded_up_is_what_is_sent(page):
    for x in ("H" * k + "T" * (10 - k) for k in range(11)):
        assert math.ceil(length_by_2(page, x)) == len(page.encode(x))


def test_a_finer_grid_trades_one_part_for_the_other(page):
    page.concludes("The more precisely the estimate is stated, the more it costs")
    assert (np.diff(page.naming) > 0).all() and (np.diff(page.misfit) < 0).all()
    assert (np.diff(page.both[page.sizes >= page.best_N]) > 0).all()
    assert np.ptp(page.both[abs(page.sizes - page.best_N) <= 2]) < 0.25


def test_the_shortest_message_names_the_greatest_posterior(page):
    page.concludes(
        "the first part is an estimate, and the code for that part is a prior"
    )
    named, _ = page.read_word(page.message, page.first)
    assert page.grid[page.bayes["posterior"].argmax()] == named
    assert page.bayes["bits"].min() == pytest.approx(length_by_2(page, page.sent))


def test_bayes_rule(page):
    t = page.theta
    shape = (t / 0.3) ** 4 * ((1 - t) / 0.7) ** 5
    page.formula(r"\text{posterior} =").holds(
        {
            r"\text{posterior}": beta(5, 6).pdf(0.3) * shape,
            LIKELIHOOD: t**3 * (1 - t) ** 3,
            r"h(\theta)": 12 * t * (1 - t) ** 2,
            r"r(\mathbf{x}^n)": coins.count_probabilities(6, (2, 3))[3] / 20,
        }
    )


def test_a_beta_prior_adds_to_the_exponents(page):
    t = page.theta
    h, f = 12 * t * (1 - t) ** 2, page.distribution(7, t)["HHHHTTT"]
    page.formula(r"h \propto").holds({"h": h, "f": f, "a": 2, "b": 3, "k": 4, "n": 7})


@pytest.mark.parametrize(("a", "mode"), [(1, 0.3), (6, 0.4)])
def test_a_firm_prior_moves_the_mode(a, mode):
    assert coins.estimate(3, 10, "MMLP", (a, a)) == pytest.approx(mode)


def test_3_summed_over_every_sequence_is_the_average_shown(page):
    h = beta(*page.prior).pdf
    chances = [
        quad(lambda t, k=k: t**k * (1 - t) ** (page.tosses - k) * h(t), 0, 1)[0]
        for k in range(page.tosses + 1)
    ]
    known = {
        page.everything: list(page.distribution(page.tosses, 0.5)),
        page.r: lambda x: chances[x.count("H")],
        page.estimator: lambda x: max(page.grid, key=lambda t: likelihood(x, t)),
        page.L1: lambda theta: len(page.first[theta]),
        page.f: likelihood,
        sp.log: math.log2,
    }
    assert float(evaluate(page.eq3.rhs, known)) == pytest.approx(page.average)


def test_the_kraft_sums_of_the_first_exercise(page):
    page.inline(r"\frac12 + \frac14").holds()
    code = page.prefix_code({"a": 1 / 2, "b": 1 / 4, "c": 1 / 8, "d": 1 / 8})
    assert list(code.values()) == ["0", "10", "110", "111"]
    page.inline(r"\frac98").equals(kraft_sum(["0", "00", "00", "000"]))


def test_the_two_part_code_wastes_space_even_without_rounding(page):
    page = page.exercise("codes-2")
    unrounded = sum(
        math.comb(8, k) * 2 ** -length_by_2(page, "H" * k + "T" * (8 - k))
        for k in range(9)
    )
    assert page.space < unrounded < 1


def test_gibbs_inequality(page):
    p, q, rng = *sp.symbols("p q"), np.random.default_rng(0)
    truth = rng.dirichlet([1] * 4)
    for used in (truth, truth * 0.9, *rng.dirichlet([1] * 4, 3)):

        def terms(term, used=used):
            return [term.subs({p: a, q: b}) for a, b in zip(truth, used, strict=True)]

        page.formula(r"\ln\frac{q_i}{p_i}").holds({"p_i": p, "q_i": q, "_i #1": terms})
