"""A method of the reader's own, through both tables and the figure."""

from fractions import Fraction
from math import prod

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from sklearn.naive_bayes import CategoricalNB

import mincode
from mincode.notebook import beside_paper, paper_latex, paper_layout, plot_gains

CALLS = [mincode.accuracy_runs, mincode.log_scores, mincode.learning_curve, mincode.fit]


def constant(data, **added):
    return pd.DataFrame(added, index=mincode.pseudo_counts(data).index)


def peer(data, train, alpha):
    counts = np.bincount(data.y[train], minlength=data.n_classes) + alpha
    model = CategoricalNB(
        alpha=alpha, class_prior=counts / counts.sum(), min_categories=data.n_values
    )
    return model.fit(data.X[train], data.y[train])


@pytest.mark.parametrize(
    "alphas", [[1.0], [1e-200, 1e-9, 0.3], np.geomspace(0.01, 9, 9)]
)
def test_accuracy_is_scikit_learns(heart, alphas):
    rules = constant(heart, **{f"add {alpha}": alpha for alpha in alphas})
    found = mincode.accuracy_runs(heart, 1, rules=rules[::-1])
    assert list(found) == list(rules)
    deck = np.random.default_rng(0).permutation(len(heart))
    for alpha, accuracy in zip(alphas, found.iloc[0], strict=True):
        correct = 0
        for test in (deck[fold::5] for fold in range(5)):
            model = peer(heart, np.setdiff1d(deck, test), alpha)
            correct += np.sum(model.predict(heart.X[test]) == heart.y[test])
        assert accuracy == 100 * correct / len(heart)


@pytest.mark.parametrize("alpha", [1e-200, 0.7])
def test_scores_and_the_model_are_scikit_learns(heart, alpha):
    small, rows = heart.take(range(30)), np.arange(30)
    rules = constant(small, mine=alpha)
    logs = [
        peer(small, rows != i, alpha).predict_joint_log_proba(small.X[[i]])[
            0, small.y[i]
        ]
        for i in rows
    ]
    assert mincode.log_scores(small, rules=rules)["mine"] == pytest.approx(
        -np.mean(logs)
    )
    model = mincode.fit(small, rules=rules)
    expected = peer(small, rows, alpha).predict_proba(small.X)
    assert model.method == "mine"
    np.testing.assert_allclose(model.class_probabilities(small), expected, atol=1e-12)


@pytest.mark.parametrize("tiny", [1e-6, 1e-40, 1e-300])
def test_tiny_pseudo_counts_give_the_guesses_of_exact_fractions(random_table, tiny):
    """So few rows leave many counts at zero, and some classes out of training."""
    for seed in range(8):
        data, a = mincode.from_frame(random_table(seed, 13)), Fraction(tiny)
        deck, correct = np.random.default_rng(0).permutation(13), 0
        for fold, row in ((i % 3, row) for i, row in enumerate(deck)):
            train, chances = np.setdiff1d(deck, deck[fold::3]), {}
            for k in pd.unique(data.y):
                fellows = data.X[train[data.y[train] == k]]
                f, f_i = len(fellows), (fellows == data.X[row]).sum(axis=0).tolist()
                pairs = zip(f_i, data.n_values.tolist(), strict=True)
                chances[k] = (f + a) * prod((m + a) / (f + n * a) for m, n in pairs)
            tied = max(chances.values()) * (1 - Fraction(1, 10**9))
            correct += data.y[row] == next(k for k in chances if chances[k] >= tied)
        found = mincode.accuracy_runs(data, 1, 3, rules=constant(data, mine=tiny))
        assert found.loc[0, "mine"] == 100 * correct / 13


def test_the_papers_methods_as_rules_give_the_papers_tables():
    def rules(data):
        return mincode.pseudo_counts(data).assign(Laplace=1)

    for make, options in [(mincode.table1, {"runs": 20}), (mincode.table2, {})]:
        five = make(rules=rules, **options)
        pd.testing.assert_frame_equal(five.drop(columns="Laplace"), make(**options))


@pytest.mark.parametrize("call", CALLS)
def test_rules_that_will_not_do_are_refused_with_the_cause(heart, call):
    good = constant(heart, mine=1.0)
    with pytest.raises(ValueError, match="rules or ess, but not both"):
        call(heart, ess=100, rules=good)
    with pytest.raises(ValueError, match="lacks 'age'"):
        call(heart, rules=good.drop("age"))
    with pytest.raises(TypeError, match="a frame like pseudo_counts"):
        call(heart, rules=good["mine"])
    for entry in [0, -1, np.nan, np.inf, "one", None]:
        bad = good.astype(object)
        bad.loc["age", "mine"] = entry
        with pytest.raises(ValueError, match="positive.* for 'mine' in the row 'age'"):
            call(heart, rules=bad)


def test_a_table_refuses_rules_that_will_not_do(heart):
    with pytest.raises(ValueError, match="not both"):
        mincode.table2(ess=500, rules=mincode.pseudo_counts)
    with pytest.raises(TypeError, match="must be a function"):
        mincode.table1(rules=mincode.pseudo_counts(heart))
    with pytest.raises(ValueError, match="the same columns"):
        mincode.table2(rules=lambda data: constant(data, **{f"{len(data)}": 1}))
    with pytest.raises(ValueError, match="one of the rules' columns: 'a', 'b'"):
        mincode.fit(heart, rules=constant(heart, a=1, b=2))


ODD = ["$a$ & b_1", "_mine", "<b>50%</b>", *(f"rule {i}" for i in range(9))]


def odd_rules(data):
    return constant(data, **{name: i + 1 for i, name in enumerate(ODD)})


def test_any_method_has_a_style_of_its_own_and_its_name_as_text(heart):
    matplotlib.use("Agg")
    plot_gains(mincode.learning_curve(heart, [1, 9], rules=odd_rules(heart)))
    ax = plt.gca()
    plt.gcf().canvas.draw()
    assert len({(line.get_color(), line.get_marker()) for line in ax.lines}) == len(ODD)
    labels = [text.get_text() for text in ax.get_legend().texts]
    assert [label.replace(r"\$", "$").strip() for label in labels] == ODD
    assert labels[0] == r"\$a\$ & b_1" and labels[0] in ax.get_ylabel()
    plt.close("all")


def test_any_method_has_a_place_in_the_papers_layout(tmp_path):
    result = mincode.table2(rules=odd_rules)
    page = BeautifulSoup(paper_layout(result)._repr_html_(), "html.parser")
    assert [cell.text for cell in page.thead("tr")[1]("th")][1:] == ODD * 2

    latex = paper_latex(result, tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text("utf-8") == latex
    _, groups, names, *_, iris, _, _ = latex.splitlines()
    assert r"\multicolumn{12}{c}{10\% training data}" in groups
    assert names.startswith(
        r" & \$a\$ \& b\_1 & \_mine & \textless{}b\textgreater{}50\%"
    )
    assert iris.startswith(rf"Iris & \textbf{{{result.loc['IR', 10][ODD[0]]:.2f}}} & ")
    with pytest.raises(ValueError, match="the paper has no results for"):
        beside_paper(result)
