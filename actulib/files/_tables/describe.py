"""What ``actulib table`` says of a table."""

from typing import Any

from actulib._shared.formatting import spaced
from actulib.basis import Basis
from actulib.files._tables.finding.vocabulary import Measure
from actulib.files._tables.reading import ROWS, Line, Place, Reading, spans
from actulib.mortality import LifeTable, SelectTable


def outline(reading: Reading) -> dict[str, Any]:
    keys, place = ("name", "first_age", "last_age", "select_period"), reading.place
    cells = place.cells() if place and place.line.grid.cells else None
    return {key: getattr(reading.table, key) for key in keys} | {
        "cells": cells,
        "read_from": place and _in_words(place, cells),
        "headings": _headings(place) if place else [],
    }


def description(reading: Reading) -> dict[str, Any]:
    table, place = reading.taken(), reading.place
    return outline(reading) | {
        "last_entry_age": table.entry_ages[-1],
        "listed_by": ROWS[place.select_by] if place and len(place.years) > 1 else None,
        "closes": reading.ending,
        "samples": _samples(table),
    }


def _headings(place: Place) -> list[str]:
    """What the file calls the figures, for the reader to check that they are the right ones."""
    return list(dict.fromkeys(x.heading for x in (*place.years, place.line) if x.heading))


def _in_words(place: Place, cells: dict[str, Any] | None) -> str:
    """The kind of figure, its unit, and where it lies. ``cells`` has any ranges that give it."""
    line = place.line
    if not line.grid.cells:
        where = "in its XTbML values"
    elif cells:
        where = f"in {cells[line.kind]}, by the ages in {cells['ages']}{_sheet(line)}"
    elif place.years:
        where = f"{_within(*place.years)}, and the ultimate ones {_within(line)}"
    else:
        where = _within(line)
    return f"{Measure[line.kind.upper()].value}{_unit(line)} {where}"


def _unit(line: Line) -> str:
    if line.kind == "l":
        return ""
    if line.per == 1:
        return ", as fractions,"
    return f" per {spaced(line.per, 3 if line.per % 1 else 0)}"


def _within(*lines: Line) -> str:
    ages, figures = spans(*lines)
    return f"within {figures}, by the ages within {ages}{_sheet(lines[0])}"


def _sheet(line: Line) -> str:
    return f" of the sheet {line.grid.name}" if line.grid.name else ""


def _samples(table: LifeTable | SelectTable) -> list[dict[str, Any]]:
    """The first age and each tenth, for a life that enters then."""
    without_interest, samples = Basis(table, 0), []
    for age in (age for age in table.entry_ages if age == table.first_age or age % 10 == 0):
        sample: dict[str, Any] = {"age": age, "q": float(table.entered_at(age).q[0])}
        if isinstance(table, SelectTable):
            known = age in table.ultimate.entry_ages
            sample["ultimate_q"] = float(table.ultimate.rate(age)) if known else None
        expectation = float(without_interest.annuity_due(age)) - 0.5
        samples.append(sample | {"expectation_of_life": expectation})
    return samples
