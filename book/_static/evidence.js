// The switch that opens every fold but the solutions.
(() => {
  const KEY = "actulib-evidence";
  const EVIDENCE = "article details:not(.solution, .solution *)";
  const BELOW_THE_BAR = 80;
  const top = (element) => element.getBoundingClientRect().top;
  let foldedAway = null; // the reader's place, if the switch has just hidden it

  // A browser may refuse storage, as some do for a page opened from disk.
  const remembered = () => {
    try {
      return localStorage.getItem(KEY) === "shown";
    } catch {
      return false;
    }
  };
  const remember = (shown) => {
    try {
      localStorage.setItem(KEY, shown ? "shown" : "folded");
    } catch {}
  };

  function show(shown) {
    document.querySelectorAll(EVIDENCE).forEach((fold) => (fold.open = shown));
    document.querySelector(".evidence-switch").setAttribute("aria-checked", shown);
  }

  // If the place vanishes, the reader is left at the label of the fold that holds it.
  function switchOff() {
    const place = readersPlace();
    const fold = [...document.querySelectorAll(EVIDENCE)].find((each) => each.contains(place));
    if (!fold) return keepingPlace(() => show(false), place);
    const [height, foldHeight] = [top(place), Math.max(top(fold), BELOW_THE_BAR)];
    show(false);
    scrollToPlace(fold, foldHeight);
    foldedAway = { place, height, fold, foldHeight: top(fold) };
  }

  function switchOn() {
    const { place, height, fold, foldHeight } = foldedAway ?? {};
    foldedAway = null;
    const hasStayed = fold && Math.abs(top(fold) - foldHeight) < innerHeight / 4;
    if (!hasStayed) return keepingPlace(() => show(true));
    show(true);
    scrollToPlace(place, height);
  }

  document.addEventListener("DOMContentLoaded", () => {
    // On a resize the theme looks again for wide code, to let the keyboard scroll it.
    const article = document.querySelector("article");
    article?.addEventListener("toggle", () => dispatchEvent(new Event("resize")), true);

    const toggle = document.querySelector(".evidence-switch");
    if (!toggle) return;
    toggle.hidden = false;
    // In the bar at the top, the switch stays within reach all the way down a chapter.
    document.querySelector(".header-article-items__start")?.append(toggle);
    toggle.addEventListener("click", () => {
      const shown = toggle.getAttribute("aria-checked") !== "true";
      if (shown) switchOn();
      else switchOff();
      remember(shown);
    });
    if (remembered()) show(true);
  });
})();
