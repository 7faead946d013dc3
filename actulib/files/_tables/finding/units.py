"""The unit of a series of rates: the one that is stated, unless the figures are against it."""

from dataclasses import replace
from typing import NamedTuple

from actulib._shared.formatting import spaced
from actulib.files._cells.notation import SIGNS, own_unit
from actulib.files._cells.values import Number
from actulib.files._tables.finding.numeric_clues import agree
from actulib.files._tables.finding.series import Series
from actulib.files._tables.finding.vocabulary import Measure, measures, says, unit
from actulib.files._tables.reading import Cell, Line, spans

_OF_OTHERS = r"interest|interet|zins|radix|born|births|naissances|geboren"


class _StatedUnit(NamedTuple):
    """The nearest ``text`` that gives a unit, if any does.

    It ``is_own`` if it stands in the series' own formats, headings or keys, and ``is_near`` unless
    it is only in a note at the end of the sheet.
    """

    text: str = ""
    per: int = 1
    is_own: bool = False
    is_near: bool = False


def set_unit(series: Series, lives: list[Line]) -> None:
    """Give a series its unit, or stop to ask for it. ``lives`` are the numbers living beside it."""
    stated, fractions = _stated_unit(series), series.line
    signs = {cell: sign for _, cell in fractions.pairs if (sign := own_unit(cell.text))}
    # Cells that carry their own unit need no other.
    signed = 2 * sum(sign > 1 for sign in signs.values()) > len(signs)
    line = fractions if signed or stated.per == 1 else replace(fractions, per=stated.per)
    too_low = _is_too_low(line, stated.per if stated.is_own else line.per)
    series.line = line

    odd = _against_heading(signs, stated) if signed else _out_of_step(signs, stated, line)
    if odd:
        conflict = f"{odd[0]} is not written as the others are, or not in their unit"
        _stop(series, stated.text, conflict)
    elif not (stated.is_own or signed) and (better := _unit_from_lives(line, lives, too_low)):
        series.line = better
        return
    if too_low:
        _settle_too_low(series, stated, fractions)


def _stated_unit(series: Series) -> _StatedUnit:
    block = series.block
    formats = {cell.text.unit for _, cell in series.line.pairs if isinstance(cell.text, Number)}
    own = [*sorted(formats), *series.headings[::-1], *series.keys]
    near = [*own, *series.titles[::-1], *block.asides, *block.footnotes]
    for text in (*near, *block.endnotes):
        if per := unit(text):
            return _StatedUnit(text, per, is_own=text in own, is_near=text in near)
    return _StatedUnit()


def _against_heading(signs: dict[Cell, int], stated: _StatedUnit) -> list[Cell]:
    """Where most cells have a sign: those not in their heading's unit, as 5% is under "qx ‰"."""
    if not stated.is_own:
        return []
    return [c for c, sign in signs.items() if sign != stated.per and c.text not in ("0", "1")]


def _out_of_step(signs: dict[Cell, int], stated: _StatedUnit, line: Line) -> list[Cell]:
    """Where few cells have a sign: those that would be divided twice, or have it by a slip."""
    twice = [cell for cell, sign in signs.items() if sign > 1 and stated.per > 1]
    return twice or _stray_signs(line)


def _unit_from_lives(line: Line, lives: list[Line], too_low: bool) -> Line | None:
    """For rates that are too low or above 1: the line in the unit that agrees with an l beside."""
    if not too_low and (line.values > 1).sum() < 2:
        return None
    tried = (replace(line, per=10**n) for n in (0, 2, 3, 4, 5, 6))
    return next((x for x in tried if any(agree(x, other) for other in lives)), None)


def _settle_too_low(series: Series, stated: _StatedUnit, fractions: Line) -> None:
    """Rates too low for the stated unit are fractions if it may not be theirs, or else a fault."""
    if _may_be_for_other_figures(series, stated) and (fractions.values > 1).sum() < 2:
        series.line = fractions
        series.note(f"{series.called} was read as fractions: it is too low for {stated.text!r}")
    else:
        age, cell = series.line.trimmed.pairs[-1]
        _stop(series, stated.text, f"{cell.text} at age {age.text} ({cell}) does not fit that unit")


def _may_be_for_other_figures(series: Series, stated: _StatedUnit) -> bool:
    """Whether a unit may not be the rates', as in the title "Survivors per 100 000 born"."""
    if stated.is_own:
        return False
    if series.is_plain or not stated.is_near:  # Our own plain form is in fractions.
        return True
    named = set(measures(stated.text))
    names_other = bool(named) and not named & {Measure.Q, Measure.P, Measure.RATE}
    return names_other or says(_OF_OTHERS, stated.text)


def _stray_signs(line: Line) -> list[Cell]:
    """The cells with a ``%`` or ``‰`` that would fit their neighbour better without it."""
    values = line.values
    return [
        cell
        for at, (_, cell) in enumerate(line.pairs)
        if cell.text[-1:] in SIGNS
        and 0 < values[at] < values[abs(at - 1) % len(values)] / SIGNS[cell.text[-1]] ** 0.5
    ]


def _is_too_low(line: Line, per: float) -> bool:
    """Whether figures are too small for their unit: no old lives have died so rarely."""
    ages, q = line.known
    written = per * (1 - q if line.kind == "p" else q)
    if per == 1 or not written.any():
        return False
    floor = 5e-4 * 1.1 ** (min(ages[written != 0][-1], 100) - 60)
    oldest = q[written != 0][-3:].max()
    if written.max() > 1 + 1e-9:
        return bool(line.kind == "q" and oldest < floor / 5)
    return bool(line.kind == "p" or oldest < floor or written[-1] > 1 - 1e-9)


def _stop(series: Series, text: str, conflict: str) -> None:
    grid, (ages, figures) = series.line.grid, spans(series.line.trimmed)
    sheet = f'--sheet "{grid.name}" ' if grid.name else ""
    series.fault = series.fault or (
        f"{grid.source}: {text!r} says that the rates are per {spaced(per)}, but "
        f"{conflict}. Mend one of them, or say which is right: {sheet}--ages {ages} --q {figures} "
        f"with --per {series.line.per} or --per {series.line.per / per:g}"
        if (per := unit(text))
        else f"{grid.source}: {conflict}"
    )
