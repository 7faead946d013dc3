"""The formulas of a paper: each is proved, checked, refuted or entered, and then shown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import sympy as sp

from actulib.edition import cases as numerical
from actulib.edition import markup, proofs, written
from actulib.edition.checks import Checks
from actulib.edition.display import callers_names, publish
from actulib.edition.errors import WHERE_TO_EXPERIMENT
from actulib.edition.facts import Fact, facts_used
from actulib.edition.ledger import (
    BY_SUBSTITUTION,
    Formula,
    Ledger,
)
from actulib.edition.proofs import ProofError, Solution
from actulib.edition.steps import Line, Step, follow, substituted

_NOTHING: Mapping = MappingProxyType({})


class Prover(Checks):
    """The part of a `Paper` that deals in formulas."""

    def __init__(self, name: str, *, keep_going: bool) -> None:
        super().__init__(keep_going=keep_going)
        self.name = name
        self._formulas: dict[str, Formula] = {}
        self._facts: dict[str, list[Fact]] = {}
        self._right_sides: dict[str, sp.Expr] = {}

    def prove(
        self,
        label: str,
        claim: str,
        derived: sp.Expr | Solution | str,
        stated: sp.Expr | str,
        *,
        given: Mapping = _NOTHING,
        sources: Mapping[Any, str] | str = "",
        name: str = "",
        at: Mapping[Any, Any] = _NOTHING,
        library: float | None = None,
        ours: bool = False,
    ) -> None:
        """Prove that what follows from the definitions equals the stated formula.

        Parameters
        ----------
        derived
            The starting point, not yet worked out. The stated form itself is refused.
            Either may be text in Python's syntax, which is then shown in the order written.
        given
            Facts to substitute on both sides. Those that the proof uses are shown with it.
        sources
            Where each key of ``given`` comes from, or one source for them all: the label of a
            formula of the chapter, "definition" or "assumption".
        name
            TeX to show on the left in place of the derived side.
        at, library
            Values for the symbols, and the library's result there, which the formula must match.
        ours
            The result is our addition, not the author's.
        """
        names = callers_names()
        start, end = _read(names, derived, stated)
        with self._proving(label, names, end.value):
            proofs.require_identity(start.value, end.value, given)
            note = numerical.against_library(end.value, given, at, library)
            entry = self._entry(label, claim, ours, "proved", _equation(start, end, name), note)
            if proofs.substituted(start.value, given) == proofs.substituted(end.value, given):
                entry = replace(entry, flag=BY_SUBSTITUTION)
            self._record(entry, _facts(given, sources, start, end))

    def hold(
        self,
        label: str,
        claim: str,
        found: sp.Expr,
        stated: sp.Expr | str,
        *,
        given: Mapping = _NOTHING,
        sources: Mapping[Any, str] | str = "",
        name: str = "",
        at: Mapping[Any, Any] = _NOTHING,
        library: float | None = None,
        ours: bool = False,
    ) -> None:
        """Hold what sympy has ``found`` in the cells above to the stated formula.

        Those cells are the proof, so unlike `prove` this accepts the stated form itself. The other
        arguments are those of `prove`.
        """
        if isinstance(found, str):
            raise TypeError("hold takes an expression that sympy found; for text, use prove")
        names = callers_names()
        start, end = _read(names, found, stated)
        with self._proving(label, names, end.value):
            if not isinstance(found, sp.Expr):
                raise ProofError("sympy found ", found, ", which is not one expression")
            if not proofs.is_zero(proofs.substituted(found - end.value, given)):
                raise ProofError("sympy found ", found, ", but the formula is ", end.value)
            note = numerical.against_library(end.value, given, at, library)
            entry = self._entry(label, claim, ours, "proved", _equation(start, end, name), note)
            self._record(entry, _facts(given, sources, start, end))

    def derive(
        self,
        label: str,
        claim: str,
        *steps: Step,
        given: Mapping = _NOTHING,
        sources: Mapping[Any, str] | str = "",
        name: str = "",
        at: Mapping[Any, Any] = _NOTHING,
        library: float | None = None,
        ours: bool = False,
    ) -> None:
        """Prove a formula by aligned steps, each of which must follow from the one before.

        The steps are written with the caller's own variables. ``name`` is TeX for the left of
        the first line. The other arguments are those of `prove`, and test the last line.
        """
        names = callers_names()
        result = written.sides(steps[-1].formula, names)[-1].value if steps else None
        with self._proving(label, names, result):
            derivation = follow(steps, names, given)
            first, *rest = derivation.lines
            lines = [replace(first, left=first.left or name), *rest]
            stated = f"{rest[-1].left or name or first.right} = {rest[-1].right}"
            note = numerical.against_library(derivation.result, given, at, library)
            entry = self._entry(label, claim, ours, "proved", stated, note)
            if derivation.by_substitution:
                entry = replace(entry, flag=BY_SUBSTITUTION)
            facts = facts_used(given, sources, lambda some: substituted(steps, names, some))
            self._record(entry, facts, lines)

    def define(
        self, label: str, claim: str, formula: str = "", *, tex: str = "", ours: bool = False
    ) -> None:
        """Enter a definition, written as text or as ``tex``. There is nothing to prove."""
        shown = tex or written.as_tex(formula, callers_names())
        self._record(self._entry(label, claim, ours, "definition", shown))

    def assume(
        self,
        label: str,
        claim: str,
        formula: str = "",
        *,
        tex: str = "",
        why: str = "",
        ours: bool = False,
    ) -> None:
        """Enter a hypothesis, or a result taken from others, that we do not derive."""
        shown = tex or written.as_tex(formula, callers_names())
        self._record(self._entry(label, claim, ours, "assumed", shown, why))

    def refute(
        self,
        label: str,
        claim: str,
        derived: sp.Expr | Solution | str,
        stated: sp.Expr | str,
        *,
        corrected: sp.Expr | str,
        at: Mapping[Any, Any],
        given: Mapping = _NOTHING,
        sources: Mapping[Any, str] | str = "",
        name: str = "",
        library: float | None = None,
        why: str = "",
        mistake: str = "",
        misprint: str = "",
    ) -> None:
        """Show that the stated formula fails at the values ``at``, and prove the corrected one.

        ``why`` says in a sentence what went wrong, and ``mistake`` names its root in
        ``data/mistakes``. If the author's own steps or figures show that he had the right form,
        ``misprint`` says which, and the verdict is "misprinted". The other arguments are those
        of `prove`.
        """
        names = callers_names()
        start, false, true = _read(names, derived, stated, corrected)
        with self._proving(label, names, true.value):
            proofs.require_identity(start.value, true.value, given)
            example = numerical.counterexample(label, false.value, true.value, given, at)
            agreed = numerical.against_library(true.value, given, at, library, "the corrected form")
            verdict = "misprinted" if misprint else "refuted"
            note = f"{why} {misprint} {example} {agreed}"
            entry = replace(
                self._entry(label, claim, False, verdict, _equation(start, false, name), note),
                corrected=_one_line(_equation(start, true, name)),
                mistake=_one_line(mistake),
            )
            self._record(entry, _facts(given, sources, start, false, true))

    def check(
        self,
        label: str,
        claim: str,
        cases: Iterable[tuple[Any, Any]],
        *,
        scope: str,
        formula: str = "",
        tolerance: float = proofs.RELATIVE_TOLERANCE,
        ours: bool = False,
    ) -> None:
        """Check a result in particular cases only, which ``scope`` names.

        Each case is a pair (derived, stated): two sympy expressions, which must be identical, or
        two numbers, which must agree to the relative ``tolerance``. ``formula`` is TeX to show.
        """
        pairs = list(cases)
        with self._proving(label, callers_names()):
            if not pairs:
                raise ProofError(f"{label}: there is no case to check")
            for derived, stated in pairs:
                if isinstance(derived, sp.Basic | Solution):
                    proofs.require_identity(derived, stated, _NOTHING)
                elif not proofs.agree(float(derived), float(stated), tolerance):
                    gap = f"we derive {float(derived):.12g}, but {float(stated):.12g} is stated"
                    raise ProofError(f"{label}: {gap}. {WHERE_TO_EXPERIMENT}")
            note = f"Checked {scope}, not proved in general."
            self._record(self._entry(label, claim, ours, "checked", formula, note))

    def formula(self, label: str) -> sp.Expr:
        """The right-hand side that `prove`, `derive` or `hold` proved, or that `refute` corrected.

        If its proof has failed, a notice says so and the side is returned as it was written, so
        that the notebook can go on.
        """
        if label not in self._right_sides:
            proved = [each for each in self._right_sides if each in self._formulas]
            raise ValueError(f"no formula has been proved as {label!r}; so far there are {proved}")
        if label not in self._formulas:
            words = f"{label} has not been proved in this run, and is used as it was written."
            publish(markup.notice(markup.text(words)), words)
        return self._right_sides[label]

    @contextmanager
    def _proving(
        self, label: str, names: Mapping[str, Any], right_side: sp.Expr | None = None
    ) -> Iterator[None]:
        """A failure of the block is told with the caller's ``names`` for its symbols."""
        with self._attempt("formula", label):
            try:
                yield
            except ProofError as error:
                if self._keep_going:
                    self._formulas.pop(label, None)
                    self._keep(label, right_side)
                raise ProofError(error.in_words(names)) from None
            self._keep(label, right_side)

    def _keep(self, label: str, right_side: sp.Expr | None) -> None:
        if right_side is not None:
            self._right_sides[label] = sp.sympify(right_side)

    def _entry(
        self, label: str, claim: str, ours: bool, verdict: str, stated: str, note: str = ""
    ) -> Formula:
        source = "ours" if ours else "paper"
        stated, note = _one_line(stated), _one_line(note)
        return Formula(self.name, label, claim, source, verdict, stated, "", note)

    def _record(
        self, entry: Formula, given: Sequence[Fact] = (), lines: Sequence[Line] = ()
    ) -> None:
        facts = [*given, *(fact for line in lines for fact in line.sourced_facts)]
        entry = replace(entry, given=_listed(facts))
        self._formulas[entry.label], self._facts[entry.label] = entry, facts
        plain = f"{entry.label}: {entry.verdict}"
        publish(markup.proof(entry, lines, _listed(given)), plain, Ledger(formulas=[entry]))


def _one_line(words: str) -> str:
    return " ".join(words.split())


def _listed(facts: Iterable[Fact]) -> str:
    return _one_line("; ".join(fact.words for fact in facts))


def _facts(given: Mapping, sources: Mapping[Any, str] | str, *forms: written.Written) -> list[Fact]:
    return facts_used(
        given, sources, lambda some: [proofs.substituted(form.value, some) for form in forms]
    )


def _read(names: Mapping[str, Any], *forms: sp.Expr | Solution | str) -> list[written.Written]:
    return [
        written.expression(form, names)
        if isinstance(form, str)
        else written.Written(form, _tex(form))
        for form in forms
    ]


def _tex(form: sp.Expr | Solution) -> str:
    if isinstance(form, Solution):
        return rf"{sp.latex(form.equation)} \quad\Longrightarrow\quad {sp.latex(form.unknown)}"
    return sp.latex(form)


def _equation(derived: written.Written, stated: written.Written, name: str) -> str:
    return f"{name or derived.tex} = {stated.tex}"
