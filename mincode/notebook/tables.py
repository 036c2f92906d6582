"""Tables for reading: fixed decimals, and the best entry of each group in bold."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from mincode import published_table
from mincode._html import as_html
from mincode._validate import listing

# What the book calls the data sets for which the paper's tables have two letters.
NAMES = {
    "AU": "Australian",
    "DI": "Diabetes",
    "GL": "Glass",
    "HD": "Heart",
    "IR": "Iris",
    "LY": "Lymphography",
}
_LATEX = {mark: rf"\{mark}" for mark in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


@dataclass(frozen=True)
class Table:
    """A frame of finished HTML cells. `names` replaces row labels on display."""

    cells: pd.DataFrame
    plain: pd.DataFrame
    names: Mapping[str, str] | None = None

    def _repr_html_(self) -> str:
        cells = self.cells.rename(self.names or {})
        cells = cells.rename(index=_label, columns=_label)
        if self.names:  # Small labels leave room for the names beside twelve columns.
            small = '<span style="font-size:max(78%,7pt)">{}</span>'.format
            cells = cells.rename(index=small, columns=small)
        # The name of the rows goes in the corner, and not on a line of its own.
        simple = cells.index.nlevels == cells.columns.nlevels == 1
        corner = _label(cells.index.name) if simple else None
        cells.columns = cells.columns.set_names([corner] * cells.columns.nlevels)
        cells.index = cells.index.set_names([None] * cells.index.nlevels)
        with pd.option_context("display.max_colwidth", None):
            return cells.to_html(escape=False, border=0)

    def __repr__(self) -> str:
        return self.plain.rename(self.names or {}).to_string()


def _label(label: Any) -> Any:
    """A heading as HTML. One that needs no escaping is left for pandas to format."""
    html = as_html(label)
    return label if html == str(label) else html


def table(
    frame: pd.DataFrame, digits: int = 2, best: Literal["min", "max"] | None = None
) -> Table:
    """Show a frame. `best` is bold in each row, or in each group of its columns.

    Entries that look equal at this many digits are equally bold.
    """

    def text(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:z.{digits}f}".replace("-", "−")
        return as_html(value)

    cells = frame.map(text)
    if best is not None:
        cells = cells.mask(is_best(frame, digits, best), "<b>" + cells + "</b>")
    return Table(cells, frame.round(digits))


def is_best(
    frame: pd.DataFrame, digits: int, best: Literal["min", "max"]
) -> pd.DataFrame:
    """Which entries, as printed, are the best of their row and column group."""
    shown = frame.map(lambda value: float(f"{value:.{digits}f}"))
    grouped = frame.columns.nlevels > 1
    groups = frame.columns.get_level_values(0) if grouped else [0] * frame.shape[1]
    return shown == shown.T.groupby(pd.Index(groups)).transform(best).T


def widen(result: pd.DataFrame) -> tuple[pd.DataFrame, int, Any]:
    """Table 1 or 2 with a row per data set; its decimals; and which end is best."""
    first = _number(result) == 1
    blocks = {
        (key.upper() if first else f"{key}% training data"): result.xs(key, level=1)
        for key in result.index.unique(1)
    }
    return pd.concat(blocks, axis=1), 1 if first else 2, "max" if first else "min"


def paper_layout(result: pd.DataFrame) -> Table:
    """`table1()` or `table2()` as the paper lays it out."""
    return replace(table(*widen(result)), names=NAMES)


def paper_latex(result: pd.DataFrame, path: str | PathLike[str] | None = None) -> str:
    """`paper_layout` as a LaTeX tabular that needs no package. `path` saves it too."""
    wide, digits, best = widen(result)
    cells = wide.map(lambda value: f"{value:.{digits}f}")
    cells = cells.mask(is_best(wide, digits, best), r"\textbf{" + cells + "}")

    def text(label: object) -> str:
        return "".join(_LATEX.get(letter, letter) for letter in str(label))

    span = rf"\multicolumn{{{result.shape[1]}}}{{c}}"
    groups = wide.columns.unique(0)
    rows = [
        ["", *(f"{span}{{{text(group)}}}" for group in groups)],
        ["", *[text(method) for method in result.columns] * len(groups)],
        *([text(NAMES.get(str(name), name)), *row] for name, row in cells.iterrows()),
    ]
    body = "".join(" & ".join(row) + " \\\\\n" for row in rows)
    latex = f"\\begin{{tabular}}{{l{'r' * wide.shape[1]}}}\n{body}\\end{{tabular}}\n"
    if path is not None:
        Path(path).write_text(latex, encoding="utf-8")
    return latex


def beside_paper(result: pd.DataFrame) -> Table:
    """Each entry over the printed one and the difference, shaded by its size."""
    number = _number(result)
    paper = published_table(number).loc[result.index]
    if others := listing(method for method in result if method not in paper):
        raise ValueError(
            f"the paper has no results for {others}: leave those columns out"
        )
    paper = paper[result.columns]
    difference = result - paper
    strength = 0.55 * difference.abs() / (difference.abs().to_numpy().max() or 1)
    shade = strength.map(lambda a: f"background:rgba(230,159,0,{a:.2f})")
    gaps = difference.map(lambda d: f"{d:+z.{number}f}".replace("-", "−"))
    cells = table(result, number).cells
    cells += ' <small class="paper">(' + table(paper, number).cells + ")</small>"
    cells += ' <span class="gap" style="' + shade + '">' + gaps + "</span>"
    if number == 2:
        cells = cells.rename(index=lambda percent: f"{percent}%", level=1)
    return Table(cells, difference.round(number), NAMES)


def _number(result: pd.DataFrame) -> int:
    """Which of the paper's tables a frame is."""
    names = ["statistic", "training_percent"]
    if result.index.nlevels != 2 or result.index.names[1] not in names:
        raise ValueError("expected a frame indexed like table1() or table2()")
    return names.index(str(result.index.names[1])) + 1
