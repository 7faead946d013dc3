"""Numbers, whichever marks they have for decimals and thousands.

A column keeps one convention. Any value that can be read in only one way shows which.
"""

import re
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from actulib._shared.notices import progress
from actulib._shared.types import Floats
from actulib.files._cells.column import (
    KINDS,
    NUMBER,
    Column,
    distinct,
    mask_of,
    matching,
    raw_bytes,
)

#: How to take a lone mark before three digits, as in 1.250, when nothing in the column decides.
AmbiguousMark = Literal["refuse", "decimal", "thousands"]

_OTHER = {"point": "comma", "comma": "point"}
_MARK = {"point": ".", "comma": ","}
_THOUSANDS = " \u00a0\u202f\u2009'’‘`´ʼ"
_SPACERS = f"[{_THOUSANDS}]"
_CURRENCY = r"CHF|S?Fr\.?|EUR|GBP|USD|[€£$]"
_LONE_MARK = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
# What float() reads as everyone would, which 1.250 is not.
_UNAMBIGUOUS = re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)(\d{1,15}(\.\d*)?|\.\d+)([eE]-\d+)?", re.ASCII)
_LARGEST = 1e18
_AMBIGUOUS = (
    "is ambiguous: the mark may be for decimals or for thousands, and nothing else in the column "
    "decides. Say --decimal point or --decimal comma (decimal= in Python)"
)


def _grammar(convention: str) -> str:
    point, group = (re.escape(_MARK[name]) for name in (convention, _OTHER[convention]))
    grouped = rf"[1-9]\d{{0,2}}(({_SPACERS}\d{{3}})+|({group}\d{{3}})+)"
    plain = rf"(\d+({point}\d*)?|{point}\d+)([eE][-+]?\d+)?"
    # The Swiss write a round sum as 500.–
    return rf"^[-+]?({plain}|{grouped}({point}\d*)?|(\d+|{grouped}){point}[-–—]+)$"


def read_numbers(
    column: Column,
    decimal: str | None = None,
    ambiguous: AmbiguousMark = "refuse",
    marks: set[str] | None = None,
) -> Floats:
    """A column's numbers, with NaN for a cell that is empty or at fault.

    ``marks`` are the decimal marks that a file's other columns have shown. This one's is added.
    """
    if decimal not in (None, *_MARK):
        raise ValueError(f"decimal must be 'point' or 'comma', not {decimal!r}")
    progress(f"Checking {column.name}", len(column.rows))
    column.blank_missing()
    cells, marks = column.cells, set() if marks is None else marks
    typed = None if column.kinds is None else column.kinds == NUMBER
    texts = cells if typed is None else pc.if_else(typed, None, cells)
    values = _plain(texts, decimal, marks)
    if values is None:
        values = _written(column, texts, decimal, ambiguous, marks)
    if typed is not None:
        values = np.where(typed, _floats(pc.if_else(typed, cells, None)), values)
    unread = ~(np.abs(values) < _LARGEST)
    if np.count_nonzero(unread) > cells.null_count:
        column.fault(np.abs(values) >= _LARGEST, "is too large")
        column.fault(unread & mask_of(cells.is_valid()), "is not a number")
        values = np.where(unread, np.nan, values)
    return values


def read_figures(
    cells: list[str], rows: list[int], ambiguous: AmbiguousMark = "decimal"
) -> tuple[Floats, dict[int, str]]:
    """The numbers in some cells of a grid, and by position what is wrong with the others."""
    if all(map(_UNAMBIGUOUS.fullmatch, cells)):
        return np.array([float(cell) for cell in cells]), {}
    texts = pa.chunked_array([[cell or None for cell in cells]], pa.string())
    column = Column("", texts, pd.Index(rows), np.array([KINDS[type(cell)] for cell in cells]))
    values = read_numbers(column, ambiguous=ambiguous)
    return values, {at: reason for places, reason in column.faults for at in places.tolist()}


def _floats(texts: pa.ChunkedArray | pa.Array) -> Floats:
    return np.require(texts.cast(pa.float64()).to_numpy(zero_copy_only=False), requirements="W")


def _plain(texts: pa.ChunkedArray, decimal: str | None, marks: set[str]) -> Floats | None:
    """The quick way, for a column that is certain to mean what a program would take it to."""
    try:
        values = _floats(texts)
    except pa.ArrowInvalid:
        return None
    if pointed := [chunk for chunk in texts.chunks if b"." in raw_bytes(chunk)]:
        telling = ((matching(c, r"\.") & ~matching(c, _LONE_MARK)).any() for c in pointed)
        if decimal == "comma" or not any(telling):
            return None
        marks.add("point")
    return values


def _written(
    column: Column,
    cells: pa.ChunkedArray,
    decimal: str | None,
    ambiguous: AmbiguousMark,
    marks: set[str],
) -> Floats:
    """The general way, which reads each different text once."""
    texts, places = distinct(cells)
    texts = _with_minus_first(pc.replace_substring(texts, "−", "-"))
    texts = _with_minus_first(_without_currency(column, texts, places))
    fits = {convention: matching(texts, _grammar(convention)) for convention in _MARK}
    shows = {c: (fits[c] & ~fits[_OTHER[c]])[places] for c in _MARK}
    doubtful = matching(texts, _LONE_MARK)
    convention = decimal or max(_MARK, key=lambda c: np.count_nonzero(shows[c]))
    if shows[convention].any():
        marks.add(convention)
    elif decimal is None and doubtful.any():
        settled = _settle(texts.filter(doubtful), ambiguous, marks)
        if settled is None:
            column.fault(doubtful[places], _AMBIGUOUS, once=True)
        convention = settled or convention
    why = "as asked" if decimal else f"like row {column.rows[shows[convention].argmax()]}"
    column.fault(shows[_OTHER[convention]], f"must have a decimal {convention}, {why}")

    bare = pc.if_else(fits[convention], texts, None)
    bare = pc.replace_substring_regex(bare, f"[{_THOUSANDS}{_MARK[_OTHER[convention]]}]", "")
    bare = pc.utf8_rtrim(bare, "-–—")
    return _floats(pc.replace_substring(bare, ",", "."))[places]


def _with_minus_first(texts: pa.Array) -> pa.Array:
    """Accountants write (365.00) and 365.00- for -365.00. The Swiss 365.- is not negative."""
    if re.search(rb"[(-]", raw_bytes(texts)):
        return pc.replace_substring_regex(texts, r"^\( *(.*?) *\)$|^(.*\d) ?-$", r"-\1\2")
    return texts


def _settle(doubtful: pa.Array, ambiguous: AmbiguousMark, elsewhere: set[str]) -> str | None:
    """The convention of a column with only doubtful marks, if anything else decides it."""
    seen = [c for c, mark in _MARK.items() if pc.any(pc.match_substring(doubtful, mark)).as_py()]
    if len(seen) > 1:
        return None
    if ambiguous == "decimal":
        return seen[0]
    # Beside 2,5 in another column, 1.250 has a thousands mark. Beside 2.5 it may still have one,
    # since money with three decimals is no likelier than a column pasted in from elsewhere.
    other = _OTHER[seen[0]]
    return other if ambiguous == "thousands" or elsewhere == {other} else None


def _without_currency(column: Column, texts: pa.Array, places: np.ndarray) -> pa.Array:
    """Drop a currency that the column has throughout. Amounts in two cannot be added."""
    if not matching(texts, _CURRENCY).any():
        return texts
    signs = pc.struct_field(pc.extract_regex(texts, f"(?P<sign>{_CURRENCY})"), "sign")
    first = signs.drop_null()[0].as_py()
    column.fault(mask_of(pc.not_equal(signs, first))[places], f"is not in {first}, as others are")
    sign = f"{_SPACERS}*({_CURRENCY}){_SPACERS}*"
    return pc.replace_substring_regex(texts, f"^(-?){sign}|{sign}$", r"\1")
