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
_WORD = re.compile(r"[^\W\d_]{2,}")
# A label with its colon, or the sign of a footnote or a comment.
_INTRODUCED = re.compile(r"[^\W\d_] ?[:：]|^[*†‡©※#¹²³(\[]")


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
        if not _WORD.search(text) or (_needs_no_more(file, place) and _is_worded_amount(text)):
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
    if _is_like_its_column(file, lone, above):
        return False
    if _needs_no_more(file, lone.place):
        return set_apart or bool(_INTRODUCED.search(text))
    is_code = " " not in text and any(map(str.isdigit, text))
    return _is_prose(text) or (set_apart and not is_code)


def _is_unsplit_row(text: str, width: int) -> bool:
    """A policy pasted with other separators, as ``3;term;30;20;5;1000``, lands in one cell."""
    for cells in map(text.split, MARKS):
        if len(cells) >= max(2, width - 1) and 2 * sum(map(_is_value, cells)) >= len(cells):
            return True
    # Blanks also part the words of "Page 1 of 2", so most of the pieces must be values.
    pieces = text.split()
    return 2 * sum(map(_is_value, pieces)) > len(pieces) >= width - 1


def _is_value(cell: str) -> bool:
    return is_number(cell.strip()) or _is_date(cell.strip())


def _is_date(text: str) -> bool:
    return any(readings(text, None))


def _is_like_its_column(file: ListFile, lone: _LoneText, above: int) -> bool:
    """``P0003`` below ``P0002``, or one more name among names, is a row that has lost the rest."""
    if lone.place not in file.columns:
        return False
    texts = sample(file.columns[lone.place].cells, np.arange(above))
    alike = [text for text in texts if text and shape(text) == shape(lone.text)]
    return any(len(lone.text.split()) <= len(text.split()) + 1 for text in alike)


def _needs_no_more(file: ListFile, place: int) -> bool:
    """Whether a figure in this column would be a whole claim, so that a word may stand for one."""
    return [file.header.places.get(name) for name in file.matcher.required] == [place]


def _is_worded_amount(text: str) -> bool:
    """``approx. 5000`` is a spoilt amount, and ``Stand: 31.12.2025`` is not."""
    undated = [piece for piece in text.split() if not _is_date(piece)]
    return len(_WORD.findall(text)) < 2 and any(map(str.isdigit, "".join(undated)))
