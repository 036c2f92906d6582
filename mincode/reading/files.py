"""Reading a CSV file as people really save it."""

import inspect
import warnings
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from mincode._validate import within_limit
from mincode.dataset import Dataset, from_frame, refusals
from mincode.dataset.cells import find_column, meanings
from mincode.dataset.coded import MAX_CELLS
from mincode.dataset.frames import as_list, missing_marks
from mincode.reading import labels, layout
from mincode.reading.decoding import Source, read_text
from mincode.reading.number_marks import with_numbers

# Options of pandas.read_csv, and ours that take their place.
_OURS = {"sep": "delimiter=", "na_values": "missing_values=", "header": "names=[...]"}
_COLUMN_OPTIONS = {
    "ignore": "ignored column",
    "categorical": "categorical column",
    "cuts": "cut column",
}


def read_csv(
    path: Source,
    target: str = "class",
    bins: int = 5,
    *,
    names: Iterable[Hashable] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    **options: Any,
) -> Dataset:
    """Read a table from a text file, and code it with `from_frame` and its options.

    The header is the first row that names `target`. Display the result to see how each
    column was read. Errors give the file's own line numbers.

    Args:
        path: A path, or an open text or binary file. It may be packed by gzip.
        names: The names of all columns, for a file with no header.
        encoding: Detected by default, with a warning if a code page had to be guessed.
        delimiter: By default a comma, semicolon, tab, bar or spaces, whichever fits.
        decimal: ``"."`` or ``","``. Detected by default, unless either would fit.
        thousands: The mark that groups digits, if any. It is never guessed.
    """
    _check_options(bins, delimiter, options)
    text, doubts = read_text(path, encoding, target)
    header = _header(text, target, names, delimiter)
    written, empty = _name_columns(layout.read_cells(text, header), header, doubts)
    del text  # It may be large.
    options = _resolve_columns(options, target, written.columns, empty)

    apart = [*(options.get("ignore") or ()), *(options.get("categorical") or ())]
    frame = with_numbers(written, header.delimiter, decimal, thousands, apart)
    doubts += _header_warnings(frame, header) + layout.comment_warnings(written)
    if frame.columns.is_unique:  # Otherwise from_frame refuses it.
        name = find_column(target, frame.columns, "target")
        frame = _keep_labels(written, frame, name, bins, options)
        # Merged classes may leave too few, so say it before from_frame refuses that.
        doubts += labels.respelling_warnings(written[name], frame[name])
    _warn(doubts)

    data = from_frame(frame, target, bins, **options)
    merged, notes = [], [f"Skipped above the header: {t!r}." for t in header.titles]
    for column in data.attributes:
        typed, read = written[column.name], frame[column.name]
        notes += labels.leading_zero_notes(typed, read)
        if column.cuts is None:
            merged += labels.respelling_warnings(typed, read)
    _warn(merged)
    return replace(
        data,
        target=labels.typed_like_pandas(data.target),
        notes=(*doubts, *merged, *notes, *data.notes),
        _ignored=(*data.ignored, *empty),
    )


def _warn(doubts: list[str]) -> None:
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)  # At the line that called read_csv.


def _check_options(bins: int, delimiter: str | None, options: dict[str, Any]) -> None:
    if unknown := sorted(options.keys() - inspect.signature(from_frame).parameters):
        other = "one of from_frame's, or from_frame(pd.read_csv(path, ...))"
        uses = [f"for {key}= use {_OURS.get(key, other)}" for key in unknown]
        raise TypeError(f"read_csv has other options than pandas: {'; '.join(uses)}")
    if delimiter is not None and len(delimiter) != 1:
        raise ValueError(f"delimiter must be one character, got {delimiter!r}")
    refusals.check_options(bins, options.get("missing", "refuse"))


def _header(
    text: str, target: str, names: Iterable[Hashable] | None, delimiter: str | None
) -> layout.Header:
    """The file's header, or one made of `names`. Too large a table stops here."""
    if names is None:
        header = layout.find_header(text, target, delimiter)
    else:
        given = [names] if isinstance(names, str) else list(names)
        delimiter = delimiter or layout.fitting_delimiter(text, len(given))
        header = layout.Header(delimiter, line=0, names=given, titles=[])
    refusals.check_width(header.n_named)
    lines = max(text.count("\n"), text.count("\r"))
    cells = text.count(header.delimiter) + lines
    within_limit("cells", cells, MAX_CELLS, "Take a sample.")
    return header


def _name_columns(
    cells: pd.DataFrame, header: layout.Header, doubts: list[str]
) -> tuple[pd.DataFrame, list[Hashable]]:
    """The columns that hold something, by name, and the names of the empty ones."""
    names, empty = {}, []
    for position, column in enumerate(cells.to_numpy().T):
        name = header.names[position]
        if not any(cell.strip() for cell in column):
            if name != "":
                empty.append(name)
                doubts.append(f"Column {name!r} is empty, and was left out.")
            continue
        if name == "":
            name = f"column {position + 1}"
            doubts.append(f"A column has no name, so it is called {name!r}.")
        names[position] = name
    return cells[list(names)].set_axis(list(names.values()), axis=1), empty


def _resolve_columns(
    options: dict[str, Any], target: str, filled: pd.Index, empty: list[Hashable]
) -> dict[str, Any]:
    """The options with the file's own names. Those of empty columns are dropped."""
    known = dict.fromkeys([*filled, *empty])
    if find_column(target, known, "target") not in filled:
        raise ValueError(f"the target {target!r} is empty: no row has a class")

    # It may be an iterator, and it is read twice.
    resolved = options | {"missing_values": as_list(options.get("missing_values", ()))}
    for option, role in _COLUMN_OPTIONS.items():
        if options.get(option) is None:
            continue
        given = as_list(options[option])
        own = {name: find_column(name, known, role) for name in given}
        own = {name: column for name, column in own.items() if column in filled}
        if option == "cuts":
            resolved[option] = {own[name]: options[option][name] for name in own}
        else:
            resolved[option] = list(own.values())
    return resolved


def _keep_labels(
    written: pd.DataFrame,
    frame: pd.DataFrame,
    target: Hashable,
    bins: int,
    options: dict[str, Any],
) -> pd.DataFrame:
    """The frame, with its columns of labels as they were typed."""
    marks = missing_marks(options["missing_values"])
    declared = options.get("categorical") or ()
    columns = [
        labels.as_typed(
            written[name],
            parsed,
            marks,
            bins,
            is_target=name == target,
            is_declared=name in declared,
        )
        for name, parsed in frame.items()
    ]
    return pd.concat(columns, axis=1).set_axis(frame.columns, axis=1)


def _header_warnings(frame: pd.DataFrame, header: layout.Header) -> list[str]:
    if header.line and _names_look_like_data(frame):
        return [
            f"Line {header.line} looks like data, not like names. {layout.NO_HEADER}"
        ]
    if not header.line and _first_row_looks_like_names(frame):
        return [f"Line {frame.index[0]} looks like a header; if so, omit names=."]
    return []


def _names_look_like_data(frame: pd.DataFrame) -> bool:
    """Whether half the names are numbers above numbers, or recur in their columns."""
    names = meanings([str(name).replace(",", ".") for name in frame])
    is_like_cells = []
    for name, (_, column) in zip(names, frame.items(), strict=True):
        if isinstance(name, str):
            is_like_cells.append(name == "?" or column.eq(name).any())
        else:
            numbers = pd.to_numeric(column.head(layout.HEAD_ROWS), errors="coerce")
            is_like_cells.append(numbers.notna().any())

    # pandas numbers an array's columns from 0, and a class may have been added.
    from_array = names if is_like_cells[-1] else names[:-1]
    is_numbered = len(from_array) > 2 and from_array == list(range(len(from_array)))
    return 2 * int(sum(is_like_cells)) >= len(names) and not is_numbered


def _first_row_looks_like_names(frame: pd.DataFrame) -> bool:
    """Whether the first row is all words that never recur, in more than a few rows."""
    first, rest = frame.iloc[0], frame.iloc[1:]
    is_words = all(isinstance(cell, str) for cell in first)
    return is_words and len(rest) >= 5 and not rest.eq(first).any(axis=None)
