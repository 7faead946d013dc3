"""Excel's workbooks up to 2003, which xlrd reads."""

import io
from functools import partial

import xlrd

from actulib.files._cells.address import Span
from actulib.files._cells.values import DAY_ZERO_1900, DAY_ZERO_1904, NoValue, Value
from actulib.files._cells.workbooks.worksheet import Worksheet, currency_of, formatted


class Xls:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.hidden = {sheet.name: bool(sheet.visibility) for sheet in self._book.sheets()}
        self._day_zero = DAY_ZERO_1904 if self._book.datemode else DAY_ZERO_1900

    def worksheet(self, title: str, quick: bool) -> Worksheet:
        sheet = self._book.sheet_by_name(title)
        rows = (
            (at, {column: self._value(cell) for column, cell in enumerate(sheet.row(at))})
            for at in range(sheet.nrows)
            if sheet.row_len(at)
        )
        merged = [
            Span(top, left, below - 1, beyond - 1)
            for top, below, left, beyond in sheet.merged_cells
        ]
        return Worksheet(
            rows,
            merged,
            {at for at, row in sheet.rowinfo_map.items() if row.hidden},
            self._day_zero,
            partial(self._currencies, sheet),
        )

    def _currencies(self, sheet: xlrd.sheet.Sheet, column: int) -> dict[int, str]:
        rows = (at for at in range(sheet.nrows) if column < sheet.row_len(at))
        signs = {at: currency_of(self._format(sheet.cell(at, column))) for at in rows}
        return {at: sign for at, sign in signs.items() if sign}

    def _format(self, cell: xlrd.sheet.Cell) -> str:
        used = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return (used and used.format_str) or ""

    def _value(self, cell: xlrd.sheet.Cell) -> Value:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return NoValue(xlrd.error_text_from_code[cell.value])
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        code = "d" if cell.ctype == xlrd.XL_CELL_DATE else self._format(cell)
        return formatted(cell.value, code, self._day_zero)
