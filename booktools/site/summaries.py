"""The lists that gather records from the whole book: the verdict and the indexes."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from docutils import nodes
from markdown_it import MarkdownIt
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from booktools.site import records
from booktools.site.equations import MENTION, formula
from mincode.notebook.checks import OUTCOMES, STATUSES

_MEANINGS = {
    "reproduced": "held in our tests",
    "conditional": "held only in part, or under a condition that we name",
    "undecided": "could not be decided by our test",
    "not reproduced": "came out otherwise",
}


class Summary(SphinxDirective):
    """{summary} eq, claim, slip or headline lists those records. tally counts claims.

    Any further words are the chapters to take them from.
    """

    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        return [nodes.container(summary=self.arguments[0])]


def fill(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for node in list(doctree.findall(nodes.container)):
        if request := node.get("summary"):
            html = MarkdownIt().enable("table").render(markdown(app.env, request))
            for number, equation in records.by_key(app.env, "eq").items():
                html = html.replace(_formula_goes_here(number), formula(equation))
            html = html.replace("<table>", '<table class="table">')
            kind = request.split()[0]
            classes = f"summary summary-{kind} pst-scrollable-table-container"
            node.replace_self(records.raw_html(f'<div class="{classes}">{html}</div>'))


def markdown(env: Any, request: str) -> str:
    """The records in reading order, or the equations by number."""
    kind, *chapters = request.split()
    found = list(records.by_key(env, "claim" if kind == "tally" else kind).values())
    if chapters:
        found = [record for record in found if Path(record["page"]).name in chapters]
    match kind:
        case "tally":
            return _tally(found)
        case "slip":
            return "\n".join(f"1. [{r['title']}]({r['link']})" for r in found)
        case "headline":
            rows = [[f"[{r['key']}]({r['link']})", r["note"]] for r in found]
            return _table(["In the paper", "What we find"], rows)
        case "claim":
            rows = [_claim(env, record) for record in found]
            return _table(["The paper's claim", "What we find"], rows)
    in_order = sorted(found, key=lambda record: int(record["key"]))
    rows = [_equation(env, record) for record in in_order]
    return _table(["No.", "Equation"], rows)


def _tally(claims: list[records.Record]) -> str:
    counts = Counter(claim["status"] for claim in claims)
    return "\n".join(
        f"- {_badge(outcome)} **{counts[outcome]} of {len(claims)}** {meaning}."
        for outcome, meaning in _MEANINGS.items()
    )


def _badge(outcome: str) -> str:
    symbol = OUTCOMES[outcome][0]
    classes = f"outcome {records.css_class(outcome)}"
    return f'<span class="{classes}" aria-hidden="true">{symbol}</span>'


def _claim(env: Any, record: records.Record) -> list[str]:
    equations = records.by_key(env, "eq")

    def link(mention: re.Match[str]) -> str:
        if mention[1] not in equations:
            return mention[0]
        return f"[{mention[0]}]({equations[mention[1]]['link']})"

    claim, evidence = (MENTION.sub(link, record[key]) for key in ("title", "note"))
    _, _, words = record["mark"].partition("\xa0")  # After the symbol.
    outcome = f"[{words}]({record['link']})"
    return [f"{_badge(record['status'])} {claim}", f"{outcome} {evidence}"]


def _equation(env: Any, record: records.Record) -> list[str]:
    chapter = env.titles[record["page"]].astext()
    about = [
        record["title"],
        STATUSES[record["status"]].replace(".", ""),
        f"[{chapter}]({Path(record['page']).name}.html)",
    ]
    return [
        f"[({record['key']})]({record['link']})",
        f"{_formula_goes_here(record['key'])}<small>{' · '.join(about)}</small>",
    ]


def _formula_goes_here(number: str) -> str:
    """Markdown would spoil the LaTeX, so that is put in afterwards."""
    return f"<!-- formula {number} -->"


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["-"] * len(header), *rows]
    escaped = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in escaped)
