"""The search of a book opened from disk. Any error in the console fails a test."""

import re

import pytest
from playwright.sync_api import expect

from actulib.edition.sphinx.search import passages
from tools.browser import complete

TEX = r"\\[A-Za-z(\[]"
PROSE = """() => {
  const copy = document.querySelector("article").cloneNode(true);
  copy.querySelectorAll("pre, code, mjx-container, script, style").forEach(e => e.remove());
  return copy.textContent;
}"""
HITS_IN_VIEW = """() => [...document.querySelectorAll("article .highlighted")].filter(hit => {
  const { left, top, height } = hit.getClientRects()[0] ?? {};
  return height && document.elementFromPoint(left + 2, top + height / 2) === hit;
}).map(hit => ({ words: hit.textContent, code: Boolean(hit.closest("pre")) }))"""


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1300, "height": 900}, offline=True) as context:
        yield context.new_page()


def search(page, built, words):
    page.goto(f"{(built / 'search.html').as_uri()}?q={words}")
    expect(page.locator(".search-summary")).not_to_be_empty(timeout=60_000)
    return page.locator("#search-results li > a")


def follow(page, result):
    result.click()
    page.wait_for_url(lambda url: "search.html" not in url)
    page.evaluate("async () => { await MathJax.startup.promise }")


def places(results):
    return results.evaluate_all("links => links.map(link => link.hash.slice(1))")


def test_a_table_is_found_by_its_name(page, built):
    results = search(page, built, "Table VI")
    assert sorted(places(results)[:2]) == ["ivanoff-table-vi", "robert-table-vi"]
    assert not {"ivanoff-table-vii", "robert-table-viii"} & set(places(results))
    follow(page, results.and_(page.locator("[href$='#ivanoff-table-vi']")))
    expect(page.locator("#ivanoff-table-vi .title")).to_be_in_viewport()
    assert page.locator("details[open]").count() <= 2


@pytest.mark.parametrize(
    ("words", "place"),
    [
        ("Robert Table VI", "robert-table-vi"),
        ("Amsler (12)", "amsler-formula-12"),
        ("formula 25a", "amsler-formula-25a"),
        ("square-root law for m", "robert-formula-square-root-law-for-m"),
        ("Unearned premium", "unearned-premium"),
    ],
)
def test_a_name_comes_first(page, built, words, place):
    assert places(search(page, built, words))[0] == place


def test_a_printed_figure_is_found(page, built):
    assert "robert-table-i" in places(search(page, built, "1 445 000"))


def test_a_function_is_still_found(page, built):
    assert "actulib.valuation.value_policies" in places(search(page, built, "value_policies"))


@pytest.mark.parametrize(
    ("words", "chapter", "marked"),
    [
        ("Zillmer", "ivanoff", r"zillmer\w*"),
        ("sum assured", "rosselet", r"sums?\sassur\w+"),
        ("Table VI", "robert", r"tables?\svi"),
    ],
)
def test_a_result_leads_to_a_hit_in_the_prose(page, built, words, chapter, marked):
    results = search(page, built, words)
    follow(page, results.and_(page.locator(f"[href*='{chapter}.html?']")))
    assert [hit for hit in page.evaluate(HITS_IN_VIEW) if not hit["code"]]
    for hit in page.locator(".highlighted").all_text_contents():
        assert re.fullmatch(marked, hit, re.I)
    assert page.locator("details[open]").count() <= 2
    assert "highlight" not in page.url


@pytest.mark.parametrize("words", ["sum assured", "sigma", "frac"])
def test_a_search_shows_no_tex_and_breaks_no_formula(page, built, words):
    search(page, built, words)
    assert not re.search(TEX, page.locator("#search-results").inner_text())
    page.goto(f"{(built / 'notebooks/robert.html').as_uri()}?highlight={words}&highlight=M")
    page.evaluate("async () => { await MathJax.startup.promise }")
    complete(page)
    assert page.locator(".highlighted").count()
    assert not re.search(TEX, page.evaluate(PROSE))


def test_every_result_has_an_excerpt_with_the_words_marked(page, built):
    search(page, built, "Czuber")
    excerpts = page.locator("#search-results li p.context")
    assert excerpts.count() == page.locator("#search-results li").count() > 0
    expect(excerpts.first.locator(".highlighted")).to_have_text("Czuber")


def test_a_hit_that_is_only_in_a_fold_opens_that_fold_alone(page, built):
    page.goto((built / "notebooks/sousselier.html").as_uri())
    reading = page.locator("article").inner_text().lower()
    folded = " ".join(page.locator("details.evidence > p").all_text_contents()).lower()
    word = next(word for word in re.findall(r" ([a-z]{8,}) ", folded) if word[:5] not in reading)
    results = search(page, built, word)
    follow(page, results.and_(page.locator("[href*='sousselier.html?']")))
    assert page.evaluate(HITS_IN_VIEW)
    expect(page.locator("details.fold[open]")).to_have_count(1)


@pytest.mark.parametrize("words", ["xyzzyx", "mathrm", "(", "the", "<img src=x>"])
def test_a_search_for_nothing_says_so(page, built, words):
    assert not search(page, built, words).count()
    expect(page.locator(".search-summary")).to_contain_text("did not match")


def test_passages_know_their_place_and_layer_and_hold_no_tex():
    html = r"""<section id="a"><h2>Risk<a class="headerlink">#</a></h2>
    <p>With \(n\) lives it is \(\sqrt{n}\) &amp; no more.</p>
    <details><summary>Why</summary><div id="b"><table><tr><th>A</th><td>1<br>2</td></tr></table>
    </div><pre>x = 1</pre></details><script>"hidden"</script><ul><li><p>Last</p></li></ul>"""
    assert passages(html) == [
        ("a", "heading", "Risk"),
        ("a", "reading", "With n lives it is … & no more."),
        ("a", "folded", "Why"),
        ("b", "folded", "A 1 2"),
        ("a", "code", "x = 1"),
        ("a", "reading", "Last"),
    ]
