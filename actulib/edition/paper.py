"""A paper under examination: its printed figures, its mistakes, and the tally of its verdicts."""

from collections import Counter
from collections.abc import Iterable, Mapping
from types import MappingProxyType

import pandas as pd

from actulib._shared.paths import edition_root
from actulib.edition import markup
from actulib.edition.display import publish
from actulib.edition.facts import source_faults
from actulib.edition.failures import Failure
from actulib.edition.ledger import (
    Figure,
    Ledger,
    papers_in,
    printed_files,
)
from actulib.edition.mistakes import accounting_faults, read_mistakes
from actulib.edition.printed import PrintedTable, read_printed
from actulib.edition.prover import Prover
from actulib.edition.summary import headline_counts
from actulib.edition.verdicts import DriftError, Values, assess

_NOTHING: Mapping = MappingProxyType({})


class Paper(Prover):
    """One paper's printed tables, as kept in ``data/printed/<name>``.

    Each method that gives a verdict shows it, and raises if it does not hold. With ``keep_going``
    a failure is shown instead, and `tally` raises at the end, with the list.

    >>> robert = Paper("robert")
    >>> float(robert.inputs("table-i").loc[50000, "A policies"])
    4.0
    """

    def __init__(self, name: str, *, keep_going: bool = False) -> None:
        super().__init__(name, keep_going=keep_going)
        root = edition_root()
        self._files = printed_files(root, name)
        if not self._files:
            raise ValueError(f"no printed tables for {name!r}; the papers are {papers_in(root)}")
        self._mistakes = read_mistakes(root, name)
        self._figures: dict[str, list[Figure]] = {}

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
        """Show a printed table beside its recomputation. It fails if a verdict has drifted.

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
        found = assess(source, pd.DataFrame() if recomputed is _NOTHING else recomputed, within)
        if not self._keep_going:
            found.require_agreement()
        entries = self._figures[table] = found.entries
        if found.drift:
            shown = markup.drifted(source, entries, found.drift)
            self._fail(found.failure, shown, Ledger(figures=entries))
            return
        plain = f"{source.caption}: {_counts(entry.verdict for entry in entries)}"
        weighty = [name for name, mistake in self._mistakes.items() if mistake.changes_conclusion]
        shown = markup.comparison(source, entries, fold, weighty, self._mistakes.values())
        publish(shown, plain, Ledger(figures=entries))

    def table(self, name: str) -> pd.DataFrame:
        """What `compare` found for a table, with a row for each figure.

        Returns
        -------
        DataFrame
            ``row`` and ``column`` are labels, as in `inputs`. ``printed`` and ``recomputed`` are
            numbers; ours has two more places than his, and is missing for an input. ``verdict``
            is "differs" for a figure that your changes have moved.
        """
        if name not in self._figures:
            self._read(name)
            raise ValueError(f"{name!r} has not been compared yet: run its cell first")
        entries = self._figures[name]
        return pd.DataFrame(
            {
                "row": [_typed(entry.row) for entry in entries],
                "column": [_typed(entry.column) for entry in entries],
                "printed": [float(entry.printed) for entry in entries],
                "recomputed": [float(entry.recomputed or "nan") for entry in entries],
                "verdict": [entry.verdict for entry in entries],
            }
        )

    def mistakes(self) -> None:
        """List the author's mistakes, and then the doubtful readings of our copy."""
        mistakes = list(self._mistakes.values())
        publish(markup.mistake_summary(mistakes), markup.mistakes_in_words(mistakes))

    def counts(self) -> dict[str, int]:
        """The figures, the author's formulas and his mistakes so far, in all and by verdict."""
        return headline_counts(self._ledger(), self._mistakes.values())

    def tally(self) -> None:
        """Show the chapter's verdicts in all. This belongs in the notebook's last cell.

        It raises if a check has failed, or if a table, a mistake or a source is unaccounted for.
        """
        self.finish()
        ledger = self._ledger()
        if faults := self._unaccounted(ledger):
            error = DriftError(f"{self.name}: {'; '.join(faults)}")
            error.failure = Failure("records", "the tally", "; ".join(faults))
            raise error
        verdicts = {
            "Figures": [entry.verdict for entry in ledger.figures],
            "His formulas": [e.verdict for e in ledger.formulas if e.source == "paper"],
            "Our own results": [e.verdict for e in ledger.formulas if e.source == "ours"],
        }
        verdicts = {kind: found for kind, found in verdicts.items() if found}
        lines = [f"<p>{kind}: {markup.tally(found)}</p>" for kind, found in verdicts.items()]
        title = markup.title("The verdicts of this chapter")
        plain = "; ".join(f"{kind}: {_counts(found)}" for kind, found in verdicts.items())
        publish(markup.exhibit("\n".join([title, *lines])), plain)

    def _unaccounted(self, ledger: Ledger) -> list[str]:
        missed = ", ".join(sorted(self._files.keys() - self._figures.keys()))
        if missed:
            faults = [f"printed but never compared: {missed}"]
        else:
            faults = [*accounting_faults(ledger, self._mistakes), *source_faults(self._facts)]
        if faults and self._crashes:
            error = next(iter(self._crashes.values()))
            unrun = f", and these tables were not reached: {missed}" if missed else ""
            return [f"an earlier cell stopped with {error}{unrun}. Mend that cell first"]
        return faults

    def _ledger(self) -> Ledger:
        figures = [entry for table in self._figures.values() for entry in table]
        return Ledger(figures, list(self._formulas.values()))

    def _read(self, table: str) -> PrintedTable:
        if table not in self._files:
            raise ValueError(f"{self.name} has no table {table!r}; it has {list(self._files)}")
        return read_printed(self._files[table])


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
