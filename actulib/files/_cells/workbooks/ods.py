"""OpenDocument spreadsheets, as LibreOffice saves them."""

import io
import re
from datetime import date, datetime
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

import pandas as pd

from actulib._shared.formatting import spaced
from actulib.files._cells.address import Span
from actulib.files._cells.values import DAY_ZERO_1900, NoValue, Value
from actulib.files._cells.workbooks.worksheet import (
    TooLargeError,
    Worksheet,
    formatted,
    markup,
    sign_in,
)

#: Equal rows, and equal cells side by side, are written once, so a small file may hold very many.
MAX_CELLS = 60_000_000
_MAX_COLUMNS = 16_384

_TABLE, _OFFICE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_BLANKS = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


class _Run(NamedTuple):
    """Rows that are alike, with their values and the currencies that these show, by column."""

    rows: range
    values: dict[int, Value]
    currencies: dict[int, str]
    hidden: bool


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        self._day_zero = DAY_ZERO_1900
        self.hidden: dict[str, bool] = {}
        self._sheets: dict[str, tuple[list[_Run], list[Span]]] = {}
        runs: list[_Run] = []
        merged: list[Span] = []
        hiding = set()
        for _, element in iterparse(io.BytesIO(markup(archive, "content.xml"))):
            if element.tag == f"{_TABLE}table-row":
                runs.append(_run(element, runs[-1].rows.stop if runs else 0, merged))
                element.clear()
            elif element.tag == f"{_TABLE}table":
                title = element.get(f"{_TABLE}name", "")
                self.hidden[title] = element.get(f"{_TABLE}style-name") in hiding
                self._sheets[title] = [run for run in runs if run.values], merged
                runs, merged = [], []
            elif element.tag == f"{_TABLE}null-date":
                day = element.get(f"{_TABLE}date-value", str(DAY_ZERO_1900))
                self._day_zero = date.fromisoformat(day[:10])
            elif element.tag == f"{_STYLE}style" and element.findall(
                f"*[@{_TABLE}display='false']"
            ):
                hiding.add(element.get(f"{_STYLE}name"))

    def worksheet(self, title: str, quick: bool) -> Worksheet:
        runs, merged = self._sheets[title]
        if sum(len(run.rows) * len(run.values) for run in runs) > MAX_CELLS:
            raise TooLargeError(
                f"has more than the limit of {spaced(MAX_CELLS)} cells on sheet {title}"
            )
        return Worksheet(
            ((at, run.values) for run in runs for at in run.rows),
            merged,
            {at for run in runs if run.hidden for at in run.rows},
            self._day_zero,
            partial(_currencies, runs),
        )


def _currencies(runs: list[_Run], column: int) -> dict[int, str]:
    shown = (run for run in runs if column in run.currencies)
    return {at: run.currencies[column] for run in shown for at in run.rows}


def _run(row: Element, top: int, merged: list[Span]) -> _Run:
    """A row of the markup. Its merged ranges are added to ``merged``."""
    values: dict[int, Value] = {}
    currencies: dict[int, str] = {}
    left = 0
    for cell in row:
        beyond = left + _count(cell, "columns-repeated")
        down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
        if down or across:
            merged.append(Span(top, left, top + down, left + across))
        if (value := _value(cell)) != "":
            columns = range(left, min(beyond, _MAX_COLUMNS))
            values |= dict.fromkeys(columns, value)
            if isinstance(value, float) and (sign := _currency(cell)):
                currencies |= dict.fromkeys(columns, sign)
        left = beyond
    hidden = row.get(f"{_TABLE}visibility") in ("collapse", "filter")
    return _Run(range(top, top + _count(row, "rows-repeated")), values, currencies, hidden)


def _currency(cell: Element) -> str:
    """The code that a cell of money gives, or else the sign that shows."""
    if cell.get(f"{_OFFICE}value-type") != "currency":
        return ""
    return cell.get(f"{_OFFICE}currency") or sign_in(_text(cell))


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _text(element: Element) -> str:
    blanks = _BLANKS.get(element.tag, "") * min(int(element.get(f"{_TEXT}c", 1)), 100)
    return blanks + (element.text or "") + "".join(_text(e) + (e.tail or "") for e in element)


def _value(cell: Element) -> Value:
    kind = cell.get(f"{_OFFICE}value-type")
    lines = [_text(line) for line in cell.findall(f"{_TEXT}p")]
    text = "\n".join(lines)
    if _is_error(cell, text):
        return NoValue(text or "#N/A")
    if not lines and _is_uncalculated(cell):
        return NoValue(cell.attrib[f"{_TABLE}formula"].removeprefix("of:"))
    if kind in ("float", "currency", "percentage"):
        return _number(float(cell.get(f"{_OFFICE}value", 0)), text, kind)
    stored = cell.get(f"{_OFFICE}{kind}-value", "")
    if kind == "date":
        return (datetime if "T" in stored else date).fromisoformat(stored)
    if kind == "time":
        return formatted(pd.Timedelta(stored) / pd.Timedelta(days=1), "h", DAY_ZERO_1900)
    return stored == "true" if kind == "boolean" else stored or text


def _is_error(cell: Element, text: str) -> bool:
    """LibreOffice marks an error as such. Other programs only show it, as ``#N/A``."""
    if cell.get(f"{_CALC}value-type") == "error":
        return True
    return bool(cell.get(f"{_TABLE}formula")) and text.startswith(("#", "Err:"))


def _is_uncalculated(cell: Element) -> bool:
    """A program that cannot calculate saves a formula with no result, or with 0."""
    if not cell.get(f"{_TABLE}formula"):
        return False
    kind = cell.get(f"{_OFFICE}value-type")
    return kind in (None, "float") and not float(cell.get(f"{_OFFICE}value", 0))


def _number(number: float, shown: str, kind: str) -> Value:
    """What shows is rounded, so it stands for the number only if the two are equal, as 007."""
    if re.fullmatch("0[0-9]+", shown) and float(shown) == number:
        return shown
    return formatted(number, "%" if kind == "percentage" else f'"{shown[-1:]}"', DAY_ZERO_1900)
