"""From a pandas frame to a coded data set."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from mincode._progress import progress
from mincode._validate import listing
from mincode.dataset import refusals
from mincode.dataset.cells import MISSING_MARKS, NA_WORDS, Cells, find_column, meanings
from mincode.dataset.coded import Column, Dataset
from mincode.dataset.columns import Coded, binned, labelled
from mincode.dataset.oddities import lost_order, numbers_spelt_twice, oddity

MAX_LABELS = 100_000
_FEW_ROWS_LEFT = 0.75  # Dropping rows draws a warning if a smaller share is left.


def from_frame(
    frame: pd.DataFrame,
    target: Hashable = "class",
    bins: int = 5,
    *,
    categorical: Iterable[Hashable] = (),
    cuts: Mapping[Hashable, Sequence[float]] | None = None,
    ignore: Iterable[Hashable] = (),
    missing: Literal["refuse", "drop", "value"] = "refuse",
    missing_values: Iterable[object] = (),
    fold_case: bool = True,
) -> Dataset:
    """Code a table for the four methods.

    Args:
        frame: A row per case. It is not changed.
        target: The class column. It is never binned, and is predicted in its own type.
        bins: A numeric column with more values than this is cut by k-means into at
            most this many bins.
        categorical: Columns to keep as labels, like those of pandas' category type.
        cuts: Your own cut points, by column. A value on a cut goes to the lower bin.
        ignore: Columns to leave out.
        missing: For empty cells, NaN and ``?``: ``"refuse"`` the table, ``"drop"``
            their rows, or make missing a ``"value"`` of the attribute.
        missing_values: Further marks of a missing cell, such as ``"NA"`` or ``-999``.
        fold_case: Whether ``Yes``, ``yes`` and ``yes.`` are one label. Merging warns.
    """
    refusals.check_options(bins, missing)
    refusals.check_table(frame, target)
    roles = _Roles.of(frame, target, categorical, cuts or {}, ignore)
    coder = _Coder(roles, int(bins), fold_case)

    table, rows = coder.read_cells(frame, missing_marks(missing_values), missing)
    coder.check_numbers(table, rows)
    columns = []
    codes = np.empty((len(rows), len(table)), dtype=np.int32, order="F")
    for i, cells in enumerate(progress(len(table), "column", table)):
        column, codes[:, i] = coder.code(cells)
        columns.append(column)
    *attributes, classes = columns
    refusals.check_counts(attributes, classes)

    for doubt in coder.doubts:
        warnings.warn(doubt, stacklevel=2)
    codes.setflags(write=False)
    X, y = codes[:, :-1], codes[:, -1]
    notes = (*coder.notes, *coder.doubts)
    return Dataset(tuple(attributes), classes, X, y, notes, roles.ignored)


def as_list(items: Any) -> list[Any]:
    """A lone name or mark counts as a list of one."""
    return list(items) if pd.api.types.is_list_like(items) else [items]


def missing_marks(missing_values: Iterable[object]) -> tuple[object, ...]:
    """The usual marks of a missing cell, and the user's."""
    return (*MISSING_MARKS, *meanings(as_list(missing_values)))


@dataclass(frozen=True)
class _Roles:
    """What the options say of each column, under the frame's own names."""

    target: Hashable
    attributes: list[Hashable]
    ignored: tuple[Hashable, ...]
    declared: set[Hashable]  # To hold labels.
    cuts: dict[Hashable, Sequence[float]]

    @classmethod
    def of(
        cls,
        frame: pd.DataFrame,
        target: Hashable,
        categorical: Iterable[Hashable],
        cuts: Mapping[Hashable, Sequence[float]],
        ignore: Iterable[Hashable],
    ) -> "_Roles":
        def find(name: Hashable, role: str) -> Hashable:
            return find_column(name, frame.columns, role)

        target = find(target, "target")
        ignored = tuple(find(name, "ignored column") for name in as_list(ignore))
        declared = {find(name, "categorical column") for name in as_list(categorical)}
        own_cuts = {find(name, "cut column"): points for name, points in cuts.items()}
        if target in ignored:
            raise ValueError(f"the target {target!r} cannot be ignored")
        if clash := [name for name in own_cuts if name in {target, *declared}]:
            raise ValueError(f"{listing(clash)} cannot both hold labels and have cuts")
        declared |= {name for name, kind in frame.dtypes.items() if kind == "category"}

        attributes = [name for name in frame if name != target and name not in ignored]
        if not attributes:
            raise ValueError(
                f"the table has no attribute besides the target {target!r}"
            )
        return cls(target, attributes, ignored, declared, own_cuts)


@dataclass
class _Coder:
    """Codes a table's columns, and keeps a record of whatever took a guess.

    Both `notes` and `doubts` go into the data set's display. A doubt also warns.
    """

    roles: _Roles
    bins: int
    fold_case: bool
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def read_cells(
        self, frame: pd.DataFrame, marks: tuple[object, ...], missing: str
    ) -> tuple[list[Cells], pd.Index]:
        """Each attribute and then the target, and the rows that are kept."""
        names = [*self.roles.attributes, self.roles.target]
        table = [Cells(frame[name], marks) for name in names]
        refusals.check_missing(table, frame.index, missing)
        keep = ~np.any([cells.is_missing for cells in table], axis=0)
        if missing != "drop" or keep.all():
            return table, frame.index

        worst = max(table, key=lambda cells: cells.is_missing.sum())
        self._remark(
            f"Dropped {(~keep).sum():,} of {len(keep):,} rows for missing cells; "
            f"column {worst.name!r} has the most.",
            warn=bool(keep.mean() < _FEW_ROWS_LEFT),
        )
        return [Cells(frame[name][keep], marks) for name in names], frame.index[keep]

    def check_numbers(self, table: list[Cells], rows: pd.Index) -> None:
        """Refuse words where there should be numbers."""
        undeclared = [cells for cells in table if self._may_be_binned(cells)]
        refusals.check_strays(undeclared, self.bins, rows)
        with_cuts = [cells for cells in table if cells.name in self.roles.cuts]
        if words := [cells.name for cells in with_cuts if not self._is_numeric(cells)]:
            raise ValueError(
                f"column {listing(words)} has cuts, but does not hold numbers"
            )

    def code(self, cells: Cells) -> Coded:
        most_labels = min(self.bins, MAX_LABELS)  # More go to k-means, which refuses.
        if cells.name in self.roles.cuts:
            column, codes = binned(cells, self.bins, self.roles.cuts[cells.name])
        elif self._is_numeric(cells) and len(set(cells.meanings)) > most_labels:
            column, codes = self._by_kmeans(cells)
        else:
            column, codes = self._by_labels(cells)
        self._question(cells, column)
        return column, codes

    def _by_kmeans(self, cells: Cells) -> Coded:
        column, codes = binned(cells, self.bins, cuts=None)
        filled = len(column.cuts or ()) + 1
        if filled < self.bins:
            note = f"Column {cells.name!r} filled only {filled} of {self.bins} bins."
            self.notes.append(note)
        return column, codes

    def _by_labels(self, cells: Cells) -> Coded:
        is_target = cells.name == self.roles.target
        # A class keeps even its bytes, to compare equal with predictions.
        coded = labelled(cells, self.fold_case, self.doubts, decode=not is_target)
        if words := [v for v in cells.meanings if v in NA_WORDS and v != "None"]:
            self._remark(
                f"In column {cells.name!r}, {listing(words)} was kept as a label; pass "
                f"missing_values={words} if it marks a missing cell.",
                warn=is_target,
            )
        return coded

    def _question(self, cells: Cells, column: Column) -> None:
        """Warn if the column may not be what was meant."""
        name = cells.name
        is_declared = name in self.roles.declared
        remedy = f"pass ignore=[{name!r}]"
        if not is_declared and (reason := lost_order(cells)):
            remedy = (
                f"to keep their order, turn them into numbers first, or else pass "
                f"categorical=[{name!r}] or ignore=[{name!r}]"
            )
        else:
            reason = oddity(cells, column, is_declared)
        if name == self.roles.target:
            remedy = "check the target"
        if reason:
            self.doubts.append(f"Column {name!r} {reason}; {remedy}.")
        if not is_declared and (twice := numbers_spelt_twice(column)):
            self.doubts.append(
                f"In column {name!r}, {listing(twice)} stay apart, though some are "
                "equal numbers; spell them alike, or if they differ pass "
                f"categorical=[{name!r}]."
            )

    def _may_be_binned(self, cells: Cells) -> bool:
        return cells.name != self.roles.target and cells.name not in self.roles.declared

    def _is_numeric(self, cells: Cells) -> bool:
        return self._may_be_binned(cells) and not cells.is_text.any()

    def _remark(self, text: str, *, warn: bool) -> None:
        if warn:
            self.doubts.append(text)
        else:
            self.notes.append(text)
