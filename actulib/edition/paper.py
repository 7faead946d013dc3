"""A paper under examination: its printed figures, and the verdicts on them and on its formulas."""

from collections import Counter
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any

import pandas as pd
import sympy as sp

from actulib._paths import edition_root
from actulib.edition import markup, proofs
from actulib.edition.display import publish
from actulib.edition.ledger import Figure, Formula, Ledger, papers_in, printed_files
from actulib.edition.printed import PrintedTable, read_printed
from actulib.edition.proofs import ProofError, Solution
from actulib.edition.verdicts import DriftError, Values, fixed, judge

_NOTHING: Mapping = MappingProxyType({})


class Paper:
    """One paper's printed tables, as kept in ``data/printed/<name>``.

    Each method that gives a verdict shows it, and raises if it does not hold.

    >>> robert = Paper("robert")
    >>> float(robert.inputs("table-i").loc[50000, "A policies"])
    4.0
    """

    def __init__(self, name: str) -> None:
        root = edition_root()
        self.name = name
        self._files = printed_files(root, name)
        if not self._files:
            raise ValueError(f"no printed tables for {name!r}; the papers are {papers_in(root)}")
        self._figures: dict[str, list[Figure]] = {}
        self._formulas: dict[str, Formula] = {}

    def inputs(self, table: str) -> pd.DataFrame:
        """The author's data and assumptions in a table: its ``input`` figures and no others."""
        source = self._read(table)
        cells = [cell for cell, record in source.records.items() if record.verdict == "input"]
        return _frame(source, cells).dropna(how="all").dropna(how="all", axis="columns")

    def printed(self, table: str) -> pd.DataFrame:
        """Every figure of a table as printed: for evidence, or where the author reuses one."""
        source = self._read(table)
        return _frame(source, source.figures)

    def compare(
        self,
        table: str,
        recomputed: Values = _NOTHING,
        *,
        within: Values | None = None,
        fold: bool | None = None,
    ) -> None:
        """Show a printed table beside its recomputation; raise if a verdict has drifted.

        Parameters
        ----------
        recomputed
            A frame with the table's row and column labels, or a mapping for a table of one row
            or column. It may leave out the ``input`` figures.
        within
            Working precision cell by cell, for the rules in the file that give only a reason.
        fold
            Whether the table starts folded away. By default a long one does.
        """
        source = self._read(table)
        entries = judge(source, pd.DataFrame() if recomputed is _NOTHING else recomputed, within)
        self._figures[table] = entries
        plain = f"{source.caption}: {_counts(entry.verdict for entry in entries)}"
        publish(markup.comparison(source, entries, fold), plain, Ledger(figures=entries))

    def prove(
        self,
        label: str,
        claim: str,
        derived: sp.Expr | Solution,
        stated: sp.Expr,
        *,
        given: Mapping = _NOTHING,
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
        given
            Definitions to substitute on both sides.
        name
            TeX to show on the left in place of the derived side.
        at, library
            Values for the symbols, and the library's result there, which the formula must match.
        ours
            The result is our addition, not the author's.
        """
        proofs.require_identity(derived, stated, given)
        note = _against_library(stated, given, at, library)
        self._record(label, claim, ours, "proved", _equation(derived, stated, name), note=note)

    def refute(
        self,
        label: str,
        claim: str,
        derived: sp.Expr | Solution,
        stated: sp.Expr,
        *,
        corrected: sp.Expr,
        at: Mapping[Any, Any],
        given: Mapping = _NOTHING,
        name: str = "",
        library: float | None = None,
        why: str = "",
    ) -> None:
        """Show that the stated formula fails at the values ``at``, and prove the corrected one.

        ``why`` says in a sentence what went wrong. The other arguments are those of `prove`.
        """
        proofs.require_identity(derived, corrected, given)
        wrong, right = (
            proofs.evaluate(sp.sympify(form).subs(given), at) for form in (stated, corrected)
        )
        if proofs.agree(wrong, right):
            raise ProofError(f"{label}: no counterexample, for both forms give {right}")
        agreement = _against_library(corrected, given, at, library, "the corrected form")
        note = (
            f"{why} Counterexample{_values(at)}: the stated form gives {_rounded(wrong)}, and the "
            f"true value is {_rounded(right)}. {agreement}"
        )
        right_form = _equation(derived, corrected, name)
        wrong_form = _equation(derived, stated, name)
        self._record(label, claim, False, "refuted", wrong_form, right_form, note)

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
        if not pairs:
            raise ProofError(f"{label}: there is no case to check")
        for derived, stated in pairs:
            if isinstance(derived, sp.Basic | Solution):
                proofs.require_identity(derived, stated, _NOTHING)
            elif not proofs.agree(float(derived), float(stated), tolerance):
                raise ProofError(f"{label}: {derived} is not {stated}")
        note = f"Checked {scope}, not proved in general."
        self._record(label, claim, ours, "checked", formula, note=note)

    def tally(self) -> None:
        """Show the chapter's verdicts in all; raise if a printed table was never compared."""
        if missed := self._files.keys() - self._figures.keys():
            raise DriftError(
                f"{self.name}: printed but never compared: {', '.join(sorted(missed))}"
            )
        verdicts = {
            "Figures": [entry.verdict for table in self._figures.values() for entry in table],
            "Formulas": [entry.verdict for entry in self._formulas.values()],
        }
        lines = [f"<p>{kind}: {markup.tally(found)}</p>" for kind, found in verdicts.items()]
        title = markup.title("The verdicts of this chapter")
        plain = "; ".join(f"{kind}: {_counts(found)}" for kind, found in verdicts.items())
        publish(markup.exhibit("\n".join([title, *lines])), plain)

    def _read(self, table: str) -> PrintedTable:
        if table not in self._files:
            raise ValueError(f"{self.name} has no table {table!r}; it has {list(self._files)}")
        return read_printed(self._files[table])

    def _record(
        self,
        label: str,
        claim: str,
        ours: bool,
        verdict: str,
        stated: str,
        corrected: str = "",
        note: str = "",
    ) -> None:
        words = (" ".join(part.split()) for part in (stated, corrected, note))
        entry = Formula(self.name, label, claim, "ours" if ours else "paper", verdict, *words)
        self._formulas[label] = entry
        publish(markup.proof(entry), f"{label}: {verdict}", Ledger(formulas=[entry]))


def _frame(table: PrintedTable, cells: Iterable[tuple[str, str]]) -> pd.DataFrame:
    values = {cell: float(table.figures[cell]) for cell in cells}
    return pd.DataFrame(
        [[values.get((row, column)) for column in table.columns] for row in table.rows],
        index=pd.Index(map(_typed, table.rows), name=table.stub),
        columns=pd.Index(map(_typed, table.columns)),
        dtype=float,
    )


def _typed(label: str) -> int | str:
    return int(label) if label.isdigit() and str(int(label)) == label else label


def _counts(verdicts: Iterable[str]) -> str:
    return ", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).most_common())


def _equation(derived: sp.Expr | Solution, stated: sp.Expr, name: str) -> str:
    if not name and isinstance(derived, Solution):
        name = (
            rf"{sp.latex(derived.equation)} \quad\Longrightarrow\quad {sp.latex(derived.unknown)}"
        )
    return f"{name or sp.latex(derived)} = {sp.latex(stated)}"


def _against_library(
    formula: sp.Expr, given: Mapping, at: Mapping, library: float | None, what: str = "the formula"
) -> str:
    if library is None:
        return ""
    value = proofs.evaluate(sp.sympify(formula).subs(given), at)
    if not proofs.agree(value, float(library)):
        raise ProofError(f"the formula gives {value}, but the library gives {library}")
    return f"The library agrees with {what} on a test case: both give {_rounded(value)}."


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
