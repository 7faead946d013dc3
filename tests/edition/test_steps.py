import math

import pytest
import sympy as sp
from hypothesis import assume, given
from hypothesis import strategies as st

from actulib.edition import EditionError, Paper, ProofError, Step, confirm, notation
from actulib.edition.display import collecting
from actulib.edition.written import expression

d, x, t, P = sp.symbols("d x t P", positive=True)
z = sp.Symbol("z", real=True)
k, n = sp.symbols("k n", integer=True, positive=True)
a = notation(r"\ddot a_{#1}", positive=True)
A = notation("A_{#1}")
RESERVE = Step("A(x + t) - P * a(x + t)")
BY_ANNUITY = "A(y) := 1 - d * a(y)"


@pytest.fixture
def paper():
    return Paper("robert")


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("1 - d * a(x + t)", r"1 - d\,\ddot a_{x + t}"),
        ("x - (t - d)", "x - (t - d)"),
        ("(x + t) * -d", r"(x + t)\,(-d)"),
        ("(-x) ** 2", "(-x)^{2}"),
        ("(x**t) ** d", "{(x^{t})}^{d}"),
        ("P / sqrt(2 * pi)", r"\frac{P}{\sqrt{2\,\pi}}"),
        ("2 * 3", r"2 \cdot 3"),
        ("2 * (1 / x)", r"2 \cdot \frac{1}{x}"),
        ("exp(-x / t)", "e^{-x/t}"),
        ("x ** (1 / (2 * t))", r"x^{1/(2\,t)}"),
        ("log(x) * t", r"(\ln x)\,t"),
        ("Sum(k + 1, (k, 0, n))", r"\sum_{k = 0}^{n} (k + 1)"),
        ("Sum(k, (k, 0, n)) * x", r"\left(\sum_{k = 0}^{n} k\right)\,x"),
    ],
)
def test_a_formula_is_shown_as_written_with_the_brackets_that_it_needs(text, tex):
    assert expression(text, globals()).tex == tex


FORMULAS = st.recursive(
    st.sampled_from(["x", "t", "2", "0.5"]),
    lambda part: st.builds("({} {} {})".format, part, st.sampled_from("+-*/"), part),
    max_leaves=8,
)


@given(FORMULAS)
def test_the_tex_the_expression_and_python_agree(text):
    written, at = expression(text, globals()), {"x": 1.37, "t": 0.61}
    assume(not written.value.has(sp.zoo, sp.nan))
    # Turn the TeX back into arithmetic by rules of its own.
    shown = written.tex.replace(r"\left", "").replace(r"\right", "").replace(r"\cdot", "*")
    shown = (
        shown.replace(r"\,", "*").replace(r"\frac{", "((").replace("}{", ")/(").replace("}", "))")
    )
    try:
        expected = eval(text, dict(at))
    except ZeroDivisionError:
        assume(False)
    assert eval(shown, dict(at)) == pytest.approx(expected)
    assert float(written.value.subs({x: at["x"], t: at["t"]})) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["x +", "unknown * x", "x.real", "x < t"])
def test_what_is_no_formula_is_refused(text):
    with pytest.raises(ValueError, match="formula"):
        expression(text, globals())


def test_a_derivation_enters_its_last_line_and_tests_it_against_the_library(paper):
    steps = [
        RESERVE,
        Step("1 - (P + d) * a(x + t)", using=BY_ANNUITY),
        Step("1 - a(x + t) / a(x)", using="P = 1 / a(x) - d"),
    ]
    case = {a: lambda age: 50 - age, x: 30, t: 5}
    with collecting() as ledger:
        paper.derive("a", "", *steps, name="V", at=case, library=0.25)
    assert ledger.formulas[0].stated == r"V = 1 - \frac{\ddot a_{x + t}}{\ddot a_{x}}"
    with pytest.raises(ProofError, match="library gives"):
        paper.derive("a", "", *steps, at=case, library=0.26)


@pytest.mark.parametrize(
    "steps",
    [
        [Step("P * a(x) = A(x)"), Step("P = A(x) / a(x)")],
        [Step("exp(-d * x) = P"), Step("-d * x = log(P)", apply="log")],
        [Step("z * x = t + z"), Step("z = t / (x - 1)", solve="z")],
        [Step("Sum(A(k), (k, 1, n))"), Step("Sum(1 - d * a(k), (k, 1, n))", using=BY_ANNUITY)],
        # The second fact brings in what the first replaces.
        [Step("P"), Step("1 / a(x) - d", using=[BY_ANNUITY, "P = A(x) / a(x)"])],
        # A fact holds for the later steps too.
        [Step("P * x"), Step("d * x", using="P = d"), Step("x * P**2 / d")],
        # Two identities have no ratio, but are the same once the sum is worked out.
        [Step("Sum(k, (k, 1, n)) = n * (n + 1) / 2"), Step("P = P")],
    ],
)
def test_sound_steps_are_proved(paper, steps, capsys):
    paper.derive("a", "", *steps)
    assert capsys.readouterr().out == "a: proved\n"


@pytest.mark.parametrize(
    "steps",
    [
        [RESERVE],
        [RESERVE, RESERVE],
        [RESERVE, Step("1 - (P + d) * a(x + t)")],
        [RESERVE, Step("1 - (P - d) * a(x + t)", using=BY_ANNUITY)],
        [RESERVE, Step("1 - (P + d) * a(x + t)"), Step("1", using=BY_ANNUITY)],
        [RESERVE, Step("P = d")],
        [Step("P * a(x) = A(x)"), Step("P = a(x) / A(x)")],
        [Step("z * x = t"), Step("z = x / t", solve="z")],
        [Step("exp(-d * x) = P"), Step("d * x = log(P)", apply="log")],
    ],
)
def test_a_step_that_does_not_follow_is_refused(paper, steps):
    with pytest.raises(ProofError):
        paper.derive("a", "", *steps)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        # A factor that may be zero lets in solutions that the equation before did not have.
        ([Step("x = t"), Step("z * x = z * t")], "finite and non-zero"),
        ([Step("x = t"), Step("P = P")], "finite and non-zero"),
        # One that may be infinite loses solutions, or draws a claim from an identity.
        ([Step("z * x = z * t"), Step("x = t")], "finite and non-zero"),
        ([Step("P = P"), Step("x = t")], "finite and non-zero"),
        # Both gaps are positive, so their ratio is too, but that proves nothing.
        ([Step("x = -t"), Step("d = -P")], "can never hold"),
        ([Step("(z + 1) ** 2 = z**2 + 2 * z"), Step("1 = 0")], "can never hold"),
        ([Step("x = t"), Step("t")], "all expressions or all equations"),
        ([Step("x"), Step("x = t")], "all expressions or all equations"),
        # The unknown is not replaced by what a fact says of it, or any answer would do.
        ([Step("z * x = t"), Step("z = P", using="z = P", solve="z")], "differ by"),
        ([Step("z**2 = x"), Step("z = sqrt(x)", solve="z")], "2 solutions"),
        # With a plain equals sign a fact holds for that one argument.
        ([Step("A(t)"), Step("1 - d * a(t)", using="A(x) = 1 - d * a(x)")], "differ by"),
    ],
)
def test_a_refusal_names_the_step_and_the_reason(paper, steps, reason):
    with pytest.raises(ProofError, match=f"step 2, .*{reason}"):
        paper.derive("a", "", *steps)


def test_each_step_is_held_against_the_one_before_and_not_the_first(paper):
    first, second = Step("exp(x) = P"), Step("x = log(P)", apply="log")
    paper.derive("a", "", first, second, Step("2 * x = 2 * log(P)"))
    with pytest.raises(ProofError, match="step 3"):
        paper.derive("a", "", first, second, Step("2 * exp(x) = 2 * P"))


def test_definitions_that_are_given_hold_in_every_step(paper):
    steps = Step("P * x"), Step("d * x")
    paper.derive("a", "", *steps, given={P: d})
    with pytest.raises(ProofError, match="differ by"):
        paper.derive("a", "", *steps)


def test_a_fact_without_an_equals_sign_is_refused(paper):
    with pytest.raises(ValueError, match="no equation"):
        paper.derive("a", "", RESERVE, Step("1", using="A(x)"))


def test_only_a_proof_is_marked_as_one(paper):
    total, wrong = "Sum(k, (k, 1, n))", {"corrected": "n * (n + 1) / 2", "at": {n: 4}}
    with collecting() as ledger:
        paper.define("a", "", "P = A(x) / a(x)")
        paper.assume("b", "", tex=r"\psi \le e^{-RU}")
        paper.refute("c", "", total, "n**2 / 2", **wrong, mistake="square")
        paper.refute("d", "", total, "n**2 / 2", **wrong, misprint="His table is right.")
    verdicts = [entry.verdict for entry in ledger.formulas]
    assert verdicts == ["definition", "assumed", "refuted", "misprinted"]
    assert ledger.formulas[2].mistake == "square"


@pytest.mark.parametrize(
    "values", [(False,), ([True, False],), ([],), (1, 1.001), ([1, 2], 1), (math.nan, math.nan)]
)
def test_a_cross_check_can_fail_and_says_what_it_checks(values):
    with pytest.raises(EditionError, match="the sums agree"):
        confirm("the sums agree", *values)
