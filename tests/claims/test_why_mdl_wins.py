"""Why this ranking?"""

from itertools import pairwise

import numpy as np
import pytest
import sympy as sp
from scipy.stats import binomtest

import mincode
from mincode.notebook.contests import record
from support.chapters import run

MML = ["MMLWF", "MMLP", "MMLV"]


def test_smoothing_mixes_the_data_with_a_guess(page):
    f, f_i, a_i, n_i, w = sp.symbols("f f_i a_i n_i w")
    mixed = w * f_i / f + (1 - w) / n_i
    (weight,) = sp.solve(mixed - (f_i + a_i) / (f + n_i * a_i), w)
    page.formula("w =").holds({"w": weight, "f": f, "f_i": f_i, "a_i": a_i, "n_i": n_i})


def test_the_mml_methods_hardly_believe_the_data(page):
    page.concludes("We trace most of that lead to the MML methods' prior")
    page.concludes("which gives the data too little weight")
    assert set(page.iris.n_values) == {3}
    assert len(page.iris) // 10 == 5 * page.iris.n_classes
    assert page.w[MML].max() < 0.5 < page.w["MDL"]


def test_the_ranking_lies_on_one_slope(page):
    assert page.marks.is_monotonic_decreasing
    assert page.curve.index[0] < page.curve.idxmin() < page.a_i.min()
    assert page.marks.iloc[-1] == pytest.approx(
        mincode.log_scores(page.iris, 15)["MDL"]
    )


def test_a_prior_that_gives_mmlwf_the_predictions_of_mdl(page):
    page = page.exercise("why-mdl-wins-1")
    heart = page.data["HD"]
    rules, K = mincode.pseudo_counts(heart), heart.n_classes
    mu = rules["MMLP"] + 1
    wanted = mu + rules["MDL"] - rules["MMLWF"]  # A pseudo-count moves with its prior.
    shape = {"G": (heart.n_values - 1).sum(), "K": K, "n_i": heart.n_values[0]}
    page.formula(r"\mu = G").holds(
        shape | {r"\mu": wanted.iloc[0], r"\mu_i": wanted.iloc[1]}
    )
    given = shape | {r"\mu": mu.iloc[0], r"\mu_i": mu.iloc[1]}
    page.inline("(G + 1)/2").equals(rules["MDL"].iloc[0], shape)
    page.inline(r"\mu - 1 - (G - 1)/2").equals(rules["MMLWF"].iloc[0], given)
    page.inline(r"\mu_i - 1/2").equals(rules["MMLWF"].iloc[1], given)
    ess = mincode.default_ess(heart) * wanted / mu
    page.inline("K (G + 1)").equals(ess.iloc[0], shape)
    page.inline("K n_i").equals(ess.iloc[1], shape)
    assert (ess.iloc[0] > 2 * ess.iloc[1:]).all()


def test_the_chapters_rules_are_the_packages(page):
    for data in page.data.values():
        varies = np.append(True, data.n_values > 1)  # A constant's is of no account.
        ours = page.inferred(data)["inferred"][list(mincode.METHODS)]
        assert np.allclose(ours[varies], mincode.pseudo_counts(data)[varies])


def test_the_two_bounds(page):
    heart, G = page.data["HD"], 25
    assert page.G(heart) == G
    left = page.rules(heart, 0, 0)[MML]  # A pseudo-count moves with its prior.
    assert left.iloc[0].idxmin() == "MMLWF" and left.iloc[1].idxmin() == "MMLV"
    mu, mu_i = -left.min(axis=1).iloc[:2]
    assert page.rules(heart, mu, mu_i).min(axis=None) == 0
    page.formula(r"\mu^* =").holds({r"\mu^*": mu, r"\mu_i^*": mu_i, "G": G})


@pytest.mark.parametrize(
    ("size", "mu_i", "records", "lead"),
    [
        ("10%", 1.6, [(9, 6, 13), (4, 0, 24), (13, 0, 15)], -0.01),
        ("10%", 2, [(12, 1, 15), (11, 2, 15), (17, 3, 8)], -0.02),
        ("10%", 4, [(21, 0, 7), (25, 1, 2), (24, 1, 3)], 0.26),
        ("100%", 2, [(14, 11, 3), (11, 11, 6), (13, 12, 3)], 0.01),
        ("100%", 10, [(27, 1, 0), (16, 11, 1), (16, 9, 3)], 0.33),
    ],
)
def test_the_dial_gives_the_known_figures(page, size, mu_i, records, lead):
    pairs = [("MDL", "MMLP"), ("MMLV", "MMLP"), ("MMLP", "MMLWF")]
    assert [page.contest(*pair, mu_i, size) for pair in pairs] == records
    assert page.medians.loc[mu_i, size]["MMLP"] == pytest.approx(lead, abs=0.005)


def test_the_figure_spans_the_papers_priors(page):
    assert page.typical == pytest.approx({"stated": 4.6, "inferred": 9.7}, abs=0.05)
    for ax in page.figures["fig-untied"].axes:
        low, high = ax.get_ylim()
        assert low < page.medians.min(axis=None) and page.medians.max(axis=None) < high


def failures(page, better, worse, size):
    """The settings at which this step wins no more often than it loses."""
    results = {mu_i: page.contest(better, worse, mu_i, size) for mu_i in page.dial}
    return [mu_i for mu_i, x in results.items() if x.wins <= x.losses]


def test_where_each_step_of_the_ranking_holds(page):
    page.concludes("ranking appears when the attributes are smoothed too much")
    page.concludes("rank by how much of that smoothing they escape")
    assert failures(page, "MMLV", "MMLP", "10%") == [1.51, 1.6, 1.75, 2]
    assert failures(page, "MMLV", "MMLP", "100%") == [1.51, 1.6, 1.75]
    assert failures(page, "MMLP", "MMLWF", "10%") == [1.51, 1.6]
    assert failures(page, "MMLP", "MMLWF", "100%") == []
    for worse, better in pairwise(mincode.METHODS):
        for size in ["10%", "100%"]:
            assert max(failures(page, better, worse, size), default=0) <= 3


def test_far_beyond_the_dial_the_mml_methods_tie(page):
    heavy = page.score_all(page.data, lambda d: {0: page.rules(d, page.G(d) + 1, 100)})
    for worse, better in pairwise(MML):
        leads = heavy[worse] - heavy[better]
        assert ((leads.abs() <= page.tie).mean() > 0.5).all()


def test_a_weaker_prior_leaves_mdl_a_small_lead_or_none(page):
    page.concludes("Under some weaker priors, … MDL's median lead is near zero")
    assert (page.medians.loc[2, "10%"].abs() < 0.03).all()
    assert (page.medians.loc[2, "100%"] < page.medians.loc[10, "100%"] / 10).all()
    assert (page.medians.loc[4:].groupby("size").diff().dropna() > 0).all(axis=None)
    for rival in MML:
        wins, _, losses = page.contest("MDL", rival, 2, "100%")
        assert binomtest(wins, wins + losses, alternative="greater").pvalue < 0.01


def test_only_the_prior_costs_thirteen_points_on_dermatology(page):
    expected = [[84.6, 85.2, 85.5, 98.1], [97.6, 97.8, 98.1, 98.1]]
    assert page.accuracy.to_numpy() == pytest.approx(np.array(expected), abs=0.1)


def test_the_classes_prior_matters_little(page):
    heavy = page.by_classes["μᵢ = 10"]
    assert (heavy.max() < 1.15 * heavy.min()).all()
    assert (np.ptp(page.by_classes["μᵢ = 2"], axis=0) < 0.03).all()


def test_a_lighter_tied_ess_does_the_same(page):
    assert record(page.tied_lead, page.tie) == (11, 15, 2)
    assert page.tied_lead.idxmax() == "dermatology" and (page.tied_lead > 1).sum() == 2
    heart = page.data[
        "HD"
    ]  # Its least ESS is 13, at which MMLWF takes 6.5 from a class.
    plain = run("table2").names["log_score"](heart, -6.5, 13 / 2 / heart.n_values - 0.5)
    assert page.tied.loc["HD", "MMLWF"] == pytest.approx(plain)


def test_what_averaging_does(page):
    page.concludes("The paper thinks averaging the likely main cause of MDL's lead")
    harms = (page.averaging < -page.tie).sum().unstack()
    helps = (page.averaging > page.tie).sum().unstack()
    assert (harms.diff().dropna() >= 0).all(axis=None) and (harms.loc[10] >= 24).all()
    assert helps.loc[1.1, "10%"] > 4 * harms.loc[1.1, "10%"]
    assert (helps < harms).loc[1.6:].all(axis=None)
    assert mincode.pseudo_counts(page.iris)["MDL"].min() - 1 == -0.5


def test_laplaces_rule_is_near_mmlp(page):
    assert (page.exercise("why-mdl-wins-2").control < 0.05).all()


def test_the_verdicts(page):
    page.judges(
        "ranking", "undecided", "MMLV beats MMLWF", "neither supports nor refutes"
    )
    page.judges("any-ess", "conditional", "but not for its margin", "median lead falls")
    page.judges("integration", "not reproduced", "averaging helps on at most")
