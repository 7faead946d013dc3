// Where a page opens: where the reader left it, at a search's hit, or at the target of a link.
// The browser would go back to a height in pixels, which folds and typesetting have since moved.
(() => {
  let elements, folds; // as the page was built, so that a number names the same one next time
  let visit; // the key, in the session's storage, of this entry of the history

  function remember() {
    let place = readersPlace();
    while (place && !elements.includes(place)) place = place.parentElement;
    if (!place) return;
    const left = {
      place: scrollY ? elements.indexOf(place) : null,
      height: place.getBoundingClientRect().top,
      open: folds.map((fold) => Number(fold.open)),
    };
    try {
      sessionStorage.setItem(visit, JSON.stringify(left));
      history.scrollRestoration = "manual";
    } catch {} // Where storage is refused, the browser does what it can.
  }

  function recall() {
    if (!history.state?.visit) history.replaceState({ visit: `actulib-${Math.random()}` }, "");
    visit = history.state.visit;
    try {
      const left = JSON.parse(sessionStorage.getItem(visit));
      return left?.open.length === folds.length ? left : null;
    } catch {
      return null;
    }
  }

  function returnTo({ place, height, open }) {
    folds.forEach((fold, at) => (fold.open = open[at]));
    if (elements[place]) scrollToPlace(elements[place], height);
    else scrollTo({ top: 0, behavior: "instant" });
  }

  function reveal(element) {
    const label = element.closest("summary");
    const holder = label ? label.parentElement.parentElement : element;
    for (let fold = holder.closest("details"); fold; fold = fold.parentElement.closest("details")) {
      fold.open = true;
    }
    element.querySelector(":scope > details.rows")?.setAttribute("open", "");
    const block = element.matches(".highlighted") ? "center" : "start";
    const inline = element.matches("td") ? "center" : "nearest";
    element.scrollIntoView({ block, inline, behavior: "instant" });
  }

  function linked() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    return target?.closest("article") ? target : null;
  }

  // Gives the move that it made, to be made again.
  function arrive() {
    const left = recall();
    const target = markHits(linked()) ?? linked();
    const move = () => (left ? returnTo(left) : target && reveal(target));
    move();
    return move;
  }

  document.addEventListener("DOMContentLoaded", () => {
    if (!document.querySelector("article") || document.querySelector("#search-results")) return;
    elements = [...document.querySelectorAll("article, article *")];
    folds = elements.filter((element) => element.matches("details"));
    const move = arrive();

    // Pictures and typesetting move the place, unless the reader has already moved on.
    let movedOn = false;
    for (const event of ["wheel", "keydown", "pointerdown", "popstate"]) {
      addEventListener(event, () => (movedOn = true), { once: true });
    }
    addEventListener("load", async () => {
      await window.MathJax?.startup?.promise;
      if (!movedOn) move();
    });

    addEventListener("scroll", remember);
    addEventListener("pagehide", remember);
    addEventListener("click", remember, true);
    // A link within the page, or a step back or forward to one. The browser scrolls after this.
    addEventListener("popstate", () => requestAnimationFrame(arrive()));
    // A link to the address that the page already has makes no step, but its fold may be shut.
    addEventListener("click", ({ target }) => {
      if (target.closest("a")?.href === location.href && linked()) reveal(linked());
    });
  });
})();
