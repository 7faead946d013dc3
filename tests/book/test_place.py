"""A reader keeps the place in a book opened from disk: at the switch, a reload and a step back."""

import pytest
from playwright.sync_api import expect

from tools.browser import load

TOP = "e => e.getBoundingClientRect().top"
TWO_FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


@pytest.fixture(params=[1300, 390])
def page(browser, request):
    with browser.new_context(viewport={"width": request.param, "height": 850}) as context:
        yield context.new_page()


def height(element):
    element.page.evaluate("async () => { await MathJax.startup.promise }")
    element.page.evaluate(TWO_FRAMES)
    return element.evaluate(TOP)


def read_on_to(element):
    element.page.mouse.wheel(0, 1)
    for _ in range(2):  # The formulas that the first move brings near may shift it.
        element.evaluate(f"e => scrollBy({{ top: ({TOP})(e) - 70, behavior: 'instant' }})")
        found = height(element)
    return pytest.approx(found, abs=30)


def flip(page):
    """Playwright's own click would first scroll to the switch."""
    page.get_by_role("switch").dispatch_event("click")


def test_the_switch_keeps_the_place_inside_a_long_fold(page, built):
    load(page, (built / "notebooks/ivanoff.html").as_uri() + "#ivanoff-table-xii", whole=False)
    table = page.locator("#ivanoff-table-x")
    table.evaluate("e => e.closest('details').open = true")
    before = read_on_to(table)
    flip(page)
    assert height(table) == before
    flip(page)
    expect(table).to_be_hidden()
    expect(page.locator("details.fold", has=table).locator("> summary")).to_be_in_viewport()
    flip(page)
    assert height(table) == before


def test_the_switch_keeps_the_place_in_the_reading_and_leaves_the_solutions(page, built):
    load(page, (built / "notebooks/sousselier.html").as_uri(), whole=False)
    heading, solutions = page.locator("#exercises > h2"), page.locator("details.solution[open]")
    before = read_on_to(heading)
    flip(page)
    assert height(heading) == before
    expect(solutions).to_have_count(0)
    page.locator("details.solution").first.evaluate("e => e.open = true")
    flip(page)
    assert height(heading) == before
    expect(solutions).to_have_count(1)


@pytest.mark.parametrize("fragment", ["", "#exercises"])
def test_a_reload_and_a_step_back_keep_the_place(page, built, fragment):
    load(page, (built / "notebooks/sousselier.html").as_uri() + fragment, whole=False)
    formula = page.locator("details.evidence .exhibit.formula").nth(1)
    formula.evaluate("e => e.closest('details').open = true")
    before = read_on_to(formula)
    page.reload()
    expect(formula).to_be_visible()
    assert height(formula) == before
    load(page, (built / "book/notation.html").as_uri(), whole=False)
    page.go_back()
    assert height(formula) == before


def test_a_step_back_from_a_link_within_the_page_keeps_the_place(page, built):
    load(page, (built / "notebooks/sousselier.html").as_uri() + "#exercises", whole=False)
    heading = page.locator("article h2").nth(2)
    before = read_on_to(heading)
    formula = page.locator("details.evidence .exhibit.formula").first
    page.evaluate("place => location.hash = place", formula.get_attribute("id"))
    expect(formula).to_be_in_viewport()
    page.go_back()
    expect(heading).to_be_in_viewport()
    assert height(heading) == before
    page.go_forward()
    expect(formula).to_be_in_viewport()
