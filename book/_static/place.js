// The reader's place, and how to keep it while something above changes height.
(() => {
  const BLOCK = `h1, h2, h3, h4, p, li, dt, tr, pre, img, summary, details:not([open]),
    .explorer, div.math, .scroll:not(:has(table))`;
  const top = (element) => element.getBoundingClientRect().top;
  const underTheBar = () => document.querySelector(".bd-header-article")?.offsetHeight ?? 0;

  function* blocksInView(parent, edge) {
    for (const child of parent.children) {
      const box = child.getBoundingClientRect();
      if (!box.height || box.bottom <= edge) continue;
      if (box.top >= innerHeight) return;
      if (child.matches(BLOCK)) yield child;
      else yield* blocksInView(child, edge);
    }
  }

  // What a link led to, or else the first block of text that starts in the top half of the window.
  window.readersPlace = () => {
    const article = document.querySelector("article") ?? document.body;
    const linked = article.querySelector(":target:not(details:not([open]) *)");
    if (linked?.offsetHeight && top(linked) >= 0 && top(linked) < innerHeight) return linked;
    const edge = underTheBar();
    const blocks = [...blocksInView(article, edge)];
    const starting = blocks.filter((block) => top(block) >= edge && top(block) < innerHeight / 2);
    return starting.find((block) => !block.matches("details, summary")) ?? blocks[0] ?? article;
  };

  // Scrolls until the element is this far below the top of the window.
  window.scrollToPlace = (element, height) => {
    const moved = top(element) - height;
    // Even a scroll of nothing would stop one that is under way.
    if (Math.abs(moved) >= 1) scrollBy({ top: moved, behavior: "instant" });
  };

  window.keepingPlace = (change, place = readersPlace()) => {
    const before = top(place);
    change();
    if (scrollY > 0) scrollToPlace(place, before);
  };
})();
