"""Whether a cell or a row looks like the others of its list, whatever its words mean."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

_SAMPLE = 300
# Taking the shape of every cell is slow, so it is done for short lists and their first columns.
_MOST_ROWS, _MOST_COLUMNS = 5000, 3
_MOST_ODD = 100


def shape(text: str | None) -> str:
    """A text with its words as ``a`` and its figures as ``9``.

    >>> [shape(text) for text in ("C119", "2023", "2023 Ergebnis", "Meier AG", "Source: us", None)]
    ['a9', '9', '9 a', 'a', 'a: a', '']
    """
    worded = re.sub(r"[^\W\d_]+(?:[ '’-][^\W\d_]+)*", "a", text or "")
    return re.sub(r"\d+(?:[.,'’ ]\d+)*", "9", worded)


def sample(cells: pa.ChunkedArray, rows: NDArray[np.intp]) -> list[str | None]:
    """The cells of these rows or, if they are many, of some from end to end."""
    return cells.take(rows[:: 1 + len(rows) // _SAMPLE]).to_pylist()


def odd_rows(columns: Sequence[pa.ChunkedArray], rows: NDArray[np.intp]) -> set[int]:
    """Which of ``rows``, counted from 0, are the few of another shape, as ``Suma`` among ``S1``."""
    odd: set[int] = set()
    if not 0 < len(rows) <= _MOST_ROWS:
        return odd
    for cells in columns[:_MOST_COLUMNS]:
        shapes = list(map(shape, cells.take(rows).to_pylist()))
        [(usual, count)] = Counter(shapes).most_common(1)
        if len(rows) - count <= min(_MOST_ODD, len(rows) / 3):
            odd.update(at for at, found in enumerate(shapes) if found != usual)
    return odd


class Appearance:
    """What a list's true rows hold in the columns that are neither its amount nor its count."""

    def __init__(self, columns: Sequence[pa.ChunkedArray], true_rows: NDArray[np.intp]) -> None:
        self._columns = [_Usual(cells, sample(cells, true_rows)) for cells in columns]

    def has_new_shape(self, at: int) -> bool:
        """Whether a row has a cell of another shape: ``2023 Ergebnis`` among years, or none."""
        return any(column.has_new_shape(at) for column in self._columns)

    def has_new_class(self, at: int) -> bool:
        """Whether a row has a word of its own where the others share a few, such as ``fire``."""
        return any(column.has_new_class(at) for column in self._columns)

    def is_identified(self, at: int) -> bool:
        """Whether a row begins, as the others do, with a number or a date of its own."""
        return bool(self._columns) and self._columns[0].identifies(at)


class _Usual:
    def __init__(self, cells: pa.ChunkedArray, texts: list[str | None]) -> None:
        self._cells, self._texts = cells, set(texts)
        self._shapes = set(map(shape, self._texts))
        self._repeats = 2 * len(self._texts) <= len(texts)

    def has_new_shape(self, at: int) -> bool:
        return len(self._shapes) <= 2 and shape(self._cells[at].as_py()) not in self._shapes

    def has_new_class(self, at: int) -> bool:
        text = self._cells[at].as_py()
        return self._repeats and text not in self._texts and "9" not in shape(text)

    def identifies(self, at: int) -> bool:
        found = shape(self._cells[at].as_py())
        return "9" in found and found in self._shapes and not self._repeats
