"""How long it takes to verify, build and test the edition, to open a page, and to move a slider.

Run ``python benchmarks/book.py``. Each round works on a new copy, so no cache helps. The yardstick
is a process that only imports what every chapter imports. Each task counts at its best time, but
the quick tests are run only once. Given the folder of a built book, it times only the browser.
"""

import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser

from tools.browser import chromium, load
from tools.reading import SCREEN

IMPORTS = "import matplotlib.pyplot, pandas, scipy.stats, sympy"
ACTULIB = [sys.executable, "-m", "actulib.cli"]
JUPYTER_BOOK = str(Path(sys.executable).with_name("jupyter-book"))
TASKS = (
    [sys.executable, "-c", IMPORTS],
    [*ACTULIB, "verify"],
    [JUPYTER_BOOK, "build", ".", "--warningiserror"],
)
CHECKOUT = Path(__file__).parents[1]
ROUNDS = 3
OPENINGS = 7
# From the request for the page to the frame after the first in which no formula in view is TeX.
WATCH_THE_FORMULAS = r"""window.formulasSet = (async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const inView = (e) => e.checkVisibility() && e.getBoundingClientRect().top < innerHeight;
  const unset = (e) => /\\[([]/.test(e.textContent) && inView(e);
  await new Promise((parsed) => addEventListener("DOMContentLoaded", parsed));
  await MathJax.startup.promise;
  do await frame(); while ([...document.querySelectorAll("article .math")].some(unset));
  await document.fonts.ready;
  await frame();
  return performance.now();
})()"""
# From the input event to the second frame after it, by when the new chart has been painted.
MOVE_EVERY_SLIDER = """async (box) => {
  const frame = () => new Promise(requestAnimationFrame);
  const times = [];
  box.scrollIntoView({ behavior: "instant" });
  for (const slider of box.querySelectorAll("input")) {
    for (let stop = 0; stop <= slider.max; stop++) {
      if (slider.value == stop) continue;
      const [before, started] = [box.dataset.setting, performance.now()];
      slider.value = stop;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      do await frame(); while (box.dataset.setting === before);
      await frame();
      times.push(performance.now() - started);
    }
  }
  return times;
}"""


def seconds(command: list[str], folder: Path) -> float:
    started = time.perf_counter()
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stdout + run.stderr)
    return time.perf_counter() - started


def opening(browser: Browser, file: Path) -> float:
    with browser.new_context(viewport=SCREEN) as first_visit:
        page = first_visit.new_page()
        page.add_init_script(WATCH_THE_FORMULAS)
        page.goto(file.as_uri())
        return page.evaluate("formulasSet") / 1000


def time_the_pages(browser: Browser, built: Path) -> None:
    files = (built / "book" / "manual.html", built / "notebooks" / "ivanoff.html")
    rounds = [[opening(browser, file) for file in files] for _ in range(OPENINGS)]
    manual, chapter = map(min, zip(*rounds, strict=True))
    print(f"Opening the manual's page: {manual:.2f} s")
    print(
        f"Ivanoff's, with its formulas in view: {chapter:.2f} s, {chapter / manual:.1f} times that"
    )


def time_the_explorers(browser: Browser, built: Path) -> None:
    page = browser.new_page(viewport=SCREEN)
    for chapter in sorted(built.glob("notebooks/*.html")):
        load(page, chapter.as_uri())
        for box in page.locator(".explorer").all():
            size = len((box.locator("script").text_content() or "").encode()) / 1000
            times = box.evaluate(MOVE_EVERY_SLIDER)
            print(
                f"{chapter.stem}: {size:.0f} kB; a slider answers in "
                f"{statistics.median(times):.0f} ms, at worst {max(times):.0f}"
            )


def time_the_browser(built: Path) -> None:
    with chromium() as browser:
        time_the_pages(browser, built)
        time_the_explorers(browser, built)


def main() -> None:
    with TemporaryDirectory() as scratch:
        rounds = []
        for number in range(ROUNDS):
            edition = Path(scratch, f"edition-{number}")
            seconds([*ACTULIB, "copy", str(edition)], Path(scratch))
            rounds.append([seconds(command, edition) for command in TASKS])
        yardstick, verifying, building = map(min, zip(*rounds, strict=True))
        print(f"Importing the scientific libraries: {yardstick:.1f} s")
        for name, taken in (("actulib verify", verifying), ("A cold build", building)):
            print(f"{name}: {taken:.0f} s, {taken / yardstick:.1f} times that")
        time_the_browser(edition / "_build" / "html")
    testing = seconds(["make", "quick"], CHECKOUT)
    print(f"make quick: {testing:.0f} s, {testing / building:.2f} times a cold build")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        time_the_browser(Path(sys.argv[1]).resolve())
    else:
        main()
