"""Decimal commas and digit grouping in a table of text."""

import re
from collections.abc import Hashable

import pandas as pd

from mincode.dataset.cells import meanings, tidy

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1.234: about one, or a thousand?


def with_numbers(
    frame: pd.DataFrame,
    delimiter: str,
    decimal: str | None,
    thousands: str | None,
    apart: list[Hashable],
) -> pd.DataFrame:
    """The table with its numbers as numbers, and its other cells tidied.

    The columns `apart` hold no measurements, so each is read alone, and never refused.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if thousands is not None and (len(thousands) != 1 or thousands == decimal):
        raise ValueError(f"thousands must be one mark, not the decimal: {thousands!r}")
    if not frame.columns.is_unique:
        apart = []  # from_frame will refuse the table.

    table = _parsed(frame.drop(columns=apart), delimiter, decimal, thousands)
    for name in apart:
        try:
            table[name] = _parsed(frame[[name]], delimiter, decimal, thousands)[name]
        except ValueError:
            table[name] = frame[name].map(tidy)
    return table[frame.columns] if apart else table


def _parsed(
    frame: pd.DataFrame, delimiter: str, decimal: str | None, thousands: str | None
) -> pd.DataFrame:
    implied = {".": ",", ",": "."}.get(thousands or "")
    decimal = decimal or implied or _decimal_mark(frame, delimiter)
    group = re.escape(tidy(thousands) or " ") if thousands else "(?!)"
    number = re.compile(
        rf"[-+]?(\d{{1,3}}({group}\d{{3}})+|\d*)([{decimal}]\d+)?([eE][-+]?\d+)?"
    )

    def plain(cell: str, column: pd.Series) -> str:
        if number.fullmatch(text := tidy(cell)):
            return re.sub(group, "", text).replace(decimal, ".")
        if decimal == "," and _EITHER.fullmatch(text):
            line = column.eq(cell).idxmax()
            raise ValueError(
                f"column {column.name!r} has {text!r} at line {line}, in a file with "
                "decimal commas. Correct the cell, or pass thousands='.'."
            )
        return text

    def values(column: pd.Series) -> pd.Series:
        which, found = pd.factorize(column)
        cells = found.tolist()
        if decimal == "," or thousands:
            cells = [plain(cell, column) for cell in cells]
        return pd.Series(pd.Index(meanings(cells))[which], column.index)

    return frame.apply(values)


def _decimal_mark(frame: pd.DataFrame, delimiter: str) -> str:
    """The mark that the file's unambiguous fractions use."""
    certain, doubtful = set(), dict[str, tuple[object, str]]()
    for name, column in frame.items():
        cells = "\n".join(column)
        for mark in (mark for mark in ".," if mark in cells):
            fraction = rf"(?m)^[^\S\n]*([-+]?\d*[{mark}]\d+([eE][-+]?\d+)?)[^\S\n]*$"
            for match in re.finditer(fraction, cells):
                if not _EITHER.fullmatch(match[1]):
                    certain.add(mark)
                    break
                doubtful.setdefault(mark, (name, match[1]))
    if certain:  # With both in use, from_frame reports the commas as stray cells.
        return "," if certain == {","} else "."
    if delimiter != ";":
        doubtful.pop(".", None)  # Only files with semicolons often group by points.
    for mark, (name, text) in doubtful.items():
        raise ValueError(
            f"{text!r} in column {name!r} may be a fraction or a number of thousands: "
            f"pass decimal={mark!r} or thousands={mark!r}"
        )
    return "."
