"""Print the one-page build of the book: ``python -m tools.pdf SINGLEHTML_FOLDER FILE.pdf``."""

import io
import sys
from pathlib import Path

from playwright.sync_api import Page
from pypdf import PdfReader

import actulib
from actulib._shared.atomic import atomic_path
from tools.browser import chromium, load, serving

_MARGIN_MM = 18  # as in print.css
_TEXT_WIDTH_PX = int((210 - 2 * _MARGIN_MM) * 96 / 25.4)
_HERE = Path(__file__).parent
_LAYOUT = {
    "smallestScale": 0.55,
    "title": "Five actuarial papers, recomputed",
    "subtitle": [
        "Rosselet · Ivanoff · Robert · Sousselier · Amsler",
        "What an insurer owes, and how much risk it may keep: an English edition of five French "
        "papers, with their formulas derived again and their tables recomputed",
        f"Version {actulib.__version__}",
        "This is the reading. The code, the cross-checks, the solutions to the exercises and the "
        "live charts are in the web edition and its notebooks.",
    ],
    "leftOut": [
        f"book/{name}"
        for name in ("scoreboard", "extending", "manual", "life-tables", "api", "speed")
    ],
}
_NUMBER_CONTENTS = """(pages) => document.querySelectorAll(".page-list a").forEach(
  (line) => (line.lastChild.textContent = pages[line.hash.slice(1)]))"""


def print_book(folder: Path, target: Path) -> None:
    with serving(folder) as site, chromium() as browser:
        page = browser.new_page(viewport={"width": _TEXT_WIDTH_PX, "height": 1000})
        page.emulate_media(media="print", color_scheme="light")
        # Sphinx files the page under book/, but writes its links as if it were at the root.
        page.route(site, lambda route: route.fulfill(path=folder / "book" / "index.html"))
        load(page, site)
        page.add_style_tag(path=_HERE / "print.css")
        script = (_HERE / "prepare_print.js").read_text(encoding="utf-8")
        if faults := page.evaluate(script, _LAYOUT):
            raise SystemExit("\n  ".join(["The book cannot be printed whole:", *faults]))
        # Chromium cannot refer to a page by its number, so print once to find them out.
        numbers = _page_numbers(_printed(page, tagged=False))
        page.evaluate(_NUMBER_CONTENTS, numbers)
        book = _printed(page, tagged=True)
    if not numbers or _page_numbers(book) != numbers:
        raise SystemExit("The page numbers in the contents would be wrong.")
    with atomic_path(target) as temporary:
        temporary.write_bytes(book)
    print(f"Wrote {target}")


def _printed(page: Page, tagged: bool) -> bytes:
    return page.pdf(prefer_css_page_size=True, print_background=True, outline=tagged, tagged=tagged)


def _page_numbers(book: bytes) -> dict[str, int]:
    reader = PdfReader(io.BytesIO(book))
    return {
        name.removeprefix("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
        if name.removeprefix("/").startswith("contents-")
    }


if __name__ == "__main__":
    print_book(Path(sys.argv[1]), Path(sys.argv[2]))
