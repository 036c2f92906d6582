"""The top of a notebook: are its settings sensible, and are its data here?"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from mincode import load_frame
from mincode._validate import listing, whole_number
from mincode.notebook.checks import notice
from mincode.notebook.tables import NAMES


def require(name: str, value: Any, allowed: Any, wording: str = "") -> None:
    """Refuse a setting outside `allowed`: a range, choices, or a test in `wording`."""
    if isinstance(allowed, range) and allowed.step == 1:
        whole_number(name, value, allowed.start, allowed.stop - 1)
        return
    with suppress(TypeError, ValueError):  # A value of the wrong kind fails the test.
        if allowed(value) if callable(allowed) else value in list(allowed):
            return
    choices = wording if callable(allowed) else f"one of {listing(allowed, 50)}"
    raise ValueError(f"{name} must be {wording or choices}, got {value!r}")


def available(names: Iterable[str], needed: Iterable[str] = ()) -> list[str]:
    """The data sets among `names` that this copy has. Lacking a `needed` one, stop."""
    names, absent = list(names), {}
    for name in names:
        try:
            load_frame(name)
        except FileNotFoundError as error:
            if name in needed:
                raise FileNotFoundError(f"This needs {name}, but {error}") from None
            absent[name] = str(error).partition(". ")[2]  # Why, and where to get it.
    for why in {*absent.values()}:
        notice(f"going on without {' and '.join(absent)}, unlike the text. {why}")
    return [name for name in names if name not in absent]


def note_withheld(*names: str) -> None:
    """Beside a conclusion that rests on these data sets, say if this copy lacks any."""
    absent = []
    for name in names:
        try:
            load_frame(name)
        except FileNotFoundError:
            absent.append(NAMES[name])
    if absent:
        notice(
            f"the text here rests on {' and '.join(absent)}, which this copy "
            "withholds. Your results are for the other data sets, and so may differ."
        )


def compare_settings(names: Mapping[str, Any], /, **book: Any) -> None:
    """Say once which of the reader's settings are not the book's."""
    if changed := [k for k in book if not np.array_equal(names[k], book[k])]:
        theirs = ", ".join(f"{name} = {book[name]!r}" for name in changed)
        notice(
            f"the book's settings are {theirs}. The outputs and the numbers in the "
            "text follow yours, and ⚑ marks conclusions that may not."
        )
