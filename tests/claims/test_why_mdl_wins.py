"""Why this ranking?"""

from itertools import pairwise

import numpy as np
import pytest
import sympy as sp

import mincode
from mincode.notebook.contests import record

MML = ["MMLWF", "MMLP", "MMLV"]
TIED, UNTIED = "tied, inferred ESS", "untied"


def test_smoothing_mixes_the_data_with_a_guess(page):
    f, f_i, a_i, n_i, w = sp.symbols("f f_i a_i n_i w")
    mixed = w * f_i / f + (1 - w) / n_i
    (weight,) = sp.solve(mixed - (f_i + a_i) / (f + n_i * a_i), w)
    page.formula("w =").holds({"w": weight, "f": f, "f_i": f_i, "a_i": a_i, "n_i": n_i})


def test_the_mml_methods_hardly_believe_the_data(page):
    page.concludes(
        "We trace it to the MML methods' prior, which gives the data too little weight"
    )
    page.concludes(
        "the classes need a strong prior, and so the attributes are smoothed too much"
    )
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


def against(page, rival, prior, size):
    return record(page.contests["MDL against", rival][prior, size], page.tie)


def test_the_chapters_tied_priors_are_the_packages(page):
    for data in page.data.values():
        varies = np.append(True, data.n_values > 1)  # A constant's is of no account.
        for prior, ess in [(TIED, None), ("tied, stated ESS", mincode.least_ess(data))]:
            ours = page.priors(data)[prior][list(mincode.METHODS)]
            assert np.allclose(ours[varies], mincode.pseudo_counts(data, ess)[varies])


def test_the_two_bounds(page):
    heart, G = page.data["HD"], 25
    assert (heart.n_values - 1).sum() == G
    left = page.rules(heart, 0, 0)[MML]  # A pseudo-count moves with its prior.
    assert left.iloc[0].idxmin() == "MMLWF" and left.iloc[1].idxmin() == "MMLV"
    mu, mu_i = -left.min(axis=1).iloc[:2]
    assert page.rules(heart, mu, mu_i).min(axis=None) == 0
    page.formula(r"\mu^* =").holds({r"\mu^*": mu, r"\mu_i^*": mu_i, "G": G})


def test_on_heart_mdl_goes_from_first_to_last(page):
    assert page.worked.loc[TIED].idxmin() == page.worked.loc[UNTIED].idxmax() == "MDL"


def test_untying_takes_away_mdls_lead(page):
    page.concludes("Under a weaker kind of prior, … MDL's typical lead is gone")
    medians = page.lead.median()
    assert (medians[TIED] > 0.25).all()
    assert (medians[[UNTIED, "untied, lighter"]] < page.tie).all()
    for ax in page.figures["fig-untied"].axes:
        assert [len(line.get_xdata()) for line in ax.lines[:2]] == [28, 28]


def test_mdl_against_each_rival(page):
    for rival in ["MMLWF", "MMLP"]:
        wins, _, losses = against(page, rival, UNTIED, "10%")
        assert abs(wins - losses) <= 3
        wins, _, losses = against(page, rival, UNTIED, "100%")
        assert wins > losses
        medians = page.contests["MDL against", rival].median()[:, "100%"]
        assert medians[UNTIED] < medians[TIED] / 10
    assert all(against(page, "MMLV", UNTIED, s).losses <= 1 for s in ["10%", "100%"])
    more = page.priors(page.iris)[UNTIED].eval("MMLV - MDL")
    assert more.iloc[0] > 0 and (more.iloc[1:] == 0).all()


def test_the_order_follows_the_smoothing(page):
    page.concludes("its ranking holds for its kind of prior")
    page.concludes("rank by how much of that smoothing they escape")
    order = {
        prior: record(x, page.tie)
        for (prior, size), x in page.revision.items()
        if size == "10%"
    }
    assert abs(order[UNTIED].wins - order[UNTIED].losses) <= 3
    assert order["untied, lighter"].losses > 3 * order["untied, lighter"].wins
    lightest = page.priors(page.iris)["untied, lighter"]["MMLV"].min()
    assert lightest < page.curve.idxmin()
    heavier = page.scores.xs("untied, heavier", axis=1, level="prior")
    for worse, better in pairwise(mincode.METHODS):
        lead = heavier[worse] - heavier[better]
        assert ((lead > page.tie).sum() > 3 * (lead < -page.tie).sum()).all()


def test_what_averaging_does(page):
    page.concludes("The paper credits MDL's lead mostly to averaging")
    assert (page.averaging[[TIED, "tied, stated ESS"]] < 0).mean(axis=None) > 0.9
    helps = (page.averaging > page.tie).sum()[:, "10%"]
    assert helps["untied, heavier"] < helps[UNTIED] < helps["untied, lighter"]
    assert mincode.pseudo_counts(page.iris)["MDL"].min() - 1 == -0.5


def test_light_classes_leave_the_lead(page):
    page = page.exercise("why-mdl-wins-2")
    shares = page.control["light classes"].median() / page.lead[TIED].median()
    assert (shares > 0.9).all()


def test_the_verdicts(page):
    page.judges(
        "ranking", "conditional", "MMLV beats MMLWF", "neither supports nor refutes"
    )
    page.judges(
        "any-ess",
        "conditional",
        "for the winner, but not for its margin",
        "its median lead grows",
    )
    page.judges("integration", "conditional", "that is not why it leads")
