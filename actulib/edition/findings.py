"""A fresh run of a notebook, held against the ledger that the notebook has stored."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, field, fields, replace

from actulib.edition.failures import Failure
from actulib.edition.ledger import Figure, Formula, Ledger, grouped
from actulib.edition.rerun import Run

_NAMES_SHOWN = 5


@dataclass(frozen=True)
class Change:
    """A figure whose recomputed value or verdict is not the stored one."""

    was: Figure
    now: Figure

    @property
    def of_precision_alone(self) -> bool:
        """Our value is as it was, but the notebook now allows the author another leeway."""
        known = self.was.within and self.now.within  # the first release stored none
        same_value = self.was.recomputed == self.now.recomputed
        return bool(known) and same_value and self.was.within != self.now.within


@dataclass
class Findings:
    """What one notebook gives today. ``failures`` has whatever ``changes`` does not tell."""

    paper: str
    ledger: Ledger = field(default_factory=Ledger)
    changes: list[Change] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)

    @property
    def reproduced(self) -> bool:
        return not self.changes and not self.failures


def against_stored(paper: str, run: Run, stored_lines: dict[str, list[str]]) -> Findings:
    stored = Ledger.unpack(stored_lines)
    before = {_cell(entry): entry for entry in stored.figures}
    pairs = [Change(before[_cell(now)], now) for now in run.ledger.figures if _cell(now) in before]
    changes = [pair for pair in pairs if _has_moved(pair)]
    failures = [
        *_untold(run, stored, changes),
        *_reworded_figures(
            [p for p in pairs if not _has_moved(p)], _width(stored_lines["figures"])
        ),
        *_reworded_formulas(stored, run.ledger, _width(stored_lines["formulas"])),
        *_added_or_gone(stored, run),
    ]
    return Findings(paper, run.ledger, changes, failures)


def _cell(entry: Figure) -> tuple[str, str, str]:
    return entry.table, entry.row, entry.column


def _has_moved(pair: Change) -> bool:
    return (pair.was.recomputed, pair.was.verdict) != (pair.now.recomputed, pair.now.verdict)


def _width(lines: list[str]) -> int:
    """Only the stored columns count, for an edition saved by an earlier release has fewer."""
    return min(map(len, csv.reader(lines)), default=0)


def _untold(run: Run, stored: Ledger, changes: list[Change]) -> Iterator[Failure]:
    """The run's failures, less the figures that fail because our value or its leeway moved."""
    told = {
        _cell(change.now)
        for change in changes
        if change.was.printed == change.now.printed
        and (change.was.recomputed != change.now.recomputed or change.of_precision_alone)
    }
    for failure in run.failures:
        if failure.kind == "crash":
            yield replace(failure, message=failure.message + _not_reached(stored, run.ledger))
        elif failure.kind != "table":
            yield failure
        elif rest := [each for each in failure.figures if (failure.what, *each[:2]) not in told]:
            faults = "".join(f"\n  {fault}" for _, _, fault in rest)
            file = f"data/printed/{run.ledger.figures[0].paper}/{failure.what}.toml"
            yield Failure("records", failure.what, f"in {file}{faults}")


def _not_reached(stored: Ledger, found: Ledger) -> str:
    tables = {entry.table for entry in stored.figures} - {entry.table for entry in found.figures}
    unchecked = f", and did not reach these tables: {_some(sorted(tables))}" if tables else ""
    return f"\n  The run stopped there{unchecked}."


def _reworded_figures(pairs: list[Change], width: int) -> Iterator[Failure]:
    """As when a note is rewritten, or a printed figure is corrected and keeps its verdict."""
    edits: dict[str, list[str]] = {}
    for pair in pairs:
        if edit := _first_difference(pair.was, pair.now, width):
            place = f"row {pair.now.row}, column {pair.now.column}"
            edits.setdefault(pair.now.table, []).append(f"{place}: {edit}")
    for table, (first, *others) in edits.items():
        more = f", and {len(others)} more" if others else ""
        yield Failure("records", table, f"not as stored in the notebook: {first}{more}")


def _reworded_formulas(stored: Ledger, found: Ledger, width: int) -> Iterator[Failure]:
    before = {entry.label: entry for entry in stored.formulas}
    for now in found.formulas:
        if now.label in before and (edit := _first_difference(before[now.label], now, width)):
            yield Failure("formula", now.label, f"not as stored in the notebook: {edit}")


def _first_difference(was: Figure | Formula, now: Figure | Formula, width: int) -> str:
    for column, old, new in zip(fields(was)[:width], astuple(was), astuple(now), strict=False):
        if old != new:
            name = "the working precision" if column.name == "within" else column.name
            return f"{name} was {old!r}, and is {new!r}"
    return ""


def _added_or_gone(stored: Ledger, run: Run) -> Iterator[Failure]:
    before, after = _places(stored), _places(run.ledger)
    failed = {failure.what for failure in run.failures if failure.kind == "formula"}
    added = [name for name, places in after.items() if places - before.get(name, set())]
    gone = [name for name, places in before.items() if places - after.get(name, set())]
    if added:
        yield Failure("records", "stored outputs", f"found, but not stored: {_some(added)}")
    if run.whole and (gone := [name for name in gone if name not in failed]):
        yield Failure("records", "stored outputs", f"stored, but not found: {_some(gone)}")


def _places(ledger: Ledger) -> dict[str, set[tuple[str, ...]]]:
    """Each table with its cells, and each formula."""
    places: dict[str, set[tuple[str, ...]]] = {
        table: set(map(_cell, entries))
        for table, entries in grouped(ledger.figures, lambda entry: entry.table).items()
    }
    for entry in ledger.formulas:
        places.setdefault(entry.label, set()).add((entry.label,))
    return places


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
