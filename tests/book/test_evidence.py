"""The two layers of a page, opened from disk: the switch, and what else opens a fold."""

import json
import re

import pytest
from playwright.sync_api import expect

from actulib._shared.paths import BUNDLED
from tools.browser import load

CHAPTERS = sorted(path.stem for path in BUNDLED.glob("notebooks/*.ipynb"))
HIDDEN = """() => [...document.querySelectorAll("article :is(.cell_input, table)")]
  .filter(e => !e.checkVisibility() && !e.closest(".solution")).length"""


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        yield context.new_page()


def address(built, chapter):
    return (built / "notebooks" / f"{chapter}.html").as_uri()


@pytest.mark.parametrize(("theme", "width"), [("light", 1300), ("dark", 390), ("light", 390)])
def test_the_switch_works_from_the_keyboard_and_is_remembered(page, built, theme, width):
    page.emulate_media(color_scheme=theme)
    page.set_viewport_size({"width": width, "height": 850})
    load(page, address(built, "sousselier"), whole=False)
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    switch = page.get_by_role("switch", name="Show the evidence")
    expect(switch).to_be_in_viewport(ratio=1)
    bar, box = page.locator(".bd-header-article").bounding_box(), switch.bounding_box()
    assert bar["y"] <= box["y"] < box["y"] + box["height"] <= bar["y"] + bar["height"]
    expect(switch).not_to_be_checked()
    assert page.evaluate(HIDDEN) > 0

    switch.press("Space")
    expect(switch).to_be_checked()
    assert page.evaluate(HIDDEN) == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    load(page, address(built, "one_company"), whole=False)
    expect(switch).to_be_checked()
    assert page.evaluate(HIDDEN) == 0
    switch.press("Enter")
    page.reload()
    expect(switch).not_to_be_checked()
    assert page.evaluate(HIDDEN) > 0


def test_a_link_into_a_fold_opens_it(page, built):
    load(page, address(built, "robert"), whole=False)
    first, *_, last = page.locator("details.fold .exhibit[id]").evaluate_all(
        "a => a.map(e => e.id)"
    )
    expect(page.locator(f"#{first}")).to_be_hidden()
    page.evaluate("place => location.hash = place", first)
    expect(page.locator(f"#{first}")).to_be_in_viewport()
    page.goto("about:blank")
    load(page, f"{address(built, 'robert')}#{last}", whole=False)
    expect(page.locator(f"#{last}")).to_be_in_viewport()


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_offers_its_own_notebook(built, chapter):
    html = (built / "notebooks" / f"{chapter}.html").read_text(encoding="utf-8")
    link = re.search(r'href="([^"]+)" download>Download the notebook', html)[1]
    original = BUNDLED / "notebooks" / f"{chapter}.ipynb"
    assert json.loads((built / "notebooks" / link).read_bytes()) == json.loads(
        original.read_bytes()
    )
