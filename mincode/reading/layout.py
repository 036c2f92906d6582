"""From a file's text to its table: the delimiter, the header and the rows."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from mincode._validate import listing
from mincode.dataset.cells import NA_WORDS, folded, meaning, tidy

NO_HEADER = "If the file has no header, pass names=[...] with a name for each column."
HEAD_ROWS = 50  # Non-empty rows in which the header is looked for.
_HEAD_CELLS = 50_000  # Or fewer rows, once they hold this many cells.
_LINE = re.compile(r"(?!\Z)([^\r\n]*)(?:\r\n?|\n|\Z)")  # With any kind of line end.


class Header(NamedTuple):
    delimiter: str
    line: int  # 0 if the names were given, and are not in the file.
    names: list[Any]  # A column with no name has "".
    titles: list[str]  # The lines above it.

    @property
    def n_named(self) -> int:
        return sum(name != "" for name in self.names)

    @property
    def width(self) -> int:
        """The number of columns, up to the last that has a name."""
        named = [i for i, name in enumerate(self.names, 1) if name != ""]
        return max(named, default=0)


def find_header(text: str, target: str, delimiter: str | None) -> Header:
    """The first row that names the target, by the delimiter that makes it widest."""
    delimiters = [delimiter] if delimiter else [",", ";", "\t", "|"]
    found = [header for d in delimiters if (header := _header_by(text, target, d))]
    # Labels and titles hold spaces too, so they are the last resort.
    if not delimiter and not found and fitting_delimiter(text) == " ":
        delimiters.append(" ")
        if header := _header_by(text, target, " "):
            found.append(header)
    if found:
        return max(found, key=lambda header: (header.n_named, header.delimiter))

    rows = [_filled(row) for d in delimiters for _, row in _head(text, d)]
    widest = max(rows, key=len, default=[])
    if not widest:
        raise ValueError("the file has no rows, or the first has an unclosed quote")
    raise ValueError(
        f"target {target!r} is not among the columns, which seem to be "
        f"{listing(widest, 30)}. {NO_HEADER} Else check target= and delimiter=, and "
        "that the header names two or more columns, with no wider line above it."
    )


def fitting_delimiter(text: str, width: int | None = None) -> str:
    """The mark that parts the most rows into `width` cells, or else into several."""
    fits = {}
    for delimiter in ";\t|, ":  # The first wins a tie. A comma may be a decimal mark.
        widths = [len(_filled(row)) for _, row in _head(text, delimiter)]
        rows_of_that_width = sum(n == width for n in widths)
        rows_of_several = sum(n > 1 for n in widths)
        fits[delimiter] = rows_of_that_width, rows_of_several

    best = max(fits, key=lambda delimiter: fits[delimiter])
    by_spaces, by_commas = fits[" "][0], fits[","][0]
    if best == "," and by_spaces == by_commas > 0 and ", " not in text:
        raise ValueError("commas and spaces both fit the names: pass delimiter=")
    return best


def read_cells(text: str, header: Header) -> pd.DataFrame:
    """The cells below the header as text. Rows go by line, and columns by position."""
    width = header.width
    shared: dict[str, str] = {}  # Equal cells share one string, to save memory.
    # In prose a space follows each comma, and in most files none does.
    is_padded = 2 * text.count(f"{header.delimiter} ") > text.count(header.delimiter)
    between_cells = re.escape(header.delimiter) + ("" if is_padded else "(?![ \n])")
    rows = {}
    for line, row in _records(text, header.delimiter):
        if line > header.line:
            _check_row(row, line, header, width, between_cells)
            rows[line] = [shared.setdefault(cell, cell) for cell in row[:width]]
    if not rows:
        raise ValueError("the file has no rows of data")
    lines = pd.Index(list(rows), name="line")
    return pd.DataFrame(list(rows.values()), index=lines, dtype=object)


def comment_warnings(written: pd.DataFrame) -> list[str]:
    """A warning if a few rows begin with #, as a row that was commented out does."""
    first = written.iloc[:, 0]
    marked = first[first.str.startswith("#") & ~first.isin(NA_WORDS)]
    if not 0 < len(marked) < len(first) / 2:
        return []
    return [
        f"Line {marked.index[0]} begins with {marked.iloc[0]!r}, and was read as data; "
        "delete any rows that are commented out."
    ]


def _header_by(text: str, target: str, delimiter: str) -> Header | None:
    titles: list[str] = []
    widest_above = 0
    head = _head(text, delimiter)
    for line, row in head:
        names = _filled(row)
        if len(names) > 1 and folded(target) in map(folded, names):
            # Under a line as wide as itself, this may be a row of data.
            others = [cells for number, cells in head if number != line]
            is_as_wide = len(names) == widest_above
            if len(names) > widest_above or (is_as_wide and _are_names(row, others)):
                return Header(delimiter, line, row, titles)
        titles.append(" ".join(names))
        widest_above = max(widest_above, len(names))
    return None


def _are_names(row: list[str], others: list[list[str]]) -> bool:
    """Whether no cell is a number, and none recurs in its column."""
    pairs = (pair for other in others for pair in zip(row, other, strict=False))
    recurs = any(name and name == cell for name, cell in pairs)
    return not recurs and all(isinstance(meaning(name), str) for name in row)


def _check_row(
    row: list[str], line: int, header: Header, width: int, between_cells: str
) -> None:
    has_extra_cells = "".join(row[width:]).strip() != ""
    if len(row) < width or has_extra_cells:
        source = "the header" if header.line else "names="
        raise ValueError(
            f"line {line} has {len(row)} cells, but {source} has {width}. Remove notes "
            f"and totals, close quotes, and quote cells with {header.delimiter!r}."
        )
    content = "".join(row)
    if "\n" in content and len(re.findall(between_cells, content)) >= max(2, width - 1):
        raise ValueError(f"a quote on line {line} swallows the next rows: close it")
    starts_alike = row[0].strip() == header.names[0]  # Much quicker than the next test.
    if starts_alike and [tidy(cell) for cell in row[:width]] == header.names[:width]:
        alternative = NO_HEADER if header.line else "Or omit names=."
        raise ValueError(f"line {line} repeats the header: remove it. {alternative}")


def _head(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """The first few records, tidied."""
    rows, cells = [], 0
    with suppress(ValueError):  # By a wrong delimiter, a long line is too long a cell.
        for line, row in islice(_records(text, delimiter), HEAD_ROWS):
            rows.append((line, [tidy(cell) for cell in row]))
            cells += len(row)
            if cells > _HEAD_CELLS:
                break
    return rows


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold something, each with the line on which it starts."""
    lines = (match[1] + "\n" for match in _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if "".join(row).strip():
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line} has unbalanced quotes ({error})") from None


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]
