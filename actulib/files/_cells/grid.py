"""Any file's sheets as cells, before anything is known of their layout."""

import re
from bisect import bisect_left
from collections.abc import Container
from dataclasses import dataclass, field

from actulib.files._cells.address import Span
from actulib.files._cells.aligned import heads_ages, is_number
from actulib.files._cells.delimited import BLANKS, records, sniff, unpacked
from actulib.files._cells.source import as_text
from actulib.files._cells.values import Cells, filled
from actulib.files._cells.workbooks import Workbook, is_workbook


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of a sheet or a text file that hold something, where a spreadsheet shows them.

    Attributes
    ----------
    name
        The title of a sheet, or nothing for a text file.
    source
        What messages call it.
    cells
        Trimmed text, by row and then by column. A workbook's may be a ``Number``, a ``Percent``
        or a ``NoValue``.
    merged
        The merged ranges. Each repeats its first cell, in the rows and columns that are in use.
    separator
        What parts the cells of a text file: a blank, if they are aligned.
    widths
        How many cells each row of a text file has, empty ones included.
    """

    name: str
    source: str
    cells: Cells = field(default_factory=dict, repr=False)
    merged: list[Span] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: Container[int] = ()
    separator: str = ""
    widths: dict[int, int] = field(default_factory=dict, repr=False)

    def at(self, row: int, column: int) -> str:
        return self.cells.get(row, {}).get(column, "")


def read_grids(
    source: str, data: bytes, encoding: str | None = None, sheet: str | None = None
) -> list[Grid]:
    """Each sheet of a workbook, or only ``sheet``, or the one grid of a text file."""
    if not is_workbook(data):
        return [_of_text(source, as_text(source, data, encoding, sheet))]
    book = Workbook(source, data, sheet)
    return [_of_sheet(book, title) for title in book.hidden]


def _of_sheet(book: Workbook, title: str) -> Grid:
    worksheet = book.worksheet(title)
    cells = filled(worksheet.rows)
    rows, columns = sorted(cells), sorted(set().union(*cells.values()))
    for top, left, bottom, right in worksheet.merged:
        if first := cells.get(top, {}).get(left):
            across = columns[bisect_left(columns, left) : bisect_left(columns, right + 1)]
            for at in rows[bisect_left(rows, top) : bisect_left(rows, bottom + 1)]:
                cells[at] |= dict.fromkeys(across, first)
    return Grid(
        title,
        book.name(title),
        cells={at: dict(sorted(cells[at].items())) for at in rows},
        merged=worksheet.merged,
        hidden=book.hidden[title],
        hidden_rows=worksheet.hidden_rows,
    )


def _of_text(source: str, data: bytes) -> Grid:
    separator = sniff(data)
    rows = list(records(source, data, separator))
    if separator != BLANKS:
        rows = _with_titles_whole(rows, data.decode()) if separator == "," else unpacked(rows)
        header, *body = [row for row in rows if row] or [[]]
        if _has_row_names(header, body) and not _may_have_decimal_commas(separator, data):
            header.insert(0, "")
    return Grid(
        "",
        source,
        cells=filled(enumerate(rows)),
        separator=separator,
        widths=dict(enumerate(map(len, rows))),
    )


def _has_row_names(header: list[str], body: list[list[str]]) -> bool:
    """R leaves out the heading over its row names, so that each row is longer than the header."""
    if len(header) < 2 or not body:
        return False
    if not all(len(row) == len(header) + 1 and row[-1].strip() for row in body):
        return False
    # The ages show that the headings have slipped: they stand one place to the right of their own.
    ages = [at + 1 for at, cell in enumerate(header) if heads_ages(cell)][:1]
    return all(re.fullmatch(r"\d{1,3}\+?", row[at]) for at in ages for row in body)


def _may_have_decimal_commas(separator: str, data: bytes) -> bool:
    """These make rows too long as well, in a file with neither R's quotes nor a decimal point."""
    return separator == "," and not re.search(rb'^"|\d\.\d', data)


def _with_titles_whole(rows: list[list[str]], text: str) -> list[list[str]]:
    """Where the figures have no space after a comma, "Sweden, males" is an unquoted title."""
    if 2 * sum(", " in line for line in text.split("\n", 200)[:200]) >= len(rows[:200]):
        return rows
    prose = set(re.findall(r"^([^\s,\"][^,\r\n]*(?:, [^,\r\n]+)+),*\r?$", text, re.M))
    for at, row in enumerate(rows if prose else []):
        title = ", ".join(cell.strip() for cell in row if cell)
        headings = any(heads_ages(cell) and len(cell) < 16 for cell in row)
        if title in prose and sum(map(is_number, row)) < 2 and not headings:
            rows[at] = [title]
    return rows
