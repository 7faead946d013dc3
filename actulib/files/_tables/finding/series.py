"""From a sheet to its series of figures by age, each with all that is written about it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from actulib._shared.vocabulary import key
from actulib.files._cells.grid import Grid
from actulib.files._cells.notation import age, is_datum, is_measurement, is_rule
from actulib.files._tables.finding.age_blocks import Block, find_blocks
from actulib.files._tables.finding.headings import read_headings, shared_titles
from actulib.files._tables.finding.key_columns import group_rows
from actulib.files._tables.finding.rows import Row
from actulib.files._tables.finding.vocabulary import (
    CONTINUED,
    USABLE,
    Measure,
    measure,
    names_age,
    says,
)
from actulib.files._tables.reading import Cell, Line


@dataclass(eq=False)
class Series:
    """A line of figures and its surroundings. Finding fills in what it makes of them.

    Attributes
    ----------
    titles, keys, headings
        The sheet's name and the titles; the values of key columns; the headings over this one.
    measures
        Those of the keys that name what is measured.
    notes, fault
        What was assumed about it, and why it cannot be used whatever its cells hold.
    stated, holds
        What its headings or keys say that it holds, and what it is taken to hold.
    """

    line: Line
    block: Block
    titles: tuple[str, ...]
    keys: tuple[str, ...]
    headings: tuple[str, ...]
    measures: tuple[str, ...]
    notes: list[str]
    fault: str
    stated: Measure | None = None
    holds: Measure = Measure.NEITHER

    @property
    def heading(self) -> str:
        return self.headings[-1] if self.headings else ""

    @property
    def labels(self) -> tuple[str, ...]:
        return (*self.keys, *self.headings)

    @property
    def called(self) -> str:
        """The lowest heading that is more than a unit or, if it has none, its first cell."""
        own = [*self.headings[-1:], *filter(measure, self.headings)][-1:]
        return ", ".join([*self.measures, *own]) or f"from {self.line.pairs[0][1]}"

    @property
    def is_table(self) -> bool:
        return self.holds in USABLE

    @property
    def is_plain(self) -> bool:
        """Whether it is headed as in our own plain form."""
        return key(self.block.heading) == "age" and key(self.heading) in ("qx", "lx")

    def note(self, assumed: str) -> None:
        self.notes.append(f"{self.line.grid.source}: {assumed}")


def find_series(grid: Grid) -> list[Series]:
    """The series of a sheet. If no ages run down it, they may run across."""
    rows = [Row(n, row) for n, row in grid.cells.items() if not all(map(is_rule, row.values()))]
    down = _joined(_series(grid, rows))
    if any(_runs_down(series, rows[series.block.rows[0]]) for series in down):
        return down
    return _joined(series for part in _turned(rows) for series in _series(grid, part)) or down


def _runs_down(series: Series, first: Row) -> bool:
    """Whether a series has ages, and not just the first of a row of them over some figures."""
    steps = np.diff(series.line.ages[:3]).tolist()
    return bool(steps) and (steps == [1, 1] or not _has_ages(first))


def _series(grid: Grid, rows: list[Row]) -> Iterator[Series]:
    for block in (blocks := find_blocks(rows)):
        body = [rows[at] for at in block.rows]
        cells = _columns(body, block)
        read_headings(rows, block, cells, blocks[-1])
        titles = tuple(filter(None, (grid.name, *shared_titles(rows, block), *block.titles)))
        notes, overflow = _notes(grid, rows, block), _overflow(grid, rows, block)
        groups, figures = group_rows(body, block, cells)
        for column in figures:
            for own, ages, keys, measures, slip in groups:
                line = Line.of(grid, zip(ages, (row.cell(column) for row in own), strict=True))
                line = replace(line, heading=" / ".join([*measures, *block.over[column]]))
                fault = f"{grid.source}, {overflow or slip}" if overflow or slip else ""
                yield Series(
                    line, block, titles, keys, block.over[column], measures, [*notes], fault
                )


def _columns(body: list[Row], block: Block) -> dict[int, list[str]]:
    """The cells of each column but the ages. A few cells beside a very long list are no column."""
    filled = Counter(column for row in body for column in row.within(block.columns))
    return {
        column: [row[column] for row in body]
        for column in sorted(filled.keys() - {other.ages for other in (block, *block.beside)})
        if 200 * filled[column] >= len(body) or column < block.ages
    }


def _notes(grid: Grid, rows: list[Row], block: Block) -> list[str]:
    """What was assumed about a block's ages, and any row of figures that it does not take in."""
    notes = []
    if not block.certain:
        called = f"the column {block.heading!r}" if block.heading else "the line"
        notes.append(
            f"{grid.source} has no heading such as age or x, so {called} that counts from "
            f"{rows[block.rows[0]][block.ages]} was taken for the ages"
        )
    return notes + [
        f"{grid.source}: row {cell.row + 1} has figures but no age in {cell}, and was left aside"
        for cell in _without_an_age(rows, block)
    ]


def _without_an_age(rows: list[Row], block: Block) -> Iterator[Cell]:
    """Where the age would be, in each row of figures that touches a block and is no part of it."""
    near = {*range(max(block.rows[0] - 1, 0), min(block.rows[-1] + 2, len(rows)))} - {*block.rows}
    used = rows[block.rows[-1]].within(block.columns)
    for at in sorted(near):
        cell = rows[at].cell(block.ages)
        # Above the figures, a whole number may be a heading.
        is_figure = is_datum if at > block.rows[0] else is_measurement
        if any(is_figure(rows[at][c]) for c in used) and not (
            age(cell.text) or names_age(cell.text)
        ):
            yield cell


def _overflow(grid: Grid, rows: list[Row], block: Block) -> str:
    """Digits beyond the last heading are a number that a comma or space has cut in two."""
    headed = [column for column, over in block.over.items() if over]
    if grid.separator not in (",", " ") or len(headed) < 2 or not block.above:
        return ""
    width = grid.widths.get(rows[block.above[-1]].number, 0) if grid.separator == "," else 0
    beyond = range(max(width, max(headed) + 1), block.columns.stop)
    cut = (
        f"row {rows[at].number + 1}: there are more figures than headings. Put quotes around a "
        f"value with a comma, or give every column a heading ({rows[at].cell(column)})"
        for at in block.rows
        for column, cell in rows[at].within(beyond).items()
        if cell[0].isdigit() and column in rows[at].figures
    )
    return next(cut, "")


def _joined(found: Iterator[Series]) -> list[Series]:
    """Put together a table that is cut by a page or folded into panels."""
    whole: list[Series] = []
    latest: dict[tuple[object, ...], Series] = {}
    for series in (series for series in found if series.line.trimmed.pairs):
        label = (series.keys, tuple(map(key, series.headings)))
        if (start := latest.get(label)) and _continues(start, series):
            start.line = replace(start.line, pairs=[*start.line.pairs, *series.line.pairs])
            start.fault, start.notes = start.fault or series.fault, start.notes + series.notes
        else:
            latest[label] = series
            whole.append(series)
    return whole


def _continues(start: Series, rest: Series) -> bool:
    follows = 0 < np.fmin.reduce(rest.line.ages) - np.fmax.reduce(start.line.ages) <= 5
    return bool(follows) and all(
        title in start.titles or says(CONTINUED, title) for title in rest.titles
    )


def _turned(rows: list[Row]) -> Iterator[list[Row]]:
    """Each part of a sheet that begins with a row of ages, turned so that they run down."""
    starts = [at for at, row in enumerate(rows) if _has_ages(row)]
    for previous, start, stop in zip([-1, *starts], starts, [*starts[1:], len(rows)], strict=False):
        body = [row for row in rows[start + 1 : stop] if len(row.figures) > 1]
        above = rows[previous + 1 : start]
        titles = [", ".join(row.texts) for row in above if len(row.figures) < 2]
        yield _transposed(rows[start], body, titles)


def _transposed(head: Row, body: list[Row], titles: list[str]) -> list[Row]:
    """A row for each column of the ages in ``head`` and the figures below, after the titles."""
    columns: dict[int, dict[int, str]] = {}
    for row in (head, *body):
        for column, cell in row.items():
            columns.setdefault(column, {head.number: ""})[row.number] = cell
    corner = _label_columns(head, columns)
    about_ages = [*(head[column].rpartition("\\")[2] for column in corner), *titles]
    for column in corner:
        columns[column][head.number] = "age" if any(map(names_age, about_ages)) else ""
    for number, title in enumerate(titles, -len(titles)):
        columns[number] = {head.number: title}
    return [
        Row(number, {at: cell for at, cell in columns[number].items() if cell}, turned=True)
        for number in sorted(columns)
    ]


def _label_columns(head: Row, columns: dict[int, dict[int, str]]) -> list[int]:
    """The columns before the first age that label the rows.

    What stands over figures is an age that cannot be read, unless it begins the row.
    """
    first_age = next(column for column, cell in head.items() if age(cell))
    return [
        column
        for column, cells in columns.items()
        if column < first_age
        if column == min(columns) or not any(map(is_measurement, cells.values()))
    ]


def _has_ages(row: Row) -> bool:
    """Whether ages run along a row. One may be out of turn, to be reported."""
    ages = [found.years for found in map(age, row.values()) if found]
    falls = np.count_nonzero(np.diff(ages) <= 0)
    return bool(len(ages) > 2 and falls <= (len(ages) > 5) and 2 * len(ages) > len(row.figures))
