"""From a file to the columns under its header: the sheet to read, and its cells."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, dropwhile, islice

import numpy as np
import pandas as pd
import pyarrow as pa

from actulib._shared.notices import note, progress
from actulib.files._cells.column import KINDS, Column
from actulib.files._cells.delimited import TOP_ROWS, sniff, split_columns, top_records
from actulib.files._cells.source import FilePath, as_text, load
from actulib.files._cells.values import Cells, Value, filled, text_of
from actulib.files._cells.workbooks import Workbook, is_workbook
from actulib.files._cells.workbooks.worksheet import Rows, Worksheet
from actulib.files._lists.footnotes import pass_over_footnotes
from actulib.files._lists.header_matching import HeaderMatcher
from actulib.files._lists.list_file import ListFile
from actulib.files._lists.where import leave_out

# Few enough rows to stay in the processor's cache while each column is taken from them.
_BATCH = 2000
_CHOOSE = "with --sheet (sheet= in Python)"


def open_list(
    path: FilePath,
    matcher: HeaderMatcher,
    where: str | Sequence[str],
    encoding: str | None,
    sheet: str | None,
) -> ListFile:
    """A workbook or a text file, told apart by content and not by name."""
    source, data = str(path), load(path)
    if is_workbook(data):
        file = _from_workbook(Workbook(source, data, sheet), matcher)
        return leave_out(pass_over_footnotes(file, {}), where)
    data = as_text(source, data, encoding, sheet)
    separator = sniff(data, matcher.fit)
    top = top_records(data, separator)
    header = matcher.find(source, filled(enumerate(top)))
    split, bad = split_columns(source, data, separator, top, header.row + 1)
    rows = pd.RangeIndex(len(split[0]), name="row") + header.row + 2
    # Each is let go as it is trimmed, to free its memory.
    columns = ((place, Column("", split.pop(0), rows)) for place in range(len(split)))
    file = ListFile(source, matcher, header, columns, {at: row.reason for at, row in bad.items()})
    return leave_out(pass_over_footnotes(file, {at: row.cells for at, row in bad.items()}), where)


def _from_workbook(book: Workbook, matcher: HeaderMatcher) -> ListFile:
    title, top, worksheet = _fittest(book, matcher)
    source = book.name(title)
    try:
        header = matcher.find(source, top)
    except ValueError as error:
        hidden = ", ".join(name for name in book.hidden if book.hidden[name] and name != title)
        if not hidden:
            raise
        raise ValueError(f"{error}. To read a hidden sheet ({hidden}), name it {_CHOOSE}") from None
    if book.hidden[title]:
        note(f"{source}: the sheet that was read is hidden")
    rows = dropwhile(lambda row: row[0] <= header.row, worksheet.rows)
    return ListFile(
        source, matcher, header, _stacked(source, rows, set(header.cells)), {}, worksheet
    )


def _fittest(book: Workbook, matcher: HeaderMatcher) -> tuple[str, Cells, Worksheet]:
    """The sheet with the required columns: its title, the text of its first rows, and the sheet."""
    fits: dict[str, tuple[int, int]] = {}
    near = False
    for title in sorted(book.hidden, key=book.hidden.__getitem__):
        if book.hidden[title] and near:
            break
        worksheet = book.worksheet(title, quick=True)
        first = list(islice(worksheet.rows, TOP_ROWS))
        top = filled(first)
        fits[title] = matcher.fit(top)
        near |= not book.hidden[title] and matcher.comes_near(top)
        if title == max(fits, key=fits.__getitem__):
            best = title, top, worksheet._replace(rows=chain(first, worksheet.rows))
    # A sheet with our own names beats one with other usual names.
    fitting = [title for title, fit in fits.items() if 0 < fit[0] == fits[best[0]][0]]
    if len(fitting) > 1:
        raise ValueError(
            f"{book.source} has several sheets with these columns ({', '.join(fitting)}): "
            f"choose one {_CHOOSE}"
        )
    if others := [title for title, fit in fits.items() if fit[0] and title not in fitting]:
        note(
            f"{book.source}: read the sheet {best[0]}, and not {', '.join(others)}, which "
            f"could be read too: choose {_CHOOSE}"
        )
    return best


def _stacked(source: str, rows: Rows, places: set[int]) -> list[tuple[int, Column]]:
    """The columns at ``places``, and any others in use. Only a batch of cells is held in Python."""
    numbers: list[int] = []
    texts: dict[int, list[pa.Array]] = defaultdict(list)
    kinds: dict[int, bytearray] = defaultdict(bytearray)
    while batch := dict(islice(rows, _BATCH)):
        for place, cells in _by_column(list(batch.values()), places | kinds.keys()):
            values = [*[""] * (len(numbers) - len(kinds[place])), *cells]
            kinds[place].extend(map(KINDS.__getitem__, map(type, values)))
            texts[place].append(pa.array(map(text_of, values), pa.string()))
        numbers.extend(batch)
        progress(f"Reading {source}", len(numbers))
    index = pd.Index(np.array(numbers, int) + 1, name="row")
    return [
        (at, Column("", pa.chunked_array(texts[at], pa.string()), index, np.array(kinds[at], "i1")))
        for at in sorted(places | kinds.keys())
    ]


def _by_column(rows: list, places: set[int]) -> Iterable[tuple[int, Sequence[Value]]]:
    if isinstance(rows[0], list):
        return enumerate(zip(*rows, strict=True))
    return ((place, [row.get(place, "") for row in rows]) for place in places.union(*rows))
