import io
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import slow
from sklearn.naive_bayes import CategoricalNB
from threadpoolctl import threadpool_limits

import mincode
from mincode import _progress
from mincode.naive_bayes import accuracy


def splits(n, runs, folds, seed=0):
    """The splits, by the plainest reading of 'shuffle and deal'."""
    rng = np.random.default_rng(seed)
    for _ in range(runs):
        deck = rng.permutation(n)
        tests = [deck[fold::folds] for fold in range(folds)]
        yield [(np.setdiff1d(deck, test), test) for test in tests]


@pytest.mark.parametrize("batch", [1, 400_000], ids=["sparse", "dense"])
def test_matches_an_exact_refit_per_fold_ties_included(
    random_table, monkeypatch, batch
):
    monkeypatch.setattr(accuracy, "_BATCH_FLOATS", batch)
    ties = 0
    for seed, folds in enumerate([2, 3, 5, 13, 4, 2]):
        data = mincode.from_frame(random_table(seed, 13, values=(2, 3)[: 1 + seed % 2]))
        found = mincode.accuracy_runs(data, 4, folds, ess=18, seed=seed)
        for run, pairs in enumerate(splits(13, 4, folds, seed)):
            for method in mincode.METHODS:
                best = {
                    i: slow.best_classes(data, train, data.X[i], method, 18)
                    for train, test in pairs
                    for i in test
                }
                ties += sum(len(classes) > 1 for classes in best.values())
                right = sum(classes[0] == data.y[i] for i, classes in best.items())
                assert found.loc[run, method] == 100 * right / 13
    assert ties > 20


@pytest.mark.parametrize("ess", [1e4, 1e7])
def test_single_precision_decides_no_close_call(monkeypatch, ess):
    """So heavy a prior leaves the classes too close for seven digits to part them."""
    data = mincode.load_dataset("GL")
    found = mincode.accuracy_runs(data, 30, ess=ess)
    monkeypatch.setattr(
        accuracy, "_BATCH_FLOATS", 1
    )  # The sparse path is all in double.
    assert found.equals(mincode.accuracy_runs(data, 30, ess=ess))


def test_each_attribute_may_have_a_pseudo_count_of_its_own():
    data = mincode.load_dataset("GL")
    a, a_i = 2.0, np.arange(1, len(data.attributes) + 1) / 2
    rules = mincode.pseudo_counts(data).assign(MDL=np.append(a, a_i))

    correct = 0
    for train, test in next(splits(len(data), 1, 5)):
        for row in test:
            members = [train[data.y[train] == k] for k in range(data.n_classes)]
            f = np.array([len(rows) for rows in members])
            f_i = np.array([(data.X[rows] == data.X[row]).sum(0) for rows in members])
            chances = (f_i + a_i) / (f[:, None] + data.n_values * a_i)
            correct += np.argmax((f + a) * chances.prod(axis=1)) == data.y[row]
    found = mincode.accuracy_runs(data, 1, rules=rules).loc[0, "MDL"]
    assert found == pytest.approx(100 * correct / len(data))


def test_leave_one_out_is_computed_once(heart, monkeypatch):
    deal, asked = accuracy._deal, []
    monkeypatch.setattr(accuracy, "_deal", lambda *a: asked.append(a[1]) or deal(*a))
    small = heart.take(range(30))
    found = mincode.accuracy_runs(small, folds=30)
    right = sum(
        mincode.fit(small.take(np.arange(30) != i)).predict(small.take(i)).item()
        == small.target.values[small.y[i]]
        for i in range(30)
    )
    assert asked == [1] and list(found["MDL"]) == [100 * right / 30] * 10_000


@pytest.mark.parametrize("name", mincode.DATASETS)
def test_matches_a_scikit_learn_loop(name):
    data = mincode.load_dataset(name)
    found = mincode.accuracy_runs(data, runs=3)["MDL"]
    for run, pairs in enumerate(splits(len(data), 3, 5)):
        right = 0
        for train, test in pairs:
            counts = np.bincount(data.y[train], minlength=data.n_classes)
            prior = counts + float(slow.pseudo(data, "MDL", 0)[0])
            peer = CategoricalNB(
                alpha=0.5, min_categories=data.n_values, class_prior=prior
            )
            # Unlike fit, this keeps a class that the training rows happen to lack.
            peer.partial_fit(
                data.X[train], data.y[train], classes=range(data.n_classes)
            )
            right += np.sum(peer.predict(data.X[test]) == data.y[test])
        assert found[run] == 100 * right / len(data)


@pytest.mark.parametrize("name", ["GL", "IR"])
def test_batches_threads_and_length_do_not_change_a_run(name, monkeypatch):
    data = mincode.load_dataset(name)
    expected = mincode.accuracy_runs(data, 150, seed=3)
    for batch, threads in [(1, 1), (50_000, 2), (10**7, 1), (10**7, 4)]:
        monkeypatch.setattr(accuracy, "_BATCH_FLOATS", batch)
        with threadpool_limits(threads):
            assert mincode.accuracy_runs(data, 101, seed=3).equals(expected.head(101))
    assert not mincode.accuracy_runs(data, 150, seed=4).equals(expected)


def test_predict_breaks_ties_by_first_occurrence():
    for labels in ["ab", "ba"]:
        data = mincode.from_frame(
            pd.DataFrame({"x": [0, 0, 1, 1], "class": [*labels] * 2})
        )
        assert mincode.fit(data).predict({"x": 1}).item() == labels[0]


def test_memory_grows_only_by_the_result(monkeypatch):
    data, peaks = mincode.load_dataset("IR"), []

    def forget_set_up(*arguments):
        tracemalloc.reset_peak()
        return _progress.progress(*arguments)

    monkeypatch.setattr(accuracy, "progress", forget_set_up)
    for runs in [1000, 21_000]:
        tracemalloc.start()
        mincode.accuracy_runs(data, runs)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 1.5 * 20_000 * 4 * 8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "runs .* from 1"),
        ({"runs": 2.5}, "runs .* whole number"),
        ({"folds": 1}, "folds .* from 2 to 270"),
        ({"folds": 271}, "folds .* from 2 to 270"),
        ({"seed": None}, "seed"),
        ({"ess": 26}, "MMLWF needs ess > 26"),
    ],
)
def test_impossible_requests_are_refused(heart, options, message):
    with pytest.raises(ValueError, match=message):
        mincode.accuracy_runs(heart, **options)


@pytest.mark.parametrize("watched", [True, False])
def test_progress_shows_only_to_a_watcher(heart, monkeypatch, watched):
    screen = io.StringIO()
    screen.isatty = lambda: watched
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(_progress, "DELAY", 0)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    mincode.accuracy_runs(heart, 7)
    assert ("/35" in screen.getvalue()) == watched
