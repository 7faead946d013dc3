"""A workbook in which each value keeps its kind, and no text becomes a formula."""

import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format

# A spreadsheet shows an exponent from the first of these on, and loses digits from the second.
_LONG, _TOO_LONG = 1e11, 1e15
# Excel takes 1900 for a leap year, so programs disagree on the days before.
_FIRST_DAY = date(1900, 3, 1).toordinal()


def write_xlsx(path: Path, names: list[str], batches: Iterator[list[pd.Series]]) -> None:
    rows = (row for columns in batches for row in zip(*map(_values, columns), strict=True))
    with TemporaryDirectory() as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        try:
            with Workbook(path, options) as book:
                writer = _SheetWriter(book, names)
                for row, values in enumerate(chain([names], rows)):
                    for column, value in enumerate(values):
                        writer.write(row, column, value)
        except FileCreateError as error:  # It wraps an OSError, such as a full disk.
            raise error.args[0] from None


def _values(column: pd.Series) -> list[object]:
    """Python's own objects, with None for what is missing."""
    if column.dtype.kind == "M" and column.dt.tz is None:
        return column.to_numpy("datetime64[us]").tolist()
    return column.astype(object).where(column.notna(), None).tolist()


class _SheetWriter:
    def __init__(self, book: Workbook, names: list[str]) -> None:
        self._sheet = book.add_worksheet("results")
        self._sheet.freeze_panes(1, 0)
        self._in_full, self._day, self._moment, self._time, self._span = (
            book.add_format({"num_format": code})
            for code in ("0", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "hh:mm:ss", "[h]:mm:ss")
        )
        for place, name in enumerate(names):
            self._sheet.set_column(place, place, min(max(18, len(name) + 2), 60))

    def write(self, row: int, column: int, value: object) -> None:
        if isinstance(value, str):
            self._write_text(row, column, value)
        elif isinstance(value, bool):
            self._sheet.write_boolean(row, column, value)
        elif isinstance(value, (float, int, Decimal)) and _fits(value):
            long = not -_LONG < value < _LONG and value % 1 == 0
            self._sheet.write_number(row, column, value, self._in_full if long else None)
        elif isinstance(value, (np.number, np.bool_)):
            # The item of a long double is a long double.
            self.write(row, column, float(value) if value.dtype.kind == "f" else value.item())
        elif shown := self._time_format(value):
            self._sheet.write_datetime(row, column, value, shown)
        elif value is not None:
            self._write_text(row, column, str(value).removesuffix(" 00:00:00"))

    def _write_text(self, row: int, column: int, text: str) -> None:
        if self._sheet.write_string(row, column, text):  # Anything but 0 means that it was cut.
            raise ValueError(f"the text {text[:40]!r}... is too long for a workbook. Use CSV")

    def _time_format(self, value: object) -> Format | None:
        """The format of a date or time, unless it has a zone or is too early for a workbook."""
        if getattr(value, "tzinfo", None):
            return None
        if isinstance(value, date) and value.toordinal() >= _FIRST_DAY:
            timed = isinstance(value, datetime) and value.time() != time()
            return self._moment if timed else self._day
        if isinstance(value, time):
            return self._time
        return self._span if isinstance(value, timedelta) else None


def _fits(number: float | Decimal) -> bool:
    return math.isfinite(number) if isinstance(number, float) else -_TOO_LONG < number < _TOO_LONG
