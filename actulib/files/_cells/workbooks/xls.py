"""Excel's workbooks up to 2003, which xlrd reads."""

import io

import xlrd

from actulib.files._cells.address import Span
from actulib.files._cells.values import DAY_ZERO_1900, DAY_ZERO_1904, NoValue, Value
from actulib.files._cells.workbooks.worksheet import Worksheet, formatted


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
        )

    def _value(self, cell: xlrd.sheet.Cell) -> Value:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return NoValue(xlrd.error_text_from_code[cell.value])
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        used = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        code = "d" if cell.ctype == xlrd.XL_CELL_DATE else (used and used.format_str) or ""
        return formatted(cell.value, code, self._day_zero)
