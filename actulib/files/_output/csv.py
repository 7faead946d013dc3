"""CSV that a spreadsheet opens without running any of it."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from actulib.files._cells.column import raw_bytes


def write_csv(path: Path, names: list[str], batches: Iterator[list[pd.Series]]) -> None:
    # In a file of one column, an empty cell would leave a blank line, which readers skip.
    empty = '""' if len(names) == 1 else ""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(_guarded(pa.array(names, pa.string())).to_pylist()) + "\n")
        for columns in filter(None, batches):
            cells = (_cells(column).fill_null(empty) for column in columns)
            file.write("\n".join(pc.binary_join_element_wise(*cells, ",").to_pylist()) + "\n")


def _cells(column: pd.Series) -> pa.Array:
    """Arrow writes the usual kinds of column, and Python any other, a cell at a time."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes = column.cat.codes.to_numpy()
        return _cells(pd.Series(column.cat.categories)).take(pa.array(codes, mask=codes < 0))
    if column.dtype.kind in "iub":
        return _arrow(column).cast(pa.string())
    if column.dtype.kind == "f":
        return _figures(_arrow(column))
    if column.dtype.kind == "M" and column.dt.tz is None and column.dt.normalize().equals(column):
        return _arrow(column).cast(pa.date32()).cast(pa.string())
    if pd.api.types.infer_dtype(column) == "string":
        return _guarded(_arrow(column).cast(pa.string()))
    texts = [_text(value) for value in column]
    return _guarded(pa.array(texts, pa.string(), mask=column.isna().to_numpy()))


def _arrow(column: pd.Series) -> pa.Array:
    values = pa.array(column, from_pandas=True)
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def _figures(values: pa.Array) -> pa.Array:
    """Arrow gives a long number an exponent, which spoils an identifier."""
    texts = values.cast(pa.string())
    if b"+" not in raw_bytes(texts):
        return texts
    long = pc.match_substring(texts, "+").fill_null(False)
    in_full = [_text(value) for value in values.filter(long).to_pylist()]
    return pc.replace_with_mask(texts, long, pa.array(in_full, pa.string()))


def _text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating) and -1e21 < value < 1e21:
        return np.format_float_positional(value, trim="-")
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def _guarded(texts: pa.Array) -> pa.Array:
    """Text with an apostrophe before a formula, and in quotes where it needs them.

    Most columns need neither, and finding that out takes far less time than rewriting them.
    """
    signed = pc.match_substring_regex(texts, r"^\s*[-+=@]")
    if pc.any(signed).as_py():
        formula = pc.and_not(signed, pc.match_substring_regex(texts, r"^-[\d.,' ]*$"))
        texts = pc.if_else(formula, pc.binary_join_element_wise("'", texts, ""), texts)
    # A continental spreadsheet would start a new cell at a bare semicolon.
    awkward = pc.match_substring_regex(texts, '[",;\t\r\n]')
    if pc.any(awkward).as_py():
        quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
        texts = pc.if_else(awkward, quoted, texts)
    return texts
