// Sphinx finds the pages and the names. This ranks them, and gives each an excerpt and a place
// from the passages that the build wrote down.
(() => {
  if (typeof Search === "undefined") return;
  const LAYERS = { heading: 50, reading: 30, folded: 15, code: 5 };
  const SCORES = { wholeName: 100, partOfName: 20, wholeApiName: 25, partOfApiName: 4 };
  const EXCERPT = 110; // letters on each side of the hit
  const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const decoded = (html) => new DOMParser().parseFromString(html, "text/html").body.textContent;
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  // A word stands for all with its stem, but a numeral or a short word only for itself.
  function withEndings(word) {
    if (word.length < 4 || /^([ivx]+|\d+)$/.test(word)) return word;
    const stem = new Stemmer().stemWord(word);
    return `${word.startsWith(stem) ? stem.replace(/[iy]$/, "") : stem.slice(0, -1)}\\p{L}*`;
  }

  function parse(query) {
    const all = wordsOf(query);
    const telling = all.filter((word) => !stopwords.includes(word));
    const pattern = (words) => new RegExp(wholeWords(words.map(withEndings).join("[\\s_.,:’'–-]+")), "iu");
    const isFigure = /^[\d\s.,]*\d$/.test(query.trim()); // which Sphinx does not index
    return { all, isFigure, phrase: pattern(all), words: telling.map((word) => pattern([word])) };
  }

  // The passage with the whole phrase, or else with most of its words.
  function bestPassage(passages, { phrase, words }) {
    let best = null;
    for (const [anchor, layer, text] of passages) {
      const whole = text.match(phrase);
      const hits = whole ? [whole] : words.map((word) => text.match(word)).filter(Boolean);
      const share = whole ? 1 : (hits.length / words.length) ** 2 / 4;
      const score = share * LAYERS[layer];
      if (hits.length && score > (best?.score ?? 0)) best = { anchor, text, hits, score };
    }
    return best;
  }

  function pageResult(page, title, query) {
    // Sphinx passes over short words and numbers, and also finds words in TeX.
    const passages = PASSAGES[page] ?? [];
    if (!query.words.every((word) => passages.some(([, , text]) => word.test(text)))) return null;
    const best = bestPassage(passages, query);
    if (!best || (query.isFigure && !query.phrase.test(best.text))) return null;
    // Among equals, first a chapter, and then the page that has most to say.
    const mentions = passages.filter(([, , text]) => query.phrase.test(text)).length;
    const bonus = (page.startsWith("notebooks/") ? 2 : 0) + mentions / (mentions + 10);
    return { page, title, ...best, score: best.score + bonus };
  }

  // A table is named by its caption up to the first stop, as in "Table VI".
  function namedResult(page, name, anchor, about, query) {
    if (!query.words.every((word) => word.test(`${name} ${about}`))) return null;
    if (!query.words.some((word) => word.test(name))) return null;
    const isApi = about.startsWith("Python");
    const short = isApi ? name.split(".").at(-1) : name.split(". ")[0];
    const whole = wordsOf(short).every((word) => query.all.includes(word));
    let score = whole ? SCORES.wholeName : SCORES.partOfName;
    if (isApi) score = whole ? SCORES.wholeApiName : SCORES.partOfApiName;
    if (query.phrase.test(short)) score += 1;
    return { page, title: name, anchor, text: about, hits: [], score };
  }

  function excerpt({ text, hits }) {
    if (!hits.length) return [text];
    const { index, 0: words } = hits[0];
    const [before, after] = [text.slice(0, index), text.slice(index + words.length)];
    return [
      before.length > EXCERPT ? before.slice(-EXCERPT).replace(/^\S*/, "…") : before,
      make("span", { className: "highlighted" }, words),
      after.length > EXCERPT ? after.slice(0, EXCERPT).replace(/\S*$/, "…") : after,
    ];
  }

  function show(result) {
    const address = new URL(result.page + DOCUMENTATION_OPTIONS.LINK_SUFFIX, location);
    result.hits.forEach(([words]) => address.searchParams.append("highlight", words));
    address.hash = result.anchor;
    const context = make("p", { className: "context" }, ...excerpt(result));
    Search.output.append(make("li", {}, make("a", { href: address }, result.title), context));
  }

  Search.query = (typed) => {
    const query = parse(typed);
    const { docnames, titles } = Search._index;
    const found = Search._performSearch(...Search._parseQuery(typed));
    const withWords = found.filter(([, , , about]) => !about).map(([page]) => page);
    const pages = new Set(query.isFigure ? docnames : withWords);
    const named = found.filter(([, , , about]) => about);
    const results = [
      ...named.map(([page, name, hash, about]) =>
        namedResult(page, decoded(name), hash.slice(1), decoded(about), query),
      ),
      ...[...pages].map((page) => pageResult(page, decoded(titles[docnames.indexOf(page)]), query)),
    ].filter(Boolean);
    const shown = new Set();
    for (const result of results.sort((a, b) => b.score - a.score)) {
      const place = `${result.page}#${result.anchor}`;
      if (!shown.has(place)) show(result);
      shown.add(place);
    }
    _finishSearch(shown.size);
    if (shown.size) Search.status.textContent = `${shown.size} ${shown.size > 1 ? "places" : "place"} found.`;
  };
})();
