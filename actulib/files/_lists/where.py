"""Keeping only the rows that meet conditions such as ``status=Active``. None is run as code."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from actulib._shared.formatting import listed, spaced
from actulib._shared.notices import note
from actulib.files._cells.column import Column, Mask, mask_of, matching
from actulib.files._cells.dates import read_date, read_dates, readings
from actulib.files._cells.numbers import read_numbers
from actulib.files._cells.values import NO_RESULT
from actulib.files._lists.header_matching import same_name
from actulib.files._lists.list_file import ListFile

_SIGN = re.compile("(?<![!<>=])(!=|<=|>=|==?|<|>)(?![<>=])")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_NUMBER = re.compile(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?")
# A code such as 007 is not 7, and a float cannot tell long identifiers apart.
_CODE = r"^(0\d+|\d{16,})$"


def leave_out(file: ListFile, where: str | Sequence[str]) -> ListFile:
    conditions = [where] if isinstance(where, str) else list(where)
    # Equalities go first, since a row that they leave out need have nothing to compare.
    for text in sorted(conditions, key=lambda text: "<" in text or ">" in text):
        place, sign, value = _parsed(text, file)
        column = replace(file.columns[place])
        kept = _meets(file, column, sign, value)
        if faults := file.faults([column], [place], {}):
            raise ValueError(f"{faults}\n  So --where {text!r} cannot tell which rows to keep")
        if kept.size and not kept.any():
            held = listed(pc.unique(column.cells).fill_null("").to_pylist(), most=8)
            raise ValueError(f"{file.source}: --where {text!r} leaves no row. It met {held}")
        file.keep(kept)
        file.filters.add(place)
    if conditions:
        note(
            f"{file.source}: left out {spaced(len(file.all_rows) - len(file.rows))} of "
            f"{spaced(len(file.all_rows))} rows, to keep those with {' and '.join(conditions)}"
        )
    return file


def _parsed(text: str, file: ListFile) -> tuple[int, str, str]:
    """The column's place, the sign and the value. A header may itself hold a sign."""
    headers = file.header.cells
    for sign in _SIGN.finditer(text):
        name, value = text[: sign.start()].strip(), text[sign.end() :].strip()
        exact = [at for at, cell in headers.items() if cell == name]
        places = exact or [at for at, cell in headers.items() if same_name(cell, name)]
        if len(places) == 1:
            return places[0], sign[0], re.sub(r"""^(["'])(.*)\1$""", r"\2", value)
    raise ValueError(
        f"--where {text!r} must name one column of {file.source}, then = != < <= > or >=, and a "
        f"value. The header has {listed(headers.values())}"
    )


def _meets(file: ListFile, column: Column, sign: str, value: str) -> Mask:
    """Which rows meet a condition. A cell that leaves it open is a fault of ``column``."""
    column.fault(matching(column.cells, NO_RESULT) & (value[:1] != "#"), "has no value")
    if sign in _ORDERS:
        kept = _ORDERS[sign](*_comparable(file, column, value))
        column.require()
        return kept
    if not value:
        column.blank_missing()
    equal = mask_of(pc.equal(pc.utf8_lower(column.cells.fill_null("")), pc.utf8_lower(value)))
    if (_NUMBER.fullmatch(value) or any(readings(value, None))) and not re.match(_CODE, value):
        # The same number or date may be written in several ways, in a column with words too.
        trial = replace(column)
        equal |= operator.eq(*_comparable(file, trial, value)) & ~matching(column.cells, _CODE)
        column.faults += [fault for fault in trial.faults if fault[1].startswith("is ambiguous")]
    return ~equal if sign == "!=" else equal


def _comparable(file: ListFile, column: Column, value: str) -> tuple[np.ndarray, Any]:
    decimal, dates = file.matcher.decimal, file.matcher.dates
    if _NUMBER.fullmatch(value):
        return read_numbers(column, decimal), float(value)
    if not any(readings(value, None)):
        raise ValueError(
            f"--where can order only by a number such as 1250.5 or a date such as 2025-12-31, "
            f"not by {value!r}"
        )
    (days,) = read_dates(file.source, [column], dates, file.worksheet.day_zero)
    return days, np.datetime64(read_date(value, dates=dates))
