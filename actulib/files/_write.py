"""Results as CSV or as a workbook, in which text stays text."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from actulib._atomic import atomic_path
from actulib.files._notices import BATCH, progress, spaced
from actulib.files._source import FilePath

_EXCEL_ROWS = 1_048_576
_EXCEL_CHARACTERS = 32_767
_OTHER_FORMATS = {".xls", ".xlsm", ".xlsb", ".ods", ".json", ".parquet", ".xml", ".gz", ".zip"}


def write(frame: pd.DataFrame, path: FilePath) -> None:
    """Write a frame without its index: a workbook if ``path`` ends in ``.xlsx``, or else CSV.

    The file appears whole or not at all. CSV is UTF-8, with commas, decimal points and ISO dates;
    text that a spreadsheet would run as a formula gets an apostrophe before it. In a workbook such
    text is unchanged, and marked as text.
    """
    check_format(path, len(frame))
    writer = _write_workbook if Path(path).suffix.lower() == ".xlsx" else _write_csv
    with atomic_path(path) as draft:
        writer(draft, [str(name) for name in frame.columns], _batches(frame, f"Writing {path}"))


def check_format(path: FilePath, rows: int = 0) -> None:
    suffix = Path(path).suffix.lower()
    if suffix in _OTHER_FORMATS:
        raise ValueError(f"cannot write {path}: name a .csv or an .xlsx file")
    if suffix == ".xlsx" and rows >= _EXCEL_ROWS:
        raise ValueError(
            f"cannot write {path}: a workbook cannot hold {spaced(rows)} rows. Use CSV"
        )


def _batches(frame: pd.DataFrame, doing: str) -> Iterator[list[pa.Array]]:
    for start in range(0, len(frame), BATCH):
        part = frame.iloc[start : start + BATCH]
        yield [_column(series) for _, series in part.items()]
        progress(doing, start + len(part))


def _column(series: pd.Series) -> pa.Array:
    values = pa.array(series, from_pandas=True)
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if pa.types.is_timestamp(values.type) and series.dt.normalize().equals(series):
        return values.cast(pa.date32())
    return values.cast(pa.string()) if pa.types.is_large_string(values.type) else values


def _csv_cells(values: pa.Array) -> pa.Array:
    if not pa.types.is_string(values.type):
        return values.cast(pa.string()).fill_null("")
    formula = pc.and_not(
        pc.match_substring_regex(values, r"^\s*[-+=@]"),
        pc.match_substring_regex(values, r"^-[\d.,' ]*$"),
    )
    if pc.any(formula).as_py():
        values = pc.if_else(formula, pc.binary_join_element_wise("'", values, ""), values)
    # A continental spreadsheet would start a new cell at a bare semicolon.
    awkward = pc.match_substring_regex(values, '[",;\t\r\n]')
    if pc.any(awkward).as_py():
        quoted = pc.binary_join_element_wise('"', pc.replace_substring(values, '"', '""'), '"', "")
        values = pc.if_else(awkward, quoted, values)
    return values.fill_null("")


def _write_csv(path: Path, names: list[str], batches: Iterator[list[pa.Array]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(_csv_cells(pa.array(names, pa.string())).to_pylist()) + "\n")
        for columns in batches:
            lines = pc.binary_join_element_wise(*map(_csv_cells, columns), ",")
            file.write("\n".join(lines.to_pylist()) + "\n")


def _write_workbook(path: Path, names: list[str], batches: Iterator[list[pa.Array]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    page = book.create_sheet("results")
    page.freeze_panes = "A2"
    for place, name in enumerate(names, 1):
        page.column_dimensions[get_column_letter(place)].width = max(13, len(name) + 2)

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        if len(value) > _EXCEL_CHARACTERS:
            raise ValueError(f"the text {value[:40]!r}... is too long for a workbook. Use CSV")
        text = WriteOnlyCell(page, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        text.data_type = "s"  # Left to itself, openpyxl makes a formula of "=...".
        return text

    try:
        page.append([cell(name) for name in names])
        for columns in batches:
            for row in zip(*(column.to_pylist() for column in columns), strict=True):
                page.append([cell(value) for value in row])
    except BaseException:
        page.close()
        raise
    book.save(path)
