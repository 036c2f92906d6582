"""Statements that are checked before they are shown.

A false one raises, unless a reader has asked for notices instead.
"""

import json
from collections.abc import Callable
from html import escape
from typing import Any

import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from mincode.notebook.notation import (
    Markdown,
    argmax,
    as_written,
    evaluate,
    proportional,
)
from mincode.notebook.refusals import advise_in_jupyter

STATUSES = {
    "definition": "≡\xa0**Definition.**",
    "premise": "⊢\xa0**Premise.**",
    "substitution": "↦\xa0**By substitution.**",
    "derived": "✓\xa0**Derived symbolically.**",
    "numerical": "≈\xa0**Checked numerically.**",
    "corrected": "✎\xa0**Holds after a correction.**",
    "argument": "∴\xa0**Argument with stated assumptions.**",
    "changed": "⚑\xa0**Not the paper's result.**",
}
OUTCOMES = {
    "reproduced": "✓\xa0**Reproduced.**",
    "conditional": "◐\xa0**Reproduced {}.**",
    "undecided": "?\xa0**Our test cannot decide.**",
    "not reproduced": "✗\xa0**Not reproduced.**",
}

_UNCONFIRMED = "?\xa0**Not confirmed with these settings.**"
_notices = False


class CheckFailed(AssertionError):
    """Something that the book says is not so."""


def use_notices(on: bool = True) -> None:
    """From now on, report a failed check and carry on, as a reader's notebook does."""
    global _notices
    _notices = on
    if on:
        advise_in_jupyter()


def notice(text: str) -> None:
    """Tell the reader something about the present settings."""
    print(f"Note: {text}")


def check(holds: Any, statement: str) -> None:
    """Raise `CheckFailed` unless `holds` is true, or an array true throughout.

    Anything but truth values is a `TypeError`. See also `use_notices`.
    """
    if not _passes(holds, statement):
        notice(f"with these settings, “{statement}” does not hold.")


def same(a: Any, b: Any) -> bool:
    """Whether sympy can reduce a − b to zero."""
    difference = evaluate(sp.sympify(a), {}) - evaluate(sp.sympify(b), {})
    return sp.simplify(sp.expand_log(difference)) == 0


def equation(
    number: int,
    title: str,
    printed: Any,
    status: str,
    note: str,
    *,
    matches: Any = None,
    test: Callable[[Any], Any] | None = None,
) -> Markdown:
    """Check one of the paper's equations, and typeset the very expression checked.

    Args:
        printed: The equation as the reader will see it.
        status: One of definition, premise, substitution, derived, numerical, corrected
            and argument.
        matches: A derived result that the right-hand side must equal. Under an arg max
            it may differ by a positive factor free of the variable.
        test: Given the right-hand side, must return true.
    """
    if status not in STATUSES:
        raise ValueError(f"status must be one of {list(STATUSES)}, got {status!r}")
    is_checked = matches is not None or test is not None
    if not is_checked and status not in ("definition", "premise", "argument"):
        raise ValueError(f"equation ({number}) is called {status}, so it needs a check")
    has_sides = isinstance(printed, sp.Eq) or printed.func == proportional
    right = printed.args[1] if has_sides else printed
    sound = True
    if matches is not None:
        agrees = _agrees(right, matches)
        sound &= _passes(agrees, f"equation ({number}) agrees with its derivation")
    if test is not None:
        sound &= _passes(test(right), f"equation ({number}) passes its test")
    mark = f"{STATUSES[status]} {note}" if sound else _UNCONFIRMED
    return numbered_record(number, title, as_written(printed), mark, status, sound)


def numbered_record(
    number: int, title: str, latex: str, mark: str, status: str, sound: bool = True
) -> Markdown:
    """A formula under its number, over its mark."""
    text = f"$$\n{latex} \\tag{{{number}}}\n$$\n\n{mark}"
    return with_record(
        text, sound, kind="eq", key=str(number), title=title, status=status
    )


def verdict(
    key: str,
    claim: str,
    outcome: str,
    evidence: str,
    *,
    holds: Any,
    condition: str = "under conditions",
    new_data: bool = False,
) -> Markdown:
    """Judge one of the paper's claims. `holds` must bear out the `evidence`.

    A conditional outcome reads "Reproduced", and then `condition`. With `new_data`,
    the heading says that the paper did not use these data.
    """
    if outcome not in OUTCOMES:
        raise ValueError(f"outcome must be one of {list(OUTCOMES)}, got {outcome!r}")
    sound = _passes(holds, evidence)
    mark = OUTCOMES[outcome].format(condition) if sound else _UNCONFIRMED
    heading = "The paper's claim, on new data" if new_data else "The paper's claim"
    text = f"**{heading}:** {claim}\n\n{mark} {evidence}"
    kind = "retest" if new_data else "claim"
    facts = {"title": claim, "status": outcome, "mark": mark, "note": evidence}
    return with_record(text, sound, kind=kind, key=key, **facts)


def erratum(
    key: str, slip: str, consequence: str, *, holds: Any, title: str | None = None
) -> Markdown:
    """Report a slip in the paper, folded under `title`. `holds` must demonstrate it."""
    sound = _passes(holds, slip)
    ending = f"**What follows:** {consequence}" if sound else _UNCONFIRMED
    line = "A slip in the paper" + (f": {escape(title)}" if title else "")
    text = f"<details><summary>{line}</summary>\n\n{slip}\n\n{ending}\n\n</details>"
    title = title or slip
    return with_record(text, sound, kind="slip", key=key, title=title, status="slip")


def _passes(holds: Any, statement: str) -> bool:
    """Whether `holds` is true. If it is not, raise, unless notices are on."""
    sound = all(_truth_values(holds, statement))
    if not sound and not _notices:
        raise CheckFailed(f"not true: {statement}")
    return sound


def _truth_values(holds: Any, statement: str) -> list[bool]:
    """Every truth value in a nest of lists and arrays. Anything else is refused."""
    import numpy as np  # Here, so that a derivation can run without it.

    if isinstance(holds, bool | np.bool_ | BooleanAtom):
        return [bool(holds)]
    items = holds if isinstance(holds, list | tuple) else []
    if hasattr(holds, "__array__") and not isinstance(holds, np.generic):
        array = np.asanyarray(holds)
        plain = array.dtype == bool and array.size and not np.ma.is_masked(array)
        items = [array.all()] if plain else array.ravel().tolist()
    if not items:
        raise TypeError(f"{statement!r} needs truth values, got {holds!r}")
    return [value for item in items for value in _truth_values(item, statement)]


def _agrees(printed: Any, derived: Any) -> bool:
    if printed.func != argmax:
        return same(printed, derived)
    variable, _, objective = printed.args
    factor = sp.simplify(evaluate(objective, {}) / derived)
    return not factor.has(variable) and bool(factor.is_positive)


def with_record(text: str, sound: bool, **facts: str) -> Markdown:
    """Markdown, with its facts in a comment for whoever makes an index of them."""
    facts["status"] = facts["status"] if sound else "not confirmed"
    return Markdown(f"{text}\n\n<!-- record {json.dumps(facts)} -->")
