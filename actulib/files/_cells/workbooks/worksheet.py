"""What every format of workbook gives, and what a number format makes of a number."""

import re
from collections.abc import Callable, Iterator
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
    #: For a column, the currency that each cell's format shows, by row. It may give nothing if
    #: the workbook has no two currencies.
    currencies: Callable[[int], dict[int, str]] = lambda column: {}


class TooLargeError(Exception):
    """A limit is passed. The message goes after the name of the file."""


@lru_cache
def meaning(code: str) -> str:
    """What a number format says of its number. A policy number may owe its zeros to 000000."""
    bare = re.sub(_LITERAL, " ", code.lower())
    return next((name for name, sign in _MEANINGS.items() if re.search(sign, bare)), "")


@lru_cache
def currency_of(code: str) -> str:
    """The sign or the word that a number format puts beside an amount.

    >>> [currency_of(code) for code in ("[$€-2] #,##0", '0.00 "zł"', "[$$-C09]0", "[Red]0.0_)")]
    ['€', 'zł', '$ (locale C09)', '']
    """
    positive = code.partition(";")[0]
    if found := re.search(r"\[\$([^]-]+)-?([^]]*)]", positive):
        sign, locale = found.groups()
        # Many countries have a dollar, and only the locale tells them from that of the US.
        other_dollar = sign == "$" and locale.lstrip("0") not in ("", "409", "en-US")
        return f"$ (locale {locale})" if other_dollar else sign.strip(" .")
    if meaning(code):
        return ""
    return sign_in(re.sub(r'(?i)\[[^]]*]|[_*].|general|e[-+]0+|["\\#?@]', "", positive))


def sign_in(shown: str) -> str:
    """What is left of an amount as it shows, without its figures and marks."""
    return re.sub(r"[\d\s.,'’()/+−–-]", "", shown)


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
