"""Each explorer, opened from disk, against what the library computes for the same setting."""

import pytest
from playwright.sync_api import expect

from actulib._shared.paths import BUNDLED
from actulib.edition.explorer.vega import MEDIA_TYPE
from tools.browser import load

NOTEBOOKS = sorted(BUNDLED.glob("notebooks/*.ipynb"))
# test_sources.py says which chapters must have an explorer.
CHAPTERS = [path.stem for path in NOTEBOOKS if MEDIA_TYPE.encode() in path.read_bytes()]
DRAWN = """box => [...box.querySelectorAll("svg .role-mark > *")].map(e => e.outerHTML).join()"""
AXES = """box => [...box.querySelectorAll("svg .role-axis-label text")]
  .map(e => e.textContent + Math.round(e.getBoundingClientRect().x)).join()"""


def expect_results(box, results):
    if isinstance(results, str):
        expect(box.locator(".note")).to_have_text(results)
        return
    for label, result in results.items():
        pair = box.locator("dl > div", has=box.page.get_by_text(label, exact=True))
        expect(pair.locator("dd")).to_have_text(result)


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_both_ends_of_each_control_show_the_librarys_result(browser, built, chapter, fresh_run):
    explorers = fresh_run(chapter)["explorers"]
    assert explorers
    with browser.new_context(viewport={"width": 390, "height": 844}, offline=True) as context:
        page = context.new_page()
        load(page, (built / "notebooks" / f"{chapter}.html").as_uri(), whole=False)
        for box, controls in zip(page.locator(".explorer").all(), explorers, strict=True):
            box.evaluate("box => box.scrollIntoView({ behavior: 'instant' })")
            box.locator(".live").wait_for()
            axes = box.evaluate(AXES)
            assert axes
            expect(box.get_by_role("status")).to_have_count(0)
            for label, ends in controls.items():
                seen = set()
                for key, results in ends.items():
                    box.get_by_label(label, exact=True).press(key)
                    expect_results(box, results)
                    seen.add(box.evaluate(DRAWN) + box.locator("dl").inner_text())
                    assert box.evaluate(AXES) == axes
                assert len(seen) == 2, f"{label} changes nothing"
                box.get_by_role("button", name="Back to the start").click()


def test_a_page_without_scripts_shows_the_starting_picture(browser, built):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((built / "notebooks" / "sousselier.html").as_uri())
        expect(page.locator(".explorer img").first).to_be_visible()
        expect(page.get_by_role("switch")).to_have_count(0)
        assert "need JavaScript" in page.locator(".explorer").first.inner_text()


@pytest.mark.parametrize(
    ("script", "body"), [("vega-embed", None), ("vega-embed", "cut sho"), ("explorer", None)]
)
def test_an_explorer_whose_script_fails_says_so(browser, built, page_errors, script, body):
    with browser.new_context() as context:
        page = context.new_page()
        page.route(f"**/{script}.js*", lambda r: r.fulfill(body=body) if body else r.abort())
        load(page, (built / "notebooks" / "sousselier.html").as_uri(), whole=False)
        box = page.locator(".explorer").first
        box.evaluate("box => box.scrollIntoView({ behavior: 'instant' })")
        expect(box.get_by_role("status")).to_contain_text("could not be loaded")
        expect(box.locator("img")).to_be_visible()
    assert page_errors
    page_errors.clear()
