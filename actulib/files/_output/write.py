"""Results as CSV or as a workbook, in which text stays text."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from actulib._shared.atomic import atomic_path
from actulib._shared.formatting import spaced
from actulib._shared.frames import each_column
from actulib._shared.notices import BATCH, progress
from actulib.files._cells.source import FilePath
from actulib.files._output.csv import write_csv

_EXCEL_ROWS, _EXCEL_COLUMNS = 1_048_576, 16_384
_OTHER_FORMATS = {".xls", ".xlsm", ".xlsb", ".ods", ".json", ".parquet", ".xml", ".gz", ".zip"}


def write(frame: pd.DataFrame | pd.Series, path: FilePath, *, index: bool | None = None) -> None:
    """Write a frame or a series: a workbook if ``path`` ends in ``.xlsx``, or else CSV.

    The file appears whole or not at all. CSV is UTF-8, with commas, decimal points and ISO dates;
    text that a spreadsheet would run as a formula gets an apostrophe before it. In a workbook such
    text is unchanged, and marked as text. So is what a workbook cannot hold otherwise: an integer
    of over 15 digits, an infinity, a date before March 1900, or a time with a zone.

    Parameters
    ----------
    frame : pandas.DataFrame or pandas.Series
        What to write.
    path : str or Path
        The file, which is replaced if it exists.
    index : bool, optional
        Whether to write the index. By default it is written unless it only numbers the rows, as
        the readers' ``row`` does, or repeats a column.
    """
    table = _with_index(frame, index)
    check_format(path, *table.shape)
    writer = write_csv
    if Path(path).suffix.lower() == ".xlsx":
        from actulib.files._output.xlsx import write_xlsx  # Spare CSV this import.

        writer = write_xlsx
    with atomic_path(path) as draft:
        writer(draft, list(map(_heading, table.columns)), _batches(table, f"Writing {path}"))


def check_format(path: FilePath, rows: int = 0, columns: int = 0) -> None:
    """Raise ``ValueError`` if :func:`write` would refuse this kind of file, or this size."""
    suffix = Path(path).suffix.lower()
    if suffix in _OTHER_FORMATS:
        raise ValueError(f"cannot write {path}: name a .csv or an .xlsx file")
    if suffix == ".xlsx" and (rows >= _EXCEL_ROWS or columns > _EXCEL_COLUMNS):
        size = f"{spaced(rows)} rows" if rows >= _EXCEL_ROWS else f"{spaced(columns)} columns"
        raise ValueError(f"cannot write {path}: a workbook cannot hold {size}. Use CSV")


def _with_index(given: pd.DataFrame | pd.Series, index: bool | None) -> pd.DataFrame:
    if isinstance(given, pd.Series):
        given = given.to_frame("value" if given.name is None else given.name)
    if not isinstance(given, pd.DataFrame):
        raise TypeError(f"write takes a pandas frame or series, not {type(given).__name__}")
    levels = range(given.index.nlevels)
    kept = [level for level in levels if (_informs(given, level) if index is None else index)]
    return given.reset_index(kept, allow_duplicates=True) if kept else given


def _informs(frame: pd.DataFrame, level: int) -> bool:
    """Whether a level of the index says something that the columns do not."""
    labels = frame.index.get_level_values(level)
    numbering = labels.name in (None, "row") and pd.api.types.is_integer_dtype(labels)
    if numbering and frame.index.nlevels == 1:
        return False
    namesakes = (values for name, values in each_column(frame) if name == labels.name)
    return not any(labels.equals(pd.Index(values)) for values in namesakes)


def _heading(name: object) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _batches(frame: pd.DataFrame, doing: str) -> Iterator[list[pd.Series]]:
    for start in range(0, len(frame), BATCH):
        part = frame.iloc[start : start + BATCH]
        yield [_dense(series) for _, series in each_column(part)]
        progress(doing, start + len(part))


def _dense(column: pd.Series) -> pd.Series:
    """Arrow takes no sparse column, such as ``pandas.get_dummies`` may give."""
    return column.sparse.to_dense() if isinstance(column.dtype, pd.SparseDtype) else column
