"""Does the ranking hold?"""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import mincode
from mincode.notebook.contests import record

MML = ["MMLWF", "MMLP", "MMLV"]


def sign_test(page, wins, losses):
    return page.sign_test(pd.Series(np.repeat([1, 0.01, -1], [wins, 3, losses])))


def test_the_scores_are_those_of_table_2(page):
    for (name, percent), expected in mincode.table2().iterrows():
        found = page.scores.loc[name][:, "inferred ESS", f"{percent}%"]
        assert dict(found) == pytest.approx(dict(expected))
        lead = page.lead.loc[name, ("inferred ESS", f"{percent}%")]
        assert lead == pytest.approx(expected[MML].min() - expected["MDL"])


def test_the_example_has_the_papers_order(page):
    assert (page.first.diff(axis=1).iloc[:, 1:] < 0).all(axis=None)


def test_the_further_sets_have_at_most_five_bins(page):
    columns = [c for name in page.further for c in page.data[name].attributes]
    assert max(len(c.values) for c in columns if c.cuts) == 5


def test_the_picture_holds_every_lead(page):
    assert (page.lead["stated ESS"] < page.lead["inferred ESS"]).mean(axis=None) > 0.9
    left, right = page.figures["fig-replication"].axes[0].get_xlim()
    assert left < page.lead.min(axis=None) and page.lead.max(axis=None) < right


def test_where_mdl_is_behind(page):
    behind = page.lead < 0
    assert behind.loc["haberman"].all()
    assert behind.loc["fertility"].sum() == 3
    assert list(behind.loc["DI"]) == [False, False, True, True]
    ahead = page.lead.to_numpy()[page.lead > 0]
    assert -page.lead.loc["sonar"][:, "10%"].max() > np.quantile(ahead, 0.8)


def test_the_rule_for_a_tie(page):
    leads = pd.Series([0.011, 0.01, 0, -0.01, -0.011, -5])
    assert record(leads, page.tie) == (1, 3, 2)
    with pytest.raises(ValueError, match="no lead"):
        record(pd.Series([1, np.nan]), page.tie)


def test_the_sign_test(page):
    terms = [sp.binomial(22, k) for k in range(16, 23)]
    page.formula("p = 2").holds(
        {"p": sign_test(page, 16, 6), "N": 22, r"_{k=w}^{N} \binom{N}{k}": terms}
    )


def test_the_whole_ranking_mostly_holds_under_the_tables_prior(page):
    """The verdict opens with this."""
    by_method = [page.scores[method]["inferred ESS"] for method in mincode.METHODS]
    steps = [worse - better > page.tie for worse, better in pairwise(by_method)]
    assert (np.all(steps, axis=0).mean(axis=0) > 0.5).all()


def test_mdl_usually_wins(page):
    page.concludes("unseen rows better than all three MML methods on 19 to 25 of 28")
    page.concludes(
        "is no accident of six data sets, though it has real exceptions, and "
        "weakens at the stated ESS"
    )
    assert (page.wins > 4 * page.losses).all()
    assert (page.lead.loc[page.further].apply(page.sign_test) < 0.01).all()
    assert (page.wins["stated ESS"] < page.wins["inferred ESS"]).all()


def test_the_whole_ranking_holds_on_most_data_sets_under_the_tables_prior(page):
    steps = pairwise(mincode.METHODS)
    leads = [(page.scores[a] - page.scores[b])["inferred ESS"] for a, b in steps]
    assert (np.all(np.array(leads) > page.tie, axis=0).mean(axis=0) > 0.5).all()


def test_the_order_is_a_weaker_finding(page):
    assert (page.in_order > 2 * page.reversed_order).all()
    ties = (page.steps.abs() <= page.tie).mean()
    assert (ties[:, "100%"] > 1 / 3).all()
    share = (page.revision.median() / page.lead.median())[:, "10%"]
    assert share["inferred ESS"] < 0.1 < 0.3 < share["stated ESS"] < 1


def test_the_gaps_close(page):
    assert (page.closes > 0.75 * page.N).all()
    iris = mincode.table2().loc["IR"].apply(np.ptp, axis=1)
    assert page.narrowing.loc["IR", "inferred ESS"] == pytest.approx(
        iris[10] - iris[100]
    )


def test_other_choices(page):
    for leads in [page.lead, page.from_five, *page.rebinned.values()]:
        for tie in (0, page.tie):
            assert ((leads > tie).sum() > (leads < -tie).sum()).all()
    found = record(page.rebinned[2]["stated ESS", "100%"], page.tie)
    assert 0.4 < found.wins / page.N < 0.6 and found.ties > found.losses
    assert ((page.from_five < -page.tie).mean() >= 0.25).all()


def test_mdl_has_a_small_edge_in_accuracy(page):
    assert (page.wilcoxon < 0.05).all() and (page.points.median() > 0).all()
    assert ((page.points.abs() < 1).mean() > 0.5).all()
    assert page.points.max(axis=1).idxmax() == "dermatology"
    assert page.points.min(axis=1).idxmin() == "fertility"


def test_six_data_sets_are_few(page):
    assert sign_test(page, 6, 0) == pytest.approx(2 / 64)
    assert sign_test(page, 5, 1) == pytest.approx(14 / 64)


def test_laplaces_rule_holds_its_own(page):
    page = page.exercise("replication-2")
    tenth, whole = (record(leads, page.tie) for _, leads in page.over_mdl.items())
    assert tenth.wins > tenth.losses and whole.wins < whole.losses
    assert (page.over_mdl.loc[page.further].apply(page.sign_test) > 0.05).all()


def test_the_verdicts(page):
    page.judges(
        "mdl-best", "conditional", "MDL predicts unseen rows better than all three"
    )
    page.judges(
        "order", "conditional", "MMLV usually beats MMLP, which usually beats MMLWF"
    )
    page.judges(
        "small-samples",
        "reproduced",
        "lie further apart when trained on a tenth of the rows than on all",
    )
    page.judges(
        "no-winner",
        "conditional",
        "though MDL has a small edge",
        "Wilcoxon's test favours MDL",
    )
