"""A proof shows all that it rests on, and says when it does no more than substitute."""

import pytest
import sympy as sp

from actulib.edition import DriftError, Paper, ProofError, Step, markup
from actulib.edition.display import collecting

x, y, z = sp.symbols("x y z")
total = x + y


@pytest.fixture
def paper(small):
    return Paper("author")


def entered(method, *arguments, **options):
    with collecting() as ledger:
        method("a", "", *arguments, **options)
    return ledger.formulas[0]


def test_a_condition_is_shown_with_the_formula_that_needs_it(paper):
    entry = entered(paper.prove, "(x + y)**2", "x**2 + y**2", given={y: 0, z: 1})
    assert entry.given == "$y = 0$ (taken as given)"
    html = markup.proof(entry)
    assert r"Given \(y = 0\) (taken as given)." in html
    assert "proved by substitution" in html
    assert "<details" not in html


def test_of_two_facts_that_would_each_do_one_is_still_shown(paper):
    assert entered(paper.prove, "x * y + z", "z", given={x: 0, y: 0}).given.count("= 0") == 1


def test_each_fact_is_named_by_its_source(paper):
    steps = Step("x * z"), Step("y * z", using={"x = y": "(12)"}), Step("2 * y")
    entry = entered(paper.derive, *steps, given={z: 2}, sources="assumption")
    assert entry.given == "$z = 2$ (an assumption); $x = y$ (by (12))"
    assert entry.flag == "by substitution"


def test_a_proof_that_needs_algebra_is_not_by_substitution(paper):
    assert entered(paper.prove, "(x + y)**2", "x**2 + 2*x + 1", given={y: 1}).flag == ""
    steps = Step("(x + y)**2"), Step("x**2 + 2*x + 1", using="y = 1")
    assert entered(paper.derive, *steps).flag == ""
    assert entered(paper.derive, Step("x * y / y"), Step("x")).flag == ""


@pytest.mark.parametrize(
    "steps",
    [
        [Step("x + y"), Step("y + x")],
        [Step("x - y * z"), Step("-z * y + x"), Step("x - group(z * y)")],
        [Step("x / y * z"), Step("z * x / y")],
        [Step("x = y + z"), Step("z + y = x")],
        [Step("x * (y + 1)"), Step("x * y + x"), Step("x * (y + 1)")],
        [Step("total"), Step("y + x")],
        [Step("x + y"), Step("y + x", using="z = 1")],
    ],
)
def test_a_derivation_that_only_reorders_its_terms_is_refused(paper, steps):
    with pytest.raises(ProofError, match="only reorder"):
        paper.derive("a", "", *steps)


@pytest.mark.parametrize(
    ("first", "second", "fault"),
    [
        ("(9)", "definition", r"\(1\) cites '\(9\)', which is no formula's label"),
        ("(2)", "(1)", "go in a circle"),
        ("(1)", "definition", "go in a circle"),
    ],
)
def test_the_tally_refuses_a_source_that_is_none(paper, first, second, fault):
    paper.compare("costs", paper.inputs("costs").assign(cost=[8000, 11000, 20000]))
    paper.compare("total", {"all": 39000})
    paper.prove("(1)", "", "x", "y", given={x: y}, sources=first)
    paper.prove("(2)", "", "y", "x", given={y: x}, sources={y: second})
    with pytest.raises(DriftError, match=fault):
        paper.tally()


def test_a_source_for_what_is_not_given_is_refused(paper):
    with pytest.raises(ValueError, match="sources names z"):
        paper.prove("a", "", "x", "y", given={x: y}, sources={z: "definition"})
