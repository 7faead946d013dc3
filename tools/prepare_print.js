// Reduce the page to its article, unfold the tables, and shrink whatever is too wide for the paper.
// Returns what would still be clipped or unreadable.
(smallestScale) => {
  const article = document.querySelector("article.bd-article");
  const page = document.createElement("div");
  page.className = "bd-content";
  page.append(article);
  document.body.replaceChildren(page);

  article.querySelectorAll(".exhibit details").forEach((table) => (table.open = true));
  for (const link of article.querySelectorAll("a[href]")) {
    if (link.origin !== location.origin) continue;
    const place = decodeURIComponent(link.hash.split("#").pop());
    // Chapters share some headings, and a link to one of those would land in the wrong chapter.
    const matches = place ? article.querySelectorAll(`#${CSS.escape(place)}`) : [];
    if (matches.length === 1) link.href = `#${place}`;
    else link.removeAttribute("href");
  }

  const contents = document.createElement("ol");
  for (const title of article.querySelectorAll(".toctree-wrapper > section > h2")) {
    const link = document.createElement("a");
    link.href = `#${title.parentElement.id}`;
    link.textContent = title.firstChild.textContent;
    contents.appendChild(document.createElement("li")).append(link);
  }
  const heading = Object.assign(document.createElement("h2"), { textContent: "Contents" });
  article.querySelector(".toctree-wrapper").before(heading, contents);

  const where = (box) => box.closest("[id]").id;
  const faults = [...article.querySelectorAll("mjx-merror")].map((e) => `bad maths in ${where(e)}`);
  if (!article.querySelector("mjx-container")) faults.push("no maths was typeset");
  if (!contents.children.length) faults.push("no chapter was found for the contents");
  const tooWide = (box) => box.scrollWidth > box.clientWidth + 1;
  for (const box of article.querySelectorAll(".scroll, div.math, .pst-scrollable-table-container")) {
    for (let scale = 0.97; tooWide(box) && scale >= smallestScale; scale -= 0.03) {
      box.style.zoom = scale;
    }
    if (tooWide(box)) faults.push(`too wide in ${where(box)}`);
    box.style.overflow = "visible"; // so that a long table can run on to the next page
  }
  if (tooWide(document.documentElement)) faults.push("the text is wider than the paper");
  return faults;
}
