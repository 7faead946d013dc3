"""The pages that are made from the ledger: the front page, the errata and the scoreboard."""

import csv
import io
import re

import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

from actulib._shared.paths import BUNDLED
from actulib.edition.errata import errata
from actulib.edition.ledger import DISCREPANCIES, Figure, Ledger, papers_in, stored_ledger
from actulib.edition.mistakes import Mistake, mistakes_in, roots
from actulib.edition.printed import read_printed
from tools.browser import load

ANY_SCROLLS = "boxes => boxes.some(box => box.scrollWidth > box.clientWidth)"
FILL = "e => getComputedStyle(e).backgroundColor"
TABLE_X = '''
caption = "Table X. Costs"
place = "Chapter II"
units = "francs"
figures = """
age | cost
30  | 80.00
40  | 98.00
"""
'''


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 390, "height": 844}) as context:
        yield context.new_page()


def test_the_ledger_downloads_whole(page, site):
    load(page, f"{site}book/scoreboard.html")
    address = page.locator("article a[href$='ledger.csv']").evaluate("a => a.href")
    text = page.request.get(address).body().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert rows == [vars(entry) for entry in stored_ledger(BUNDLED).figures]


def test_the_errata_page_shows_every_figure_that_differs(page, site):
    load(page, f"{site}book/errata.html")
    differing = [e for e in stored_ledger(BUNDLED).figures if e.verdict in DISCREPANCIES]
    once_for_each_root = sum(len(roots(entry)) or 1 for entry in differing)
    rows = page.locator("section[id^=errata-] tbody tr:not(.slight > .scroll tr)")
    expect(rows).to_have_count(once_for_each_root)


def test_the_errata_give_each_mistake_a_permalink_and_show_its_figures_on_a_phone(page, built):
    load(page, (built / "book" / "errata.html").as_uri())
    mistakes = mistakes_in(BUNDLED, papers_in(BUNDLED))
    expect(page.locator(".mistake.weighty")).to_have_count(
        sum(each.changes_conclusion for each in mistakes)
    )
    links = page.locator(".permalink:visible").evaluate_all("all => all.map(a => a.hash.slice(1))")
    assert {each.anchor for each in mistakes} <= set(links)
    for width in (390, 1366):
        page.set_viewport_size({"width": width, "height": 800})
        assert not page.locator(".slight > .scroll").evaluate_all(ANY_SCROLLS)


def test_a_link_to_a_mistake_marks_its_line(page, built):
    slight = [m for m in mistakes_in(BUNDLED, papers_in(BUNDLED)) if not m.changes_conclusion]
    load(page, (built / "book" / "errata.html").as_uri() + f"#{slight[-1].anchor}", whole=False)
    line = page.locator("tr:has(:target) > th")
    expect(line).to_be_in_viewport()
    assert line.evaluate(FILL) != page.locator(".slight tbody th").first.evaluate(FILL)


def test_each_figure_of_the_errata_leads_to_the_cell_that_holds_it(built):
    def read(path):
        return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")

    chapters = {}
    rows = read(built / "book" / "errata.html").select("section[id^=errata-] tbody tr")
    figures = [row for row in rows if len(row.select("td")) > 1]
    assert figures
    for row in figures:
        path, place = row.select_one("a[href*=notebooks]")["href"].split("#")
        if path not in chapters:
            cells = read(built / "book" / path).select("td[id]")
            chapters[path] = {cell["id"]: cell.select_one(".verdict").text for cell in cells}
        _, printed = chapters[path][place].split("\u00a0")
        assert printed.removeprefix("†") == row.select("td")[-2].text


def test_a_link_to_a_wrong_cell_brings_it_onto_a_phones_screen(page, built):
    html = (built / "notebooks" / "robert.html").read_text(encoding="utf-8")
    cells = re.findall(r'<td id="([^"]+c(\d+))"', html)
    rightmost, _ = max(cells, key=lambda cell: int(cell[1]))
    load(page, (built / "notebooks" / "robert.html").as_uri() + f"#{rightmost}", whole=False)
    expect(page.locator("td:target")).to_be_in_viewport(ratio=0.95)
    label = page.locator("tr:has(:target) > th")
    assert label.evaluate(FILL) != page.locator("tr:not(:has(:target)) > th").first.evaluate(FILL)


@pytest.mark.parametrize(
    ("origin", "in_print", "heading"),
    [
        ("author", "", "The author’s mistakes that leave his claims standing"),
        ("uncertain", "", "Doubtful readings of our copy"),
        ("uncertain", "A. Reader, p. 7", "Mistakes seen in print, the author’s or the printer’s"),
    ],
)
def test_a_mistake_has_a_line_under_its_standing(tmp_path, origin, in_print, heading):
    (file := tmp_path / "table-x.toml").write_text(TABLE_X, encoding="utf-8")
    figure = Figure("a", "table-x", "40", "cost", "98.00", "89.0012", "erratum", "", "slip", "swap")
    mistake = Mistake("a", "swap", "Two digits are swapped", False, "", origin, in_print)
    html = errata(Ledger([figure]), {"table-x": read_printed(file)}, [mistake])
    slight = BeautifulSoup(html, "html.parser").select_one(".slight")
    assert slight.select_one(".title").text == heading
    line = slight.select_one("tbody tr")
    assert [cell.text for cell in line.select("td")] == ["Table X, 40", "98.00", "89.00"]
    assert line.select_one("td a")["href"] == "../notebooks/a.html#a-table-x-r2c1"
    assert ("agrees with our copy: A. Reader, p. 7." in line.text) == bool(in_print)


def test_the_front_page_has_a_mark_for_every_figure_and_a_link_for_every_table(page, site):
    load(page, f"{site}book/index.html")
    figures = stored_ledger(BUNDLED).figures
    marks = "paths => paths.map(path => path.getAttribute('d')).join('')"
    assert page.locator(".figure-map a path").evaluate_all(marks).count("M") == len(figures)
    spoilt = page.locator(".figure-map a path.erratum").evaluate_all(marks).count("M")
    assert spoilt == sum(entry.verdict == "erratum" for entry in figures)
    expect(page.locator(".figure-map a")).to_have_count(len({entry.anchor for entry in figures}))


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", ["book/index", "notebooks/sousselier"])
def test_a_picture_stands_on_the_pages_own_ground(page, site, name, theme):
    page.emulate_media(color_scheme=theme)
    load(page, f"{site}{name}.html")
    ground = page.evaluate("getComputedStyle(document.body).backgroundColor")
    shot = page.locator("article img:visible").first.screenshot()
    colours = Image.open(io.BytesIO(shot)).convert("RGB").getcolors(2**24)
    assert f"rgb{max(colours)[1]}" == ground
    assert max(abs(sum(colour) - sum(max(colours)[1])) for _, colour in colours) > 500
