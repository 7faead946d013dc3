"""Cells and ranges as a spreadsheet names them. In the code, rows and columns count from 0."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

_CELL = r"\$?([A-Z]{1,3})\$?([1-9]\d*)"


def letters(column: int) -> str:
    return "" if column < 0 else letters(column // 26 - 1) + chr(ord("A") + column % 26)


@cache
def column_at(name: str) -> int:
    return 26 * (column_at(name[:-1]) + 1) + ord(name[-1]) - ord("A") if name else -1


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


class Span(NamedTuple):
    """A rectangle of cells, with both ends included.

    >>> str(Span(1, 4, 2, 26)), Span.parse("c7")
    ('E2:AA3', Span(top=6, left=2, bottom=6, right=2))
    """

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    @classmethod
    def parse(cls, text: str) -> "Span":
        if not re.fullmatch(f"{_CELL}(:{_CELL})?", text.strip().upper()):
            raise ValueError(f"{text!r} is not a range of cells such as A7:A107")
        corners = [(int(row) - 1, column_at(name)) for name, row in re.findall(_CELL, text.upper())]
        rows, columns = zip(*corners, strict=True)
        return cls(min(rows), min(columns), max(rows), max(columns))


def parse_ranges(text: str) -> list[Span]:
    """The ranges that commas join.

    >>> join_ranges(parse_ranges("a3:a42, $A$48:$A$93"))
    'A3:A42,A48:A93'
    """
    parts = text.split(",")
    if len(parts) > 1 and not all(map(str.strip, parts)):
        raise ValueError(f"{text!r} needs a range on each side of a comma, as in A3:A42,A48:A93")
    return [Span.parse(part) for part in parts]


def join_ranges(spans: Iterable[Span]) -> str:
    return ",".join(map(str, spans))
