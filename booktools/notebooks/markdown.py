"""MyST as plain Markdown. A role or directive that is not known leaves its content."""

import re
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent, indent
from typing import Any

from pybtex.backends.plaintext import Backend as PlainText

from booktools import internals
from booktools.contents import is_chapter
from booktools.links import Links
from booktools.notebooks.paragraphs import Field, placeholder
from booktools.site import summaries

# Where the notebook needs a cell of its own, or a solution opens or closes.
WORK, SOLUTION, SOLVED = "\0work", "\0solution", "\0solved"

# A fenced block: its marks, a directive's {name} and argument, and its body.
_FENCE = re.compile(
    r"^(?P<indent> *)(?P<fence>`{3,}|:{3,})(\{(?P<name>[\w:-]+)\})? ?(?P<argument>.*)\n"
    r"(?P<body>(?s:.*?))^(?P=indent)(?P=fence)$",
    re.MULTILINE,
)
# A directive's options, as a block of YAML or as :key: lines.
_OPTIONS = re.compile(r"\A(---\n(?s:.*?)\n---\n|(:[\w-]+:.*\n)*)")
_UNSEEN = re.compile(r"^(%.*|\([\w:-]+\)=)$\n?", re.MULTILINE)  # Comments, targets.
_LABEL = re.compile(r"\$\$ \(([\w:-]+)\)$", re.MULTILINE)
_FOOTNOTE = re.compile(r"\[\^[\w-]+\]:?")
_ROLE = re.compile(r"\{([\w:-]+)\}`([^`]+)`")
# [text](page.md#anchor), where either part of the address may be absent.
_LINK = re.compile(r"\[([^\[\]]+)\]\((?:([\w-]+)\.(?:md|html))?(?:#([\w:-]+))?\)")


@dataclass
class Converter:
    """For one page, in reading order. `together` lets it link to other notebooks."""

    env: Any
    page: str
    links: Links
    together: bool

    def __post_init__(self) -> None:
        values = self.env.metadata.get(self.page, {}).get("values", {})
        self.values = {role: iter(results) for role, results in values.items()}
        self.fields: list[Field] = []  # The text gets a placeholder for each.
        self.numbers = self.env.toc_fignumbers.get(self.page, {}).get("exercise", {})
        self.exercises = iter(self.numbers.values())

    def __call__(self, text: str) -> str:
        parts, end = [], 0
        for fence in _FENCE.finditer(text):
            parts.append(self._prose(text[end : fence.start()]))
            plain = self._directive(fence) if fence["name"] else dedent(fence[0])
            parts.append(indent(plain, fence["indent"]))
            end = fence.end()
        return "".join(parts) + self._prose(text[end:])

    def _directive(self, match: re.Match[str]) -> str:
        name, argument = match["name"], match["argument"].strip()
        body = _OPTIONS.sub("", dedent(match["body"])).strip()
        match name:
            case "exercise":
                return self._exercise(argument, body)
            case "solution-start" | "solution":
                number = ".".join(map(str, self.numbers.get(argument, "")))
                ending = f"{self(body)}{SOLVED}" if name == "solution" else ""
                return f"{SOLUTION}**Solution {number}.**\n\n{ending}"
            case "solution-end":
                return SOLVED
            case "summary":
                return self(summaries.markdown(self.env, argument))
            case "index" | "table-files" | "figure-data":
                return ""
        return f"**{self(argument) or name.capitalize()}**\n\n{self(body)}"

    def _exercise(self, difficulty: str, body: str) -> str:
        """Its starter code, if any, becomes a cell to work in."""
        number = ".".join(map(str, next(self.exercises, "")))
        title = f" ({self(difficulty)})" if difficulty else ""
        question, _, starter = self(body).partition("```python\n")
        starter, _, rest = starter.partition("```")
        return f"**Exercise {number}{title}.** {question}{rest}{WORK}{starter}{WORK}"

    def _prose(self, text: str) -> str:
        text = _LABEL.sub(r"\\tag{\1}$$", text)
        text = _UNSEEN.sub("", text)
        text = _FOOTNOTE.sub("†", text)
        text = _ROLE.sub(self._role, text)
        return _LINK.sub(self._link, text)

    def _role(self, match: re.Match[str]) -> str:
        name, text = match.groups()
        if (name, text) in self.values:
            self.fields.append(Field(name, text, next(self.values[name, text], text)))
            return placeholder(len(self.fields) - 1)
        if name.startswith("cite"):
            cited = "; ".join(self._cite(key.strip()) for key in text.split(","))
            return cited if name == "cite:t" else f"[{cited}]"
        plain = re.sub(r"\s*<.*>$", "", text)
        return {"math": f"${text}$", "eq": f"({text})"}.get(name, plain)

    def _cite(self, key: str) -> str:
        entry = internals.bibliography(self.env).get(key)
        if entry is None or not entry.persons.get("author"):
            return key
        people = [
            " ".join(part.render(PlainText()) for part in person.rich_last_names)
            for person in entry.persons["author"]
        ]
        authors = " and ".join(people) if len(people) < 3 else f"{people[0]} et al."
        return f"{authors} ({entry.fields.get('year', 'undated')})"

    def _link(self, match: re.Match[str]) -> str:
        text, name, anchor = match.groups()
        target = f"book/{name}" if name else internals.labelled_page(self.env, anchor)
        if target in (None, self.page):
            return text if name or anchor else match[0]
        name = Path(target).name
        if self.together and is_chapter(self.env, target):
            return f"[{text}]({name}.ipynb)"
        if site := self.links.site():
            return f"[{text}]({site}book/{name}.html{f'#{anchor}' if anchor else ''})"
        return text
