"""A notebook's paragraphs that follow the reader's run, or say that they do not."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import mpmath

from mincode._html import as_html
from mincode.notebook.notation import Markdown
from mincode.notebook.sampling import value

DIFFERS = "⚑ *These words describe the book's own run, and yours differs here.*"
_VALUE = re.compile(r"\{value\}`([^`]+)`")


def live_text(
    names: dict[str, Any],
    text: str,
    book: Sequence[str] = (),
    about: Mapping[str, str] | None = None,
) -> Markdown:
    """`text` with each {value}`…` worked out from `names`, as a field of an f-string.

    Args:
        book: The book's own values, which stand if this run cannot give them.
        about: What the words rest on: expressions, and their fingerprints in the book.
    """
    differs = has_changed(about or {}, names)
    try:
        values = [_field(expression, names) for expression in _VALUE.findall(text)]
    except Exception:  # Whatever the reader has changed, the page goes on.
        values, differs = list(book), True
    remaining = iter(values)
    filled = _VALUE.sub(lambda _: next(remaining), text).strip()
    return Markdown(f"{DIFFERS}\n\n{filled}" if differs else filled)


def has_changed(about: Mapping[str, str], names: dict[str, Any]) -> bool:
    """Whether any expression has lost the fingerprint that it had in the book."""
    try:
        return any(fingerprint(eval(x, names)) != about[x] for x in about)
    except Exception:
        return True


def fingerprint(thing: Any) -> str:
    """Text that is the same for equal things, however they were written."""
    if hasattr(thing, "free_symbols"):
        return mpmath.nstr(value(thing, trial=0).real, 8)
    if hasattr(thing, "tolist"):  # Of NumPy or pandas.
        thing = thing.tolist()
    if isinstance(thing, dict):
        thing = list(thing.items())
    if isinstance(thing, list | tuple):
        return f"[{', '.join(map(fingerprint, thing))}]"
    return f"{thing:.8g}" if isinstance(thing, float) else str(thing)


def _field(expression: str, names: dict[str, Any]) -> str:
    text = eval(f'f"""{{{expression}}}"""', names)
    return as_html(re.sub("^-", "−", text))
