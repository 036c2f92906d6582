"""Jobs that are too large are refused, by the limits that the reference states."""

import gzip
import io
import itertools
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mincode
from booktools import ROOT
from mincode import _progress, coins
from mincode.reading import decoding, files

HUGE = 10**9
IRIS = mincode.load_dataset("IR")
CHAIN = {"X": [], "Y": ["X"], "Z": ["Y"]}
BITS = pd.DataFrame([[0, 0, 1], [1, 1, 0]], columns=[*"XYZ"])
SMALL = "x,class\n" + "1,a\n2,b\n" * 50


def zeros(*shape):
    """An array of any size that takes no memory."""
    return np.broadcast_to(np.int8(0), shape)


def blank(*shape):
    return pd.DataFrame(zeros(*shape), copy=False)


def many_classes(rows, classes):
    x = np.arange(rows)
    frame = pd.DataFrame({"x": x % 2, "class": x % classes})
    return mincode.from_frame(frame, categorical=["class"])


def many_constants(variables):
    frame = blank(2, variables).assign(v=[0, 1])
    return mincode.network_predictions({name: [] for name in frame}, frame)


def many_rules(rules):
    table = blank(5, rules).set_axis(mincode.pseudo_counts(IRIS).index)
    return mincode.row_log_scores(IRIS, table)


def many_counts(n):
    return mincode.from_frame(
        pd.DataFrame({0: range(n), 1: range(n)}), 0, categorical=1
    )


def many_bins(n):
    return mincode.from_frame(pd.DataFrame({0: range(2 * n), 1: [0, 1] * n}), 1, n)


# The start of a row of the reference's table, and a call that goes past it.
CALLS = [
    ("Cells", lambda: mincode.from_frame(blank(10**8, 10), 0)),
    ("Cells", lambda: IRIS.take(range(HUGE))),
    ("Columns", lambda: mincode.from_frame(blank(2, 10**6), 0)),
    ("Bins", lambda: many_bins(2000)),
    (
        "Bins",
        lambda: mincode.from_frame(pd.DataFrame({0: range(10**6), 1: 0}), 1, HUGE),
    ),
    ("Classes × attribute values", lambda: many_counts(1500)),
    ("Runs", lambda: mincode.accuracy_runs(IRIS, HUGE)),
    ("Runs", lambda: mincode.table1(runs=HUGE)),
    ("Rows × classes", lambda: mincode.accuracy_runs(many_classes(30_000, 1000))),
    ("New rows", lambda: mincode.fit(IRIS).predict(blank(HUGE, 0))),
    ("Training sizes", lambda: mincode.learning_curve(IRIS, itertools.repeat(5))),
    ("Rows × rules", lambda: many_rules(10**6)),
    (
        "Parameters",
        lambda: mincode.fisher_information(stats.norm, {f"p{i}": 1 for i in range(13)}),
    ),
    (
        "Observations",
        lambda: mincode.mml_estimate(
            stats.norm, zeros(2 * 10**6), "MMLP", start={"loc": 0}
        ),
    ),
    ("Values over", lambda: mincode.fisher_information(stats.geom, {"p": 1e-9})),
    (
        "Densities",
        lambda: mincode.mml_estimate(
            lambda **b: stats.norm(sum(b.values()) + zeros(1000)),
            zeros(1000),
            "MMLV",
            start=dict.fromkeys("abcdefghij", 1),
        ),
    ),
    ("Variables", lambda: many_constants(70)),
    ("Samples", lambda: mincode.network_predictions(CHAIN, BITS, samples=HUGE)),
    ("Tosses, in `smml", lambda: mincode.smml_binomial(HUGE)),
    ("Tosses, outcomes", lambda: mincode.nml_regret(HUGE, 5)),
    ("Tosses, outcomes", lambda: mincode.nml_regret(5, HUGE)),
    ("Tosses, outcomes", lambda: coins.sequences(HUGE, log=True)),
    ("Tosses, outcomes", lambda: coins.count_probabilities(HUGE)),
    ("Tosses, outcomes", lambda: coins.fisher_grid(HUGE)),
    ("Tosses, outcomes", lambda: coins.two_part_bits(3, 10, HUGE)),
    ("Pairs", lambda: coins.two_part_bits(range(HUGE), HUGE, 10)),
    ("Pairs", lambda: coins.data_bits(zeros(10**5, 1), 10, zeros(10**5))),
    ("Pairs", lambda: coins.data_bits(range(HUGE), HUGE, 0.5)),
    ("Pairs", lambda: coins.objective(zeros(HUGE), 3, 10, "MMLP")),
]


def stated(what):
    text = (ROOT / "book" / "api.md").read_text("utf-8").split("## Limits")[1]
    number, million = re.search(rf"\| {what}.*\| ([\d,]+)( million)? \|", text).groups()
    return int(number.replace(",", "")) * (10**6 if million else 1)


@pytest.mark.parametrize(("what", "call"), CALLS, ids=[what for what, _ in CALLS])
def test_a_call_is_refused_by_the_stated_limit(what, call):
    limit = stated(what)
    with pytest.raises(ValueError, match=f"limit of {limit:,}[. ]| to {limit}, got"):
        call()


@pytest.mark.parametrize(
    "content", [SMALL.encode(), gzip.compress(SMALL.encode())], ids=["plain", "packed"]
)
def test_a_large_file_is_refused_packed_or_not(monkeypatch, content):
    assert stated("Bytes") == decoding.MAX_BYTES
    monkeypatch.setattr(decoding, "MAX_BYTES", 100)
    with pytest.raises(ValueError, match="past the limit of 100"):
        mincode.read_csv(io.BytesIO(content))


def test_the_cells_of_a_file_are_counted_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr(files, "MAX_CELLS", 100)
    with pytest.raises(ValueError, match="cells: 202 is past the limit of 100"):
        mincode.read_csv(io.StringIO(SMALL))


@pytest.mark.parametrize(
    ("unit", "call"),
    [
        ("block", lambda: mincode.network_predictions(CHAIN, BITS, samples=1000)),
        ("count", lambda: mincode.smml_binomial(10)),
        ("column", lambda: mincode.load_dataset("IR")),
        ("round", lambda: mincode.dataset.kmeans_cuts(range(20), 3)),
        ("density", lambda: mincode.fisher_information(stats.norm, {"loc": 0})),
        ("size", lambda: mincode.learning_curve(IRIS)),
    ],
)
def test_long_jobs_show_progress(monkeypatch, unit, call):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(_progress, "DELAY", 0)
    call()
    assert f"{unit}/s" in screen.getvalue()


def test_importing_the_package_leaves_the_heavy_libraries_for_later():
    script = "import mincode, sys; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True
    )
    heavy = {f"scipy.{part}" for part in ["stats", "optimize", "sparse", "special"]}
    loaded = set(done.stdout.split())
    assert "mincode" in loaded and not loaded & {*heavy, "sympy", "matplotlib"}
