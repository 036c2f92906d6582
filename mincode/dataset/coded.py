"""A coded data set: every cell replaced by the number of its value or bin."""

import warnings
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import length_hint
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from mincode._html import as_html
from mincode._validate import listing, within_limit
from mincode.dataset.cells import (
    MISSING,
    MISSING_MARKS,
    NA_WORDS,
    Cells,
    meaning,
    spelling,
)

MAX_CELLS = 50_000_000
UNKNOWN = -1


@dataclass(frozen=True)
class Column:
    """How one column was read: `values` labels its codes, `cuts` is set if binned."""

    name: Hashable
    values: tuple[Any, ...]
    cuts: tuple[float, ...] | None = None
    _marks: tuple[object, ...] = MISSING_MARKS
    _fold_case: bool = True

    @property
    def labels(self) -> pd.Index:
        """The values as an index."""
        kind: Any = object if np.float16 in map(type, self.values) else None
        return pd.Index(self.values, dtype=kind, name=self.name, tupleize_cols=False)

    def encode(self, cells: pd.Series) -> NDArray[np.intp]:
        """Codes for new cells. A missing one gets -1, unless missing is a value."""
        new = Cells(cells, self._marks)
        if (lost := [v for v in self.values if v in NA_WORDS]) and cells.isna().any():
            warnings.warn(
                f"In column {self.name!r}, NaN counts as missing, but may be the label "
                f"{lost[0]!r}: give pandas.read_csv keep_default_na=False. For a cell "
                "that is really missing, write '?'.",
                stacklevel=4,
            )
        if self.cuts is None:
            codes: Any = self._label_codes(new)
        elif new.is_text.any():
            word = new.raw[new.is_text][0]
            raise ValueError(f"column {self.name!r} holds numbers, got {word!r}")
        else:
            codes = np.searchsorted(self.cuts, new.meanings.astype(float))
        absent = self.values.index(MISSING) if MISSING in self.values else UNKNOWN
        return np.append(codes, absent).astype(int)[new.which]

    def _label_codes(self, new: Cells) -> list[int]:
        by_text = {spelling(v, self._fold_case): i for i, v in enumerate(self.values)}
        by_meaning = {meaning(v): i for i, v in enumerate(self.values)}
        spellings = Counter(meaning(v) for v in self.values if isinstance(v, str))
        codes = []
        for cell, value in zip(new.raw, new.meanings, strict=True):
            if spellings[value] > 1 and not isinstance(cell, str):
                warnings.warn(
                    f"In column {self.name!r}, the number {cell!r} fits more than one "
                    "label: give the labels as text, as pandas.read_csv does with "
                    "dtype=str.",
                    stacklevel=5,
                )
            i = by_meaning.get(value)  # The number 1 is "1.0", but the text "1" is not.
            if i is not None and type(cell) is type(self.values[i]) is str:
                i = None
            if (i := by_text.get(spelling(cell, self._fold_case), i)) is None:
                raise ValueError(
                    f"column {self.name!r} never had the value {cell!r}; its values "
                    f"are {listing(self.values)}. Leave the cell empty to sum it out."
                )
            codes.append(i)
        return codes


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Coded attributes `X` (a row per case) and classes `y`, with their meanings.

    `notes` lists whatever was skipped, merged or guessed while reading.
    """

    attributes: tuple[Column, ...]
    target: Column
    X: NDArray[np.int32]
    y: NDArray[np.int32]
    notes: tuple[str, ...] = ()
    _ignored: tuple[Hashable, ...] = ()

    def __len__(self) -> int:
        return len(self.y)

    @property
    def n_classes(self) -> int:
        """K, the number of classes in the whole data set."""
        return len(self.target.values)

    @cached_property
    def n_values(self) -> NDArray[np.intp]:
        """n_i, the number of values of each attribute in the whole data set."""
        return np.array([len(column.values) for column in self.attributes], dtype=int)

    @property
    def ignored(self) -> tuple[Hashable, ...]:
        """The columns that were left out, which new rows may still have."""
        return self._ignored

    def take(self, rows: ArrayLike) -> "Dataset":
        """Some of the rows, by position or mask, with all classes and values kept."""
        cells = length_hint(rows) * (len(self.attributes) + 1)
        within_limit("cells", cells, MAX_CELLS, "Take fewer rows.")
        chosen = np.atleast_1d(rows)
        if chosen.size == 0 or self.y[chosen].size == 0:
            raise ValueError("no rows were chosen")
        return replace(self, X=self.X[chosen], y=self.y[chosen])

    def counts(self) -> list[NDArray[np.intp]]:
        """For each attribute, how often each class (row) has each value (column)."""
        K = self.n_classes
        return [
            np.bincount(self.y * n + x, minlength=K * n).reshape(K, n)
            for x, n in zip(self.X.T, self.n_values, strict=True)
        ]

    def class_counts(self) -> NDArray[np.intp]:
        """How often each class occurs."""
        return np.bincount(self.y, minlength=self.n_classes)

    def to_frame(self) -> pd.DataFrame:
        """The table as the methods see it, with labels for codes and the class last."""
        pairs = zip((*self.attributes, self.target), (*self.X.T, self.y), strict=True)
        return pd.DataFrame(
            {
                c.name: pd.Categorical.from_codes(x, c.labels.rename(None))
                for c, x in pairs
            }
        )

    def describe(self) -> pd.DataFrame:
        """How each column was read: its cuts if it was binned, else its values."""
        rows = []
        for column in (*self.attributes, self.target):
            kind, detail = "categorical", ", ".join(map(spelling, column.values[:20]))
            if column.cuts is not None:
                bins = column.values[: len(column.cuts)]  # Each label ends in its cut.
                edges = [label.split()[-1].rstrip("]") for label in bins]
                kind, detail = "binned", "cut at " + ", ".join(edges)
                detail += f"; and {MISSING}" * (MISSING in column.values)
            elif len(column.values) > 20:
                detail += ", …"
            kind = "class" if column is self.target else kind
            rows.append((column.name, kind, len(column.values), detail))
        labels = ["column", "read as", "values", "detail"]
        return pd.DataFrame(rows, columns=labels).set_index("column")

    def summary(self) -> str:
        """The numbers of rows, attributes and classes, in words."""
        m = len(self.attributes)
        return f"{len(self):,} rows, {m:,} attributes, {self.n_classes} classes"

    def __repr__(self) -> str:
        return "\n".join([self.summary(), self.describe().to_string(), *self.notes])

    def _repr_html_(self) -> str:
        notes = "".join(f"<p>{as_html(note)}</p>" for note in self.notes)
        cells = self.describe().map(as_html).rename(index=as_html)
        table = cells.to_html(
            border=0, index_names=False, classes="words", escape=False
        )
        return f"<p>{self.summary()}</p>{table}{notes}"


def require_dataset(data: object) -> None:
    """Refuse a frame or a name where a coded data set is needed."""
    if not isinstance(data, Dataset):
        raise TypeError(
            f"expected a Dataset, got {type(data).__name__}: make one with "
            "from_frame, read_csv or load_dataset"
        )
