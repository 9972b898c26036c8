// The search page. It ranks the entries that the build wrote: statements and definitions first.
(() => {
  /** @typedef {{kind: string, url: string, title: string, page: string, text: string}} Entry */
  /** @typedef {Entry & {titleWords: string[], textWords: string[]}} Indexed */

  const SHOWN = 40;
  const SNIPPET = 240;
  /** @type {Record<string, number>} */
  const WEIGHT = {
    term: 9,
    statement: 8,
    page: 7,
    restated: 5,
    section: 4,
    aside: 2,
    equation: 1,
    code: 0,
  };
  /** @type {Record<string, string>} */
  const SHORT = {
    thm: "theorem",
    lma: "lemma",
    defn: "definition",
    rmk: "remark",
    eqn: "equation",
    formula: "equation",
  };
  /** The names of the letters from α to ω, in the order of Unicode, which has two sigmas. */
  const GREEK =
    `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho
    sigma sigma tau upsilon phi chi psi omega`.split(/\s+/);
  const QUESTION = /^\s*(what (is|are)|define|definition of)\s+((an?|the)\s+)?/i;
  // Subscripts stay with their letter, so that A_p, $A_{p}$ and Ap are one word.
  const WORD = /[\p{L}\p{N}∞](?:[\p{L}\p{N}\p{M}∞]|[_^](?=[\p{L}\p{N}∞](?![\p{L}\p{N}])))*/gu;

  /** Drops accents, case and TeX, and names the Greek letters. @param {string} text */
  function plain(text) {
    return text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}|[${}\u2063]|\\math[a-z]+/gu, "")
      .replace(/\\infty|infty|infinity/g, "∞")
      .replace(/\\?var(?=epsilon|phi)/g, "")
      .replace(/[α-ω]/g, (letter) => GREEK[letter.charCodeAt(0) - "α".charCodeAt(0)]);
  }

  /** Each key press meets the same words again, in the snippets. @type {Map<string, string>} */
  const stems = new Map();

  /** One form for singular and plural, and for both spellings. @param {string} word */
  function stem(word) {
    const found =
      stems.get(word) ??
      plain(word)
        .replace(/[_^]/g, "")
        .replace(/iz(?=e|at|ing)/, "is")
        .replace(/(?<=...)ies$/, "y")
        .replace(/(?<=ss)es$|(?<=..[^s])s$/, "");
    stems.set(word, found);
    return found;
  }

  /** @param {string} text */
  const wordsOf = (text) => (plain(text).match(WORD) ?? []).map(stem);

  /** @param {string} word @param {string} asked */
  const matches = (word, asked) => word === asked || (asked.length > 3 && word.startsWith(asked));

  /** The runs of letters and of digits, whatever stands between them. @param {string} text */
  const partsOf = (text) =>
    plain(text)
      .replace(/^\s*(theorem|thm)(?=[a-d]\W*$)/, "$1 ")
      .match(/[\p{L}∞]+|\d+/gu) ?? [];

  /**
   * Scores a query such as "Lemma 1.1", "thm.D", "2-10", "eq. 3.13" or "chapter 2".
   * @param {Entry} entry
   * @param {string} query
   */
  function scoreAsNumber(entry, query) {
    const title = entry.kind === "page" ? `chapter ${entry.title}` : entry.title;
    const [, kind, number] = plain(title).match(/^([a-z]+) ([a-d]|\d[\w.]*)(?: |$)/) ?? [];
    if (!number || ["term", "section", "code"].includes(entry.kind)) return 0;
    if (kind === "chapter" && !/^\d+\.$/.test(number)) return 0;
    const [typed, wanted] = [partsOf(query), partsOf(number)];
    if (typed.slice(-wanted.length).join() !== wanted.join()) return 0;
    const name = typed.slice(0, -wanted.length).join(" ").replace(/^the /, "");
    // The book cites an equation by its number in brackets.
    if (kind === "equation" && !name && /^\s*\([\d.]+\)\s*$/.test(query)) return 2100;
    if (kind.startsWith(SHORT[name] ?? name)) return 2000;
    // One may remember the number of a result and not whether it is a lemma.
    return entry.kind === "statement" && /^(th|lem|prop|cor)[a-z]*$/.test(name) ? 1000 : 0;
  }

  /** @param {Indexed} entry @param {string[]} asked */
  function scoreAsWords({ kind, titleWords, textWords }, asked) {
    // Its section holds the same words.
    if (kind === "equation") return 0;
    let [inTitle, inText] = [0, 0];
    for (const word of asked) {
      const count = textWords.filter((other) => matches(other, word)).length;
      if (titleWords.some((other) => matches(other, word))) inTitle += 1;
      else if (!count) return 0;
      inText += Math.min(count, 5) / asked.length;
    }
    const phrase = ` ${asked.join(" ")} `;
    const isTitle = phrase === ` ${titleWords.join(" ")} `;
    const asPhrase = ` ${textWords.join(" ")} `.includes(phrase) ? 6 : 0;
    const title =
      inTitle === asked.length ? 10 * WEIGHT[kind] + WEIGHT[kind] / titleWords.length : inTitle;
    return (isTitle && kind !== "code" ? 300 : 0) + title + inText + asPhrase + 1;
  }

  /** Whether one letter was dropped, added, changed or swapped. @param {string} a @param {string} b */
  function isNear(a, b) {
    let i = 0;
    while (i < a.length && a[i] === b[i]) i += 1;
    const [x, y] = [a.slice(i), b.slice(i)];
    const swapped = x[1] + x[0] + x.slice(2);
    return x.slice(1) === y || x === y.slice(1) || x.slice(1) === y.slice(1) || swapped === y;
  }

  /** The words to look for, less those of a question, and with slips mended. @param {string[]} known @param {string} query */
  function wordsAsked(known, query) {
    const typed = wordsOf(query.replace(QUESTION, "").replace(/\bC-?Z\b/i, "Calderon Zygmund"));
    return typed.map((asked) =>
      asked.length < 5 || known.some((word) => matches(word, asked))
        ? asked
        : (known.find((word) => isNear(word, asked)) ?? asked),
    );
  }

  /** @param {Indexed[]} entries @param {string} query @param {string[]} asked */
  function search(entries, query, asked) {
    if (!asked.length) return [];
    const name = query.trim().replace(/^(sd|sparsedom)\.|\(\)$/g, "");
    return entries
      .map((entry) => {
        const isCode = entry.kind === "code" && entry.title.endsWith(`.${name}`);
        const asCode = isCode ? (/[_.]|.[A-Z]/.test(query) ? 1500 : 60) : 0;
        const score = scoreAsNumber(entry, query) || asCode || scoreAsWords(entry, asked);
        return { entry, score: score && score + WEIGHT[entry.kind] / 2 };
      })
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score)
      .map(({ entry }) => entry);
  }

  /** Sets the subscripts and powers that the build marked. @param {string} text @returns {(Node | string)[]} */
  const withScripts = (text) =>
    text.split(/(\u2063[_^](?:\((?:[^()]|\([^()]*\))*\)|\d+|.))/u).flatMap((part, i) => {
      if (i % 2 === 0) return /** @type {(Node | string)[]} */ ([part]);
      const script = part.slice(2).replace(/^\((.*)\)$/, "$1");
      return [element(part[1] === "_" ? "sub" : "sup", ...withScripts(script))];
    });

  /** @param {string} name @param {(Node | string)[]} children */
  function element(name, ...children) {
    const made = document.createElement(name);
    made.append(...children);
    return made;
  }

  /** The text from the sentence of the first match, with matches marked. @param {Entry} entry @param {string[]} asked */
  function snippet({ text, kind }, asked) {
    const isNamed = kind === "statement" || kind === "restated";
    const found = [...text.matchAll(WORD)].filter(([word]) =>
      asked.some((other) => other.length > 1 && matches(stem(word), other)),
    );
    const first = isNamed ? 0 : (found[0]?.index ?? 0);
    const sentence = text.lastIndexOf(". ", first) + 1;
    let position = first - sentence > SNIPPET / 2 ? text.indexOf(" ", first - 60) : sentence;
    const end = `${text} `.indexOf(" ", Math.min(position + SNIPPET, text.length));
    const paragraph = element("p", position > sentence ? "…" : "");
    for (const { 0: word, index } of found.filter(
      ({ index }) => position <= index && index < end,
    )) {
      paragraph.append(...withScripts(text.slice(position, index)), element("mark", word));
      position = index + word.length;
    }
    paragraph.append(...withScripts(text.slice(position, end)), end < text.length ? " …" : "");
    return paragraph;
  }

  /** @param {Entry} entry @param {string[]} asked */
  function result(entry, asked) {
    const link = element("a", ...withScripts(entry.title));
    link.setAttribute("href", entry.url);
    const where = entry.kind === "term" ? `defined in ${entry.page}` : entry.page;
    const origin = element("span", entry.kind === "page" ? "" : where);
    origin.className = "origin";
    return element("li", link, " ", origin, snippet(entry, asked));
  }

  document.addEventListener("DOMContentLoaded", () => {
    const [list, status, data] = ["results", "status", "entries"].map((name) =>
      document.getElementById(`search-${name}`),
    );
    const field = document.querySelector(".bd-search-container input");
    if (!list || !status || !data || !(field instanceof HTMLInputElement)) return;
    const entries = /** @type {Entry[]} */ (Reflect.get(data, "data")).map((entry) => ({
      ...entry,
      titleWords: wordsOf(entry.title),
      textWords: wordsOf(entry.text),
    }));
    const known = [...new Set(entries.flatMap((e) => [...e.titleWords, ...e.textWords]))];
    const update = () => {
      const asked = wordsAsked(known, field.value);
      const found = search(entries, field.value, asked);
      list.replaceChildren(...found.slice(0, SHOWN).map((entry) => result(entry, asked)));
      const count = found.length > SHOWN ? `The best ${SHOWN} of ${found.length}` : found.length;
      status.textContent = found.length
        ? `${count} ${found.length === 1 ? "place" : "places"}.`
        : `${asked.length ? "Nothing was found. " : ""}Try a term, or a number such as 2.7.`;
    };
    field.value = new URLSearchParams(location.search).get("q") ?? "";
    field.addEventListener("input", () => {
      history.replaceState(null, "", `?${new URLSearchParams({ q: field.value })}`);
      update();
    });
    field.focus();
    update();
  });
})();
