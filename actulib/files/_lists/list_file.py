"""The columns of an open list, the faults found in them, and the frame that they make."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import datetime, time
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from actulib._shared.formatting import FAULTS_LISTED, fault_report, spaced
from actulib._shared.notices import note
from actulib.files._cells.column import (
    DATE,
    NUMBER,
    TEXT,
    TIME,
    TRUTH,
    Column,
    Mask,
    mask_of,
    matching,
)
from actulib.files._cells.values import DAY_ZERO_1900, NO_RESULT, PADDING
from actulib.files._cells.workbooks.worksheet import Worksheet
from actulib.files._lists.header_matching import Header, HeaderMatcher, same_name
from actulib.files._lists.unused_columns import Caveats, advice_on, advice_on_frequencies

_TEXT = Worksheet(iter(()), [], set(), DAY_ZERO_1900)
_FROM_TEXT: dict[int, Callable[[str], object]] = {
    TEXT: str,
    NUMBER: lambda text: (
        int(text) if text.lstrip("-").isdigit() and len(text) < 16 else float(text)
    ),
    DATE: datetime.fromisoformat,
    TIME: time.fromisoformat,
    TRUTH: lambda text: text == "True",
}


class ListFile:
    """A list's columns by their place, without the empty rows.

    Whatever reads a column is given a copy, which gathers its own faults. They count against the
    file only for a column that is taken, so an optional one can be tried and set aside.
    """

    def __init__(
        self,
        source: str,
        matcher: HeaderMatcher,
        header: Header,
        columns: Iterable[tuple[int, Column]],
        row_faults: dict[int, str],
        worksheet: Worksheet = _TEXT,
    ) -> None:
        self.source, self.matcher, self.header, self.worksheet = source, matcher, header, worksheet
        #: What is wrong with whole rows, by their number.
        self.row_faults = row_faults
        #: A last line for the message of faults.
        self.advice = ""
        self.columns: dict[int, Column] = {}
        #: The columns by which rows were left out.
        self.filters: set[int] = set()
        self._taken: dict[str, Column] = {}
        self._unsettled: dict[str, str] = {}
        names = set()
        for place, column in columns:
            if column.cells.null_count < len(column.rows):
                column.cells = _trimmed(column.cells)
            if place in header.names or column.cells.null_count < len(column.rows):
                column.name = header.names.get(place, f"column_{place + 1}")
                while column.name in names:
                    column.name += "_again"
                names.add(column.name)
                self.columns[place] = column
        self.rows: pd.Index = column.rows
        if all(column.cells.null_count for column in self.columns.values()):
            self.keep(np.any([mask_of(c.cells.is_valid()) for c in self.columns.values()], axis=0))
        #: As they were before any row was left out.
        self.all_rows, self.all_columns = self.rows, self.columns

    def keep(self, kept: Mask) -> None:
        self.rows = self.rows[kept]
        self.columns = {at: column.only(kept, self.rows) for at, column in self.columns.items()}

    def end_before(self, row: int) -> None:
        """Forget the file from this row on, before any row is left out."""
        self.keep(self.rows < row)
        self.columns = {
            at: column
            for at, column in self.columns.items()
            if at in self.header.names or column.cells.null_count < len(self.rows)
        }
        self.all_rows, self.all_columns = self.rows, self.columns
        self.row_faults = {at: fault for at, fault in self.row_faults.items() if at < row}
        merged = [span for span in self.worksheet.merged if span.top + 1 < row]
        self.worksheet = self.worksheet._replace(merged=merged)

    @cached_property
    def incomplete(self) -> Mask:
        """Which of all the rows lack a cell that each must have."""
        lacking = np.zeros(len(self.all_rows), bool)
        for name, at in self.header.places.items():
            if name in self.matcher.required and name != "term":
                lacking |= mask_of(self.all_columns[at].cells.is_null())
        return lacking

    def refuse_row(self, at: int, reason: str, advice: str = "") -> None:
        """Make a fault of one among all the rows, unless it was left out."""
        if self.all_rows[at] in self.rows:
            self.row_faults[self.all_rows[at]] = f"{self._label(at)} {reason}"
            self.advice = advice or self.advice

    def note_row(self, at: int, remark: str) -> None:
        if self.all_rows[at] in self.rows:
            note(f"{self.source}: row {self.all_rows[at]}: {self._label(at)} {remark}")

    def _label(self, at: int) -> str:
        texts = (column.cells[at].as_py() for column in self.all_columns.values())
        return repr(next(filter(None, texts))[:60])

    def __contains__(self, name: str) -> bool:
        return name in self.header.places or name in self.matcher.constants

    def take(self, name: str) -> Column:
        """One of our columns, from the file or as the reader has set it."""
        if name not in self._taken:
            place = self.header.places.get(name)
            self._taken[name] = self._set(name) if place is None else replace(self.columns[place])
        return self._taken[name]

    def _set(self, name: str) -> Column:
        value, size = self.matcher.constants.get(name), len(self.rows)
        text = "" if pd.isna(value) else str(value).strip()
        cells = pa.chunked_array([pa.repeat(pa.scalar(text or None, "string"), size)])
        kinds = np.full(size, NUMBER, np.int8) if isinstance(value, int | float) else None
        return Column(f"{name} (as set)", cells, self.rows, kinds)

    def optional(self, name: str, read: Callable[[Column], Any]) -> dict[str, Any]:
        """An optional column's values under its name; nothing if it is absent or in doubt.

        A name alone may mislead, and a file must open whatever its extra columns hold. So a doubt
        is no fault of the file: it stops only a calculation that depends on it.
        """
        if name in self:
            return {name: read(self.take(name))}
        trials = {at: replace(self.columns[at]) for at in self.header.candidates.get(name, ())}
        values = {at: read(column) for at, column in trials.items()}
        for at, column in trials.items():
            if _holds_none(column, values[at]):
                del values[at]
                header = self.header.cells[at]
                note(f"{self.source}: column {header!r} is not used: it holds no {name}")
        if not values:
            return {}
        rivals = self._rivals(name, list(values))
        if doubt := self._doubt(name, rivals, trials[rivals[0]]):
            self._unsettled[name] = doubt
            return {}
        self.header.places[name] = rivals[0]
        return {name: values[rivals[0]]}

    def _rivals(self, name: str, places: list[int]) -> list[int]:
        """Of the columns that hold what ``name`` should, those whose headers come nearest to it."""
        headers = self.header.cells
        # Our own output may have both the file's Currency and our currency.
        exact = [at for at in places if headers[at] == name]
        rivals = exact or [at for at in places if same_name(headers[at], name)] or places
        # To take another unasked would push the column of this name out of the frame.
        namesakes = [at for at in self.header.candidates[name] if self.columns[at].name == name]
        return rivals + [at for at in namesakes if at not in rivals]

    def _doubt(self, name: str, rivals: list[int], tried: Column) -> str | None:
        """Why the first of the rivals cannot be taken: another differs from it, or it has gaps."""
        first, shown = rivals[0], [repr(self.header.cells[at]) for at in rivals]
        if not all(self.columns[first].cells.equals(self.columns[at].cells) for at in rivals[1:]):
            return (
                f"{self.source}: {name} could be {' or '.join(shown)}. Choose, as with --column "
                f"{name}={shown[0]}, or take none with --column {name}= (columns= in Python)"
            )
        if faults := self.faults([tried], [first], {}):
            return (
                f"{faults}\n  If {shown[0]} is no {name}, set it aside with "
                f"--column {name}= (columns= in Python)"
            )
        return None

    def faults(self, columns: Iterable[Column], places: list[int], rows: Mapping[int, str]) -> str:
        """A message of what is wrong in these columns and whole ``rows``, if anything is."""
        # All but the first of a merged range read as empty, and an empty cell has a meaning.
        whole = dict(rows) | {
            span.top + 1: f"the cells {span} are merged: give each row its own value"
            for span in self.worksheet.merged
            if self.header.row < span.top < span.bottom
            and any(span.left <= place <= span.right for place in places)
        }
        lines, count = [(row, f"row {row}: {reason}") for row, reason in whole.items()], len(whole)
        for column in columns:
            for bad, reason in column.faults:
                fresh = bad[~column.rows[bad].isin(list(whole))]
                count += fresh.size
                lines += [
                    (column.rows[at], _fault(column, at, reason)) for at in fresh[:FAULTS_LISTED]
                ]
        listed = [line for _, line in sorted(lines, key=lambda line: line[0])[:FAULTS_LISTED]]
        return fault_report(self.source, listed, count)

    def frame(
        self, values: Mapping[str, object], caveats: Caveats, *, tallied: bool = False
    ) -> pd.DataFrame:
        """The checked file: the columns that were read as ``values``, the others as they came.

        ``tallied`` means that the amounts look like a table of frequencies.
        """
        places = self.header.places
        if faults := self.faults(self._taken.values(), list(places.values()), self.row_faults):
            raise ValueError(f"{faults}\n  {self.advice}" if self.advice else faults)
        if self.rows.empty:
            raise ValueError(f"{self.source} has no rows below its header")
        given = {
            c.name: None if c.name in values else _as_it_came(c) for c in self.columns.values()
        }
        added = [n for n in (*places, *self.matcher.constants) if n not in self.header.candidates]
        frame = pd.DataFrame(given | dict.fromkeys(added) | dict(values), self.rows, copy=False)
        frame.attrs.update(
            columns=self._report_other_names(),
            unused_columns=self._report_unused_columns(caveats, tallied),
            rows_left_out=len(self.all_rows) - len(self.rows),
        )
        self._report_hidden_rows()
        for doubt in self._unsettled.values():
            note(f"{doubt}. The file is open, but a calculation will stop until this is settled")
            frame.attrs["unsettled"] = self._unsettled
        return frame

    def _report_other_names(self) -> dict[str, str]:
        """Note and give the headers that were taken for ours, such as ``Issue age``."""
        headers = {name: self.header.cells[at] for name, at in self.header.places.items()}
        other = {name: cell for name, cell in headers.items() if not same_name(cell, name)}
        if other:
            taken = ", ".join(f"{cell!r} as {name}" for name, cell in other.items())
            note(f"{self.source}: took column {taken}")
        return other

    def _report_unused_columns(self, caveats: Caveats, tallied: bool) -> list[str]:
        """Give the columns that were not read, and warn of any that may change the answer."""
        header, matcher = self.header, self.matcher
        unread = {at: c for at, c in self.columns.items() if at not in header.places.values()}
        sought = {*header.places, *matcher.constants, *matcher.chosen, *header.candidates}
        absent = [name for name in matcher.optional if name not in sought]
        for at, column in unread.items():
            cell = header.cells.get(at, "")
            advice = advice_on(cell, column, absent, caveats, at in self.filters)
            if not advice and tallied and "count" in absent and at not in self.filters:
                advice = advice_on_frequencies(cell, column)
            if advice:
                note(f"{self.source}: column {cell or column.name!r} is not used. {advice}")
        return [header.cells.get(at, c.name) for at, c in unread.items() if at not in self.filters]

    def _report_hidden_rows(self) -> None:
        """One who has filtered a sheet may expect only the rows in view to count."""
        if not self.worksheet.hidden_rows:
            return
        hidden = self.rows[(self.rows - 1).isin(self.worksheet.hidden_rows)]
        if hidden.size:
            note(
                f"{self.source}: hidden rows were counted ({spaced(hidden.size)} of them, the "
                f"first being row {hidden[0]}). To leave rows out, say --where (where= in Python)"
            )


def _holds_none(column: Column, values: Any) -> bool:
    """Whether nothing could be read, as in a ``count`` of counties. An error may hide a value."""
    return pd.isna(values).all() and not matching(column.cells, NO_RESULT).any()


def _trimmed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    # As signed bytes, all that is not ASCII is negative.
    texts = (np.frombuffer(chunk.buffers()[2] or b"", np.int8) for chunk in cells.chunks)
    if any(text.min(initial=127) <= ord(" ") for text in texts):
        cells = pc.utf8_trim(cells, PADDING)
    lengths = pc.binary_length(cells)
    if pc.min(lengths).as_py() == 0:
        return pc.if_else(pc.equal(lengths, 0), None, cells)
    return cells


def _fault(column: Column, at: int, reason: str) -> str:
    if text := column.cells[at].as_py():
        reason = f"{text[:60]!r} {reason}"
        if text.startswith("="):
            reason += " (a formula with no saved result: recalculate, and save again)"
    return f"row {column.rows[at]}, column {column.name}: {reason}"


def _as_it_came(column: Column) -> object:
    cells, kinds = column.cells, column.kinds
    if kinds is None or not kinds.any():
        return cells.to_pandas().array
    for kind, dtype in ((NUMBER, pa.float64()), (DATE, pa.timestamp("us"))):
        if np.count_nonzero(kinds == kind) == len(cells) - cells.null_count:
            return cells.cast(dtype).to_numpy()
    pairs = zip(cells.to_pylist(), kinds.tolist(), strict=True)
    mixed = [text and _FROM_TEXT[kind](text) for text, kind in pairs]
    return pd.Series(mixed, column.rows, dtype=object)
