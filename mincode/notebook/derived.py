"""Show what a cell has derived, with a mark that says whether it is the paper's."""

import re
from typing import Any

from mincode.notebook.algebra import exact
from mincode.notebook.arrangement import arranged
from mincode.notebook.carried import NO_ESTIMATE, theta
from mincode.notebook.checks import STATUSES, numbered_record, with_record
from mincode.notebook.notation import Markdown, as_written, show
from mincode.notebook.published import BEST, COIN_ESTIMATES, EQUATIONS, Published
from mincode.notebook.sampling import equal, in_proportion

_descriptions: dict[int, tuple[str, str]] = {}


def describe(number: int, title: str, note: str) -> None:
    """Give `numbered` an equation's title, and the note that follows its mark."""
    _published(number)
    _descriptions[number] = (title, note)


def numbered(number: int, *results: Any, given: Any = ()) -> Markdown:
    """Typeset what a cell has derived as one of the paper's equations (4) to (17).

    A result that equals the paper's gets the usual mark. Under an arg max it may differ
    by a positive constant. Any other is flagged, and the paper's is shown beneath it.

    Args:
        results: The right-hand side. Equation (11) has two parts.
        given: Ignored, since the mark judges the result and not its premise.
    """
    paper = _published(number)
    if len(results) != len(paper.parts):
        slots = len(paper.parts)
        raise ValueError(f"({number}) shows {slots} result(s), got {len(results)}")
    parts = [exact(result) for result in results]
    title, note = _descriptions.get(number, (f"Equation ({number})", ""))

    if _is_the_papers(parts, paper):
        status, mark = paper.status, f"{STATUSES[paper.status]} {note}".strip()
    else:
        theirs = show(_latex(paper.parts, paper))
        status, mark = "changed", f"{STATUSES['changed']} The paper has\n\n{theirs}"
    return numbered_record(number, title, _latex(parts, paper), mark, status)


def estimated(method: str, *steps: Any) -> Markdown:
    """`show` the steps, and flag the last unless it is a coin's `method` estimate."""
    shown, estimate = show(*steps), steps[-1]
    if equal(estimate, COIN_ESTIMATES[method]):
        return shown
    flag = "No estimate" if estimate == NO_ESTIMATE else "Your own estimate"
    mark = f"⚑\xa0**{flag}.** For comparison, the paper's {method} for a coin is"
    text = f"{shown}\n\n{mark}\n\n{show(COIN_ESTIMATES[method])}"
    return with_record(text, True, kind="estimate", key=method, status="changed")


def _published(number: int) -> Published:
    if number not in EQUATIONS:
        raise ValueError(f"number must be from 4 to 17, got {number!r}")
    return EQUATIONS[number]


def _is_the_papers(parts: list[Any], paper: Published) -> bool:
    if BEST in paper.template:
        return in_proportion(parts[0], paper.parts[0], theta)
    return all(map(equal, parts, paper.parts))


def _latex(parts: list[Any], paper: Published) -> str:
    written = [as_written(arranged(part, paper.logs)) for part in parts]
    return re.sub(r"#(\d)", lambda slot: written[int(slot[1]) - 1], paper.template)
