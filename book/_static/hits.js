// Marks the words that a search result names in its address. Sphinx's own marking would break
// formulas, and mark the "vi" of "vie".
(() => {
  const TEX = String.raw`\\\([^]*?\\\)|\\\[[^]*?\\\]`;
  const UNMARKED = "script, style, svg, button, .math, .links, .permalink, .toolbar, .failed";
  const BLOCK = "h1, h2, h3, h4, p, li, dt, dd, tr, pre, summary";
  const FOLDED = "details:not([open]) > :not(summary)";

  // As a pattern, which matches whole words only. An underscore parts two words of a name in code.
  window.wholeWords = (pattern) => String.raw`(?<![\p{L}\p{N}])(?:${pattern})(?![\p{L}\p{N}])`;

  function mark(article, phrases) {
    const literal = (phrase) => phrase.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+");
    const wanted = new RegExp(`${TEX}|(${wholeWords(phrases.map(literal).join("|"))})`, "giu");
    const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      const found = [...text.data.matchAll(wanted)].filter((match) => match[1]);
      if (!found.length || text.parentElement.closest(UNMARKED)) continue;
      for (const { index, 1: words } of found.reverse()) {
        const range = new Range();
        range.setStart(text, index);
        range.setEnd(text, index + words.length);
        range.surroundContents(Object.assign(document.createElement("span"), { className: "highlighted" }));
      }
    }
  }

  // As the search chose its excerpt: most words together, then prose before code, then unfolded.
  function merit(hit) {
    const together = hit.closest(BLOCK)?.querySelectorAll(".highlighted") ?? [];
    const words = new Set([...together].map((each) => each.textContent.toLowerCase()));
    return 4 * words.size - 2 * Boolean(hit.closest("pre")) - Boolean(hit.closest(FOLDED));
  }

  // Gives the hit to show, within the element that the address leads to.
  window.markHits = (within) => {
    const address = new URL(location);
    const phrases = address.searchParams.getAll("highlight").filter((phrase) => phrase.trim());
    if (!phrases.length) return null;
    address.searchParams.delete("highlight");
    history.replaceState(history.state, "", address);
    const article = document.querySelector("article");
    const hits = () => [...(within ?? article).querySelectorAll(".highlighted")];
    mark(article, phrases);
    // A phrase may run across a change of type, or across two cells.
    if (!hits().length) mark(within ?? article, phrases.flatMap((phrase) => phrase.trim().split(/\s+/)));
    return hits().sort((a, b) => merit(b) - merit(a))[0];
  };

  SphinxHighlight.highlightSearchWords = () => {};
})();
