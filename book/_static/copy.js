// Copies formulas as LaTeX: one by its button, or all those within a selection.
(() => {
  const sourceOf = (box) => MathJax.startup.document.getMathItemsWithin(box)[0]?.math.trim() ?? "";

  // The selection as text. A formula that it only touches is taken whole.
  function selectedText(range) {
    const formulaAt = (node) => (node.closest ? node : node.parentElement).closest(".math");
    const [first, last] = [formulaAt(range.startContainer), formulaAt(range.endContainer)];
    if (first) range.setStartBefore(first);
    if (last) range.setEndAfter(last);
    const formulas = [...document.querySelectorAll(".math")].filter((box) => range.intersectsNode(box));
    if (!formulas.length) return null;

    const copy = document.createElement("div");
    copy.append(range.cloneContents());
    copy.querySelectorAll(".math").forEach((box, i) => {
      const source = sourceOf(formulas[i]);
      const punctuation = box.lastChild?.nodeValue ?? ""; // page.js has moved it in.
      box.textContent = box.matches("div") ? `$$${source}$$` : `$${source}$${punctuation}`;
    });
    copy.querySelectorAll(".own-links, .live-tools, .scroll-cue, .headerlink").forEach((x) => x.remove());
    document.querySelector("article, main").append(copy); // Only then has it line breaks.
    const text = copy.innerText;
    copy.remove();
    return text.trim();
  }

  document.addEventListener("copy", (event) => {
    const selection = getSelection();
    if (selection.isCollapsed || event.target.closest?.("textarea, input")) return;
    const text = selectedText(selection.getRangeAt(0).cloneRange());
    if (text === null) return;
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  });

  document.addEventListener("click", async ({ target: button }) => {
    if (!button.matches(".copy-latex")) return;
    const box = button.closest(".math") ?? button.closest(".record").querySelector("div.math");
    try {
      await navigator.clipboard.writeText(sourceOf(box));
    } catch {
      getSelection().selectAllChildren(box); // A site without https has no clipboard.
      document.execCommand("copy");
    }
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy LaTeX"), 1500);
  });

  // A numbered equation has its button from the build. Any other shows one when it is pointed at.
  window.fitted.then(() => {
    for (const box of document.querySelectorAll("article div.math:not(.record-eq *)")) {
      box.insertAdjacentHTML("beforeend", '<button type="button" class="copy-latex">Copy LaTeX</button>');
    }
  });
})();
