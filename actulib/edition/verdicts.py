"""Verdicts on printed figures, found afresh and held against those on file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeAlias

import pandas as pd

from actulib.edition.drift import drift_from_record
from actulib.edition.errors import WHERE_TO_EXPERIMENT, EditionError
from actulib.edition.failures import Failure
from actulib.edition.ledger import BY_CONSTRUCTION, DIFFERS, DISCREPANCIES, Figure
from actulib.edition.printed import Cell, PrintedTable

Values: TypeAlias = pd.DataFrame | pd.Series | Mapping

_EXTRA_PLACES = 2
# Digits past the twelfth are floating-point noise, which differs between machines.
_SIGNIFICANT_DIGITS = 12


class DriftError(EditionError):
    """A recomputed table no longer bears out the verdicts on file."""

    #: The table's figures as they were found.
    figures: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class Assessment:
    """Every figure as found, and for each that is at odds with its record, how and what to do."""

    table: PrintedTable
    entries: list[Figure]
    drift: dict[Cell, str]

    @property
    def failure(self) -> Failure:
        file = f"data/printed/{self.table.paper}/{self.table.name}.toml"
        places = f"{len(self.drift)} of {sum(each.verdict != 'input' for each in self.entries)}"
        message = f"{file} does not match what was recomputed, in {places} places."
        figures = [(*cell, fault) for cell, fault in self.drift.items()]
        return Failure("table", self.table.name, message, figures)

    def require_agreement(self) -> None:
        if self.drift:
            heading = f"{self.failure.message} {WHERE_TO_EXPERIMENT}"
            error = DriftError("\n  ".join([heading, *self.drift.values()]))
            error.failure, error.figures = self.failure, tuple(self.entries)
            raise error


def judge(table: PrintedTable, recomputed: Values, within: Values | None = None) -> list[Figure]:
    """One ledger entry for each printed figure. Raises if any differs from its record."""
    assessment = assess(table, recomputed, within)
    assessment.require_agreement()
    return assessment.entries


def assess(table: PrintedTable, recomputed: Values, within: Values | None = None) -> Assessment:
    values = _by_cell(table, recomputed)
    margins = {} if within is None else _by_cell(table, within)
    entries, drift = [], {}
    for cell, record in table.records.items():
        entry = _as_found(table, cell, values.get(cell, math.nan), margins)
        if fault := drift_from_record(entry, record):
            drift[cell] = fault
        elif record.verdict in DISCREPANCIES:
            on_file = {"note": record.note, "kind": record.kind, "mistake": record.mistake}
            entry = replace(entry, verdict=record.verdict, **on_file)
        entries.append(entry)
    return Assessment(table, entries, drift)


def _as_found(table: PrintedTable, cell: Cell, value: float, margins: dict[Cell, float]) -> Figure:
    """The entry with the verdict that the numbers alone give: input, exact, rounding or differs."""
    printed = table.figures[cell]
    flag = BY_CONSTRUCTION if cell in table.by_construction else ""
    entry = Figure(table.paper, table.name, *cell, printed, "", DIFFERS, "", "", flag=flag)
    if table.records[cell].verdict == "input":
        return replace(entry, verdict="input")
    if not math.isfinite(value):
        return entry
    places = _places(printed) + _EXTRA_PLACES
    tolerance = _tolerance(table, cell, _denoised(value), margins)
    verdict = _agreement(_denoised(value), printed, tolerance)
    return replace(
        entry,
        recomputed=fixed(value, places),
        verdict=verdict,
        note=table.precision[cell].reason if verdict == "rounding" else "",
        within=fixed(float(tolerance), places) if tolerance else "",
    )


def fixed(value: float, places: int) -> str:
    """``value`` to so many decimal places, halves rounded up, the same on every machine."""
    steps = _denoised(value).scaleb(places).to_integral_value(ROUND_HALF_UP)
    return f"{steps.scaleb(-places) if steps else Decimal(0):.{max(places, 0)}f}"


def _denoised(value: float) -> Decimal:
    return Decimal(f"{value:.{_SIGNIFICANT_DIGITS}g}")


def _places(printed: str) -> int:
    return len(printed.partition(".")[2])


def _agreement(value: Decimal, printed: str, tolerance: Decimal) -> str:
    gap = abs(value - Decimal(printed))
    if gap <= Decimal("0.5").scaleb(-_places(printed)):
        return "exact"
    return "rounding" if gap <= tolerance else DIFFERS


def _tolerance(
    table: PrintedTable, cell: Cell, value: Decimal, margins: dict[Cell, float]
) -> Decimal:
    rule = table.precision.get(cell)
    if rule is None:
        return Decimal(0)
    if rule.within is not None or rule.relative is not None:
        return _denoised(rule.within or 0) + _denoised(rule.relative or 0) * abs(value)
    if not math.isfinite(margins.get(cell, math.nan)):
        raise ValueError(
            f"{table.paper}/{table.name}.toml gives {cell} a rule of precision with no size: "
            "state it in the file, or pass within="
        )
    return _denoised(margins[cell])


def _by_cell(table: PrintedTable, values: Values) -> dict[Cell, float]:
    if isinstance(values, pd.DataFrame):
        columns = dict(values.items())
    elif len(table.columns) == 1:
        columns = {table.columns[0]: values}
    elif len(table.rows) == 1:
        columns = {column: {table.rows[0]: value} for column, value in values.items()}
    else:
        raise ValueError(f"{table.name} has several rows and columns: give a DataFrame")
    cells = (
        ((label_text(row), label_text(column)), value)
        for column, series in columns.items()
        for row, value in series.items()
    )
    return {cell: float(value) for cell, value in cells if cell in table.figures}


def label_text(label: object) -> str:
    return str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)
