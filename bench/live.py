"""Time a change on the built site, against Pyodide's bare start in the same browser."""

import statistics
from typing import Any

from booktools import SITE
from booktools.pdf.browser import TYPESET, chromium, served

ROUNDS = 5
# Each chapter's premise, and an edit of it that is not among the ready ones.
EDITS = {
    "wallace-freeman": ("1 / d", "normalised(d**{0} - error**{0})"),
    "pointwise": ("h(aim) / N", "h(aim) * width**{0}"),
    "volumewise": ("h(theta) / N", "h(theta) * spacing**{0}"),
}
_BARE = """async (folder) => {
  const code = `import { loadPyodide } from "${folder}pyodide.mjs";
    await loadPyodide({ indexURL: "${folder}" }); postMessage("");`;
  const script = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  const start = performance.now();
  const worker = new Worker(script, { type: "module" });
  await new Promise((done) => (worker.onmessage = done));
  return (performance.now() - start) / 1000;
}"""
# From the click until the formulas are drawn. With no `premise`, it takes a ready one.
_CHANGE = """async ([premise, instead]) => {
  const cell = document.querySelector(".tag_derivation:has(.live-choice)");
  const [edit, run] = cell.querySelectorAll(".live-tools button");
  const editor = cell.querySelector("textarea");
  const words = document.querySelector(".live-status span");
  const start = performance.now();
  if (premise) {
    edit.click();
    editor.value = editor.value.replace(premise, instead);
    editor.dispatchEvent(new Event("input"));
    run.click();
  } else cell.querySelectorAll("input")[1].click();
  while (words.textContent.endsWith("…")) await new Promise((go) => setTimeout(go, 5));
  if (!words.textContent.startsWith("With your change")) throw Error(words.textContent);
  await window.fitted;
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def one_round(browser: Any, address: str, chapter: str) -> list[float]:
    """Seconds for the bare start, the first result, a later one and a ready one."""

    def in_new_tab(*jobs: tuple[str, Any]) -> list[float]:
        with browser.new_page() as page:  # It has a cache of its own.
            page.goto(f"{address}book/{chapter}.html")
            page.evaluate(TYPESET)
            return [page.evaluate(*job) for job in jobs]

    premise, edit = EDITS[chapter]
    first, second = edit.format(2), edit.format(4)
    return [
        *in_new_tab((_BARE, f"{address}_static/python/")),
        *in_new_tab((_CHANGE, [premise, first]), (_CHANGE, [first, second])),
        *in_new_tab((_CHANGE, [])),
    ]


def live() -> None:
    print(f"A change on the page, in seconds: medians of {ROUNDS} rounds")
    print(f"{'':17}  bare start  first result  later result  ready premise")
    with chromium() as browser, served(SITE) as address:
        for chapter in EDITS:
            rounds = [one_round(browser, address, chapter) for _ in range(ROUNDS)]
            medians = map(statistics.median, zip(*rounds, strict=True))
            print(f"{chapter:17}", *(f"{seconds:12.2f}" for seconds in medians))
