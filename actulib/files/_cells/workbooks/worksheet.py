"""What every format of workbook gives, and what a number format makes of a number."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple
from zipfile import ZipFile

from actulib.files._cells.address import Span
from actulib.files._cells.values import (
    DAY_ZERO_1900,
    Percent,
    PerHundred,
    PerThousand,
    Value,
    Values,
    text_of,
)

#: Each row's place, and its values.
Rows = Iterator[tuple[int, Values]]

_LITERAL = r'"[^"]*"|\[(?![hms]+])[^]]*]|[\\_*].|general'
_MEANINGS = {"padded": r"^00+$", "percent": "%", "length": r"\[", "moment": "[dmyhs]"}


class Worksheet(NamedTuple):
    rows: Rows
    merged: list[Span]
    hidden_rows: set[int]
    day_zero: date


class TooLargeError(Exception):
    """A limit is passed. The message goes after the name of the file."""


@lru_cache
def meaning(code: str) -> str:
    """What a number format says of its number. A policy number may owe its zeros to 000000."""
    bare = re.sub(_LITERAL, " ", code.lower())
    return next((name for name, sign in _MEANINGS.items() if re.search(sign, bare)), "")


def formatted(number: float, code: str, day_zero: date) -> Value:
    """The value that a number stands for in a format."""
    kind = meaning(code)
    if kind == "padded" and number.is_integer():
        return f"{int(number):0{len(code)}}"
    if kind in ("length", "moment"):
        with suppress(OverflowError):  # No date is that late, so it stays a number.
            length = timedelta(milliseconds=round(number * 86_400_000))
            # Excel takes 1900 for a leap year.
            early = timedelta(day_zero == DAY_ZERO_1900 and 1 <= number < 60)
            moment = datetime.combine(day_zero, time()) + length + early
            if kind == "length" or 0 <= number < 1:
                return length if kind == "length" else moment.time()
            return moment if number % 1 else moment.date()
    marked = Percent if kind == "percent" else PerThousand if "‰" in code else PerHundred
    return marked(text_of(number)) if "%" in code or "‰" in code else number


def markup(archive: ZipFile, name: str) -> bytes:
    """One XML file of a workbook, in UTF-8. No spreadsheet declares entities, which can swell."""
    content = archive.read(name)
    if b"\0" in content[:10]:
        content = re.sub(r"^<\?xml.*?\?>", "", content.decode("utf-16")).encode()
    if b"<!DOCTYPE" in content[:10_000]:
        raise ValueError(f"{name} declares a document type")
    return content
