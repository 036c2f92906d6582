"""The chapter on Table 2 and Figure 1."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import mincode
from support.settings import cells

# Matches in every draw of 5 from 11 other rows, of which 7 match.
MATCHES = np.array([sum(draw) for draw in combinations([1] * 7 + [0] * 4, 5)])


def losses(page, label):
    leads = page.found[label]
    return {
        name: list(x.index[x < -0.01]) for name, x in leads.items() if x.min() < -0.01
    }


@pytest.mark.parametrize("ess", ["inferred", "stated"])
@pytest.mark.parametrize("name", mincode.DATASETS)
def test_the_plain_code_is_the_package(page, name, ess):
    data = page.data[name]
    table = page.results if ess == "inferred" else page.at_stated
    added = page.pseudo_counts(data, None if ess == "inferred" else 1)
    for method, (a, a_i) in added.items():
        tenth = page.mean_log_score(data, a, a_i, len(data) // 10)
        plain = [tenth, page.log_score(data, a, a_i)]
        assert plain == pytest.approx(list(table.loc[name, method]), abs=1e-10)


def test_the_plain_code_takes_only_its_rows_from_the_package():
    in_view = [cell for cell in cells("table2") if not cell.options.get("tags")]
    code = "".join(cell.code for cell in in_view[:4])
    assert "def mean_log_score" in code
    assert code.count("mincode.") == code.count("mincode.load_dataset") == 1


def test_the_plain_code_lands_on_the_papers_digits(page):
    assert list(page.full.round(2)) == list(page.paper.loc["HD", 100])
    gains = page.tenth["MMLWF"] - page.tenth
    assert list(gains) == pytest.approx(list(page.gain.loc[page.s]))


def test_the_cost_of_a_row(page):
    rule = mincode.pseudo_counts(page.example)[["MMLV"]]
    a, *a_i = rule["MMLV"]
    symbols = sp.symbols("F_i a_i n_i")
    by_attribute = [*zip(page.F_i[0], a_i, page.example.n_values, strict=True)]

    def terms(term):
        return [term.subs(zip(symbols, row, strict=True)) for row in by_attribute]

    letters = {"n": 270, "K": 2, "a": a, "F": page.F[0], "_i #1": terms}
    cost = mincode.row_log_scores(page.example, rule).iloc[0, 0]
    page.formula(r"\frac{n - 1 + K a}").equals(
        cost, letters | {x.name: x for x in symbols}
    )


def test_a_fifth_method(page):
    page = page.exercise("table2-3")
    laplace = 1, np.ones(len(page.example.n_values))
    plain = [
        page.mean_log_score(page.example, *laplace, page.s),
        page.log_score(page.example, *laplace),
    ]
    assert list(page.fifth.loc["HD", "Laplace"]) == pytest.approx(plain)
    lead = page.fifth["MDL"] - page.fifth["Laplace"]
    assert lead["HD", 10] > 0.01 > lead["HD", 100] > 0 > lead["GL"].max()
    assert len(page.figures["fig-fifth-method"].axes[0].lines) == 5


def test_only_iris_misses_a_digit_at_full_size(page):
    assert list(page.gap.index[page.gap[100] > 0.005]) == ["IR"]
    iris = page.data["IR"]
    lower = mincode.log_scores(iris, ess=mincode.default_ess(iris) - 1)
    assert (lower - page.paper.loc["IR", 100]).abs().max() <= 0.005


def test_the_stated_ess_improves_every_mml_score(page):
    change = page.at_stated - page.results
    assert (change.drop(columns="MDL") < 0).all(axis=None)
    assert change["MDL"].abs().max() < 1e-12


def test_the_inferred_ess_gives_the_papers_conclusions(page):
    assert losses(page, "inferred ESS") == {"MMLP against MMLWF": [("LY", 100)]}


def test_the_stated_ess_gives_more_exceptions(page):
    lost = losses(page, "stated ESS")
    assert lost["MDL against all three"] == [("DI", 10)]
    assert {("IR", 10), ("IR", 100)} <= {*lost["MMLV against MMLP"]}


def test_the_gain_is_measured_from_mmlwf(page):
    page.formula(r"\text{gain} =").holds(
        {
            r"\text{gain}": page.gain.loc[27, "MDL"],
            r"S_\text{MMLWF}": page.results.loc["HD", 10]["MMLWF"],
            "S": page.results.loc["HD", 10]["MDL"],
        }
    )


def test_the_methods_converge_on_heart(page):
    page.concludes("Our curves converge as described")
    rivals = page.gain.drop(columns="MMLWF")
    assert (rivals.iloc[-1] < rivals.max() / 3).all()


def test_the_mml_methods_keep_their_order_on_heart(page):
    assert list(page.gain.index) == list(range(1, len(page.example)))
    assert (page.gain["MMLV"] > page.gain["MMLP"]).all()
    assert (page.gain["MMLP"] > 0).all()


def test_every_data_set_has_an_early_hump(page):
    page.concludes("The gaps are widest for fairly small training sets")
    for gains in page.gains.values():
        for gain in gains["MDL"], gains["MMLV"]:
            assert gain.iloc[0] < gain.max() > gain.iloc[-1]
            assert gain.idxmax() < gain.index[-1] / 3


def test_the_figure_shows_both_dips(page):
    dips = []
    for ax in page.figures["fig-figure1-others"].axes:
        visible = -0.05 * np.ptp(ax.get_ylim())
        for line in ax.lines:
            if min(line.get_ydata()) < visible:
                size = line.get_xdata()[np.argmin(line.get_ydata())]
                dips.append(
                    (ax.get_ylabel().split("'")[0], line.get_label(), size > 30)
                )
    assert dips == [("MDL", "Diabetes", False), ("MMLV", "Lymphography", True)]


def test_the_small_average(page):
    matches = np.array([sum(pair) for pair in combinations([1, 1, 1, 0, 0], 2)])
    assert list(np.bincount(matches)) == [1, 6, 3]
    page.inline(r"\frac{1}{10} \log").equals(np.log(matches + 0.5).mean())


def test_a_count_is_hypergeometric(page):
    page.formula(r"P(f) = \frac").holds(
        {"P(f)": np.mean(MATCHES == 3), "f": 3, "n": 12, "F": 7, "s": 5}
    )


def test_the_average_is_a_short_sum(page):
    f = sp.Symbol("f")
    page.formula(r"E[\log(f + a)] =").holds(
        {
            r"E[\log(f + a)]": np.log(MATCHES + 0.3).mean(),
            "P(f)": sp.binomial(7, f) * sp.binomial(4, 5 - f) / sp.binomial(11, 5),
            "f": f,
            "a": 0.3,
            "_{f=0}^s #1": lambda term: [term.subs(f, count) for count in range(6)],
        }
    )


def sampled_scores(data, pseudo, s, rng):
    """Each method's score, with one fresh training set for each held-out row."""
    lots = rng.random((len(data), len(data)))
    np.fill_diagonal(lots, np.inf)  # A row never trains on itself.
    drawn = lots.argsort(axis=1)[:, :s]
    same_class = (data.y[drawn] == data.y[:, None])[..., None]
    f = same_class.sum(axis=1)
    f_i = (same_class & (data.X[drawn] == data.X[:, None])).sum(axis=1)
    scores = {}
    for method, (a, *a_i) in pseudo.items():
        for_class = np.log((f + a) / (s + data.n_classes * a))
        for_attributes = np.log((f_i + a_i) / (f + data.n_values * a_i))
        scores[method] = -(for_class.sum() + for_attributes.sum()) / len(data)
    return scores


@pytest.fixture(scope="module")
def draws():
    """The paper's procedure on Heart at 10%, many times over."""
    heart, rng = mincode.load_dataset("HD"), np.random.default_rng(0)
    pseudo, s = mincode.pseudo_counts(heart), len(heart) // 10
    return pd.DataFrame([sampled_scores(heart, pseudo, s, rng) for _ in range(100)])


def test_sampled_scores_centre_on_the_exact_ones(page, draws):
    error = (draws.mean() - page.results.loc["HD", 10]).abs()
    assert (error < 4 * draws.sem()).all()


def test_the_largest_miss_is_a_plausible_draw(page, draws):
    assert (page.misses.loc["HD", 10] < 2 * draws.std()).all()


def test_with_no_rows_all_predict_uniformly(page):
    blind = mincode.log_scores(page.example, train_size=0)
    assert list(blind) == pytest.approx([blind["MDL"]] * 4)
    K, n_values = page.example.n_classes, page.example.n_values
    page.inline(r"\log K +").equals(
        blind["MDL"], {"K": K, r"_i \log n_i": list(np.log(n_values))}
    )


def test_mmlwf_needs_the_printed_number_of_rows(page):
    page = page.exercise("table2-2")
    before, at = (
        mincode.log_scores(page.heart, size)["MMLWF"]
        for size in (page.needed - 1, page.needed)
    )
    assert before > page.results.loc["HD", 10]["MDL"] >= at


def test_the_three_headlines(page):
    page.concludes("We match every score to within 0.5%, with settings that we fitted")
    assert 0.004 < (page.misses / page.paper).max(axis=None) <= 0.005
    page.concludes(
        "In our figure they keep it, though MDL is last with a single training"
    )
    assert list(page.curve.rank(axis=1).loc[[1, 2], "MDL"]) == [4, 3]
    gain = page.gain
    assert ((gain["MMLV"] > gain["MMLP"]) & (gain["MMLP"] > 0)).all()
    page.concludes("gave the MML methods the weakest prior of its kind")
    page.concludes("does not give its tables, and one about twice as strong does")
    assert (page.at_stated - page.paper).abs().max(axis=1).min() > 0.005
    for name, data in page.data.items():
        assert 1.9 < mincode.default_ess(data) / page.stated[name] < 2.3


def test_the_verdict(page):
    page.judges(
        "table2",
        "conditional",
        "with the inferred settings",
        "We fitted the bins and the prior's strength to this very table",
    )
