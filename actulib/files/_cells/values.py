"""What a cell may hold, and its text."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

Value = str | int | float | bool | date | datetime | time | timedelta
#: A row's values by column, or a list from column A on if a sheet is a full rectangle. An empty
#: cell is left out, or is ``""``.
Values = dict[int, Value] | list[Value]

#: Cells by row and then by column, both counted from 0 and in order. No empty one is kept.
Cells = dict[int, dict[int, str]]

PADDING = " \t\r\n\0\x1a\u00a0\u202f\u200b\u3000\ufeff"

#: An error or a formula, as a workbook holds it or as it is saved in text, in any language.
NO_RESULT = r"^(=.*\w.*|#N/?[AVD]|#[A-Z/0]+[!?]|Err:\d+)$"

#: The days from which a spreadsheet may count. Old versions of Excel for the Mac use the second.
DAY_ZERO_1900, DAY_ZERO_1904 = date(1899, 12, 30), date(1904, 1, 1)


class Number(str):
    """The text of a cell that a workbook holds as a number, so that no locale applies.

    ``unit`` is a sign that its format adds, without changing the number that shows.
    """

    unit = ""


class PerHundred(Number):
    unit = "%"


class PerThousand(Number):
    unit = "‰"


class Percent(Number):
    """A number in a percent format. The text is the fraction held, and not what shows."""


class NoValue(str):
    """An error such as ``#N/A``, or a formula whose result was not saved."""


def text_of(value: Value) -> str:
    return str(int(value) if type(value) is float and value.is_integer() else value)


def filled(rows: Iterable[tuple[int, Values | list[str]]]) -> Cells:
    """The cells of numbered rows that hold something, as trimmed text that keeps its kind."""
    return {at: cells for at, row in rows if (cells := filled_row(row))}


def filled_row(row: Values | list[str]) -> dict[int, str]:
    values = enumerate(row) if isinstance(row, list) else row.items()
    return {at: text for at, value in values if value != "" and (text := _marked(value))}


def _marked(value: Value) -> str:
    if isinstance(value, Number | NoValue):
        return value
    return Number(text_of(value)) if type(value) in (int, float) else str(value).strip(PADDING)
