"""The three derivations after a reader's edit: followed, flagged or refused."""

import re

import pytest
import sympy as sp

from booktools.live.runner import last_value
from mincode.notebook import algebra, carried, estimated, numbered, same, show
from mincode.notebook.carried import I_observed, aim, d, error, f, h, theta
from mincode.notebook.published import COIN_ESTIMATES, EQUATIONS
from mincode.notebook.refusals import Refusal, sentence
from support.chapters import PAGES, run
from support.settings import cells

WF, POINT, VOLUME = "wallace-freeman", "pointwise", "volumewise"
k, n, a, b = sp.symbols("k n a b", positive=True)


class Edited:
    """A chapter's derivation, with these right-hand sides for its assignments."""

    def __init__(self, chapter, **edits):
        self.names, self.shown, self.flagged, self.error = {}, {}, [], None
        codes = [
            c.code for c in cells(chapter) if "derivation" in c.options.get("tags", [])
        ]
        for name, value in edits.items():
            i = next(
                i for i, code in enumerate(codes) if re.search(f"(?m)^{name} = ", code)
            )
            codes[i] = re.sub(f"(?m)^{name} = .*", f"{name} = {value}", codes[i])
        try:
            for code in codes:
                self._note(str(last_value(code, self.names)))
        except Exception as error:
            self.error = sentence(error, self.names)

    def _note(self, text):
        number = re.search(r"\\tag\{(\d+)\}", text)
        key = int(number[1]) if number else "estimate"
        self.shown[key] = text
        if "⚑" in text:
            self.flagged.append(key)


@pytest.mark.parametrize("number", EQUATIONS)
def test_a_mark_judges_the_result_and_not_the_premise(number):
    parts = EQUATIONS[number].parts
    assert "⚑" not in str(numbered(number, *parts, given=42))
    for wrong in [42, -parts[0], parts[0] * h(theta), parts[0] + sp.Rational(1, 1000)]:
        shown = str(numbered(number, wrong, *parts[1:], given=1 / d))
        assert "⚑" in shown and "✓" not in shown and shown.count("$$") == 4


def test_only_an_arg_max_may_differ_by_a_constant():
    flagged = [
        number
        for number, paper in EQUATIONS.items()
        if "⚑" in str(numbered(number, 3 * paper.parts[0], *paper.parts[1:]))
    ]
    assert sorted({*EQUATIONS} - {*flagged}) == [6, 17]


def test_a_false_step_loses_its_mark():
    result = Edited(WF, length="-sp.log(d**2 * h(aim)) + average.subs(renamed)")
    assert result.flagged == [4, 5, 6, "estimate"]
    assert run(WF).numbered(4)[1] in result.shown[4].partition("The paper has")[2]


@pytest.mark.parametrize(
    ("density", "divisor"),
    [
        ("1.0 / d", 24),
        ("(2 / d) * (1 - 2 * abs(error) / d)", 48),
        ("1.5 / d * (1 - 4 * error**2 / d**2)", 40),
        ("normalised(1)", 24),
        ("normalised(sp.cos(sp.pi * error / d))", 8 * sp.pi**2 / (sp.pi**2 - 8)),
    ],
)
def test_another_density_changes_the_constant_and_not_the_sign(density, divisor):
    result = Edited(WF, error_density=density)
    assert result.error is None
    assert result.flagged == ([] if divisor == 24 else [4, 5])
    assert same(result.names["length"].diff(I_observed(aim)), d**2 / divisor)


@pytest.mark.slow
def test_a_gaussian_that_is_cut_off_at_the_cell(monkeypatch):
    monkeypatch.setattr(algebra, "SECONDS", 60)  # The machine may be busy.
    from scipy.stats import truncnorm

    result = Edited(WF, error_density="normalised(sp.exp(-6 * error**2 / d**2))")
    assert (result.error, result.flagged) == (None, [4, 5])
    variance = result.names["over_cell"](error**2).subs(d, sp.sqrt(12))
    assert float(variance) == pytest.approx(truncnorm.var(-(3**0.5), 3**0.5))


def test_the_size_of_the_papers_slip_does_not_follow_the_premise():
    (cell,) = [cell for cell in cells(WF) if "erratum(" in cell.code]
    names = run(WF).names | Edited(WF, error_density="12 * error**2 / d**3").names
    assert "lies 0.043 bits above" in str(last_value(cell.code, names))


@pytest.mark.parametrize(
    ("chapter", "name", "value", "told"),
    [
        (WF, "error_density", "2 / d", r"not 1: write `normalised"),
        (WF, "error_density", "(2 - 12 * error**2 / d**2) / d", "nowhere negative"),
        (WF, "error_density", "(1 + 2 * error / d) / d", "unbiased"),
        (WF, "error_density", "(2 / d) * (1 - 2 * error / d)", "make it symmetric"),
        (WF, "error_density", "1 / d\n x = 1", "remove the spaces"),
        (WF, "error_density", "sp.DiracDelta(error)", "ordinary function"),
        (WF, "error_density", "'1 / d'", "no quotes"),
        (WF, "error_density", "1 / sp.Symbol('d')", "only looks like `d`"),
        (WF, "error_density", "1 / d^2", r"with `\*\*`"),
        (WF, "error_density", "__import__('numpy').exp(-error)", "use `sp.exp`"),
        (WF, "error_density", "exp(-error)", "Write `sp.exp`"),
        (WF, "error_density", "1 / eror", "but `error` is"),
        (WF, "error_density", "epsilon", "use one of .*`error`"),
        (WF, "error_density", "(2 / d)(1 - error)", r"Write `\*` before a bracket"),
        (WF, "error_density", "|error|", r"cannot read `error_density = .*`abs"),
        (
            WF,
            "error_density",
            "sp.pi / (2 * d) * abs(sp.cos(sp.pi * error / d))",
            "sympy got this integral wrong",
        ),
        (
            WF,
            "error_density",
            "sp.sqrt(6 / sp.pi) / d * sp.exp(-6 * error**2 / d**2)",
            "within the cell",
        ),
        (WF, "likelihood", "theta**n * (1 - theta) ** k", "on_average does not fit"),
        (WF, "prior_density", "sp.Symbol('theta') ** 2", "not the chapter's"),
        (POINT, "name_probability", "d * h(aim)", "write `width` for `d`"),
        (POINT, "name_probability", "h(point) / N", "in terms of `aim`"),
        (POINT, "name_probability", "-h(aim) / N", "must be positive"),
        (POINT, "name_probability", "h(aim) - 1", "must be positive"),
        (POINT, "name_probability", "h / N", "needs its argument"),
        (POINT, "worst", "width * I_n(aim)", "hold only if"),
        (POINT, "points_per_length", "1 / width**2", "`1 / width`"),
        (VOLUME, "name_probability", "h(theta) / n", "but `N` is"),
        (VOLUME, "name_probability", "d * h(theta)", "write `spacing` for `d`"),
        (VOLUME, "name_probability", "h(aim) / N", "write `theta` for `aim`"),
        (VOLUME, "spacing", "-1 / N", "must be positive"),
        (VOLUME, "spacing", "1 / (N * h(point))", "in terms of `theta`"),
    ],
)
def test_a_premise_that_will_not_do_is_refused_in_a_sentence(
    chapter, name, value, told
):
    result = Edited(chapter, **{name: value})
    assert re.search(told, result.error)
    assert "\n" not in result.error and ". " not in result.error


@pytest.mark.parametrize(
    ("chapter", "edit", "flagged", "estimate"),
    [
        (POINT, {"name_probability": "width * h(aim)"}, [9, 10, 12], "MMLWF"),
        (POINT, {"name_probability": "0.5"}, [9, 10, 12], k / n),
        (VOLUME, {"name_probability": "0.5"}, [15, 17], (2 * k - 1) / (2 * n - 2)),
        (VOLUME, {"spacing": "1 / N"}, [16, 17], "MMLP"),
        (VOLUME, {"name_probability": "spacing * h(theta)"}, [15, 17], "MMLP"),
    ],
)
def test_another_premise_gives_another_estimator(chapter, edit, flagged, estimate):
    result = Edited(chapter, **edit)
    assert result.flagged == [*flagged, "estimate"]
    assert same(result.names["estimate"], COIN_ESTIMATES.get(estimate, estimate))


@pytest.mark.parametrize(
    "spacing", ["sp.sqrt(12 / I_n(theta))", "J * I_n(theta) ** -0.5 / N"]
)
def test_the_papers_result_is_known_whatever_led_there(spacing):
    result = Edited(VOLUME, spacing=spacing)
    assert (result.error, result.flagged) == (None, [])


@pytest.mark.slow
def test_the_second_term_of_the_count_is_followed(capsys):
    result = Edited(VOLUME, first_term="area")
    assert result.flagged == [16, 17, "estimate"]
    assert not re.search(r"\b[NJ]\b(?! ?\|)", result.shown[16].partition("=")[2])
    assert "no short closed form" in capsys.readouterr().out


def test_another_model_is_one_edit():
    """Geometric: n successes, after k failures in all."""
    result = Edited(
        WF,
        likelihood="theta**n * (1 - theta) ** k",
        on_average="{k: n * (1 - theta) / theta}",
    )
    assert result.flagged == ["estimate"]
    assert same(result.names["fisher"], n / (theta**2 * (1 - theta)))
    assert same(result.names["estimate"], (n + a) / (n + k + a + b - sp.S.Half))


@pytest.mark.parametrize(
    ("likelihood", "mean", "estimate"),
    [
        ("sp.exp(-n * (k - theta) ** 2 / 2)", "theta", k),
        (  # Half of the answers are given at random.
            "(1 + 2 * theta) ** k * (3 - 2 * theta) ** (n - k)",
            "n * (1 + 2 * theta) / 4",
            (4 * k - n + 1) / (2 * n + 2),
        ),
    ],
)
def test_a_peak_is_found_though_only_some_data_have_one(likelihood, mean, estimate):
    model = {"likelihood": likelihood, "on_average": f"{{k: {mean}}}"}
    result = Edited(WF, **model, prior_density="1")
    assert result.error is None and same(result.names["estimate"], estimate)


def test_each_exercises_hint_is_among_the_premises_tried_here():
    for chapter, line in [
        (WF, "error_density = (2 / d) * (1 - 2 * abs(error) / d)"),
        (POINT, "name_probability = width * h(aim)"),
        (VOLUME, "spacing = 1 / N"),
        (VOLUME, "name_probability = spacing * h(theta)"),
    ]:
        assert f"`{line}`" in PAGES[chapter]


def test_a_step_that_never_ends_is_stopped(monkeypatch):
    def endless():
        while True:
            sp.Symbol("x")

    monkeypatch.setattr(algebra, "SECONDS", 0.05)
    assert algebra.in_time(endless) is None


def test_peak_says_why_it_has_no_answer(capsys):
    objective = f(theta) * h(theta)
    with pytest.raises(Refusal, match=r"entry for h\(theta\)"):
        carried.peak(objective, {f(theta): theta})
    with pytest.raises(Refusal, match="not the chapter's"):
        carried.peak(objective, {f(theta): theta, h(theta): sp.Symbol("theta")})
    for curve, reason in [
        (theta, "at 0 points"),
        (1 / (theta - theta**2), "minimum"),
        (theta**k * (1 - theta) ** n * sp.exp(-a * theta**2), "no short closed form"),
    ]:
        none = carried.peak(objective, {f(theta): curve, h(theta): 1})
        assert "No estimate" in str(estimated("MMLP", none))
        assert reason in capsys.readouterr().out


def test_show_takes_any_derivative_and_any_symbol():
    assert "d}^{n}" in str(show(sp.Derivative(h(theta), (theta, n))))
    p = sp.Symbol("p", positive=True)
    for form in (sp.factor, sp.simplify, sp.S):
        with_theta = str(show(form(1 / (theta * (1 - theta)))))
        assert str(show(form(1 / (p * (1 - p))))) == with_theta.replace(r"\theta", "p")
