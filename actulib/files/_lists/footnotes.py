"""Lone texts below a list, such as ``Source: admin system``, which are passed over with a note.

A text that could be what is left of a policy or a claim stays, and so is a fault.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from actulib._shared.notices import note
from actulib.files._cells.aligned import is_number
from actulib.files._cells.dates import readings
from actulib.files._cells.delimited import MARKS
from actulib.files._cells.notation import has_no_value, is_year
from actulib.files._lists.appearance import sample, shape
from actulib.files._lists.list_file import ListFile

_MOST = 30
# Chinese and Japanese have no blanks, so up to three of their signs count as a word.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]{1,3}|[^\W\d_]{2,}")
_FIGURE = re.compile(r"\d+(?:[.,'’\s]\d+)*")
_LABEL = re.compile(r"[^\W\d_] ?[:：]")
# A label with its colon, or the sign of a footnote or a comment.
_INTRODUCED = re.compile(rf"{_LABEL.pattern}|^[*†‡©※#¹²³(\[]")


class _LoneText(NamedTuple):
    row: int
    place: int
    text: str


def pass_over_footnotes(file: ListFile, uneven: Mapping[int, list[str]]) -> ListFile:
    """``uneven`` has the cells of a text file's rows that are too short or too long."""
    lone = list(_lone_texts(file, uneven))
    above = file.rows.searchsorted(lone[-1].row) if lone else 0
    if not above:
        return file
    passed = []
    for each in lone:
        rows_between = sum(other.row < each.row for other in lone)
        set_apart = each.row - file.rows[above - 1] - 1 > rows_between
        if not _is_footnote(file, each, above, set_apart):
            break
        passed.append(each)
    if passed:
        file.end_before(passed[-1].row)
    for each in reversed(passed):
        note(f"{file.source}: passed over row {each.row}, below the list: {each.text[:200]!r}")
    return file


def _lone_texts(file: ListFile, uneven: Mapping[int, list[str]]) -> Iterator[_LoneText]:
    """From the last row upwards, those that hold a single text, which is no figure."""
    for row in sorted({*file.rows[-_MOST:], *file.row_faults}, reverse=True)[:_MOST]:
        if row in file.row_faults:
            cells = dict(enumerate(cell.strip() for cell in uneven.get(row, ())))
        else:
            at = file.rows.searchsorted(row)
            cells = {place: c.cells[at].as_py() for place, c in file.columns.items()}
        filled = {place: text for place, text in cells.items() if text}
        if len(filled) != 1 and not (row in uneven and _is_one_sentence(list(filled.values()))):
            return
        place, text = min(filled), ", ".join(filled.values())
        if not _WORD.search(text) or (_is_for_figures(file, place) and _holds_an_amount(text)):
            return
        yield _LoneText(row, place, text)


def _is_one_sentence(pieces: list[str]) -> bool:
    """An unquoted ``Source: admin system, Zurich, 2025`` is split at its commas."""
    figures = [piece for piece in pieces if is_number(piece) and not is_year(piece)]
    return bool(pieces) and _is_prose(pieces[0]) and not figures


def _is_prose(text: str) -> bool:
    return len(_WORD.findall(text)) > 1 or bool(_INTRODUCED.search(text))


def _is_footnote(file: ListFile, lone: _LoneText, above: int, set_apart: bool) -> bool:
    """``above`` is the number of rows in the list, and ``set_apart`` means by an empty row."""
    text = lone.text
    if has_no_value(text) or _is_unsplit_row(text, len(file.columns)):
        return False
    if _is_like_its_column(file, lone, above, set_apart):
        return False
    if _INTRODUCED.search(text):
        return True
    if _is_for_figures(file, lone.place):
        return set_apart
    if set_apart:
        is_code = " " not in text and any(map(str.isdigit, text))
        return _is_prose(text) or not is_code
    return _is_prose(text) and not _holds_an_amount(text)


def _is_unsplit_row(text: str, width: int) -> bool:
    """A policy pasted with other separators, as ``3;term;30;20;5;1000``, lands in one cell."""
    if _LABEL.search(text) and not _holds_an_amount(text):
        return False  # As in "Source: admin system, 31.12.2025".
    for cells in map(text.split, MARKS):
        if len(cells) >= max(2, width - 1) and 2 * sum(map(_is_value, cells)) >= len(cells):
            return True
    # Blanks also part the words of "Page 1 of 2", so more of the pieces must be values.
    pieces = text.split()
    values = sum(map(_is_value, pieces))
    return len(pieces) >= width - 1 and (values > 2 or 2 * values > len(pieces))


def _is_value(cell: str) -> bool:
    return is_number(cell.strip()) or _is_date(cell.strip())


def _is_date(text: str) -> bool:
    return any(readings(text, None))


def _is_like_its_column(file: ListFile, lone: _LoneText, above: int, set_apart: bool) -> bool:
    """``P3 fire`` below ``P2``, or one more name among names, is a row that has lost the rest."""
    if lone.place not in file.columns:
        return False
    texts = list(filter(None, sample(file.columns[lone.place].cells, np.arange(above))))
    words = lone.text.split()
    opening = shape(words[0])
    if "9" in opening and any(shape(text.split()[0]) == opening for text in texts):
        return True
    alike = [text for text in texts if shape(text) == shape(lone.text)]
    if set_apart:  # There, a sentence below short names is no name.
        return any(len(words) <= len(text.split()) + 1 for text in alike)
    return bool(alike)


def _is_for_figures(file: ListFile, place: int) -> bool:
    """Whether we read this column for a sum of money, so that words there may stand for one."""
    return place in map(file.header.places.get, ("amount", "sum_assured", "premium"))


def _holds_an_amount(text: str) -> bool:
    """Whether a text has a figure that could be a sum of money.

    >>> [_holds_an_amount(text) for text in ("ca. 250 000 EUR", "2 Mio EUR", "Reserve: 80")]
    [True, True, True]
    >>> [_holds_an_amount(text) for text in ("Stand: 31.12.2025", "Page 1 of 2", "Bron: CBS 2024")]
    [False, False, False]
    """
    undated = " ".join(piece for piece in text.split() if not _is_date(piece))
    figures = _FIGURE.findall(undated)
    if len(_WORD.findall(text)) < 2:
        return bool(figures)
    if _INTRODUCED.search(text):
        return any(len(figure) > 2 and not is_year(figure) for figure in figures)
    return len(figures) == 1 or any(len(figure) > 2 for figure in figures)
