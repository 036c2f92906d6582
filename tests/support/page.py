"""What a test of claims may ask of a page. Every failure names the page and a line."""

import json
import re
import warnings
from difflib import SequenceMatcher
from itertools import groupby
from operator import ne

import pytest

from support import formulas
from support.latex import tokens
from support.source import Formula

# In tokens. A shorter piece is one misprint away from formulas that are unrelated.
_LONG_ENOUGH = 7


class Page:
    """A chapter that has run. Its variables are attributes, as in `page.tosses`."""

    def __init__(self, run, plant=False):
        self._run, self._plant = run, plant
        self.figures = run.figures
        self.last_place = run.file  # Of the latest sentence or formula looked up.

    def __getattr__(self, name):
        if name not in self._run.names:
            raise AttributeError(f"no cell of {self._run.file} defines {name}")
        return self._run.names[name]

    def exercise(self, label):
        """That exercise and its solution, as a page of their own."""
        __tracebackhide__ = True
        if label not in self._run.exercises:
            self._fail(1, f"no exercise has the label {label}")
        return Page(self._run.exercises[label], self._plant)

    def concludes(self, words):
        """Fail unless "What we learned" has these words, as a reader sees them.

        Line breaks do not count, and … stands for anything within the paragraph. On the
        front page and the verdict they may be anywhere. Other prose cannot be pinned.
        """
        __tracebackhide__ = True
        for passage in self._run.conclusions:
            if found := _search(words, "".join(text for _, text in passage)):
                self._note(_line_at(found.start(), passage), words)
                return
        lines = [piece for each in self._run.conclusions for piece in _lines(each)]
        line, text = max(
            lines, key=lambda piece: _likeness(words, piece[1]), default=(1, "")
        )
        self._fail(line, f"it no longer concludes “{words}”. The nearest is “{text}”")

    def judges(self, key, outcome, *phrases):
        """The verdict with this key has this outcome, and says each of the phrases."""
        __tracebackhide__ = True
        for cell, value in self._run.outputs:
            text, _, comment = str(value).partition("<!-- record ")
            record = json.loads(comment.removesuffix("-->") or "{}")
            if (record.get("kind"), record.get("key")) != ("claim", key):
                continue
            if record["status"] != outcome:
                self._fail(cell.line, f"{key} is {record['status']}, not {outcome}")
            for words in phrases:
                if not _search(words, text.replace("**", "")):
                    self._fail(cell.line, f"the verdict no longer says “{words}”")
            return
        self._fail(1, f"no verdict has the key {key}")

    def formula(self, piece):
        """The one displayed formula that contains this piece of LaTeX."""
        __tracebackhide__ = True
        return self._choose(piece, [f for f in self._run.formulas if f.displayed])

    def inline(self, piece):
        """The formulas in the prose that contain this piece. One of them must be right.

        An author may reword a formula away, but one that is nearly the piece is judged.
        """
        parts = [self._run, *self._run.exercises.values()]
        among = [f for part in parts for f in part.formulas if not f.displayed]
        found = containing(piece, among) or containing(piece, among, misprints=1)
        if not found:
            gone = f"{self._run.file} no longer has ${piece}$"
            warnings.warn(f"{gone}: update or delete this call", stacklevel=2)
        return Claim(self, *found)

    def entry(self, row, column):
        """The formula in a table, by its row's first cell and its column's heading."""
        __tracebackhide__ = True
        line, text = self._entry(row, column)
        if not (found := re.search(r"\$(.+?)\$", text)):
            self._fail(line, f"there is no formula under {column}")
        return Claim(self, Formula(line, found[1], displayed=False))

    def entry_text(self, row, column):
        """The source of a table's cell, found as `entry` finds it."""
        __tracebackhide__ = True
        return self._entry(row, column)[1]

    def shows(self, piece):
        """The one formula in the cells' outputs that contains this piece of LaTeX."""
        __tracebackhide__ = True
        outputs = [(cell, str(value)) for cell, value in self._run.outputs]
        shown = [
            Formula(cell.line, text.split("$$")[1], displayed=True)
            for cell, text in outputs
            if text.startswith("$$")
        ]
        return self._choose(piece, shown)

    def _entry(self, row, column):
        __tracebackhide__ = True
        for each in self._run.rows:
            if column in each.cells and next(iter(each.cells.values())) == row:
                self._note(each.line, each.cells[column])
                return each.line, each.cells[column]
        self._fail(1, f"no table has the row {row} and the column {column}")

    def _choose(self, piece, among):
        __tracebackhide__ = True
        found = matching(piece, among)
        if not found:
            near = max(among, key=lambda f: _likeness(piece, f.latex), default=None)
            hint = ". The one on this line is the nearest" if near else ""
            self._fail(near.line if near else 1, f"no formula contains {piece}{hint}")
        if len({(*tokens(f.latex),) for f in found}) > 1:
            lines = sorted(f.line for f in found)
            self._fail(lines[0], f"the formulas on lines {lines} all contain {piece}")
        self._note(found[0].line, " ".join(found[0].latex.split()))
        return Claim(self, found[0])

    def _note(self, line, text):
        self.last_place = f"{self._run.file}:{line}: {text}"

    def _fail(self, line, message):
        __tracebackhide__ = True
        self.last_place = None
        pytest.fail(f"{self._run.file}:{line}: {message}")


class Claim:
    """A typed formula. `meanings` maps pieces of its LaTeX to numbers or sympy.

    The chapter's own symbols and notation need no entry. docs/writing.md has the rest.
    """

    def __init__(self, page, *candidates):
        self._page, self._candidates = page, candidates

    def holds(self, meanings=None, *, within=None, about=0):
        """Each of its relations is true.

        `within` narrows a symbol to (low, high), and `about` is the relative error
        that an approximation may have.
        """
        __tracebackhide__ = True
        self._judge(meanings=meanings or {}, within=within or {}, about=about)

    def equals(self, value, meanings=None):
        """It is an expression, and has this value."""
        __tracebackhide__ = True
        self._judge(meanings=meanings or {}, value=value)

    def _judge(self, **claim):
        __tracebackhide__ = True
        page, failures = self._page, []
        known = formulas.vocabulary(page._run.names)
        for each in self._candidates:
            if fault := formulas.fault(each.latex, known, **claim):
                failures.append(
                    (each.line, f"in {' '.join(each.latex.split())}: {fault}")
                )
                continue
            for wrong in formulas.slips(each.latex) if page._plant else []:
                if not formulas.fault(wrong, known, **claim):
                    page._fail(each.line, f"its test would let this slip pass: {wrong}")
            return
        if failures:
            page._fail(*failures[0])


def matching(piece, among):
    """The formulas that are this piece, or failing that, those that contain it."""
    found = containing(piece, among)
    return [f for f in found if tokens(f.latex) == tokens(piece)] or found


def containing(piece, among, misprints=0):
    """The formulas that contain this piece, the shortest first."""
    wanted = tokens(piece)
    if len(wanted) < _LONG_ENOUGH:
        misprints = 0

    def has_it(formula):
        text = tokens(formula.latex)
        starts = range(len(text) - len(wanted) + 1)
        return any(sum(map(ne, wanted, text[i:])) <= misprints for i in starts)

    return sorted(filter(has_it, among), key=lambda f: len(tokens(f.latex)))


def _search(words, text):
    parts = [r"\s+".join(map(re.escape, part.split())) for part in words.split("…")]
    return re.search(".*?".join(parts), text, re.DOTALL)


def _line_at(offset, pieces):
    for line, text in pieces:
        offset -= len(text)
        if offset < 0:
            return line
    return 1


def _lines(passage):
    for line, pieces in groupby(passage, key=lambda piece: piece[0]):
        yield line, "".join(text for _, text in pieces).strip()


def _likeness(a, b):
    matcher = SequenceMatcher(None, a, b, autojunk=False)
    return sum(block.size**2 for block in matcher.get_matching_blocks())
