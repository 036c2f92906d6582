"""After a reader's change, a notebook's words follow, or say that they do not."""

import nbformat
import pytest
import sympy as sp

from mincode.notebook import live_text
from mincode.notebook.prose import DIFFERS, fingerprint
from support.notebooks import run_here
from support.settings import with_settings


def test_a_value_follows_the_run_and_stays_text():
    names = {"gap": -0.25, "label": "<b>"}
    shown = live_text(names, "{value}`gap:.1f` and $x^{2}$ for {value}`label`")
    assert str(shown) == "−0.2 and $x^{2}$ for &lt;b&gt;"


def test_the_books_value_stands_flagged_when_the_run_has_none():
    assert str(live_text({}, "It is {value}`gap`.", ["3"])) == f"{DIFFERS}\n\nIt is 3."


def test_words_are_flagged_only_when_what_they_rest_on_has_changed():
    x = sp.Symbol("x")
    about = {"y, n > 1": fingerprint((x**2 - 1, True))}
    assert str(live_text({"y": (x - 1) * (x + 1), "n": 5}, "So.", about=about)) == "So."
    for names in [{"y": x**2, "n": 5}, {"y": x**2 - 1, "n": 0}, {}]:
        assert str(live_text(names, "So.", about=about)).startswith(DIFFERS)


def after(site, name, change=("", ""), **settings):
    """What each cell shows after Run All, with line breaks as spaces."""
    notebook = with_settings(
        nbformat.read(site / f"notebooks/{name}.ipynb", 4), settings
    )
    for cell in notebook.cells:
        cell.source = cell.source.replace(*change)
    return [" ".join(text.split()) for text in run_here(notebook)[0]]


def holding(words, texts):
    (text,) = [text for text in texts if words in text]
    return text


def test_the_hint_of_an_exercise_flags_the_words_that_it_contradicts(site):
    texts = after(site, "pointwise", ("= h(aim) / N", "= width * h(aim)"))
    assert holding("has gone", texts).count("⚑") == 1
    assert "⚑" not in holding("each code wins the contest", texts)


@pytest.mark.parametrize(
    ("name", "change", "contradicted"),
    [
        (
            "pointwise",
            ("coins.fisher_grid(size)", "np.linspace(0.1, 0.9, 9), np.full(9, 1 / 9)"),
            ["its longest name is shorter"],
        ),
        ("pointwise", ("prior = (1, 1)", "prior = (2, 5)"), ["the level line"]),
        (
            "table2",
            ("table2(ess=chosen)", "table2(ess=500)"),
            ["The others are on Iris", "We match every score", "what the paper found"],
        ),
        ("table2", ("table2(ess=stated)", "table2(ess=500)"), ["score has improved"]),
        (
            "table2",
            ("return F - 1, F_i - 1", "return F, F_i"),
            ["one point on each curve", "That is the whole method"],
        ),
        ("table2", (".assign(Laplace=1)", ".assign(Laplace=0.1)"), ["ahead of MDL"]),
        ("own-data", ('target = "fate"', 'target = "soil"'), ["grows in clay"]),
    ],
)
@pytest.mark.slow
def test_an_edit_in_view_flags_the_words_that_it_contradicts(
    site, name, change, contradicted
):
    texts = after(site, name, change)
    assert all(DIFFERS in holding(words, texts) for words in contradicted)


@pytest.mark.slow
def test_a_longer_series_is_drawn_and_then_refused_for_its_own_reason(site):
    with pytest.raises(ValueError, match="no short closed form for the solution"):
        after(site, "wallace-freeman", ("error, 0, 3)", "error, 0, 5)"))


@pytest.mark.slow
def test_a_verdict_is_not_given_on_another_code(site):
    texts = after(site, "pointwise", ('"paper": density', '"paper": density / widths'))
    assert "Not confirmed" in holding("overlooked", texts)


def test_a_verdict_says_which_way_a_length_went(site):
    verdict = holding("overlooked", after(site, "pointwise", prior=(0.5, 0.5)))
    assert "lengthens the longest codeword" in verdict and "by -" not in verdict


@pytest.mark.slow
def test_table_2_counts_its_own_matches(site):
    texts = after(site, "table2", ess=100)
    assert "22 of the 24" not in holding("scores match", texts)
    assert DIFFERS not in holding("The package does the same", texts)
    assert DIFFERS in holding("The others are on Iris", texts)


@pytest.mark.slow
def test_table_2_says_when_it_raises_the_ess(site, capsys):
    after(site, "table2", dataset="zoo", ess=30)
    assert "too small for zoo, so there we take the least valid one, 67" in (
        capsys.readouterr().out
    )


@pytest.mark.slow
def test_table_1_reports_its_own_runs(site):
    texts = after(site, "table1", runs=20)
    verdict, headline = (
        holding("Our mean accuracies", texts),
        holding("its averages", texts),
    )
    within = verdict.partition("are within ")[2].split()[0]
    assert f"to within {within} percentage" in headline and within != "0.11"
    assert "Fewer runs narrow the extremes" in verdict
    assert "at most 0.014" not in holding("their standard error", texts)


def test_a_misspelt_label_is_refused(site):
    with pytest.raises(ValueError, match="laom"):
        after(site, "own-data", runs=5, new_rows=[{"soil": "laom"}])


def own_file(site, folder, content, **settings):
    (folder / "mine.csv").write_bytes(content)
    return after(site, "own-data", path=str(folder / "mine.csv"), runs=5, **settings)


@pytest.mark.parametrize("new_rows", [None, []])
def test_no_row_is_invented(site, tmp_path, capsys, new_rows):
    own_file(site, tmp_path, b"x,fate\n" + b"a,p\nb,q\n" * 6, new_rows=new_rows)
    assert "set new_rows" in capsys.readouterr().out


def test_a_class_may_be_called_guess(site, tmp_path):
    content = b"x,fate\n" + b"a,guess\nb,know\n" * 6
    shown = holding(
        "guess: know", own_file(site, tmp_path, content, new_rows=[{"x": "b"}])
    )
    assert shown.split() == [
        "fate",
        "guess",
        "know",
        "0",
        "guess:",
        "know",
        "0.07",
        "0.93",
    ]


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (b"x,fate\n" + b"a,p\nb,q\n" * 2, "too few rows"),
        (b"PK\x03\x04", "save it as CSV"),
    ],
)
def test_a_file_that_will_not_do_is_told_why(site, tmp_path, content, told):
    with pytest.raises(ValueError, match=told):
        own_file(site, tmp_path, content)
