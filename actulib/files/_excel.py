"""The cells of an Excel workbook."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import cached_property
from itertools import chain, islice, zip_longest
from typing import Any
from zipfile import BadZipFile, ZipFile
from zlib import error as ZlibError

import numpy as np
import openpyxl
import pyarrow as pa
from openpyxl.worksheet.cell_range import CellRange

from actulib.files._header import SEARCHED_ROWS, Layout
from actulib.files._notices import BATCH, progress, spaced
from actulib.files._sheet import Sheet

MAX_UNPACKED_BYTES = 2_000_000_000

# openpyxl has no exception of its own for a damaged file. XML's ParseError is a SyntaxError.
_DAMAGE = (
    BadZipFile,
    ZlibError,
    EOFError,
    LookupError,
    OSError,
    SyntaxError,
    TypeError,
    ValueError,
    NotImplementedError,
)
_MERGED = re.compile(rb'mergeCell ref="([A-Z0-9:]+)"')


class _Number(str):
    """The text of a cell that the workbook holds as a number, so that no locale applies."""

    __slots__ = ()


def read_workbook(source: str, data: bytes, layout: Layout, sheet: str | None) -> Sheet:
    with warnings.catch_warnings():
        # They concern styles and extensions, which would matter only if we saved the file.
        warnings.filterwarnings("ignore", module="openpyxl")
        return _read(source, _Workbook(source, data), layout, sheet)


class _Workbook:
    def __init__(self, source: str, data: bytes) -> None:
        self._source, self._data = source, data
        with self._naming_damage():
            self._archive = ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in self._archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError(
                f"{source} unpacks to more than the limit of "
                f"{spaced(MAX_UNPACKED_BYTES // 10**6)} MB: save it as CSV"
            )
        with self._naming_damage():
            self._formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        self.titles = [page.title for page in self._formulas.worksheets]
        if not self.titles:
            raise ValueError(f"{source} has no sheet of cells")

    @contextmanager
    def _naming_damage(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            cause = str(error).partition("\n")[0]
            raise ValueError(
                f"{self._source} is damaged, or is not an .xlsx workbook ({cause}): "
                "save it as .xlsx or CSV"
            ) from None

    @cached_property
    def _results(self) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=True)

    def rows(self, title: str) -> Iterator[list[str]]:
        """Each row as text, with a formula's saved result, or the formula if it has none."""
        results = None
        with self._naming_damage():
            for at, row in enumerate(_cells(self._formulas[title])):
                if results is None and any(cell.data_type == "f" for cell in row):
                    results = islice(_cells(self._results[title]), at, None)
                saved = row if results is None else next(results)
                yield [
                    _text(cell if result.value is None and result.data_type == "n" else result)
                    for cell, result in zip(row, saved, strict=True)
                ]

    def merged(self, title: str) -> list[CellRange]:
        """The merged cells, which openpyxl overlooks when it streams a sheet."""
        with self._naming_damage():
            markup = self._archive.read(self._formulas[title]._worksheet_path)
            return [CellRange(cells.decode()) for cells in _MERGED.findall(markup)]


def _cells(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # Some programs record too few rows.
    return page.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if type(value) not in (int, float):
        return str(value)
    if value % 1:
        return _Number(value)
    # A policy number may owe its leading zeros to a format such as 000000.
    digits = len(cell.number_format) if re.fullmatch("00+", cell.number_format) else 0
    text = f"{int(value):0{digits}}"
    return text if digits else _Number(text)


def _read(source: str, book: _Workbook, layout: Layout, title: str | None) -> Sheet:
    if title is None:
        scores = {
            t: layout.best_score(list(islice(book.rows(t), SEARCHED_ROWS))) for t in book.titles
        }
        fitting = [title for title, (complete, _) in scores.items() if complete]
        if len(fitting) > 1:
            raise ValueError(
                f"{source} has several sheets with these columns ({', '.join(fitting)}): choose "
                f"one with {layout.sheet_option} (sheet= in Python)"
            )
        title = max(book.titles, key=scores.__getitem__)
    elif title not in book.titles:
        raise ValueError(f"{source} has no sheet {title!r}, only {', '.join(book.titles)}")
    if len(book.titles) > 1:
        source = f"{source}, sheet {title}"
    rows = book.rows(title)
    top = list(islice(rows, SEARCHED_ROWS))
    at = layout.find(source, top)
    body = [top[at]]  # The header rides along, so that every named column exists.
    for row in chain(top[at + 1 :], rows):
        body.append(row)
        if len(body) % BATCH == 0:
            progress(f"Reading {source}", len(body))
    columns = [cells[1:] for cells in zip_longest(*body, fillvalue="")]
    typed = [np.array([type(cell) is _Number for cell in cells], dtype=bool) for cells in columns]
    texts = [pa.chunked_array([cells], pa.string()) for cells in columns]
    sheet = Sheet(source, layout.names(top[at]), texts, at + 2, typed)
    # All but the first of a merged range read as empty, and an empty premium term has a meaning.
    used = [place for place, cell in enumerate(top[at], 1) if layout.known(cell)]
    sheet.fault_rows(
        [
            (cells.min_row, f"the cells {cells.coord} are merged: give each row its own value")
            for cells in book.merged(title)
            if at + 1 < cells.min_row < cells.max_row
            and any(cells.min_col <= place <= cells.max_col for place in used)
        ]
    )
    return sheet
