"""The rows of a sheet that hold something, and the runs of ages down one of its columns."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property

from actulib.files._cells.notation import age, is_datum, is_measurement, is_year, years_of
from actulib.files._tables.finding.vocabulary import CONTINUED, SUMMARY, UNIT, names_age, says
from actulib.files._tables.reading import Cell

#: Headings, titles and rows with no age are looked for this many rows away.
REACH = 25


class Row(dict[int, str]):
    """A row's cells by column, with ``""`` for an empty one. A ``turned`` row is a column."""

    def __init__(self, number: int, cells: dict[int, str], *, turned: bool = False) -> None:
        super().__init__(cells)
        self.number, self.turned, self._columns = number, turned, list(cells)

    def __missing__(self, column: int) -> str:
        return ""

    def cell(self, at: int) -> Cell:
        return Cell(self[at], at, self.number) if self.turned else Cell(self[at], self.number, at)

    def within(self, columns: range) -> dict[int, str]:
        start, stop = (bisect_left(self._columns, end) for end in (columns.start, columns.stop))
        return {column: self[column] for column in self._columns[start:stop]}

    def partner(self, column: int) -> int:
        """The column of the nearest figure after an age, or else before it."""
        at = bisect_left(self.figures, column)
        after = [c for c in self.figures[at : at + 2] if c != column]
        return [*after, *self.figures[max(at - 1, 0) : at], column + 1][0]

    def heads(self, column: int) -> bool:
        """Whether it names the ages. Beside a rate, an x is only an age that is missing."""
        lone = len(self.figures) == 1 and self[self.figures[0]] in ("0", "1")
        return names_age(self[column]) and not (lone or is_measurement(self[self.partner(column)]))

    @cached_property
    def figures(self) -> list[int]:
        return [column for column, cell in self.items() if is_datum(cell)]

    @cached_property
    def texts(self) -> list[str]:
        """The different cells, since a merged range repeats one."""
        return list(dict.fromkeys(self.values()))

    @cached_property
    def counts_columns(self) -> bool:
        return len(self) > 2 and all(
            c.strip("()") == str(n) for n, c in enumerate(self.values(), 1)
        )

    @property
    def is_footnote(self) -> bool:
        """Whether it has only a number and some words."""
        return len(self.texts) == 2 and len(self.texts[1]) > 6 and self.texts[1][0].isalpha()


def runs(rows: list[Row], column: int, aged: list[int]) -> Iterator[list[int]]:
    """The runs among the rows ``aged``, which have an age in the column.

    A run takes in each row amid or just before it that should have had an age, to have it reported.
    """
    run: list[int] = []
    for at in aged:
        below = (cell for row in rows[at + 1 : at + 2] for cell in row.values())
        if run and _runs_on(rows, column, run[-1], at):
            run += [n for n in range(run[-1] + 1, at) if not _is_passed(rows[n], column)] + [at]
        elif not (rows[at].counts_columns and any(map(is_measurement, below))):
            yield run
            run = [*sorted(_before(rows, column, at)), at]
    yield run


def _is_passed(row: Row, column: int) -> bool:
    return says(SUMMARY, row[column]) or (not row.figures and says(CONTINUED, *row.texts))


def _runs_on(rows: list[Row], column: int, last: int, at: int) -> bool:
    """Whether two ages are of one table: the rows between have figures, or the count goes on."""
    step = years_of(rows[at][column]) - years_of(rows[last][column])
    if at == last + 1:
        return step >= -1 or not rows[at].is_footnote
    if at - last > REACH or any(row.heads(column) for row in rows[last + 1 : at]):
        return False
    counted, partner = 0 < abs(step) <= at - last <= abs(step) + 2, rows[last].partner(column)
    return counted or all(is_datum(row[partner]) for row in rows[last + 1 : at])


def _has_due_age(rows: list[Row], column: int, at: int, step: int) -> bool:
    """Whether the row a ``step`` from another shows the next age, as 2o and 20;0.001 show 20."""
    due, label = f"{years_of(rows[at][column]) + step:g}", rows[at + step][column]
    misspelt = len(label) == len(due) > 1 and re.match(rf"{due[0]}(?<=\d)[^.)]", label)
    return bool(misspelt or re.fullmatch(rf"{due}[\s;,|:]+[\d\s;,|.]+", label)) and not age(label)


def _before(rows: list[Row], column: int, first: int) -> Iterator[int]:
    """The rows above a run, upwards, that have figures like its own and should have had an age."""
    partner = rows[first].partner(column)
    for at in range(first - 1, max(first - REACH, -1), -1):
        row, label = rows[at], rows[at][column]
        # A small whole number may be a heading, as durations are, if others stand beside it.
        headed = at and names_age(rows[at - 1][column]) and (label or len(row.figures) == 1)
        data = headed or label[:1].isdigit() or any(is_measurement(row[c]) for c in row.figures)
        heading = (row.heads(column) if headed else names_age(label)) or says(UNIT, label)
        belongs = (data and is_datum(row[partner])) or _has_due_age(rows, column, at + 1, -1)
        if heading or age(label) or not belongs:
            return
        yield at


def after(rows: list[Row], column: int, last: int) -> Iterator[int]:
    """The rows beneath a run that have figures like its own, and so should have had an age."""
    partner = rows[last].partner(column)
    for at in range(last + 1, len(rows)):
        row, above = rows[at], rows[at - 1]
        if row.heads(column) or says(SUMMARY, row[column]) or row.counts_columns:
            return
        if _is_past_the_end(row, above, column):
            return
        if not (_goes_on(row[partner], above[partner]) or _has_due_age(rows, column, at - 1, 1)):
            return
        yield at


def _is_past_the_end(row: Row, above: Row, column: int) -> bool:
    """Whether a row follows an empty one or the table's own end, and has no misspelt age."""
    label = row[column]
    if re.match(r"\D?\d", label) and not is_year(label[:4]):
        return False
    if row.number > above.number + 1:
        return True
    closing = (re.fullmatch(r"[01]([.,]0*)?", above[c]) for c in above.figures if c != column)
    return bool(label) and ("+" in above[column] or all(closing))


def _goes_on(cell: str, above: str) -> bool:
    """Whether a cell is one more figure. The numbers living pass through what look like years."""
    return is_datum(cell) or (is_year(cell) and bool(re.fullmatch(r"[1-9]\d{3}(\D\d*)?", above)))
