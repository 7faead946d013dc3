"""What a reader copies, downloads and cites from a book opened from disk."""

import csv
import doctest
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import actulib
from actulib._shared.paths import BUNDLED
from actulib.edition.ledger import Figure, grouped, papers_in, stored_ledger
from actulib.edition.sphinx.downloads import write_table
from tools.browser import load

UNPAINTED = "rgba(0, 0, 0, 0)"
KEEP_WHAT_IS_COPIED = """document.addEventListener("copy", ({ target }) => {
  (window.copied ??= []).push(target.value);
})"""


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 390, "height": 844}, offline=True) as context:
        yield context.new_page()


def downloaded(link):
    with link.page.expect_download(timeout=60_000) as started:
        link.click()
    return started.value.suggested_filename, Path(started.value.path())


def lines_of(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def typed(language, block):
    """What a reader types, of a block that may also show prompts and output."""
    if language == "pycon":
        return "".join(example.source for example in doctest.DocTestParser().get_examples(block))
    if language == "console":
        command = r"^\$ (.*<<.*EOF.*\n(?:.*\n)*?EOF\n|(?:.*\\\n)*.*\n)"
        return "".join(re.findall(command, block, re.M))
    return block


@pytest.mark.parametrize("name", ["manual", "life-tables", "extending"])
def test_the_copy_button_takes_what_is_typed_and_no_more(page, built, name):
    source = (BUNDLED / "book" / f"{name}.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", source, re.S | re.M)
    page.add_init_script(KEEP_WHAT_IS_COPIED)
    load(page, (built / "book" / f"{name}.html").as_uri())
    for button in page.locator(".copybtn").all():
        button.dispatch_event("click")
    assert page.evaluate("copied") == [typed(*block).rstrip("\n") for block in blocks]


def test_the_notebook_is_saved_whole(page, built, site):
    page.context.set_offline(False)
    for root in (f"{built.as_uri()}/", site):
        load(page, f"{root}notebooks/sousselier.html", whole=False)
        name, file = downloaded(page.get_by_role("link", name="Download the notebook"))
        assert name == "sousselier.ipynb"
        assert file.read_bytes() == (BUNDLED / "notebooks" / name).read_bytes()
        assert page.url.endswith("sousselier.html")


def test_a_printed_table_and_the_ledger_download(page, built):
    load(page, (built / "notebooks/robert.html").as_uri() + "#robert-table-i", whole=False)
    name, file = downloaded(page.locator("#robert-table-i").get_by_role("link", name="CSV"))
    assert name == "robert-table-i.csv"
    first = lines_of(file)[1]
    assert (first["row"], first["column_heading"]) == ("1000", "A / Sums")
    assert (first["printed"], float(first["recomputed"])) == ("850000", 1000 * 850)
    load(page, (built / "book/scoreboard.html").as_uri(), whole=False)
    assert downloaded(page.get_by_role("link", name="the figures", exact=True))[0] == "ledger.csv"


@pytest.mark.parametrize("paper", papers_in(BUNDLED))
def test_each_printed_table_links_to_all_its_figures(built, paper):
    html = (built / "notebooks" / f"{paper}.html").read_text(encoding="utf-8")
    tables = grouped(stored_ledger(BUNDLED, [paper]).figures, lambda entry: entry.anchor)
    columns = ("row", "column", "printed", "recomputed", "verdict")
    for anchor, figures in tables.items():
        link = re.search(rf'id="{anchor}">.*?href="([^"]+\.csv)"', html)[1]
        found = [[line[name] for name in columns] for line in lines_of(built / "notebooks" / link)]
        assert found == [[getattr(entry, name) for name in columns] for entry in figures]


def test_text_stays_text_in_a_tables_file(tmp_path):
    figure = Figure("a", "t", "=1+1", "c", "-0.50", "-0.5100", "erratum", "@x; ≈ y", "slip")
    write_table([figure], {"c": "+ bonus"}, tmp_path / "t.csv")
    (line,) = lines_of(tmp_path / "t.csv")
    assert (line["row"], line["note"], line["column_heading"]) == ("'=1+1", "'@x; ≈ y", "'+ bonus")
    assert (line["printed"], line["recomputed"]) == ("-0.50", "-0.5100")


@pytest.mark.parametrize("name", ["ivanoff", "one_company"])
def test_each_table_and_formula_shows_a_link_to_itself(page, built, name):
    load(page, (built / "notebooks" / f"{name}.html").as_uri(), whole=False)
    exhibits = page.locator(".exhibit:is(.formula, :has(table))")
    links = exhibits.evaluate_all("all => all.map(e => [e.id, e.querySelector('.permalink').hash])")
    assert all(link == f"#{place}" for place, link in links)
    assert len(dict(links)) == len(links)
    first = page.locator(".exhibit[id]:has(> .title):visible").first
    expect(first.locator("> .title")).to_have_css("background-color", UNPAINTED)
    first.get_by_role("link", name="Link", exact=True).click()
    assert page.url.endswith(f"#{first.get_attribute('id')}")
    expect(first.locator("> .title")).not_to_have_css("background-color", UNPAINTED)


def test_the_footer_gives_the_version(page, built):
    load(page, (built / "book/notation.html").as_uri(), whole=False)
    expect(page.locator(".bd-footer-content")).to_contain_text(f"Version {actulib.__version__}")
