"""Formulas are set and explorers started when they are wanted, in a page opened from disk."""

import pytest
from playwright.sync_api import expect

from tools.browser import complete, load

# The text that is still TeX, among what is folded, what is open, and what is in the window.
UNSET = r"""() => {
  const found = { folded: 0, open: 0, inView: 0 };
  const texts = document.createTreeWalker(document.querySelector("article"), NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const holder = texts.currentNode.parentElement;
    if (!/\\[([]/.test(texts.currentNode.data) || holder.closest("pre, code, script")) continue;
    if (holder.closest(".solution")) continue;
    if (!holder.checkVisibility()) { found.folded++; continue; }
    const { top, bottom } = holder.getBoundingClientRect();
    found.open++;
    found.inView += bottom > 0 && top < innerHeight;
  }
  return found;
}"""
NEXT_FRAME = "new Promise(requestAnimationFrame)"
TOP = "e => e.getBoundingClientRect().top"


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1300, "height": 900}, offline=True) as context:
        yield context.new_page()


@pytest.fixture
def busy(page):
    """A browser with no idle moment, so that only what the reader does can set a formula."""
    page.add_init_script("window.requestIdleCallback = () => {}")
    return page


@pytest.fixture
def chapter(built):
    return (built / "notebooks" / "ivanoff.html").as_uri()


def unset(page):
    page.evaluate(NEXT_FRAME)
    return page.evaluate(UNSET)


def test_the_reading_is_set_without_scrolling_and_the_folds_are_left(page, chapter):
    load(page, chapter, whole=False)
    page.wait_for_function(f"({UNSET})().open == 0", polling=200, timeout=120_000)
    assert unset(page)["folded"] > 0


def test_what_the_reader_comes_to_is_set_before_it_is_seen(busy, chapter):
    load(busy, chapter, whole=False)
    opening = unset(busy)
    assert opening["inView"] == 0 < opening["open"]

    last = busy.locator("article p:visible > .math").last
    last.evaluate("e => e.scrollIntoView({ block: 'center', behavior: 'instant' })")
    assert unset(busy)["inView"] == 0 < last.locator("mjx-container").count()

    fold = busy.locator("details.evidence:has(> p > .math)").first
    fold.locator("> summary").evaluate(
        "e => { e.scrollIntoView({behavior: 'instant'}); e.click() }"
    )
    assert unset(busy)["inView"] == 0 < fold.locator("mjx-container").count()

    busy.get_by_role("switch").click()
    switched = unset(busy)
    assert switched["inView"] == switched["folded"] == 0


def test_a_link_into_a_fold_shows_its_formula_and_the_page_then_stays_still(busy, built):
    chapter = (built / "notebooks" / "sousselier.html").as_uri()
    load(busy, chapter, whole=False)
    place = busy.locator("details.fold .exhibit.formula[id]").last.get_attribute("id")
    busy.goto("about:blank")
    load(busy, f"{chapter}#{place}", whole=False)
    target = busy.locator(f"[id='{place}']")
    expect(target.locator("mjx-container").first).to_be_in_viewport()
    assert unset(busy)["inView"] == 0
    stays_still(busy, target)


def test_the_page_stays_still_while_what_is_above_is_set(busy, chapter):
    load(busy, chapter, whole=False)
    stays_still(busy, busy.locator("article h2").last)


def stays_still(page, element):
    """As in a browser that does not anchor the scroll, and with changes that cannot cancel out."""
    taller = "mjx-container, .explorer.running { margin-top: 200px !important }"
    page.add_style_tag(content="* { overflow-anchor: none !important } " + taller)
    element.evaluate(f"e => scrollBy({{ top: ({TOP})(e) - 5, behavior: 'instant' }})")
    unset(page)
    before, scrolled = element.evaluate(TOP), page.evaluate("scrollY")
    complete(page)
    assert element.evaluate(TOP) == pytest.approx(before, abs=3)
    assert abs(page.evaluate("scrollY") - scrolled) > 20, "nothing above changed its height"


def test_the_browsers_print_has_every_formula_set(busy, chapter):
    load(busy, chapter, whole=False)
    assert unset(busy)["open"] > 0
    # In the same breath, for the browser takes its picture as soon as the listeners return.
    printed = busy.evaluate(f"() => (dispatchEvent(new Event('beforeprint')), ({UNSET})())")
    assert printed["open"] == 0


def test_a_command_that_mathjax_must_fetch_is_set_too(page, built):
    sound = (built / "book" / "method.html").read_text(encoding="utf-8")
    formulas = (
        r'<p id="ours"><span class="math">\(x\)</span> <span class="math">\(\cancel y\)</span>'
    )
    (file := built / "book" / "fetching.html").write_text(
        sound.replace("</a></h1>", f"</a></h1>{formulas}</p>", 1), encoding="utf-8"
    )
    load(page, file.as_uri(), whole=False)
    expect(page.locator("#ours mjx-container")).to_have_count(2)
    expect(page.locator("#ours mjx-menclose")).to_have_count(1)


def test_the_explorers_script_is_fetched_once_when_one_comes_near(page, chapter):
    fetched = []
    page.on("request", lambda request: "vega" in request.url and fetched.append(request.url))
    page.set_viewport_size({"width": 390, "height": 300})
    load(page, chapter, whole=False)
    unset(page)
    assert not fetched
    page.locator(".explorer").last.evaluate("e => e.scrollIntoView({ behavior: 'instant' })")
    expect(page.locator(".explorer").last.locator(".chart svg")).to_be_visible(timeout=60_000)
    complete(page)
    assert len(fetched) == 1
