"""What live.js needs on a page: the derivation's steps, and their ready results."""

import json
import re
from itertools import product
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from booktools.internals import ChapterError
from booktools.live import runtime
from booktools.live.runner import Result, Step, run
from booktools.site.records import raw_html

Premise = dict[str, Any]


def attach(app: Sphinx, doctree: nodes.document) -> None:
    """Run the cells tagged `derivation` under every choice of their ready premises."""
    places = list(doctree.findall(_is_step))
    if not any("tag_derivation" in place["classes"] for place in places):
        return
    steps = [_step(place) for place in places]
    source = doctree["source"]
    book = _results(steps, {}, source)
    for step, result in zip(steps, book, strict=True):
        if result.get("differs"):  # Those words rest on something outside the chain.
            step["about"] = {}

    premises = [x for i, place in enumerate(places) for x in _premises(i, place)]
    ready = []
    for lines in product(*(premise["lines"].values() for premise in premises)):
        edits = _edits(steps, premises, lines)
        ready.append({"edits": edits, "results": _results(steps, edits, source)})

    facts = {"steps": steps, "premises": premises, "ready": ready}
    text = json.dumps(facts | {"runtime": runtime.sizes()}).replace("<", r"\u003c")
    script = f'<script type="application/json" id="derivation">{text}</script>'
    doctree.append(raw_html(script))


def _is_step(node: Any) -> bool:
    classes = node["classes"] if isinstance(node, nodes.Element) else []
    return "tag_derivation" in classes or "about" in classes


def _step(place: Any) -> Step:
    if "about" in place["classes"]:
        return {"about": place["about"]}
    return {"code": place.next_node(nodes.literal_block).astext()}


def _premises(index: int, place: Any) -> list[Premise]:
    """Each premise that a cell offers, with its lines by label. The book's is first."""
    premises = []
    for name, others in place.get("cell_metadata", {}).get("premises", {}).items():
        (own,) = _assignment(name).findall(_step(place)["code"])
        lines = {label: f"{name} = {value}" for label, value in others.items()}
        lines = {"The paper’s": own} | lines
        premises.append({"step": index, "name": name, "lines": lines})
    return premises


def _edits(
    steps: list[Step], premises: list[Premise], lines: tuple[str, ...]
) -> dict[int, str]:
    """The code of each cell that these lines change, by its place among the steps."""
    edits: dict[int, str] = {}
    for premise, line in zip(premises, lines, strict=True):
        index = premise["step"]
        code = edits.get(index) or steps[index]["code"]
        (old,) = _assignment(premise["name"]).findall(code)
        if line != old:
            edits[index] = code.replace(old, line)
    return edits


def _results(steps: list[Step], edits: dict[int, str], source: str) -> list[Result]:
    results = run(
        [{"code": edits[i]} if i in edits else x for i, x in enumerate(steps)]
    )
    if error := results[-1].get("error"):
        raise ChapterError(f"{source}: the derivation alone, with {edits}: {error}")
    return results


def _assignment(name: str) -> re.Pattern[str]:
    return re.compile(f"(?m)^{name} = .*")
