// Fits a page to its width: breaks long formulas, and marks whatever still scrolls.
// It also keeps a link on its target, and mends the theme's folds, contents and printing.
(() => {
  const TOKEN = /\\(?:begin|end)\{[^}]*\}|\\(?:left|right|[bB]igg?[lr])(?![a-z])\s*(?:\\[a-zA-Z]+|\\?.)|\\[a-zA-Z]+|\\.|./gs;
  const OPENS = /^(\\begin|\\left(?![a-z])|\\[bB]igg?l|[{(\[]$|\\(\{|langle|lceil|lfloor)$)/;
  const CLOSES = /^(\\end|\\right(?![a-z])|\\[bB]igg?r|[})\]]$|\\(\}|rangle|rceil|rfloor)$)/;
  const GAP = /^\\q?quad$/;
  const RELATION = /^([=<>]|\\(approx|propto|[lg]eq?|neq?|sim|simeq|equiv|to|iff|implies|(long|Long)?[rR]ightarrow))$/;
  const SIGN = /^[+-]$/;
  const TIMES = /^\\(times|cdot)$/;
  const NO_OPERAND = /(^|[=<>+\-,^_]|\\(approx|propto|[lg]eq?|to|times|cdot))(\s|\\[,;:! ])*$/;

  // Cut before each token that matches and stands outside every bracket.
  function cut(tex, pattern, keep = true) {
    const parts = [""];
    let depth = 0;
    for (const token of tex.match(TOKEN) ?? []) {
      if (CLOSES.test(token)) depth--;
      const here = depth === 0 && pattern.test(token);
      if (here && !keep) parts.push("");
      else if (here && !NO_OPERAND.test(parts.at(-1))) parts.push("{}" + token);
      else parts[parts.length - 1] += token;
      if (OPENS.test(token)) depth++;
    }
    return parts.filter((part) => part.trim());
  }

  // A long term may break inside a bracket that it ends with, as arg max [ … ] does.
  function cutInside(tex) {
    const found = tex.match(/^(.*?)\\(?:left|[bB]igg?l)(\[|\(|\\\{)(.{50,})\\(?:right|[bB]igg?r)(\]|\)|\\\})([\s.,]*)$/s);
    if (!found) return [tex];
    const [, before, open, inside, close, after] = found;
    const parts = cut(inside, SIGN);
    if (parts.length < 2 || ![before, ...parts].every(isBalanced)) return [tex];
    parts[0] = `${before}\\Bigl${open}${parts[0]}`;
    parts.push(`${parts.pop()}\\Bigr${close}${after}`);
    return parts;
  }

  function isBalanced(tex) {
    let depth = 0;
    const tokens = tex.match(TOKEN) ?? [];
    return tokens.every((t) => (depth += OPENS.test(t) - CLOSES.test(t)) >= 0) && !depth;
  }

  function span(kind, children) {
    const element = document.createElement("span");
    element.className = kind;
    element.append(...children);
    return element;
  }

  // Rows hold statements, which hold the steps between relations, which hold terms.
  function pieces(tex) {
    const tag = tex.match(/\\tag\{([^}]*)\}/);
    tex = tex.replace(tag?.[0], "").trim();
    const lines = tex.match(/^\\begin\{(aligned|gathered|split)\}(.*)\\end\{\1\}([\s.,]*)$/s);
    const body = lines ? lines[2].replace(/\\\\\[[^\]]*\]/g, "\\\\") + lines[3] : tex;
    const piece = (part) => span("piece", [`\\(\\displaystyle ${part} \\)`]);
    const factors = (term) => span("group terms", cut(term, TIMES).flatMap(cutInside).map(piece));
    const terms = (step) => span("group terms", cut(step, SIGN).map(factors));
    const steps = (statement) => {
      const [left, ...rest] = cut(statement, RELATION);
      const isShort = rest.length && left.length < 32; // It should not get a line to itself.
      const parts = isShort ? [left + rest.shift(), ...rest] : [left, ...rest];
      return span("group steps", parts.map(terms));
    };
    const rows = cut(body, /^\\(\\|cr)$/, false).map((row) => {
      const plain = cut(row.replace(/&\s*&/g, "\\qquad "), /^&$/, false).join(" ");
      return span("group statements", cut(plain, GAP, false).map(steps));
    });
    return span("pieces", [...(tag ? [span("tag", [`\\((${tag[1]})\\)`])] : []), ...rows]);
  }

  const overflows = (box) => box.scrollWidth > box.clientWidth;

  async function fitFormula(box) {
    box.classList.remove("is-broken");
    box.style.fontSize = "";
    if (!overflows(box)) return;
    if (!box.querySelector(".pieces")) {
      const [formula] = MathJax.startup.document.getMathItemsWithin(box);
      await MathJax.typesetPromise([box.appendChild(pieces(formula.math))]);
      await document.fonts.ready;
    }
    if (box.querySelector(".pieces mjx-merror")) return;
    box.classList.add("is-broken");
    const share = (box.clientWidth - 2) / box.scrollWidth;
    if (overflows(box) && share > 0.8) {
      box.style.fontSize = `${share * parseFloat(getComputedStyle(box).fontSize)}px`;
    }
  }

  function cue(box) {
    const next = box.nextElementSibling;
    if (next?.matches(".scroll-cue")) next.remove();
    const margin = parseFloat(getComputedStyle(box).paddingRight);
    const fade = () => {
      box.classList.toggle("has-more", box.scrollLeft + box.clientWidth < box.scrollWidth - margin - 1);
    };
    box.onscroll = fade;
    fade();
    if (!overflows(box)) return;
    box.tabIndex = 0;
    if (box.scrollWidth - box.clientWidth <= margin) return; // No text is hidden.
    const words = '<p class="scroll-cue" aria-hidden="true">scroll for more →</p>';
    box.insertAdjacentHTML("afterend", words);
  }

  // Each box is fitted when it first shows, and again when its width changes.
  const widths = new WeakMap();
  const observer = new ResizeObserver(() => (window.fitted = window.fitted.then(fitAll)));

  async function fitAll() {
    const boxes = "article :is(div.math, pre, .text_html, .pst-scrollable-table-container)";
    for (const box of document.querySelectorAll(boxes)) {
      if (!widths.has(box)) observer.observe(box);
      if (widths.get(box) === box.clientWidth) continue;
      if (box.matches("div.math") && !box.querySelector("mjx-container")) continue; // Not drawn yet.
      widths.set(box, box.clientWidth);
      if (box.matches("div.math")) await fitFormula(box);
      cue(box);
    }
  }

  // For a script that adds formulas to the page.
  window.typeset = (elements) => {
    const draw = () => MathJax.typesetPromise(elements.filter((element) => element.isConnected));
    window.fitted = window.fitted.then(draw).then(() => document.fonts.ready).then(fitAll);
  };

  // A browser may break the line between a formula and its comma, unless they share a span.
  function keepPunctuation() {
    for (const formula of document.querySelectorAll("article span.math")) {
      const text = formula.nextSibling;
      const [marks] = text?.nodeValue?.match(/^[.,;:?)]+/) ?? [];
      if (!marks) continue;
      text.nodeValue = text.nodeValue.slice(marks.length);
      formula.append(marks);
    }
  }

  const target = () => document.getElementById(decodeURIComponent(location.hash.slice(1)));

  function unfoldTarget() {
    target()?.querySelector(":scope.record details")?.setAttribute("open", "");
    target()?.closest("details")?.setAttribute("open", "");
    target()?.closest(".toggle-hidden")?.querySelector(".toggle-button").click();
  }

  // The browser scrolls before the formulas are drawn, and they then push the page along.
  // So scroll again: to where the reader was if they came Back, and otherwise to the target.
  let hasMoved = false;
  function land() {
    const isBack = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
    const { top, width } = history.state ?? {};
    const wasHere = width === innerWidth && (isBack || !target());
    unfoldTarget();
    if (!hasMoved && wasHere) scrollTo({ top, behavior: "instant" });
    else if (!hasMoved) target()?.scrollIntoView({ behavior: "instant" });

    let timer;
    const remember = () => history.replaceState({ top: scrollY, width: innerWidth }, "");
    window.addEventListener("scroll", () => {
      clearTimeout(timer);
      timer = setTimeout(remember, 300);
    });
  }

  // Paper is white, whatever the screen is.
  let screenTheme = null;
  function printInLight(isPrinting) {
    const page = document.documentElement.dataset;
    screenTheme ??= page.theme;
    page.theme = isPrinting ? "light" : screenTheme;
    if (!isPrinting) screenTheme = null;
  }

  // The theme's fold fails on a tap that hits a link or any other markup in its title.
  function unfoldByTitle(event) {
    const title = event.target.closest(".admonition.toggle > .admonition-title");
    if (!title || event.target.matches(".toggle-button")) return;
    event.preventDefault();
    event.stopPropagation();
    title.querySelector(".toggle-button").click();
  }

  function mendSolutions() {
    for (const title of document.querySelectorAll(".solution.toggle > .admonition-title")) {
      title.querySelector("button").setAttribute("aria-label", title.textContent.trim());
    }
    for (const link of document.querySelectorAll(".solution.toggle > .admonition-title a")) {
      link.replaceWith(...link.childNodes);
    }
  }

  // On a phone the contents would go on covering the section that they have led to.
  function closeContents(event) {
    event.target.closest('dialog a[href^="#"]')?.closest("dialog").close();
  }

  // The theme leaves its logo and its Search button outside every landmark.
  function nameSidebar() {
    const items = document.querySelector(".sidebar-primary-items__start");
    items?.setAttribute("role", "region");
    items?.setAttribute("aria-label", "Title, search and contents");
  }

  // Resolves when the mathematics is drawn and fitted. Printing and the tests wait on it.
  window.fitted = new Promise((resolve) => window.addEventListener("load", resolve))
    .then(() => window.MathJax?.startup?.promise)
    .then(() => (document.body.offsetWidth, document.fonts.ready))
    .then(keepPunctuation)
    .then(fitAll)
    .then(land);
  window.fitFormula = fitFormula;
  for (const move of ["wheel", "touchmove", "keydown", "pointerdown"]) {
    window.addEventListener(move, () => (hasMoved = true), { passive: true });
  }
  window.addEventListener("beforeprint", () => printInLight(true));
  window.addEventListener("afterprint", () => printInLight(false));
  matchMedia("print").addEventListener("change", ({ matches }) => printInLight(matches));
  window.addEventListener("hashchange", unfoldTarget);
  window.addEventListener("load", mendSolutions);
  document.addEventListener("click", closeContents);
  document.addEventListener("click", unfoldByTitle, { capture: true });
  document.addEventListener("DOMContentLoaded", unfoldTarget);
  document.addEventListener("DOMContentLoaded", nameSidebar);
})();
