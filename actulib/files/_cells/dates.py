"""Dates, in figures or with the month in English, French or German."""

import re
from datetime import date, timedelta

import numpy as np
import pyarrow.compute as pc

from actulib._shared.days import Days
from actulib._shared.notices import note, progress
from actulib.files._cells.column import Column, distinct
from actulib.files._cells.notation import plain

_ORDERS = {"dmy": "day", "mdy": "month"}
_AMBIGUOUS = (
    "is ambiguous: the day or the month may come first, and no other date decides. "
    "Say --dates dmy or --dates mdy (dates= in Python)"
)
_NOT_A_DATE = "is not a date such as 2025-12-31 or 31.12.2025"
_MONTHS = (
    "january janvier januar janner",
    "february fevrier februar",
    "march mars marz maerz mrz",
    "april avril",
    "may mai",
    "june juin juni",
    "july juillet juli",
    "august aout",
    "september septembre",
    "october octobre oktober",
    "november novembre",
    "december decembre dezember",
)
_TIME = r"(?i)[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M|Z)?$"
_DAY, _NAME = r"(?P<day>\d\d?)(?:er|st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?{_YEAR}")
_DAY_THEN_NAME = re.compile(rf"{_DAY}[-/., ]*{_NAME}[-/., ]*{_YEAR}")
_NAME_THEN_DAY = re.compile(rf"{_NAME}[-/., ]*{_DAY}[-/., ]+{_YEAR}")
# A spreadsheet's count of days, from 1954 to 2091.
_SERIAL = re.compile(r"([2-6]\d{4})([.,]0*)?")


def _date(year: str, month: str | int, day: str) -> date | None:
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def _month(name: str) -> int:
    """The one month whose name begins so, or 0."""
    months = [n for n, names in enumerate(_MONTHS, 1) if f" {name}" in f" {names}"]
    return months[0] if len(months) == 1 else 0


def readings(
    text: str, order: str | None, day_zero: date | None = None
) -> tuple[date | None, date | None]:
    """What a text means if the day comes first, and if the month does."""
    # Most dates are figures and marks alone, and tidying one takes as long as reading it.
    if text.strip("0123456789-/."):
        text = plain(text).lower()
    if found := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = found.groups()
        day = _date(year, second, first)
        if mark == "." and not order:  # Unless told otherwise, dots put the day first.
            return day, day
        return day, _date(year, first, second)
    day = _in_one_order(text, day_zero)
    return day, day


def _in_one_order(text: str, day_zero: date | None) -> date | None:
    """A date whose day cannot be taken for its month: 2025-12-31, 31 Dec 2025, or a day number."""
    if found := _YEAR_FIRST.fullmatch(text):
        return _date(*filter(None, found.groups()))
    if found := _DAY_THEN_NAME.fullmatch(text) or _NAME_THEN_DAY.fullmatch(text):
        return _date(found["year"], _month(found["month"]), found["day"])
    if day_zero and (found := _SERIAL.fullmatch(text)):
        return day_zero + timedelta(int(found[1]))
    return None


def _orders(order: str | None) -> list[str]:
    """The orders that a date may have."""
    if order not in (None, *_ORDERS):
        raise ValueError(f"dates must be 'dmy' or 'mdy', not {order!r}")
    return [order] if order else list(_ORDERS)


def read_date(text: str, *, dates: str | None = None) -> date:
    """One date, written in any way that a file's may be, except as a day number.

    >>> read_date("31 déc. 2025")
    datetime.date(2025, 12, 31)
    """
    ways = dict(zip(_ORDERS, readings(text.strip(), dates), strict=True))
    days = set(filter(None, map(ways.get, _orders(dates))))
    if len(days) != 1:
        raise ValueError(f"{text!r} {_AMBIGUOUS if len(days) > 1 else _NOT_A_DATE}")
    return days.pop()


def _both_ways(source: str, column: Column, order: str | None, day_zero: date) -> dict[str, Days]:
    progress(f"Checking {column.name}", len(column.rows))
    column.blank_missing()
    texts, places = distinct(column.require())
    # Cover runs by whole days, so a time of day is dropped.
    written = pc.replace_substring_regex(texts, _TIME, "").fill_null("").to_pylist()
    known = {text: readings(text, order, day_zero) for text in set(written)}
    if any(map(_SERIAL.fullmatch, known)):
        since = max(day_zero.year, 1900)
        note(f"{source}: numbers in column {column.name} were read as Excel's days since {since}")
    days = np.array([known[text] for text in written], dtype="datetime64[D]")
    return {way: days[places, at] for at, way in enumerate(_ORDERS)}


def read_dates(source: str, columns: list[Column], order: str | None, day_zero: date) -> list[Days]:
    """Columns of dates, which share one order of day and month. A fault leaves NaT."""
    read = [_both_ways(source, column, order, day_zero) for column in columns]
    chosen = min(_orders(order), key=lambda way: sum(np.isnat(ways[way]).sum() for ways in read))
    (other,) = set(_ORDERS) - {chosen}
    decided = order or any((np.isnat(w[other]) & ~np.isnat(w[chosen])).any() for w in read)
    wrong_way = f"must put the {_ORDERS[chosen]} first, as {'asked' if order else 'other dates do'}"
    for column, ways in zip(columns, read, strict=True):
        days, unread = ways[chosen], np.isnat(ways[chosen])
        column.fault(unread & ~np.isnat(ways[other]), wrong_way)
        column.fault(unread, _NOT_A_DATE)
        if not decided:
            doubtful = ~unread & (days != ways[other])
            column.fault(doubtful, _AMBIGUOUS, once=True)
            days[doubtful] = np.datetime64("NaT", "D")
    return [ways[chosen] for ways in read]
