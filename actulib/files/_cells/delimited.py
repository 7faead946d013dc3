"""Finding what parts the cells of a text, and splitting it there.

Arrow splits a regular list. Python's reader, slower but able to say what is wrong and where, takes
over when rows differ in length or a quoted cell runs over several lines.
"""

import csv
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import pyarrow as pa
import pyarrow.csv

from actulib._shared.notices import BATCH, progress
from actulib.files._cells.aligned import aligned_rows, is_number
from actulib.files._cells.values import Cells, filled, filled_row

#: The rows that decide the separator. A list's header must be among them.
TOP_ROWS = 100

MARKS, BLANKS = "\t;|,", " "
# In a file of one column, a comma belongs to the number.
_NO_SEPARATOR = "\x1f"


class BadRow(NamedTuple):
    """Why a row cannot be split into the columns, and its cells if they are too few or too many."""

    reason: str
    cells: list[str]


def records(
    source: str, data: bytes, separator: str, *, strict: bool = False
) -> Iterator[list[str]]:
    """The rows of UTF-8 text, as a spreadsheet counts them."""
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", errors="ignore", newline="")
    rows = (
        aligned_rows(lines.read())
        if separator == BLANKS
        else csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    )
    number = 0
    try:
        for number, row in enumerate(rows, 1):  # noqa: B007
            yield row
    except csv.Error as error:
        raise ValueError(
            f"{source}, row {number + 1}: a quotation mark is unclosed or out of place ({error})"
        ) from None


def top_records(data: bytes, separator: str, rows: int = TOP_ROWS) -> list[list[str]]:
    top: list[list[str]] = []
    with suppress(ValueError):  # The wrong separator, or a fault that splitting will report.
        top.extend(islice(records("", data, separator), rows))
    return top


def sniff(data: bytes, fit: Callable[[Cells], tuple[int, ...]] | None = None) -> str:
    """The separator that gives the best ``fit``, or else the most rows with two figures.

    A list, which has a ``fit`` for its header, is never parted by blanks.
    """
    tops: dict[str, list[list[str]]] = {}
    for separator in MARKS if fit else MARKS + BLANKS:
        top = top_records(data, separator) if fit else top_records(data[:100_000], separator, 500)
        # The marks that a file lacks all give the same rows, which need weighing only once.
        if separator == BLANKS or top not in tops.values():
            tops[separator] = top

    def merit(separator: str) -> tuple[float, ...]:
        rows = tops[separator]
        cells = filled(enumerate(rows if fit else unpacked(rows)))
        figures = (filter(is_number, row.values()) for row in cells.values())
        useful = sum(any(islice(row, 1, 2)) for row in figures)
        if separator == BLANKS:  # They also split titles and tabs, so must do clearly better.
            return 0.6 * useful, 0
        return *(fit(cells) if fit else ()), useful, 0 if useful else sum(map(len, rows))

    return max(tops, key=merit)


def unpacked(rows: list[list[str]]) -> list[list[str]]:
    """Open a first column that packs several keys, as Eurostat's ``sex,age,geo`` does."""
    firsts = [row[0] for row in rows if row]
    commas = {cell.count(",") for cell in firsts}
    lone = max(map(len, rows), default=0) < 2
    if lone or len(commas) != 1 or commas == {0} or any(map(is_number, firsts[:2])):
        return rows
    return [[*row[0].split(","), *row[1:]] if row else row for row in rows]


def split_columns(
    source: str, data: bytes, separator: str, top: list[list[str]], skip: int
) -> tuple[list[pa.ChunkedArray], dict[int, BadRow]]:
    """The columns below the first ``skip`` rows of ``top``, and the rows that cannot be split."""
    header, rows = top[skip - 1], [row for row in top[skip:] if _extent(row)]
    width, lengths = len(header), set(map(len, rows))
    if width == 1:
        separator = _NO_SEPARATOR
    elif len(lengths) == 1 and max(map(_extent, rows)) <= _extent(header) <= len(rows[0]):
        width = len(rows[0])  # Only the header, or only the rows, may end with separators.
    # A title of two lines would upset Arrow's count of the rows to skip.
    one_line_each = not any("\n" in cell or "\r" in cell for row in top[:skip] for cell in row)
    if one_line_each and (columns := _split_regular(data, separator, skip, width)):
        return columns, {}
    faults: dict[int, BadRow] = {}
    even = _even_rows(source, data, separator, skip, width, faults)
    schema, batches = pa.schema((str(place), pa.string()) for place in range(width)), []
    while rows := list(islice(even, BATCH)):
        batches.append(pa.record_batch(list(zip(*rows, strict=True)), schema=schema))
        progress(f"Reading {source}", sum(map(len, batches)))
    return pa.Table.from_batches(batches, schema).columns, faults


def _extent(row: list[str]) -> int:
    """The length of a row without its empty cells at the end."""
    return max(filled_row(row), default=-1) + 1


def _split_regular(data: bytes, separator: str, skip: int, width: int) -> list[pa.ChunkedArray]:
    """The columns, or none if Arrow cannot be trusted with them."""
    quoted = b'"' in data
    if quoted and f'{separator} "'.encode() in data:
        return []
    names = [str(place) for place in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                skip_rows=skip, column_names=names, block_size=max(2**20, min(width, 2**14) * 2**14)
            ),
            pyarrow.csv.ParseOptions(
                delimiter=separator, ignore_empty_lines=False, newlines_in_values=quoted
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return []
    if quoted:  # A stray quotation mark swallows rows.
        lines = data.count(b"\n") + data.count(b"\r") - data.count(b"\r\n")
        if lines + (not data.endswith((b"\n", b"\r"))) != skip + len(table):
            return []
    return table.columns


def _even_rows(
    source: str, data: bytes, separator: str, skip: int, width: int, faults: dict[int, BadRow]
) -> Iterator[list[str]]:
    """Every row. One that cannot be trusted goes to ``faults`` and leaves an empty row."""
    numbered = enumerate(records(source, data, separator, strict=True), 1)
    for number, row in islice(numbered, skip, None):
        text = separator.join(row)
        if len(row) != width and _extent(row):
            reason = f"{text[:80]!r} should have {width} cells, not {len(row)}"
            if separator == "," and len(row) > width:
                reason += " (put quotes around a value with a comma)"
            faults[number] = BadRow(reason, row)
        elif "\n" in text and any(_holds_rows(cell, separator, width) for cell in row):
            faults[number] = BadRow(f"a quotation mark joins several rows: {text[:80]!r}", [])
        yield row if len(row) == width and number not in faults else [""] * width


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return "\n" in cell and cell.count(separator) >= width - 1 and any(map(str.isdigit, cell))
