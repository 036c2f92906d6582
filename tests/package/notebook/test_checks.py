"""Checks raise, or tell a reader, and take nothing but truth values."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy as sp

from mincode.notebook import (
    CheckFailed,
    available,
    check,
    compare_settings,
    equation,
    erratum,
    note_withheld,
    require,
    use_notices,
    verdict,
)

a, b = sp.symbols("a b")

FALSEHOODS = {
    "check": lambda: check([True, False], "all is well"),
    "equation": lambda: equation(4, "", a, "derived", "all is well", matches=b),
    "test": lambda: equation(4, "", a, "numerical", "all is well", test=b.equals),
    "verdict": lambda: verdict("key", "", "reproduced", "all is well", holds=False),
    "erratum": lambda: erratum("key", "all is well", "", holds=False),
}


@pytest.mark.parametrize(
    "status", ["substitution", "derived", "numerical", "corrected"]
)
def test_a_status_cannot_be_claimed_without_a_check(status):
    with pytest.raises(ValueError, match="needs a check"):
        equation(1, "", a, status, "")


@pytest.mark.parametrize(
    "value",
    [
        *[[], None, 0.3, 1, "yes", {"a": True}, iter([True]), [True, 1], [True, []]],
        *[sp.nan, a - b, a > b, sp.Eq(a, b), sp.S.One, [sp.true, a], sp.eye(2)],
        *[np.nan, np.float64(1), np.array(1), np.array([], dtype=bool), np.ones(2)],
        pd.Series([True, None], dtype="boolean"),
        np.ma.array([True, False], mask=[False, True]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_check_refuses_whatever_is_not_a_truth_value(value):
    with pytest.raises(TypeError, match="needs truth values"):
        check(value, "anything")


@pytest.mark.parametrize(
    "wrap",
    [bool, np.bool_, sp.S, np.array, lambda x: [True, np.array([True, x]), [sp.true]]]
    + [lambda x: pd.DataFrame({"a": [True, x]}), lambda x: pd.array([x])],
)
def test_a_check_takes_every_kind_of_truth_value(wrap):
    check(wrap(True), "so")
    with pytest.raises(CheckFailed, match="not true: so"):
        check(wrap(False), "so")


@pytest.mark.parametrize("name", FALSEHOODS)
def test_a_falsehood_raises_by_default(name):
    with pytest.raises(CheckFailed, match=r"all is well|\(4\)"):
        FALSEHOODS[name]()


@pytest.fixture
def as_a_reader():
    use_notices()
    yield
    use_notices(False)


def test_a_reader_is_told_of_a_failed_check(as_a_reader, capsys):
    FALSEHOODS["check"]()
    assert "“all is well” does not hold" in capsys.readouterr().out
    with pytest.raises(TypeError):
        check(a - b, "a mistake in a cell is no matter of settings")


@pytest.mark.parametrize("name", ["equation", "test", "verdict", "erratum"])
def test_a_failed_mark_is_withdrawn_from_the_page_and_the_record(as_a_reader, name):
    shown, _, record = str(FALSEHOODS[name]()).partition("<!--")
    assert "Not confirmed" in shown and "✓" not in shown + record
    assert '"status": "not confirmed"' in record
    assert ("all is well" in shown) == (name in ["verdict", "erratum"])  # The evidence.


def test_a_conditional_verdict_names_its_condition():
    shown = verdict("key", "", "conditional", "", holds=True, condition="on Iris")
    assert "**Reproduced on Iris.**" in str(shown)


@pytest.mark.parametrize(
    ("good", "bad", "allowed", "told"),
    [
        (3, [0, 2.5, "3", True], [range(1, 11)], "a whole number from 1 to 10"),
        ("a", ["c", None, ["a"]], [["a", "b"]], "one of 'a', 'b'"),
        ((1, 2), [(0, 1), 3], [lambda p: min(p) > 0, "a pair"], "a pair"),
    ],
)
def test_a_senseless_setting_is_refused_with_the_choices(good, bad, allowed, told):
    require("x", good, *allowed)
    for value in bad:
        with pytest.raises(ValueError, match=f"x must be {told}, got"):
            require("x", value, *allowed)


def test_a_withheld_data_set_is_left_out_or_stops_the_notebook(monkeypatch, capsys):
    exists, withheld = Path.exists, ["diabetes.csv", "lymphography.csv"]
    monkeypatch.setattr(Path, "exists", lambda p: p.name not in withheld and exists(p))
    assert available(["DI", "IR", "LY"], needed=["IR"]) == ["IR"]
    (line,) = capsys.readouterr().out.splitlines()
    assert "without DI and LY" in line and "patients" in line
    note_withheld("IR")
    assert capsys.readouterr().out == ""
    note_withheld("DI", "IR")
    assert "rests on Diabetes, which this copy withholds" in capsys.readouterr().out
    with pytest.raises(FileNotFoundError, match="This needs LY.*README.md"):
        available(["IR", "LY"], needed=["LY"])


def test_changed_settings_get_one_notice(capsys):
    book = {"heads": 3, "prior": (1, 1), "ess": None, "today": {"sky": "sun"}}
    compare_settings(book | {"prior": [1, 1]}, **book)
    assert capsys.readouterr().out == ""
    compare_settings(book | {"heads": 4, "ess": 50}, **book)
    (line,) = capsys.readouterr().out.splitlines()
    assert "the book's settings are heads = 3, ess = None." in line


def test_an_erratum_is_one_line_that_unfolds():
    text = str(erratum("key", "The slip.", "Little.", holds=True, title="a < b"))
    assert text.startswith("<details><summary>A slip in the paper: a &lt; b</summary>")
