"""What a reader is told when a cell cannot go on: one sentence, and what to type."""

import re
import sys
from difflib import get_close_matches
from pathlib import Path
from traceback import extract_tb
from typing import Any

import sympy as sp

_PACKAGE = Path(__file__).parents[1]
# Python's words for the mistakes that are common in a premise, and ours.
_ADVICE = {
    r"no callable (\w+) method": r"NumPy cannot work on symbols: use `sp.\1`.",
    r"ufunc '(\w+)' not supported": r"NumPy cannot work on symbols: use `sp.\1`.",
    r"Cannot convert expression to float": (
        "A formula stands where a number must: for a function of a symbol, use "
        "sympy's, as in `sp.exp`."
    ),
    r"name '(np|numpy|math)' is not defined": (
        r"`\1` cannot work on symbols: use sympy's functions, as in `sp.exp`."
    ),
    r"name '(exp|log|sqrt|sin|cos|tan|pi|Abs|Rational|Symbol)' is not defined": (
        r"Write `sp.\1` for `\1`."
    ),
    r"unsupported operand type\(s\) for \^": "Write a power with `**`, and not `^`.",
    r"operand type.*'UndefinedFunction'": (
        "A function such as `h` needs its argument in brackets, as the book writes it."
    ),
    r"'(Mul|Add|Pow|Symbol|int|float|width)' object is not callable": (
        "Write `*` before a bracket to multiply: only a function takes an argument."
    ),
    r"Ellipsis|'ellipsis'": "Replace each `...` with a formula of your own.",
    r"name 'e' is not defined": "Write `sp.exp(x)` for e to the power x.",
    r"cannot determine truth value of Relational": (
        "Python's `if`, `min` and `max` cannot compare symbols: use `sp.Piecewise`, "
        "`sp.Min` or `sp.Max`."
    ),
}
# What the chapters each call by another name.
_SYNONYMS = [("d", "width", "spacing"), ("theta", "aim")]


class Refusal(ValueError):
    """A premise or a step that the derivation cannot follow."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]  # Jupyter shows this in place of a traceback.


def advice(error: BaseException) -> str | None:
    """What to type instead, if this is one of the common mistakes."""
    for pattern, sentence in _ADVICE.items():
        if found := re.search(pattern, str(error)):
            return found.expand(sentence)
    return None


def sentence(error: BaseException, names: dict[str, Any]) -> str:
    """Any error in one sentence. `names` are those that the reader could have meant."""
    if isinstance(error, Refusal):
        return str(error)
    if isinstance(error, SyntaxError):
        return _unreadable(error)
    if known := advice(error):
        return known
    if isinstance(error, NameError) and error.name:
        return _undefined(error.name, names)
    cause = " ".join(str(error).split()).rstrip(".") or "it gives no reason"
    return f"This cell stopped ({type(error).__name__}): {cause}."


def _unreadable(error: SyntaxError) -> str:
    line = (error.text or "").partition("#")[0].strip()
    remedy = error.msg.rstrip(".")
    if remedy.startswith("invalid character"):
        remedy += ", so type only plain letters, signs and straight quotes"
    elif remedy.startswith("unexpected indent"):
        remedy = "remove the spaces at the start of that line"
    elif remedy.startswith(("invalid syntax", "invalid decimal")):
        remedy = "look for a missing `*` or bracket, and write `abs(x)` for |x|"
    return f"Python cannot read `{line}`: {remedy}."


def _undefined(name: str, names: dict[str, Any]) -> str:
    for group in _SYNONYMS:
        if name in group and (here := [key for key in group if key in names]):
            return f"In this chapter, write `{here[0]}` for `{name}`."
    in_other_case = [key for key in names if key.lower() == name.lower()]
    if near := in_other_case or get_close_matches(name, names, n=1, cutoff=0.75):
        return f"`{name}` is not defined, but `{near[0]}` is: spell the two alike."
    symbols = [key for key, x in names.items() if isinstance(x, sp.Symbol)]
    known = ", ".join(f"`{key}`" for key in symbols[:12])
    choice = f"use one of {known}, or " if known else ""
    return f"`{name}` is not defined here: {choice}run a line that defines it."


def advise_in_jupyter() -> None:
    """If a notebook is running, let it show the advice in place of a traceback."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None:
        shell.set_custom_exc((TypeError, NameError, ValueError), _show)


def _show(shell: Any, kind: type, error: Exception, trace: Any, **options: Any) -> None:
    has_symbols = "sp" in shell.user_ns  # Elsewhere the advice is beside the point.
    if has_symbols and (advice(error) or isinstance(error, NameError)):
        kind, error = Refusal, Refusal(sentence(error, shell.user_ns))
    elif _is_ours(trace):
        kind, error = Refusal, Refusal(str(error))
    shell.showtraceback((kind, error, trace), **options)


def _is_ours(trace: Any) -> bool:
    """Whether the package raised this on purpose, so that its words are enough."""
    last = extract_tb(trace)[-1]
    is_raised = (last.line or "").startswith("raise ")
    return is_raised and Path(last.filename).is_relative_to(_PACKAGE)
