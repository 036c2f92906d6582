"""The chapter on the data and the protocol."""

from functools import partial

import numpy as np
import pytest
import sympy as sp

import mincode
from mincode.dataset.bins import protocol_cuts

DIGIT = 0.005  # Half of the last printed digit.
ASKED = {"HD": 3, "IR": 3, "AU": 5, "GL": 5, "DI": 6}


def off(page, name, data, ess=None):
    return mincode.log_scores(data, ess=ess) - page.paper.loc[name]


def shape(data):
    return {"K": data.n_classes, "G": (data.n_values - 1).sum()}


def over_attributes(**columns):
    """Meanings that make _i list its term for each attribute's entry in `columns`."""
    symbols, rows = sp.symbols([*columns]), [*zip(*columns.values(), strict=True)]

    def terms(term):
        return [term.subs(dict(zip(symbols, row, strict=True))) for row in rows]

    return dict(zip(columns, symbols, strict=True)) | {"_i #1": terms}


def test_the_cost_of_a_row(page):
    d = page.data["GL"]
    rule = mincode.pseudo_counts(d)[["MMLV"]]
    a, *a_i = rule["MMLV"]
    fellows = d.X[1:][d.y[1:] == d.y[0]]
    page.formula(r"-\log P(\text{row}) =").holds(
        {
            r"P(\text{row})": np.exp(-mincode.row_log_scores(d, rule).iloc[0, 0]),
            "f": len(fellows),
            "a": a,
            "s": len(d) - 1,
            "K": d.n_classes,
        }
        | over_attributes(f_i=(fellows == d.X[0]).sum(axis=0), a_i=a_i, n_i=d.n_values)
    )


def test_lymphography_leaves_no_freedom_and_is_in_nats(page):
    assert page.clue == "LY"
    assert all(column.cuts is None for column in page.data["LY"].attributes)
    assert mincode.log_scores(page.data["LY"], ess=500)["MDL"] == page.nats
    assert round(page.nats, 2) == page.printed


def test_the_two_pseudo_counts_that_run_out_first(page):
    d = page.data["LY"]
    rule, at_100 = mincode.pseudo_counts(d, 100), shape(d) | {r"\text{ESS}": 100}
    page.inline(r"\text{ESS}/K - 1").equals(rule.loc["class", "MMLWF"], at_100)
    page.inline(r"\text{ESS}/(K n_i)").equals(
        rule["MMLV"].min(), at_100 | {"n_i": d.n_values.max()}
    )
    page.inline(r"G = \sum_i").holds(
        {"G": 2 * rule.loc["class", "MDL"] - 1} | over_attributes(n_i=d.n_values)
    )


def test_the_bounds_on_the_ess(page):
    d = page.data["LY"]
    bounds = mincode.ess_bounds(d)
    page.formula(r"b_\text{WF} =").holds(
        shape(d)
        | over_attributes(n_i=d.n_values)
        | {r"b_\text{WF}": bounds["MMLWF"], r"b_\text{V}": bounds["MMLV"]}
    )
    for name, data in page.data.items():
        bound = mincode.ess_bounds(data)[["MMLWF", "MMLV"]].max()
        assert page.curves[name].index[0] - 1 <= bound < page.curves[name].index[0]


def test_the_curves_agree_with_log_scores(page):
    for name, curve in page.curves.items():
        for ess in curve.index[0], curve.idxmin():
            direct = off(page, name, page.data[name], ess).abs().max()
            assert curve[ess] == pytest.approx(direct)


def test_the_rule_gives_the_dip(page):
    page.concludes("The ESS that fits is about twice the one that the paper describes")
    page.formula(r"\text{ESS} = K").holds(
        shape(page.data["LY"]) | {r"\text{ESS}": page.curve.idxmin()}
    )
    bound = mincode.ess_bounds(page.data["LY"])["MMLWF"]
    page.inline("K + 1").equals(page.curve.idxmin() - 2 * bound, shape(page.data["LY"]))
    assert all(1.8 < c.idxmin() / c.index[0] < 2.2 for c in page.curves.values())


def test_a_settled_cut_is_midway_between_the_means(page):
    iris, petals = page.data["IR"], mincode.load_frame("IR")["petal_length"]
    lowest, middle = (petals[iris.X[:, 2] == j] for j in range(2))
    page.formula("m_j =").holds(
        {
            "m_j": lowest.mean(),
            "m_{j+1}": middle.mean(),
            "t_j": iris.attributes[2].cuts[0],
            "|B_j|": len(lowest),
            r"_{x \in B_j} x": list(lowest),
        }
    )


def test_the_small_case_ends_in_the_packages_bins(page):
    codes = np.searchsorted(protocol_cuts(page.x, page.bins), page.x)
    assert list(np.bincount(codes)) == page.seen[-1] != page.seen[0]


@pytest.mark.parametrize(("name", "bins"), ASKED.items())
def test_the_number_of_bins_is_the_nearest(page, name, bins):
    assert page.asked[name] == bins
    data = [mincode.load_dataset(name, bins=k) for k in range(bins - 1, bins + 2)]
    fewer, chosen, more = (off(page, name, d)["MDL"] for d in data)
    assert np.array_equal(data[1].X, page.data[name].X)
    assert fewer < -0.3 < -DIGIT < chosen < DIGIT < 0.3 < more


def test_barium_loses_two_bins_and_iron_one(page):
    slices = np.array_split(np.sort(mincode.load_frame("GL")["Ba"]), 5)
    assert [part.any() for part in slices] == [False] * 4 + [True]
    assert list(page.data["GL"].describe().loc[["Ba", "Fe"], "values"]) == [3, 4]


def test_diabetes_creeps_on_but_has_settled_by_the_ladders_limit(page):
    for name in ASKED:
        at_36, at_80, at_81 = (
            page.binned(name, partial(protocol_cuts, rounds=r)).X for r in (36, 80, 81)
        )
        assert np.array_equal(at_80, at_81)
        assert np.array_equal(at_36, at_80) == (name != "DI")


def test_the_ninth_value_mends_the_mml_scores_of_australian(page):
    nine, eight = page.data["AU"], page.binned("AU", protocol_cuts)
    assert nine.describe().loc["A6", "values"] == 9
    assert eight.describe().loc["A6", "values"] == 8
    rule = mincode.default_ess(eight)
    misses = [off(page, "AU", eight, rule + more).abs().max() for more in range(8)]
    assert misses[0] > DIGIT >= min(misses)


def test_each_setting_wins_its_own_data_sets(page):
    assert [" ".join(row.index[row <= DIGIT]) for _, row in page.misses.iterrows()] == [
        "",
        "HD LY",
        "GL HD LY",
        "DI GL HD LY",
        "AU DI GL HD LY",
    ]
    assert (page.misses["IR"].iloc[1:] < 0.009).all()


def test_the_way_down_is_not_steady_on_glass(page):
    assert page.misses["GL"].iloc[1] > page.misses["GL"].iloc[0]


def test_the_rule_for_the_ess_is_right_but_for_iris(page):
    assert all(e == list(range(e[0], e[-1] + 1)) for e in page.fitting.values())
    rule = {name: mincode.default_ess(d) for name, d in page.data.items()}
    assert [name for name in rule if rule[name] not in page.fitting[name]] == ["IR"]
    assert page.fitting["GL"] == [rule["GL"]]
    assert page.fitting["IR"] == [rule["IR"] - 1]


def test_a_seventh_class_spoils_glass(page):
    assert page.seventh_miss > 10 * DIGIT


def test_the_first_solution(page):
    values = [0, 0, 0, 0, 0, 0, 1, 9]
    assert protocol_cuts(values, 4, rounds=2) == (0, 2.5)
    assert list(np.searchsorted(protocol_cuts(values, 4), values)) == [0] * 6 + [1, 2]


def test_the_second_solution(page):
    def worked(bins):
        iris = mincode.load_dataset("IR", bins=bins)
        bounds = mincode.ess_bounds(iris)[["MMLWF", "MMLV"]]
        return [shape(iris)["G"], *bounds, mincode.least_ess(iris)]

    assert worked(3) == [8, 13.5, 13.5, 14]
    assert worked(2) == [4, 7.5, 9, 10]


def test_the_verdict(page):
    page.judges(
        "least-ess",
        "not reproduced",
        "its scores miss those of Table 2",
        "matches them in every digit",
    )
