"""Labels that look like numbers, such as 01 or 1.10, and how a file keeps them."""

import re
from dataclasses import replace

import pandas as pd

from mincode._validate import listing
from mincode.dataset import Column
from mincode.dataset.cells import NA_WORDS, Cells, folded, tidy
from mincode.dataset.oddities import strays

_LEADING_ZERO = re.compile(r"0\d+")


def as_typed(
    written: pd.Series,
    parsed: pd.Series,
    marks: tuple[object, ...],
    bins: int,
    *,
    is_target: bool,
    is_declared: bool,
) -> pd.Series:
    """The column as it was `written`, if it holds labels that parsing has respelt.

    It holds labels if it is declared to, or if some cells are words. Otherwise, or if
    no label is changed by being a number, it stays as it was `parsed`.
    """
    if not is_declared and pd.api.types.is_numeric_dtype(parsed):
        return parsed
    cells = Cells(parsed, marks)
    if cells.is_text.all():
        return parsed
    has_words = any(word not in NA_WORDS for word in cells.meanings[cells.is_text])
    if not (is_declared or has_words):
        return parsed
    if not (is_declared or is_target) and strays(cells, bins).any():
        return parsed  # from_frame will refuse it, as numbers with a few faults.

    typed = written.map(tidy)
    merges_labels = parsed.nunique() < typed.nunique()
    if not (has_words or merges_labels) and typed.str.contains("[, '’]").any():
        return parsed  # New rows could not match a decimal comma, or grouped digits.
    is_present = ~cells.is_missing
    as_parsed = cells.meanings[cells.which[is_present]]
    if list(typed[is_present]) == [str(value) for value in as_parsed]:
        return parsed
    return typed.astype(object).where(is_present, parsed)


def respelling_warnings(written: pd.Series, read: pd.Series) -> list[str]:
    """A warning if a column of labels writes one number in two ways."""
    forms = written.drop_duplicates().map(tidy).drop_duplicates()
    is_merged = read[forms.index].duplicated(keep=False)
    if not is_merged.any():
        return []
    return [
        f"In column {written.name!r}, equal numbers among {listing(forms[is_merged])} "
        f"are one label; if they differ, pass categorical=[{written.name!r}]."
    ]


def leading_zero_notes(written: pd.Series, read: pd.Series) -> list[str]:
    """A note if a column was read as numbers, though it may hold codes."""
    if not pd.api.types.is_integer_dtype(read):
        return []
    for form in written.drop_duplicates().str.strip():
        if _LEADING_ZERO.fullmatch(form):
            return [
                f"In column {written.name!r}, {form!r} was read as a number; pass "
                f"categorical=[{written.name!r}] if it is a code."
            ]
    return []


def typed_like_pandas(classes: Column) -> Column:
    """Classes that compare equal to those in `pandas.read_csv`'s frame."""
    if [folded(value) for value in classes.values] == ["false", "true"]:
        return replace(classes, values=(False, True))
    if any(isinstance(v, str) and v not in NA_WORDS for v in classes.values):
        return replace(classes, values=tuple(map(str, classes.values)))
    return classes
