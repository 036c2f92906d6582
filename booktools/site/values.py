"""Text that is computed while the book builds, and words that rest on such a result."""

from typing import Any

from docutils import nodes
from sphinx.util.docutils import SphinxRole

from booktools import internals

Result = tuple[list[nodes.Node], list[nodes.system_message]]


class ValueRole(SphinxRole):
    """{value}`gap:.2f` is the f-string field {gap:.2f}, in the chapter's kernel."""

    def run(self) -> Result:
        text = _evaluate(self, f'f"""{{{self.text}}}"""')
        if text.startswith("-"):
            text = "−" + text[1:]
        _keep(self, text)
        return [nodes.Text(text)], []


class AboutRole(SphinxRole):
    """{about}`gap > 0` shows nothing. It says what its paragraph's words rest on.

    A reader whose run gives the expression another value is told so at that paragraph.
    """

    def run(self) -> Result:
        prose = "__import__('importlib').import_module('mincode.notebook.prose')"
        fingerprint = _evaluate(self, f"{prose}.fingerprint(({self.text}))")
        _keep(self, fingerprint)
        return [nodes.inline(classes=["about"], about={self.text: fingerprint})], []


def _evaluate(role: Any, expression: str) -> str:
    try:
        return internals.evaluate(role.inliner.document, expression)
    except Exception as error:
        place = f"{role.get_location()}: {{{role.name}}}`{role.text}`"
        raise internals.ChapterError(f"{place}: {error}") from None


def _keep(role: Any, text: str) -> None:
    """For the notebooks that readers download."""
    known = role.env.metadata[role.env.docname].setdefault("values", {})
    known.setdefault((role.name, role.text), []).append(text)
