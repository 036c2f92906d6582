"""The tests of claims can fail, and say where. These use pages made for the purpose."""

import pytest
import sympy as sp

from support.chapters import run_file
from support.page import Page

theta, d = sp.symbols("theta d", positive=True)
CELL = """# Trial

```{code-cell} ipython3
:tags: [hide-cell]

import sympy as sp
from mincode.notebook import notation
theta, d = sp.symbols("theta d", positive=True)
h, gap = notation("h", "h(#1)"), -0.25
```

"""
LINE = CELL.count("\n") + 1
TERMS = {"_i x_i": [2, 3], "_t g(t)": {1: 5, 2: 7}, r"\Gamma": (0, 2)}


@pytest.fixture
def make(tmp_path):
    def make(text, plant=False):
        (tmp_path / "trial.md").write_text(CELL + text, "utf-8")
        return Page(run_file(tmp_path / "trial.md"), plant)

    return make


def fails(line, cause=""):
    return pytest.raises(pytest.fail.Exception, match=f"trial.md:{line}: .*{cause}")


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (r"\frac{d^2}{12} = d \cdot d / 12", r"\frac{d^2}{6} = d \cdot d / 12"),
        (r"\int_0^d t\,\mathrm{d}t = d^2/2", r"\int_0^d t\,\mathrm{d}t = d^2"),
        (r"\int t\,\mathrm{d}t = 2", r"\int_\Gamma t^2\,\mathrm{d}t = 2"),
        (r"2\theta^2 \propto \theta^2 d", r"2\theta^2 \propto \theta d"),
        ("d + O(d^3) = d + O(d^3)", "d + O(d^2) = d + O(d^3)"),
        (r"1 = 1, \qquad 2 \leq 3 \geq 3", r"1 = 1, \qquad 4 \le 3"),
        (r"\theta (1 - \theta) \le 1/4", r"\theta < 1 - \theta"),
        (r"d < 1 + d^2", r"d^2 < d"),
        (r"\sum_i x_i = 5", r"\prod_i x_i = 5"),
        (r"\prod_{k=1}^{3} (k + 1) = 24", r"\prod_{k=1}^{3} (k - 1) = 24"),
        (r"\max_i x_i = 3", r"\min_i x_i = 3"),
        (r"\arg\max_t g(t) = 2", r"\arg\min_t g(t) = 2"),
        (r"\log_2 8 = 3", r"\log 8 = 3"),
        ("d = d", "d = q"),
        ("d = d", "d"),
    ],
)
def test_a_true_formula_passes_and_a_false_one_does_not(make, true, false):
    make(f"$$\n{true}\n$$ (label)\n").formula(true).holds(TERMS)
    with fails(LINE):
        make(f"- $$\n  {false}\n  $$\n").formula(false).holds(TERMS)


def test_an_inequality_can_be_held_to_a_range(make):
    page = make(r"So $\theta < 1 - \theta$.")
    page.inline("<").holds(within={theta: (0, 0.5)})
    with fails(LINE):
        page.inline("<").holds(within={theta: (0, 0.6)})


def test_only_an_approximation_is_allowed_an_error(make):
    make(r"$1 = 2/2 \approx 1.01$").inline("=").holds(about=0.02)
    for false in [r"1 \approx 1.03", "1 = 1.01"]:
        with fails(LINE):
            make(f"${false}$").inline(false).holds(about=0.02)


def test_a_decimal_may_be_rounded_to_its_printed_digits(make):
    for true in [r"\log 2 \approx 0.69", r"-\log 3 \approx -1.10"]:
        make(f"$${true}$$", plant=True).formula("\\log").holds()
    for false in [r"\log 2 \approx 0.70", r"\log 2 \approx 0.690", r"\log 2 = 0.69"]:
        with fails(LINE, "is not so"):
            make(f"$${false}$$").formula("\\log").holds()


def test_an_expression_is_held_to_a_value(make):
    page = make("Take\n$h''(\\theta)$, not $h'(\\theta)$.")
    page.inline("h''").equals(page.h(theta).diff(theta, 2))
    with fails(LINE + 1, "is not so"):
        page.inline("h'(").equals(page.h(theta).diff(theta, 2))


def test_a_meaning_may_not_hide_an_operator(make):
    with fails(LINE, "hides an operator"):
        make(r"$$\prod_i x_i = 5$$").formula("= 5").holds({r"\prod_i x_i": 5})


def test_a_changed_or_ambiguous_formula_is_named(make):
    page = make("$$a = 1$$\n\n$$d^3 = d d$$\n")
    with fails(LINE + 2, "no formula"):
        page.formula("d^2 =")
    with fails(LINE, "all contain"):
        page.formula("=")


def test_planting_finds_a_test_that_is_too_weak(make):
    make("$$d^2 = d d$$", plant=True).formula("=").holds()
    with fails(LINE, "slip"):
        make("$$d^2 = d$$", plant=True).formula("=").holds({"d": 1})


def test_a_conclusion_is_found_as_a_reader_sees_it(make):
    text = "The *gap* is\n{value}`gap:.1f` [nats](a.md), at $d$ or so."
    page = make(f"Free prose.\n\n## What we learned\n\nFirst.\n{text}")
    page.concludes("gap is −0.2 nats, at … or so")
    assert f"trial.md:{LINE + 5}:" in page.last_place
    with fails(LINE + 5, "no longer concludes"):
        page.concludes("The gap is small")
    with pytest.raises(pytest.fail.Exception):
        page.concludes("Free prose")


def test_a_formula_in_the_prose_can_be_reworded_away_but_not_misprinted(make):
    with pytest.warns(UserWarning, match="no longer has"):
        make("Twice the spacing.").inline("d + d + d = 3 d").holds()
    with fails(LINE, "is not so"):
        make("So $d + d + d = 4 d$.").inline("d + d + d = 3 d").holds()
    make("$d + d$ is new, and $d + d + 1$ old.").inline("d + d").equals(2 * d + 1)


def test_a_new_exercise_disturbs_nothing(make):
    exercise = "```{exercise}\n:label: new\n```\n\n```{code-cell}\ngap = 7\n```\n\n"
    page = make(f"$$d = d$$\n\n{exercise}$$d = 2d/2$$\n")
    page.formula("d =").holds()
    page.exercise("new").formula("d =").holds()
    assert (page.gap, page.exercise("new").gap) == (-0.25, 7)
