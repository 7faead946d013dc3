"""What each chapter is like as it opens: ``python -m tools.reading _build/html``."""

import sys
from pathlib import Path

from playwright.sync_api import Page, ViewportSize

from tools.browser import chromium, load

SCREEN = ViewportSize(width=1300, height=900)
_MEASURE = """() => {
  const seen = (selector) =>
    [...document.querySelectorAll(`article ${selector}`)].filter((e) => e.checkVisibility());
  const height = (elements) => elements.reduce((sum, e) => sum + e.offsetHeight, 0);
  const whole = document.querySelector("article").offsetHeight;
  const pictures = seen(":is(img, .explorer .chart)");
  const tops = pictures.map((e) => e.getBoundingClientRect().top + scrollY);
  const gaps = tops.map((top, at) => top - (tops[at - 1] ?? 0));
  return {
    "screens": whole / innerHeight,
    "code, %": (100 * height(seen(".cell_input"))) / whole,
    "tables and formulas, %": (100 * height(seen(".exhibit"))) / whole,
    "pictures": pictures.length,
    "screens to the first": (tops[0] ?? whole) / innerHeight,
    "most screens between two": Math.max(0, ...gaps) / innerHeight,
  };
}"""


def measure(page: Page) -> dict[str, float]:
    return page.evaluate(_MEASURE)


def main(built: Path) -> None:
    with chromium() as browser:
        page = browser.new_page(viewport=SCREEN)
        for chapter in sorted(built.resolve().glob("notebooks/*.html")):
            load(page, chapter.as_uri())
            figures = "; ".join(f"{name} {value:.3g}" for name, value in measure(page).items())
            print(f"{chapter.stem}: {figures}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
