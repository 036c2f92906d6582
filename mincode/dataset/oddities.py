"""Signs that a column is not what its owner takes it for."""

import re
from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from mincode._validate import listing
from mincode.dataset.cells import Cells, folded, meaning
from mincode.dataset.coded import Column

# 12%, $1,200, (35), 4.5 kg: numbers to a person, and labels to a parser.
_NUMBER_WITH_UNIT = re.compile(
    r"['(]?[-+]?[$€£¥]? ?[-+]?\d[\d.,'’ ]*(%|[$€£¥]|-|[^\W\d]{1,3})?\)?"
)
_DATE = re.compile(
    r"""(
        (19|20)\d\d[-/][01]?\d([-/]\d\d?)?(/\d{4}-\d\d-\d\d)?  # 2024-03, 2024/3/1
        | (19|20)\d\d-?(Q\d|W\d\d)                             # 2024Q1, 2024-W09
        | \d\d?[-/.](\d\d?|[A-Za-z]{3})[-/.]\d{2,4}            # 1.3.24, 1-Mar-24
        | (\d\d?\ [A-Za-z]{3,9}|[A-Za-z]{3,9}\ \d\d?,)\ \d{4}  # 1 March 2024
    )([ T]\d\d?:.*)?                                           # And a time.""",
    re.VERBOSE,
)
_TIME = re.compile(
    r"""
    -?(\d+\ days?,?\ \+?)?\d+:\d\d(:\d\d)?([.,]\d+)?  # 10:30, 0 days 00:10:00
        (\ ?[ap]\.?m\.?|Z|[-+]\d\d:?\d\d)?            # With a pm, or a time zone.
    | \d\d?\ ?[ap]m                                   # 9 am
    | P(?=.*\d)(\d+[YMWD])*T([\d.]+[HMS])+            # PT1H30M
    | -?([\d.]+\ ?(
        (milli|micro|nano)?seconds?|secs?|minutes?|mins?|hours?|hrs?
        | days?|weeks?|months?|years?
    ),?\ ?)+                                          # 2 hours, 10 minutes
    | (\d+\ ?[dhms]\ ?){2,}                           # 1h 30m
    """,
    re.VERBOSE | re.IGNORECASE,
)
# A number, or a month, which stands for one.
_FIGURE = re.compile(
    r"[-+]?\d[\d.,]*|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?=.*\d)",
    re.IGNORECASE,
)
_CODE = re.compile(r"[A-Za-z]#")  # Such as A1, once # stands for its number.
_MANY_LABELS = 12
_ID_NAME = re.compile(r"(^|[\W_])(id|index|row|no|nr)$")


def strays(cells: Cells, bins: int) -> NDArray[np.bool_]:
    """In a column that nearly holds numbers, the distinct cells that do not."""
    is_text, is_number = cells.is_text, ~cells.is_text
    words = cells.meanings[is_text]
    with_units = sum(map(_is_number_with_unit, words))
    number_like, other_words = is_number.sum() + with_units, len(words) - with_units
    has_many_numbers = number_like > max(bins, other_words)
    is_mostly_numbers = (
        cells.frequency[is_number].sum() >= cells.frequency[is_text].sum()
    )

    numbers = np.where(is_text, np.nan, cells.meanings).astype(float)
    return ~np.isfinite(numbers) & (is_mostly_numbers or has_many_numbers)


def lost_order(cells: Cells) -> str | None:
    """What the column holds, if most of its labels have an order that is now lost."""
    words = cells.meanings[cells.is_text]
    for kind, pattern in [("dates", _DATE), ("times or durations", _TIME)]:
        found = [word for word in words if pattern.fullmatch(word)]
        if 2 * len(found) > len(cells.meanings):
            return f"holds {kind}, and each became a label: {listing(found, 2)}"

    # Whatever the unit, the labels of a quantity differ only in their figures.
    by_form = defaultdict(list)
    for word in words:
        by_form[_FIGURE.sub("#", word)].append(word)
    for form, alike in by_form.items():
        is_usual = len(alike) >= _MANY_LABELS and 2 * len(alike) > len(cells.meanings)
        if is_usual and not _CODE.fullmatch(form):
            return f"looks like a quantity, but became labels: {listing(alike, 2)}"
    return None


def numbers_spelt_twice(column: Column) -> list[object]:
    """The labels, such as 1 and 1.0, that are kept apart though they are one number."""
    counts = Counter(map(meaning, column.values))
    return [label for label in column.values if counts[meaning(label)] > 1]


def oddity(cells: Cells, column: Column, is_declared: bool) -> str | None:
    """Why the column may be of no use. Declared labels may be as many as they like."""
    rows, distinct = len(cells.which), len(cells.meanings)
    has_labels = column.cuts is None
    is_nearly_unique = rows >= 10 and distinct >= 0.9 * rows
    if is_nearly_unique and (has_labels or _counts_rows(cells)):
        return "looks like a row identifier"
    if has_labels and not is_declared and distinct > max(30, 2 * rows**0.5):
        return f"has {len(column.values):,} different labels in {rows:,} rows"
    return None


def _is_number_with_unit(word: str) -> bool:
    return bool(_NUMBER_WITH_UNIT.fullmatch(word)) and not _DATE.fullmatch(word)


def _counts_rows(cells: Cells) -> bool:
    numbers = cells.meanings.astype(float)
    if (numbers % 1).any():
        return False
    is_in_order = (np.diff(numbers[cells.which]) > 0).all()
    has_no_gap = np.ptp(numbers) == len(cells.which) - 1 == len(numbers) - 1
    return bool(is_in_order or has_no_gap or _ID_NAME.search(folded(cells.name)))
