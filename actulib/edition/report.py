"""One short report of all that has moved, and the same whole as JSON."""

import json
import os
import textwrap
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from actulib.edition.failures import Failure, Kind
from actulib.edition.findings import Change, Findings
from actulib.edition.ledger import Figure

_WIDTH = 100
_WORST_OF_A_TABLE = 3
#: What the tables' worst figures may take in all, and what each later section may.
_FIGURE_LINES, _SECTION_LINES = 36, 14
_SECTIONS: dict[Kind, tuple[str, str]] = {
    "crash": ("crash", "Cells that crashed"),
    "formula": ("formula", "Formulas"),
    "cross-check": ("cross-check", "Cross-checks"),
    "records": ("record", "Records that are out of step"),
}
_WHAT_NEXT = """\
If this was not meant, undo the change. `actulib verify --json` lists everything in full.
If it was meant, mend any formula or cross-check in its notebook, and run `make notebooks`. That
gives the edit that each figure's record needs, and once all hold it stores the new outputs."""


def as_json(results: Sequence[Findings]) -> str:
    changes = [
        {
            "paper": found.paper,
            "table": change.now.table,
            "row": change.now.row,
            "column": change.now.column,
            "printed": change.now.printed,
            "was": change.was.recomputed,
            "now": change.now.recomputed,
        }
        for found in results
        for change in found.changes
    ]
    failures = [
        {"paper": found.paper, "what": failure.what, "message": failure.message}
        for found in results
        for failure in found.failures
    ]
    return json.dumps({"changes": changes, "failures": failures}, indent=2)


def as_text(results: Sequence[Findings]) -> str:
    """For results of which some are not reproduced."""
    tables: dict[tuple[str, str], list[Change]] = {}
    for found in results:
        for change in found.changes:
            tables.setdefault((found.paper, change.now.table), []).append(change)
    sections = [_headline(results, len(tables))]
    if tables:
        sections.append(_moved(tables, results))
    for kind, (_, heading) in _SECTIONS.items():
        failed = [(r.paper, each) for r in results for each in r.failures if each.kind == kind]
        if failed:
            sections.append("\n".join([heading, *_failures(failed)]))
    return "\n\n".join([*sections, _WHAT_NEXT])


def add_to_job_summary(report: str) -> None:
    """GitHub shows this file on the run's page."""
    if summary := os.environ.get("GITHUB_STEP_SUMMARY"):
        with Path(summary).open("a", encoding="utf-8") as file:
            file.write(f"## What moved\n\n{textwrap.indent(report, '    ')}\n")


def _headline(results: Sequence[Findings], tables: int) -> str:
    parts = []
    if figures := sum(len(found.changes) for found in results):
        parts.append(f"{_count(figures, 'figure')} moved in {_count(tables, 'table')}")
    kinds = Counter(failure.kind for found in results for failure in found.failures)
    parts += [_count(kinds[kind], noun) for kind, (noun, _) in _SECTIONS.items() if kinds[kind]]
    return f"Not reproduced: {'; '.join(parts)}."


def _count(count: int, noun: str) -> str:
    ending = "es" if noun.endswith("sh") else "s"
    return f"{count} {noun}{ending if count > 1 else ''}"


def _moved(tables: dict[tuple[str, str], list[Change]], results: Sequence[Findings]) -> str:
    sizes = Counter((r.paper, entry.table) for r in results for entry in r.ledger.figures)
    each = max(1, min(_WORST_OF_A_TABLE, _FIGURE_LINES // len(tables)))
    lines = [_columns("Tables, each with its worst figures", "printed", "was", "now", "verdict")]
    for (paper, table), changes in tables.items():
        verdicts = sum(change.was.verdict != change.now.verdict for change in changes)
        lines.append(
            f"{paper}/{table}: {len(changes)} of {sizes[paper, table]} figures moved, "
            f"{verdicts or 'none'} with a new verdict"
        )
        lines += map(_figure, sorted(changes, key=_gravity, reverse=True)[:each])
    return "\n".join(lines)


def _gravity(change: Change) -> tuple[bool, Decimal]:
    """A new verdict comes first, and then the move in proportion to the figure."""
    was, now = (Decimal(entry.recomputed or 0) for entry in (change.was, change.now))
    size = max(abs(was), abs(now))
    return change.was.verdict != change.now.verdict, abs(now - was) / size if size else size


def _figure(change: Change) -> str:
    was, now = change.was, change.now
    verdict = now.verdict if was.verdict == now.verdict else f"{was.verdict} -> {now.verdict}"
    values = (now.printed, was.recomputed or "none", now.recomputed or "none")
    line = _columns(f"  {_place(now)}", *values, verdict)
    if change.of_precision_alone:
        line += f"\n    as its working precision was {was.within}, and is {now.within}"
    return line


def _place(entry: Figure) -> str:
    place = f"{entry.row}, {entry.column}"
    return place if len(place) <= 34 else f"{place[:31]}..."


def _columns(place: str, printed: str, was: str, now: str, verdict: str) -> str:
    return f"{place:<36} {printed:>11} {was:>13} {now:>13}  {verdict}"


def _failures(failed: list[tuple[str, Failure]]) -> list[str]:
    """The first few with their reasons, and the rest by label alone."""
    lines: list[str] = []
    for at, (paper, failure) in enumerate(failed):
        if len(lines) >= _SECTION_LINES:
            labels = "; ".join(f"{name} {each.what}" for name, each in failed[at:])
            return [*lines, *_wrapped(f"Also: {labels}")]
        first, *details = f"{paper} {failure.what}: {failure.message}".splitlines()
        if len(details) > _WORST_OF_A_TABLE + 1:
            details[_WORST_OF_A_TABLE:] = [f"  and {len(details) - _WORST_OF_A_TABLE} more"]
        lines += _wrapped(first, max_lines=3)
        for detail in details:
            lines += _wrapped(detail)
    return lines


def _wrapped(words: str, max_lines: int | None = None) -> list[str]:
    return textwrap.wrap(
        words,
        _WIDTH,
        initial_indent="  ",
        subsequent_indent="      ",
        break_long_words=False,
        break_on_hyphens=False,
        max_lines=max_lines,
    )
