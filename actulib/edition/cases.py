"""A formula tried on numbers: against the library, or as a counterexample. Each gives a note."""

from collections.abc import Mapping

import sympy as sp

from actulib.edition import markup, proofs
from actulib.edition.errors import WHERE_TO_EXPERIMENT
from actulib.edition.proofs import ProofError
from actulib.edition.verdicts import fixed


def against_library(
    formula: sp.Expr, given: Mapping, at: Mapping, library: float | None, what: str = "the formula"
) -> str:
    if library is None:
        return ""
    value = proofs.evaluate(sp.sympify(formula).subs(given), at)
    if not proofs.agree(value, float(library)):
        raise ProofError(
            f"on the test case the formula gives {value:.12g}, but the library gives "
            f"{float(library):.12g}. {WHERE_TO_EXPERIMENT}"
        )
    return f"The library agrees with {what} on a test case: both give {_rounded(value)}."


def counterexample(label: str, false: sp.Expr, true: sp.Expr, given: Mapping, at: Mapping) -> str:
    wrong, right = (proofs.evaluate(sp.sympify(form).subs(given), at) for form in (false, true))
    if proofs.agree(wrong, right):
        raise ProofError(f"{label}: no counterexample, for both forms give {right}")
    return (
        f"Counterexample{_values(at)}: the stated form gives {_rounded(wrong)}, "
        f"and the true value is {_rounded(right)}."
    )


def _values(at: Mapping) -> str:
    numbers = [
        f"${sp.latex(symbol)}$\u00a0=\u00a0{_rounded(float(value))}"
        for symbol, value in at.items()
        if not isinstance(symbol, sp.FunctionClass)
    ]
    return f", with {', '.join(numbers)}" if numbers else ""


def _rounded(value: float) -> str:
    """Six significant digits, or a whole number if that is more."""
    if abs(value) >= 1e5:
        return markup.number(fixed(value, 0))
    digits, _, power = f"{round(value, 12) + 0.0:.6g}".partition("e")
    return rf"${digits} \times 10^{{{int(power)}}}$" if power else digits.replace("-", "−")
