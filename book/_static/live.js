// Lets a reader change a derivation on the page. booktools/live/page.py supplies its steps, and
// their results under each ready premise. Any other change is run by live-worker.js.
// "Edits" map the number of a step to its changed code.
(() => {
  const WORKER = new URL("live-worker.js", document.currentScript.src);
  const STORE = `mincode:${location.pathname}`;
  const OLD_WORDS = "⚑ These words describe the book’s own run, and yours differs here.";
  const OLD_OUTPUT = "⚑ This shows the book’s own run, and does not follow your change.";
  const NOT_RUN = "Your edit is in its cell, and has not been run.";
  const NOT_DERIVED = { blocks: [{ paragraph: "Not derived, since a cell above has stopped." }] };

  let steps, premises, ready, runtime; // From the build.
  let book; // The edits and results of the book's own run.
  let shown; // The edits and results on the page.
  let drafts = {}; // The edits in the cells, which may not have been run yet.
  let running = null; // The edits that Python is working on.
  let worker = null;
  let isReady = false;
  let hasFailed = false; // Whether Python failed the last time that it was asked.
  const cells = new Map(); // By step, the elements of each cell.
  const status = {};

  // Text only ever enters the page through here, as text.
  function make(tag, className = "", ...children) {
    const element = Object.assign(document.createElement(tag), className && { className });
    element.append(...children);
    return element;
  }

  const button = (text, onclick) => Object.assign(make("button", "", text), { type: "button", onclick });
  const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const isEmpty = (edits) => Object.keys(edits).length === 0;
  const codeOf = (step, edits) => edits[step] ?? steps[step].code;
  const assigns = (name, line) => new RegExp(`^${name} *=`).test(line);

  // ---- Results

  // A paragraph may hold **bold**, `code` and $mathematics$.
  function paragraph(text, className = "") {
    const parts = text.split(/(\*\*.+?\*\*|`.+?`|\$.+?\$)/s).map((part, i) => {
      if (i % 2 === 0) return part;
      if (part[0] === "$") return make("span", "math notranslate", `\\(${part.slice(1, -1)}\\)`);
      return part[0] === "`" ? make("code", "", part.slice(1, -1)) : make("strong", "", part.slice(2, -2));
    });
    return make("p", className, ...parts);
  }

  function block({ formula, paragraph: text, plain }) {
    if (formula !== undefined) return make("div", "math notranslate", `\\[${formula}\\]`);
    return plain === undefined ? paragraph(text) : make("pre", "", plain);
  }

  // The book's own output is put back if the result is the book's.
  function showOutput(step, result) {
    const cell = cells.get(step);
    if (isSame(result, cell.result)) return [];
    cell.result = result;
    if (isSame(result, book.results[step])) {
      cell.output.replaceChildren(...cell.own);
      return [];
    }
    const box = make("div", "", ...result.blocks.map(block));
    if (result.status) box.className = `record record-eq is-${result.status.replaceAll(" ", "-")}`;
    if (cell.anchor) box.id = cell.anchor.id;
    if (cell.anchor && result.status) box.append(cell.anchor.querySelector(".own-links").cloneNode(true));
    cell.output.replaceChildren(...(result.blocks.length ? [box] : []));
    return [box];
  }

  // An error in a folded check belongs to the cell in view above it.
  function showError(results) {
    document.querySelector(".live-error")?.remove();
    const { error } = results.at(-1);
    if (!error) return;
    const [, cell] = [...cells].findLast(([step, { tools }]) => tools && step < results.length);
    cell.input.after(paragraph(error, "live-error"));
  }

  function flagTheBooksOwn({ edits, results }) {
    document.querySelectorAll(".live-flag").forEach((flag) => flag.remove());
    if (isEmpty(edits)) return;
    const flag = (element, text) => element.before(make("p", "live-flag", text));
    const paragraphs = new Set();
    steps.forEach((step, i) => {
      const differs = step.about && !isEmpty(step.about) && (results[i]?.differs ?? true);
      if (differs) paragraphs.add(step.element.closest("p"));
    });
    paragraphs.forEach((words) => flag(words, OLD_WORDS));
    const others = "div.cell:not(.tag_derivation) :is(figure, .text_html, .record-claim)";
    document.querySelectorAll(others).forEach((output) => flag(output, OLD_OUTPUT));
  }

  function summary({ edits, results }) {
    const { error } = results.at(-1);
    // The error stands under its cell, and is repeated here only for a screen reader.
    if (error) return make("span", "", "The run stopped at an error. ", make("span", "visually-hidden", error));
    if (!isSame(edits, drafts)) return NOT_RUN;
    if (isEmpty(edits)) return "This is the book’s own derivation.";
    if (isSame(results, book.results)) return "With your change, every output is as before.";
    const changed = results.filter((result) => result.status === "changed").map(nameOf);
    if (!changed.length) return "With your change, the numbered equations are still the paper’s.";
    const last = changed.pop();
    const others = changed.flatMap((name) => [", ", name]).slice(1);
    const differ = others.length ? [...others, " and ", last, " differ"] : [last, " differs"];
    return make("span", "", "With your change, ", ...differ, " from the paper’s.");
  }

  // An equation's number is a link to it.
  function nameOf({ blocks }) {
    const { formula } = blocks.find((block) => block.formula);
    const [, number] = formula.match(/\\tag\{(\d+)\}/) ?? [];
    return number ? Object.assign(make("a", "", `(${number})`), { href: `#eq-${number}` }) : "the estimate";
  }

  function show(run) {
    shown = run;
    const fresh = [...cells.keys()].flatMap((step) => {
      const hadOutput = book.results[step].blocks.length > 0;
      return showOutput(step, run.results[step] ?? (hadOutput ? NOT_DERIVED : book.results[step]));
    });
    showError(run.results);
    flagTheBooksOwn(run);
    update();
    say(summary(run));
    window.typeset(fresh);
  }

  // ---- Python

  function say(...words) {
    status.words.replaceChildren(...words);
    status.bar.classList.add("is-shown");
  }

  function startPython() {
    if (worker) return;
    say(`Loading Python, about ${runtime.megabytes} MB…`);
    status.progress.value = 0;
    try {
      worker = new Worker(WORKER, { type: "module" });
    } catch {
      return fail(location.protocol === "file:" ? "the page was opened as a file" : "no worker");
    }
    worker.onerror = () => fail("its script did not load");
    worker.onmessage = ({ data }) => hear(data);
    worker.postMessage({ files: runtime.files });
    update();
  }

  function hear({ progress, results, failure }) {
    if (failure !== undefined) return fail(failure);
    if (progress !== undefined) return (status.progress.value = progress);
    [isReady, hasFailed] = [true, false];
    if (results) {
      const edits = running;
      running = null;
      return show({ edits, results });
    }
    say(running ? "Running…" : "Python is ready. Change the cell, and press Run.");
    update();
  }

  function fail(cause) {
    const what = isReady ? "Python has crashed" : "Python cannot start here";
    hasFailed = true;
    endPython();
    const notebook = Object.assign(make("a", "", "this chapter’s notebook"), {
      href: document.querySelector('.chapter-links a[href$=".ipynb"]').href,
      download: "",
    });
    say(`${what} (${cause}). Press Run to try again, choose a ready premise, or use `, notebook, ".");
  }

  // A static site cannot interrupt Python, so the worker has to go.
  function endPython() {
    worker?.terminate();
    [worker, running, isReady] = [null, null, false];
    update();
  }

  function run() {
    if (isSame(running, drafts)) return;
    if (running) endPython();
    startPython();
    if (!worker) return;
    running = { ...drafts };
    document.querySelector(".live-error")?.remove();
    const changed = steps.map(({ about }, i) => (about ? { about } : { code: codeOf(i, running) }));
    worker.postMessage({ steps: changed });
    if (isReady) say("Running…");
    update();
  }

  function stop() {
    endPython();
    say("Stopped.");
  }

  // ---- Cells

  function setDraft(step, code) {
    if (code === steps[step].code) delete drafts[step];
    else drafts[step] = code;
  }

  // Lines that are the book's keep their colours.
  function showCode(cell, code) {
    if (code === cell.code) return;
    cell.code = code;
    const lines = code.split("\n").map((line) => cell.lines.get(line)?.cloneNode(true) ?? make("mark", "", line));
    cell.listing.replaceChildren(...lines.flatMap((line) => [line, "\n"]));
  }

  function colouredLines(listing) {
    const lines = listing.innerHTML.split("\n").map((html) => Object.assign(make("span"), { innerHTML: html }));
    return new Map(lines.map((line) => [line.textContent, line]));
  }

  function fit(editor) {
    editor.style.height = "auto";
    editor.style.height = `${editor.scrollHeight + 4}px`;
  }

  // Brings every control into line with the state, and stores that.
  function update() {
    let isStale = false;
    for (const [step, cell] of cells) {
      const code = codeOf(step, drafts);
      isStale ||= code !== codeOf(step, shown.edits);
      cell.output.classList.toggle("is-stale", isStale);
      if (!cell.tools) continue;
      showCode(cell, code);
      if (cell.editor.value !== code) cell.editor.value = code;
      cell.editor.hidden = cell.run.hidden = !cell.isOpen;
      cell.listing.closest(".highlight-ipython3").hidden = cell.edit.hidden = cell.isOpen;
      cell.reset.hidden = !cell.isOpen && !(step in drafts);
      if (!running && document.activeElement === cell.stop) cell.run.focus();
      cell.stop.hidden = !(running && cell.isOpen);
      if (cell.isOpen) fit(cell.editor);
    }
    for (const { step, name, radios } of premises) {
      const inForce = codeOf(step, drafts).split("\n").findLast((line) => assigns(name, line));
      radios.forEach((radio) => (radio.checked = radio.value === inForce));
    }
    // On a phone the bar may cover a cell's own buttons, so it offers the next one to press.
    if (!running && document.activeElement === status.stop) status.close.focus();
    status.progress.hidden = !worker || isReady;
    const canRun = runtime && isStale && !running;
    const isTheBooks = isEmpty(drafts) && isEmpty(shown.edits);
    status.stop.hidden = !running;
    status.run.hidden = !canRun;
    status.reset.hidden = Boolean(isTheBooks || canRun || running);
    store();
  }

  function edit(cell) {
    cell.isOpen = true;
    update();
    cell.editor.focus();
    startPython();
  }

  function type(step, code) {
    const wasRun = isSame(drafts, shown.edits);
    setDraft(step, code);
    update();
    const hasRun = isSame(drafts, shown.edits);
    if (isReady && !running && hasRun !== wasRun) say(hasRun ? summary(shown) : NOT_RUN);
  }

  // The code with `line` as its only assignment to `name`.
  function withLine(code, name, line) {
    const lines = code.split("\n");
    const place = lines.findIndex((each) => assigns(name, each));
    const others = lines.filter((each) => !assigns(name, each));
    others.splice(place < 0 ? lines.length : place, 0, line);
    return others.join("\n");
  }

  function choose({ step, name }, line) {
    setDraft(step, withLine(codeOf(step, drafts), name, line));
    const known = ready.find(({ edits }) => isSame(edits, drafts));
    if (!known && runtime && !hasFailed) return run();
    if (running) endPython();
    // Without Python, the premises alone are shown, and the other edits wait in their cells.
    show(known ?? ready.find(({ edits }) => premises.every((premise) => hasChoice(edits, premise))));
  }

  function hasChoice(edits, { step, radios }) {
    const chosen = radios.find((radio) => radio.checked) ?? radios[0];
    return codeOf(step, edits).split("\n").includes(chosen.value);
  }

  function startOver(focus) {
    if (running) endPython();
    const before = { drafts, shown };
    drafts = {};
    cells.forEach((cell) => (cell.isOpen = false));
    show(book);
    function undo() {
      drafts = before.drafts;
      show(before.shown);
      status.close.focus(); // The only button that the bar always shows.
    }
    if (!isEmpty(before.drafts)) say("Every cell is the book’s own again. ", button("Undo", undo));
    focus?.focus({ preventScroll: true });
  }

  function addTools(step, cell) {
    cell.listing = cell.input.querySelector("pre");
    cell.lines = colouredLines(cell.listing);
    cell.code = steps[step].code;
    cell.isOpen = false;
    cell.editor = Object.assign(make("textarea", "live-editor"), { spellcheck: false, rows: 1 });
    const attributes = { "aria-label": "The cell’s code. Shift+Enter runs it.", autocapitalize: "off", autocorrect: "off" };
    Object.entries(attributes).forEach(([name, value]) => cell.editor.setAttribute(name, value));
    cell.editor.oninput = () => type(step, cell.editor.value);
    cell.editor.onkeydown = (event) => {
      if (event.key !== "Enter" || !event.shiftKey) return;
      event.preventDefault();
      run();
    };
    cell.edit = button("Edit", () => edit(cell));
    cell.run = button("Run", run);
    cell.stop = button("Stop", stop);
    cell.reset = button("Start over", () => startOver(cell.edit));
    cell.tools = make("div", "live-tools", ...(runtime ? [cell.edit] : []), cell.run, cell.stop, cell.reset);
    cell.input.append(cell.editor, cell.tools);
  }

  function addChoice(premise) {
    const choice = make("fieldset", "live-choice", make("legend", "", "Choose ", make("code", "", premise.name)));
    premise.radios = Object.entries(premise.lines).map(([label, line]) => {
      const radio = Object.assign(make("input"), { type: "radio", name: premise.name, value: line });
      radio.onchange = () => choose(premise, line);
      choice.append(make("label", "", radio, label));
      return radio;
    });
    choice.onkeydown = (event) => event.stopPropagation(); // The theme turns the page on arrows.
    cells.get(premise.step).input.before(choice);
  }

  function addCell(step, element) {
    const input = element.querySelector(".cell_input");
    const output = element.querySelector(".cell_output") ?? element.appendChild(make("div", "cell_output"));
    const anchor = output.querySelector(".record");
    const cell = { input, output, anchor, own: [...output.childNodes], result: book.results[step] };
    cells.set(step, cell);
    if (!element.matches(".tag_hide-cell, .tag_hide-input")) addTools(step, cell);
  }

  function addStatus() {
    status.words = make("span");
    status.words.setAttribute("role", "status");
    status.progress = make("progress");
    status.progress.setAttribute("aria-label", "Download of Python");
    status.run = button("Run", () => {
      run();
      status.stop.focus();
    });
    status.stop = button("Stop", stop);
    status.reset = button("Start over", () => startOver(status.close));
    status.close = button("×", () => status.bar.classList.remove("is-shown"));
    status.close.setAttribute("aria-label", "Hide this message");
    const buttons = [status.run, status.stop, status.reset, status.close];
    status.bar = make("div", "live-status", status.words, status.progress, ...buttons);
    document.querySelector("article").append(status.bar);
  }

  // ---- Storage. Stored code goes back into its cell, and runs only when the reader says so.

  function store() {
    const stored = JSON.stringify({ codes: steps.map(({ code }) => code), drafts, shown });
    try {
      if (isEmpty(drafts) && isEmpty(shown.edits)) localStorage.removeItem(STORE);
      else localStorage.setItem(STORE, stored);
    } catch {} // With storage blocked, edits last as long as the page.
  }

  function restore() {
    let stored;
    try {
      stored = JSON.parse(localStorage.getItem(STORE));
    } catch {}
    if (!stored) return update();
    // If the chapter has been revised since, an edit stays with the cell that it was made in.
    for (const [old, code] of Object.entries(stored.drafts)) {
      const step = steps.findIndex((each) => each.code === stored.codes[old]);
      if (cells.get(step)?.tools) drafts[step] = code;
    }
    const isCurrent = isSame(stored.codes, steps.map(({ code }) => code));
    show(isCurrent ? stored.shown : book);
  }

  document.addEventListener("DOMContentLoaded", () => {
    ({ steps, premises, ready, runtime } = JSON.parse(document.getElementById("derivation").textContent));
    shown = book = ready[0];
    document.querySelectorAll("article :is(.tag_derivation, .about)").forEach((element, step) => {
      steps[step].element = element;
      if (!steps[step].about) addCell(step, element);
    });
    premises.forEach(addChoice);
    addStatus();
    restore();
  });
})();
