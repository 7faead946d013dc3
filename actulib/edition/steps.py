"""A derivation as a few steps, each of which sympy holds against the one before."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any

import sympy as sp

from actulib.edition import proofs, written
from actulib.edition.facts import Fact
from actulib.edition.proofs import ProofError


@dataclass(frozen=True)
class Step:
    """One line of a derivation: an expression or an equation as text, and why it follows.

    Parameters
    ----------
    using
        Facts that this step and the later ones take for granted, and which are shown beside it.
        ``"P = A / a"`` replaces that very expression; ``"A(y) := 1 - d * a(y)"`` holds for any y.
        A mapping gives each its source: a formula's label, "definition" or "assumption".
    solve
        For an equation: it has the same single solution for this unknown as the one before.
    apply
        For an equation: it is the one before with this function applied to both sides.
    """

    formula: str
    reason: str = ""
    using: str | Sequence[str] | Mapping[str, str] = ()
    solve: str = ""
    apply: str = ""

    @property
    def sources(self) -> dict[str, str]:
        """Each fact of ``using``, with its source if it has one."""
        if isinstance(self.using, Mapping):
            return dict(self.using)
        return dict.fromkeys([self.using] if isinstance(self.using, str) else self.using, "")


@dataclass(frozen=True)
class Line:
    """A step as shown. ``left``, ``right`` and ``facts`` are TeX."""

    left: str
    right: str
    reason: str
    facts: list[str]
    sources: list[str] = field(default_factory=list)

    @property
    def sourced_facts(self) -> list[Fact]:
        return [Fact(*pair) for pair in zip_longest(self.facts, self.sources, fillvalue="")]


@dataclass(frozen=True)
class Derivation:
    """The lines to show, the last right-hand side, and whether the steps only substitute."""

    lines: list[Line]
    result: sp.Expr
    by_substitution: bool = False


def follow(steps: Sequence[Step], names: Mapping[str, Any], given: Mapping) -> Derivation:
    """Raises a `ProofError` that names the first step that does not follow."""
    if len(steps) < 2:
        raise ProofError("a derivation needs a starting point and at least one step")
    read = _read(steps, names, given)
    for number, (before, now) in enumerate(pairwise(read), 2):
        try:
            _require_step(before.sides, now.sides, now.step, names, now.facts)
        except ProofError as error:
            place = f"step {number}, {now.step.formula}, does not follow: "
            raise ProofError(place, *error.args) from None
    if _only_reorders(read[0].sides, read[-1].sides):
        raise ProofError("the steps only reorder the terms, which proves nothing")
    lines = [_line(each, names) for each in read]
    substitutes = all(_only_substitutes(before, now) for before, now in pairwise(read))
    return Derivation(lines, read[-1].sides[-1].value, substitutes and _uses_a_fact(read))


def substituted(steps: Sequence[Step], names: Mapping[str, Any], given: Mapping) -> list[Any]:
    """Every side that a step compares, with the facts put in."""
    return [
        _with_facts(side.value, now.facts)
        for before, now in pairwise(_read(steps, names, given))
        for side in (*before.sides, *now.sides)
    ]


@dataclass(frozen=True)
class _ReadStep:
    """A step with its one or two sides, and all the facts that hold by then."""

    step: Step
    sides: list[written.Written]
    facts: list[tuple[Any, Any]]


def _read(steps: Sequence[Step], names: Mapping[str, Any], given: Mapping) -> list[_ReadStep]:
    facts, read = list(given.items()), []
    for step in steps:
        facts = [*facts, *(_substitution(fact, names) for fact in step.sources)]
        read.append(_ReadStep(step, written.sides(step.formula, names), facts))
    return read


def _line(read: _ReadStep, names: Mapping[str, Any]) -> Line:
    left = read.sides[0].tex if len(read.sides) == 2 else ""
    sources = read.step.sources
    facts = [written.as_tex(fact, _with_arguments(fact, names)) for fact in sources]
    return Line(left, read.sides[-1].tex, read.step.reason, facts, list(sources.values()))


def _only_reorders(before: list[written.Written], now: list[written.Written]) -> bool:
    """The same value from the same letters and figures, as in x + y and y + x.

    Equal values are not enough, for sympy cancels and collects like terms as it reads.
    """
    same_values = {side.value for side in before} == {side.value for side in now}
    return same_values and _letters(before) == _letters(now)


def _letters(sides: list[written.Written]) -> Counter[str]:
    tex = re.sub(r"\\(left|right|cdot|frac)\b", "", " ".join(side.tex for side in sides))
    return Counter(re.findall(r"[^\W_]", tex))


def _only_substitutes(before: _ReadStep, now: _ReadStep) -> bool:
    old, new = (
        {_with_facts(side.value, now.facts) for side in each.sides} for each in (before, now)
    )
    return old == new


def _uses_a_fact(read: list[_ReadStep]) -> bool:
    return len({frozenset(side.value for side in each.sides) for each in read}) > 1


def _with_arguments(fact: str, names: Mapping[str, Any]) -> Mapping[str, Any]:
    """In ``A(y) := …`` the letter y needs no declaring."""
    head = re.match(r"\s*\w+\((.*?)\)\s*:=", fact)
    letters = re.findall(r"[^\W\d]\w*", head[1]) if head else []
    free = [letter for letter in letters if not isinstance(names.get(letter), sp.Symbol)]
    return {**names, **{letter: sp.Symbol(letter) for letter in free}}


def _substitution(fact: str, names: Mapping[str, Any]) -> tuple[Any, Any]:
    if "=" not in fact:
        raise ValueError(f"the fact {fact!r} is no equation")
    old, new = (side.value for side in written.sides(fact, _with_arguments(fact, names)))
    return (old.func, sp.Lambda(old.args, new)) if ":=" in fact else (old, new)


def _require_step(
    before: list[written.Written],
    now: list[written.Written],
    step: Step,
    names: Mapping[str, Any],
    facts: list[tuple[Any, Any]],
) -> None:
    if len(before) != len(now):
        raise ProofError("the steps must be all expressions or all equations")
    if [side.tex for side in before] == [side.tex for side in now]:
        raise ProofError("it repeats the step before")
    old, new = ([side.value for side in both] for both in (before, now))
    if step.apply:
        old = [written.expression(f"{step.apply}(_)", {**names, "_": side}).value for side in old]
    if len(new) == 1:
        _require_equal(old[0], new[0], facts)
    elif step.solve:
        unknown = written.expression(step.solve, names).value
        kept = [fact for fact in facts if fact[0] != unknown]
        _require_equal(_root(old, unknown, kept), _root(new, unknown, kept), kept)
    else:
        _require_multiple(old[0] - old[1], new[0] - new[1], facts)


def _with_facts(value: sp.Expr, facts: list[tuple[Any, Any]]) -> sp.Expr:
    """One fact may bring in what another replaces, so go round until nothing changes."""
    for _ in facts:
        previous = value
        for old, new in facts:
            for_any_argument = isinstance(old, sp.FunctionClass)
            value = value.replace(old, new) if for_any_argument else value.subs(old, new)
        # A fact such as a recursion brings in its own left side, and must be used only once.
        facts = [(old, new) for old, new in facts if not sp.sympify(new).has(old)]
        if value == previous:
            break
    return value


def _require_equal(old: sp.Expr, new: sp.Expr, facts: list[tuple[Any, Any]]) -> None:
    if old != new and not proofs.is_zero(gap := _with_facts(old, facts) - _with_facts(new, facts)):
        raise ProofError("the two differ by ", sp.simplify(gap.doit()))


def _root(equation: list[sp.Expr], unknown: sp.Expr, facts: list[tuple[Any, Any]]) -> sp.Expr:
    gap = _with_facts(equation[0] - equation[1], facts)
    return proofs.worked_out(proofs.Solution(sp.Eq(gap, 0), unknown), {})


def _require_multiple(old: sp.Expr, new: sp.Expr, facts: list[tuple[Any, Any]]) -> None:
    old, new = (_with_facts(gap, facts) for gap in (old, new))
    if old.is_nonzero or sp.expand(old).is_nonzero:
        raise ProofError("the equation before can never hold, given its symbols' assumptions")
    if sp.expand(old - new) == 0 or sp.expand(old + new) == 0:
        return
    factor = sp.factor(sp.simplify(new.doit() / old.doit()))
    if factor.is_nonzero and factor.is_finite:
        return
    # Last, since sympy is slowest to find that something is not zero.
    if not (proofs.is_zero(old - new) or proofs.is_zero(old + new)):
        raise ProofError(
            "it is the equation before times ",
            factor,
            ", which is not known to be finite and non-zero. Give the symbols assumptions, or use "
            "solve= or apply=",
        )
