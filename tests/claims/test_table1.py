"""The chapter on Table 1."""

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import mincode


def test_the_guess_is_the_class_of_the_most_probable_row(page):
    model, row = mincode.fit(page.data["IR"]), {"petal_length": 1.4, "petal_width": 0.2}
    prior, first, second = sp.symbols("prior first second")
    chances = {prior: model.class_parameters}
    for symbol, name in zip([first, second], row, strict=True):
        chances[symbol] = model.attribute_parameters[name].iloc[:, 0]  # The lowest bin.

    def by_class(term):
        return {
            k: term.subs({x: p.iloc[k] for x, p in chances.items()}) for k in range(3)
        }

    guess = model.class_parameters.index.get_loc(model.predict(row).item())
    page.formula(r"\hat k =").holds(
        {
            r"\hat k": guess,
            "_k #1": by_class,
            "P(k)": prior,
            r"_i P(x_i \mid k)": [first, second],
        }
    )


def test_only_on_glass_do_the_methods_differ_by_more_than_the_deal(page):
    page.concludes(
        "On five of the six data sets, the deal moves the accuracy more than the method"
    )
    assert list(page.between.index[page.between > page.luck]) == ["GL"]
    assert page.between.idxmax() == "GL"


@pytest.mark.parametrize("name", mincode.DATASETS)
@pytest.mark.parametrize("seed", [0, 1])
def test_the_plain_loop_is_exactly_the_packages_first_run(page, name, seed):
    data = page.data[name]
    first = mincode.accuracy_runs(data, runs=2, seed=seed).iloc[0]
    for method, (a, *a_i) in mincode.pseudo_counts(data).items():
        assert page.one_run(data, a, np.array(a_i), seed) == first[method]


def test_the_plain_loop_breaks_ties_as_the_package_does(page, random_table):
    for seed in range(20):
        data = mincode.from_frame(random_table(seed, rows=12, values=(2, 2), classes=2))
        a, *a_i = mincode.pseudo_counts(data)["MDL"]
        expected = mincode.accuracy_runs(data, runs=1)["MDL"].item()
        assert page.one_run(data, a, np.array(a_i)) == expected


def test_the_table_has_the_papers_number_of_runs(page):
    assert page.runs == 10_000


def test_only_diabetes_misses_by_more_than_rounding_and_noise(page):
    for name, runs in page.accuracy.items():
        # The paper's mean is noisy too.
        allowed = 0.05 + 3 * np.sqrt(2) * runs.std() / np.sqrt(page.runs)
        miss = (page.results - page.paper).loc[name, "mean"].abs()
        assert (miss > allowed).any() == (name == "DI")


def test_only_the_full_protocol_gives_the_means_of_glass(page):
    miss = (page.trials - page.trials.loc["the paper"]).abs().max(axis=1)
    assert miss["our protocol"] < 0.05
    assert miss[["empty bins kept", "stated ESS"]].min() > 0.3
    assert miss["empty bins kept"] > 5 * page.accuracy["GL"].sem().max()


def test_the_other_glass_differs_only_in_its_empty_bins(page):
    changed = (page.kept.X != page.glass.X).any(axis=0)
    assert list(changed) == list(page.kept.n_values > page.glass.n_values)


def test_no_method_wins_everywhere_at_either_ess(page):
    at_stated = {
        name: mincode.accuracy_runs(d, 1000, ess=mincode.least_ess(d)).mean()
        for name, d in page.data.items()
    }
    for means in page.means, pd.DataFrame(at_stated):
        assert means.idxmax().nunique() > 1
        assert dict(means.idxmax()[means.max() - means.min() > 1]) == {"GL": "MDL"}
    assert 0.4 < np.ptp(page.trials.loc["stated ESS"]) / page.between["GL"] < 0.6


def test_mdl_sometimes_wins_on_heart(page):
    page = page.exercise("table1-1")
    assert page.lead.mean() < 0
    assert 0.05 < (page.lead > 0).mean() < 0.3


def test_leaving_one_out_has_no_luck(page):
    iris = page.data["IR"]
    deals = [mincode.accuracy_runs(iris, 1, len(iris), seed=seed) for seed in range(5)]
    assert (pd.concat(deals).std() < 1e-9).all()


def test_the_headline(page):
    page.concludes(
        "We match its averages to within … with settings that we had to infer"
    )
    assert page.mean_gap.max() <= 0.15


def test_the_verdicts(page):
    page.judges(
        "splits",
        "reproduced",
        "that is more than the gap between the best method and the worst",
    )
    page.judges("table1", "conditional", "with the inferred settings")
