"""Text computed while the book builds."""

from typing import Any

from docutils import nodes
from sphinx.util.docutils import SphinxRole

from booktools import internals


def _keep(env: Any, expression: str, text: str) -> None:
    """For the notebooks that readers download."""
    known = env.metadata[env.docname].setdefault("values", {})
    known.setdefault(expression, []).append(text)


class ValueRole(SphinxRole):
    """{value}`gap:.2f` is the f-string field {gap:.2f}, in the chapter's kernel."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        try:
            text = internals.evaluate(self.inliner.document, f'f"""{{{self.text}}}"""')
        except Exception as error:
            place = f"{self.get_location()}: {{value}}`{self.text}`"
            raise internals.ChapterError(f"{place}: {error}") from None
        if text.startswith("-"):
            text = "−" + text[1:]
        _keep(self.env, self.text, text)
        return [nodes.Text(text)], []
