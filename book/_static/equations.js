// Shows an equation beside any link to it. booktools/site/equations.py supplies the templates.
// A pointer or the keyboard's focus opens it. A finger's first tap opens it, and a second follows.
(() => {
  const MARGIN = 8; // Pixels between the box and the edge of the window.
  const GRACE = 250; // Milliseconds in which the pointer can cross from the link to the box.
  const box = Object.assign(document.createElement("div"), { id: "equation-preview", hidden: true });
  let owner, timer;

  function templateFor(link) {
    const [, number] = link.hash.match(/^#eq-(\d+)$/) ?? [];
    return link.matches(".permalink") ? null : document.getElementById(`preview-${number}`);
  }

  async function open(link) {
    clearTimeout(timer);
    if (link === owner) return;
    close();
    owner = link;
    await window.fitted; // MathJax is ready.
    if (link !== owner) return;
    MathJax.typesetClear([box]);
    box.replaceChildren(templateFor(link).content.cloneNode(true), onwardLink(link));
    box.hidden = false;
    link.setAttribute("aria-describedby", box.id);
    MathJax.typeset([box]);
    place(link);
    await document.fonts.ready; // A font that arrives late changes the formula's width.
    if (link === owner) await window.fitFormula(box.querySelector(".math"));
    if (link === owner) place(link);
  }

  function onwardLink(link) {
    const onward = document.createElement("a");
    return Object.assign(onward, { href: link.href, textContent: "Go to it", tabIndex: -1 });
  }

  // Below the link if there is room, and otherwise above it.
  function place(link) {
    box.style.left = "";
    const anchor = link.getBoundingClientRect();
    const rightmost = document.documentElement.clientWidth - box.offsetWidth - MARGIN;
    const left = Math.max(MARGIN, Math.min(anchor.left - box.offsetWidth / 2, rightmost));
    const fitsBelow = anchor.bottom + box.offsetHeight + 2 * MARGIN < innerHeight;
    const top = fitsBelow ? anchor.bottom + MARGIN : anchor.top - box.offsetHeight - MARGIN;
    Object.assign(box.style, { left: `${left + scrollX}px`, top: `${top + scrollY}px` });
  }

  function close() {
    owner?.removeAttribute("aria-describedby");
    owner = null;
    box.hidden = true;
  }

  function closeSoon(event) {
    if (event.pointerType !== "touch") timer = setTimeout(close, GRACE);
  }

  function attach(link) {
    let isFirstTap = false;
    link.addEventListener("pointerenter", (event) => event.pointerType !== "touch" && open(link));
    link.addEventListener("pointerleave", closeSoon);
    link.addEventListener("focus", () => link.matches(":focus-visible") && open(link));
    link.addEventListener("keydown", (event) => event.key === "Tab" && close());
    link.addEventListener("pointerdown", (event) => {
      isFirstTap = event.pointerType === "touch" && link !== owner;
    });
    link.addEventListener("click", (event) => {
      if (!isFirstTap) return close();
      isFirstTap = false;
      event.preventDefault();
      open(link);
    });
  }

  document.addEventListener("DOMContentLoaded", () => {
    const links = [...document.querySelectorAll("article a[href]")].filter(templateFor);
    if (!links.length) return;
    links.forEach(attach);
    box.setAttribute("role", "tooltip");
    document.body.append(box);
    box.addEventListener("pointerenter", () => clearTimeout(timer));
    box.addEventListener("pointerleave", closeSoon);
    box.addEventListener("click", (event) => event.target.closest("a") && close());
    let width = innerWidth; // A phone's height changes as it scrolls.
    window.addEventListener("resize", () => {
      if (innerWidth !== width) close();
      width = innerWidth;
    });
    document.addEventListener("keydown", (event) => event.key === "Escape" && close());
    document.addEventListener("pointerdown", (event) => {
      if (!box.contains(event.target) && !owner?.contains(event.target)) close();
    });
  });
})();
