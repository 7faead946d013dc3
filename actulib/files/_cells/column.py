"""One column of cells, and the faults that reading it has found."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from actulib._shared.vocabulary import NO_VALUE
from actulib.files._cells.values import NoValue, Number

Mask = NDArray[np.bool_]

TEXT, NUMBER, DATE, TIME, TRUTH = range(5)
#: The kind of each value that a workbook may hold.
KINDS: dict[type, int] = {
    **dict.fromkeys((str, NoValue, timedelta), TEXT),
    **dict.fromkeys((int, float, Number, *Number.__subclasses__()), NUMBER),
    **dict.fromkeys((date, datetime), DATE),
    time: TIME,
    bool: TRUTH,
}


def mask_of(flags: pa.ChunkedArray | pa.Array) -> Mask:
    """Arrow's booleans as numpy's, with a null as false."""
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def matching(texts: pa.ChunkedArray | pa.Array, pattern: str) -> Mask:
    return mask_of(pc.match_substring_regex(texts, pattern))


def distinct(cells: pa.ChunkedArray) -> tuple[pa.Array, NDArray[np.int32]]:
    """The different texts, ending with a null for the empty cell, and each cell's place there."""
    encoded = cells.dictionary_encode().combine_chunks()
    texts = pa.concat_arrays([encoded.dictionary, pa.nulls(1, cells.type)])
    return texts, encoded.indices.fill_null(len(texts) - 1).to_numpy()


def raw_bytes(cells: pa.Array) -> bytes:
    """The cells run together: far quicker to search than each in turn, to rule something out."""
    return bytes(cells.buffers()[2] or b"")


@dataclass(eq=False)
class Column:
    """Trimmed text, null where empty. A reader reports bad cells to :meth:`fault`, and goes on.

    ``rows`` are numbered as a spreadsheet shows them, and ``kinds`` are those of a workbook.
    """

    name: str
    cells: pa.ChunkedArray
    rows: pd.Index
    kinds: NDArray[np.int8] | None = None
    #: The positions of some bad cells, and what is wrong with them.
    faults: list[tuple[NDArray[np.intp], str]] = field(default_factory=list, init=False)
    at_fault: Mask | np.bool_ = field(default=np.False_, init=False)

    def fault(self, mask: Mask, reason: str, *, once: bool = False) -> None:
        """Only a cell's first fault counts. With ``once``, one remedy mends all, so list one."""
        if mask.any():
            self.faults.append((np.flatnonzero(mask & ~self.at_fault)[: once or None], reason))
            self.at_fault = self.at_fault | mask

    def only(self, kept: Mask, rows: pd.Index) -> "Column":
        kinds = None if self.kinds is None else self.kinds[kept]
        return replace(self, cells=self.cells.filter(kept), rows=rows, kinds=kinds)

    def require(self) -> pa.ChunkedArray:
        """The cells, of which an empty one is a fault."""
        self.fault(mask_of(self.cells.is_null()), "is missing")
        return self.cells

    def blank_missing(self) -> None:
        """Empty the cells in which R or a database says that there is no value."""
        if any(b"N" in text or b"n" in text for text in map(raw_bytes, self.cells.chunks)):
            missing = pc.is_in(pc.utf8_upper(self.cells), pa.array(NO_VALUE))
            self.cells = pc.if_else(missing, None, self.cells)
