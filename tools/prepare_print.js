// Make the printed book out of the one-page build: a title page, the contents, the reading, and an
// appendix of compared tables and errata. Returns what would be clipped or missing.
({ smallestScale, title, subtitle, leftOut }) => {
  const article = document.querySelector("article.bd-article");
  const all = (selector, within = article) => [...within.querySelectorAll(selector)];
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const heading = (section) => section.querySelector(":scope > :is(h1, h2, h3)");
  const name = (section) => heading(section).textContent.replace(/#$/, "");
  document.body.replaceChildren(make("div", { className: "bd-content" }, article));

  // Sphinx puts a marker before each page of the book.
  const pages = new Map();
  for (const marker of all(".toctree-wrapper > span[id^='document-']")) {
    let page = marker;
    while (page && page.tagName !== "SECTION") page = page.nextElementSibling;
    if (page) pages.set(marker.id.replace("document-", ""), page);
  }
  const front = article.querySelector("section");
  all(".toctree-wrapper").forEach((wrapper) => wrapper.remove());
  const errata = pages.get("book/errata");
  const chapters = [...pages].filter(([path]) => path.startsWith("notebooks/")).map(([, page]) => page);
  const reference = [...pages]
    .filter(([path]) => path.startsWith("book/") && !leftOut.some((start) => path.startsWith(start)))
    .map(([, page]) => page)
    .filter((page) => page !== errata);

  const tables = make("section", {}, make("h2", {}, "Appendix A. The compared tables"));
  for (const chapter of chapters) {
    const compared = all(".exhibit.compared", chapter).map((table) => {
      const copy = table.cloneNode(true);
      table.removeAttribute("id");
      if (copy.querySelector("details.checks table")) {
        all(":scope > :is(.scroll, details.rows)", copy).forEach((asPrinted) => asPrinted.remove());
      }
      return copy;
    });
    if (compared.length) tables.append(make("section", {}, make("h3", {}, name(chapter)), ...compared));
    all("details:not(.rows), .toolbar", chapter).forEach((evidence) => evidence.remove());
    all(":scope > section", chapter)
      .filter((section) => name(section) === "The rest of the evidence")
      .forEach((section) => section.remove());
  }
  // The figures that a slight mistake spoils are in Appendix A, with their notes.
  all(".slight > details", errata).forEach((evidence) => evidence.remove());
  heading(errata).firstChild.textContent = "Appendix B. Errata";
  heading(front).firstChild.textContent = "The five papers, and what we found";

  const parts = [front, ...chapters, ...reference, tables, errata];
  const contents = make("nav", { className: "page-list" }, make("h2", {}, "Contents"));
  parts.forEach((part, number) => {
    part.classList.add("part");
    const listed = chapters.includes(part) || part === tables ? all(":scope > section", part) : [];
    [part, ...listed].forEach((section, at) => {
      heading(section).id = `contents-${number}-${at}`;
      const line = { href: `#${heading(section).id}`, className: at ? "section" : "chapter" };
      contents.append(make("a", line, make("span", {}, name(section)), make("span", {}, "000")));
    });
  });
  const cover = make("header", { className: "cover" }, make("h1", {}, title));
  cover.append(...subtitle.map((line) => make("p", {}, line)));
  article.replaceChildren(cover, contents, ...parts);
  all("details").forEach((fold) => (fold.open = true));

  for (const link of all("a[href]")) {
    if (link.origin !== location.origin) continue;
    // A link to one cell of a table leads to the table's copy in the appendix.
    const place = decodeURIComponent(link.hash.split("#").pop()).replace(/-r\d+c\d+$/, "");
    const page = pages.get(place.replace("document-", "") || link.pathname.slice(1, -5));
    // Chapters share some headings, and a link to one of those would land in the wrong chapter.
    const matches = page ? [heading(page)] : place ? all(`#${CSS.escape(place)}`) : [];
    if (matches.length === 1 && matches[0].isConnected) link.href = `#${matches[0].id}`;
    else link.removeAttribute("href");
  }

  const where = (box) => box.closest("[id]")?.id;
  const faults = all("mjx-merror").map((error) => `bad maths in ${where(error)}`);
  if (!article.querySelector("mjx-container")) faults.push("no maths was typeset");
  if (!chapters.length) faults.push("no chapter was found");
  const tooWide = (box) => box.scrollWidth > box.clientWidth + 1;
  for (const box of all(".scroll, div.math, .pst-scrollable-table-container")) {
    for (let scale = 0.97; tooWide(box) && scale >= smallestScale; scale -= 0.03) {
      box.style.zoom = scale;
    }
    if (tooWide(box)) faults.push(`too wide in ${where(box)}`);
    box.style.overflow = "visible"; // so that a long table can run on to the next page
  }
  if (tooWide(document.documentElement)) faults.push("the text is wider than the paper");
  return faults;
}
