// Leads the search with the thing that a query names. booktools/site/targets.py lists those.
(() => {
  const KINDS = ["equation", "exercise", "table", "figure", "chapter"];
  const SHORT_FORMS = { eqn: "equation", eqs: "equation", formula: "equation" };
  const NUMBERED = /^([a-z]*)[\s.#:(]*(\d+(?:\.\d+)?)[\s.)]*$/;

  const withoutAccents = (text) => text.normalize("NFD").replace(/\p{M}/gu, "");

  // The words of a term, without a year, a possessive or a plural.
  function words(text) {
    const plain = withoutAccents(text).toLowerCase().replace(/['’]s?\b|\b(19|20)\d\d\b/g, "");
    return (plain.match(/[a-z\d]+/g) ?? []).map((word) => word.replace(/(?<=\w{3})s$/, "")).join(" ");
  }

  // "(12)", "eq. 12", "Exercise 14.1", "fig 2.2". A number alone may be of any kind.
  function byNumber(query) {
    const [, word, number] = query.toLowerCase().trim().match(NUMBERED) ?? [];
    const kinds = KINDS.filter((kind) => kind.startsWith(SHORT_FORMS[word] ?? word));
    return kinds.flatMap((kind) => searchTargets.filter((x) => x.kind === kind && x.name === number));
  }

  // The term itself, or else one that is named after this person, as Jeffreys' prior is.
  function byTerm(query) {
    const terms = searchTargets.filter(({ kind }) => !KINDS.includes(kind));
    const isNamedAfter = ({ name }) => /^[A-Z]/.test(name) && words(name).startsWith(`${words(query)} `);
    const term = terms.find(({ name }) => words(name) === words(query)) ?? terms.find(isNamedAfter);
    return term ? [term] : [];
  }

  // In Sphinx's form: page, title, anchor, description, score and file.
  function asResult({ kind, name, anchor, page, note }) {
    const index = Search._index.docnames.indexOf(page);
    const chapter = Search._index.titles[index];
    const number = kind === "equation" ? `(${name})` : name;
    const label = `${kind[0].toUpperCase()}${kind.slice(1)} ${number}`;
    const [title, description] = KINDS.includes(kind) ? [label, note ?? chapter] : [chapter, null];
    return [page, title, anchor && `#${anchor}`, description, 1000, Search._index.filenames[index]];
  }

  function leadWithTargets() {
    const [parse, perform] = [Search._parseQuery, Search._performSearch];
    Search._parseQuery = (query) => {
      const parsed = parse(withoutAccents(query));
      const [, searched, , highlighted] = parsed;
      // Sphinx drops every number. That suits a year beside a name, but not a year alone.
      const years = searched.size ? [] : (query.match(/\d{4}/g) ?? []);
      for (const year of years) {
        searched.add(year);
        highlighted.add(year);
      }
      return parsed;
    };
    Search._performSearch = (query, ...terms) => {
      const leaders = [...byNumber(query), ...byTerm(query)].map(asResult);
      const isNew = ([page, , anchor]) => !leaders.some((x) => x[0] === page && x[2] === anchor);
      return [...perform(query, ...terms).filter(isNew), ...leaders.reverse()]; // Best last.
    };
  }

  // A result quotes its page, and should quote only what a reader would read there.
  function quoteProse() {
    const whole = Search.htmlToText;
    Search.htmlToText = (html, anchor) => {
      const page = new DOMParser().parseFromString(html, "text/html");
      const unread = ".cell_input, .chapter-links, .file-links, .own-links, .bd-header-article, .onlyprint";
      page.querySelectorAll(unread).forEach((part) => part.remove());
      page.querySelectorAll(".math").forEach((formula) => formula.replaceWith("…"));
      const target = anchor && page.querySelector(anchor);
      return whole(page.documentElement.outerHTML, target?.textContent ? anchor : "");
    };
  }

  // These must come before Sphinx's own listener, which starts the search.
  window.addEventListener("DOMContentLoaded", leadWithTargets, { capture: true });
  window.addEventListener("DOMContentLoaded", quoteProse, { capture: true });
})();
