"""Verdicts on formulas: does what sympy derives equal what is stated?"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from actulib.edition.errors import EditionError
from actulib.edition.written import as_text

RELATIVE_TOLERANCE = 1e-9


class ProofError(EditionError):
    """A proof, check or refutation does not hold. Its arguments are words and expressions."""

    def __str__(self) -> str:
        return self.in_words({})

    def in_words(self, names: Mapping[str, Any]) -> str:
        """The message, with each symbol called as it is in ``names``."""
        return "".join(as_text(part, names) for part in self.args)


@dataclass(frozen=True)
class Solution:
    """The one value of ``unknown`` that satisfies ``equation``, as the derived side of a proof."""

    equation: sp.Eq
    unknown: sp.Symbol


def require_identity(derived: sp.Expr | Solution, stated: sp.Expr, given: Mapping) -> None:
    if derived == stated:
        raise ProofError(
            stated,
            " is compared with itself. Start from a definition: an unevaluated Sum, "
            "Integral, Derivative or Limit, a Solution, or substitutions passed as given=",
        )
    if not isinstance(derived, Solution) and _equal_term_by_term(derived - stated, given):
        return
    gap = (worked_out(derived, given) - worked_out(stated, given)).doit()
    if not _simplifies_to_zero(gap):
        raise ProofError("the derived and stated forms differ by ", sp.simplify(gap))


def substituted(form: sp.Expr | Solution, given: Mapping) -> sp.Basic:
    """With the facts put in, and nothing worked out."""
    return sp.sympify(form.equation if isinstance(form, Solution) else form).subs(given)


def is_zero(gap: sp.Expr) -> bool:
    return _equal_term_by_term(gap, {}) or _simplifies_to_zero(gap.doit())


def _simplifies_to_zero(gap: sp.Expr) -> bool:
    # The cheap rewritings settle nearly every case; simplify is the slow last resort.
    return sp.expand(gap) == 0 or sp.cancel(gap) == 0 or sp.simplify(gap) == 0


def worked_out(expression: sp.Expr | Solution, given: Mapping) -> sp.Expr:
    if not isinstance(expression, Solution):
        return sp.sympify(expression).subs(given).doit()
    roots = sp.solve(expression.equation.subs(given).doit(), expression.unknown)
    if len(roots) != 1:
        raise ProofError(expression.equation, f" has {len(roots)} solutions, not one: ", roots)
    return roots[0]


def evaluate(expression: sp.Expr, at: Mapping[Any, Any]) -> float:
    """A number, from values for the symbols and Python callables for the undefined functions."""
    functions = {key: value for key, value in at.items() if isinstance(key, sp.FunctionClass)}
    symbols = {key: value for key, value in at.items() if key not in functions}
    result = sp.sympify(expression).subs(symbols).doit()
    calls = {
        call: sp.Float(float(functions[call.func](*map(_plain, call.args))))
        for call in result.atoms(sp.Function)
        if call.func in functions
    }
    try:
        number = float(result.xreplace(calls))
    except TypeError:
        raise ProofError(result, " is not a real number at the values given") from None
    if not math.isfinite(number):
        raise ProofError(expression, " is not finite at the values given")
    return number


def agree(first: float, second: float, tolerance: float = RELATIVE_TOLERANCE) -> bool:
    return math.isclose(first, second, rel_tol=tolerance, abs_tol=1e-13)


def _equal_term_by_term(gap: sp.Expr, given: Mapping) -> bool:
    """A short cut for sums, where sympy would first search long for a closed form."""
    gap = sp.sympify(gap).subs(given)
    opened = {
        total: sp.Sum(sp.factor(total.function.doit()), *total.limits)
        for total in gap.atoms(sp.Sum)
    }
    return bool(opened) and sp.expand(sp.factor_terms(gap.xreplace(opened))) == 0


def _plain(number: sp.Expr) -> float:
    return int(number) if number.is_Integer else float(number)
