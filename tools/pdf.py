"""Print the one-page build of the book: ``python -m tools.pdf SINGLEHTML_FOLDER FILE.pdf``."""

import sys
from pathlib import Path

from actulib._atomic import atomic_path
from tools.browser import chromium, load, serving

_MARGIN_MM = 16
_TEXT_WIDTH_PX = int((210 - 2 * _MARGIN_MM) * 96 / 25.4)
_SMALLEST_SCALE = 0.55
_FOOTER = '<div class="pageNumber" style="width:100%;text-align:center;font-size:9px"></div>'
_HERE = Path(__file__).parent


def print_book(folder: Path, target: Path) -> None:
    with serving(folder) as site, chromium() as browser:
        page = browser.new_page(viewport={"width": _TEXT_WIDTH_PX, "height": 1000})
        page.emulate_media(media="print", color_scheme="light")
        # Sphinx files the page under book/, but writes its links as if it were at the root.
        page.route(site, lambda route: route.fulfill(path=folder / "book" / "index.html"))
        load(page, site)
        page.add_style_tag(path=_HERE / "print.css")
        script = (_HERE / "prepare_print.js").read_text(encoding="utf-8")
        if faults := page.evaluate(script, _SMALLEST_SCALE):
            raise SystemExit("\n  ".join(["The book cannot be printed whole:", *faults]))
        with atomic_path(target) as temporary:
            page.pdf(
                path=temporary,
                format="A4",
                margin={
                    "top": f"{_MARGIN_MM}mm",
                    "right": f"{_MARGIN_MM}mm",
                    "bottom": f"{_MARGIN_MM}mm",
                    "left": f"{_MARGIN_MM}mm",
                },
                print_background=True,
                display_header_footer=True,
                header_template="<span></span>",
                footer_template=_FOOTER,
                outline=True,
                tagged=True,
            )
    print(f"Wrote {target}")


if __name__ == "__main__":
    print_book(Path(sys.argv[1]), Path(sys.argv[2]))
