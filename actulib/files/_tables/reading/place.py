"""Where a table lies, and the ranges of cells by which a reader can say so."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain
from math import isfinite
from typing import Any

from actulib.files._cells.address import Span, join_ranges, parse_ranges
from actulib.files._cells.grid import Grid
from actulib.files._cells.notation import is_measurement, is_missing, is_rule, years_of
from actulib.files._tables.reading.lines import Cell, Line

ROWS = {"entry": "age at entry", "attained": "attained age"}
# Far more cells than a table has ages, to leave room for empty rows.
_LONGEST = 2000
# A heading may stand this many cells before the named ones.
_HEADING_REACH = 5


@dataclass(frozen=True)
class Place:
    """The figures of a table: a ``line``, after one for each of any select ``years``.

    Select rates are listed by the age at ``"entry"`` or the ``"attained"`` age. Each figure in the
    last line is for an age ``ahead`` years greater than the one beside it. ``ranges`` are those of
    the ages and of the figures, if the reader named them.
    """

    line: Line
    years: tuple[Line, ...] = ()
    select_by: str = field(default="", compare=False)  # It means nothing without years.
    ahead: int = 0
    ranges: tuple[str, str] | None = field(default=None, compare=False)

    def cells(self) -> dict[str, Any] | None:
        """The arguments from which :func:`place_from_ranges` gives this very place, if any."""
        cells = self._read_again(*spans(*self.years, self.line))
        return cells or (self._read_again(*self.ranges) if self.ranges else None)

    def _read_again(self, ages: str, figures: str) -> dict[str, Any] | None:
        line = self.line
        cells: dict[str, Any] = {"ages": ages, line.kind: figures, "per": line.per}
        cells |= {"select_by": self.select_by} if self.years else {}
        try:
            again = line.kind != "p" and place_from_ranges(line.grid, **cells)
        except ValueError:
            return None
        return {"sheet": line.grid.name or None, **cells} if again == self else None


def spans(*lines: Line) -> list[str]:
    """The smallest ranges that hold the ages, and the figures."""
    sides = zip(*(pair for line in lines for pair in line.pairs), strict=True)
    places = (list(zip(*cells, strict=True))[1:] for cells in sides)
    return [str(Span(min(rows), min(cols), max(rows), max(cols))) for rows, cols in places]


def place_from_ranges(
    grid: Grid,
    ages: str | None = None,
    q: str | None = None,
    l: str | None = None,  # noqa: E741
    per: float | None = None,
    select_by: str | None = None,
) -> Place:
    """The place that a reader gives as ranges, which run down or across. Commas join several."""
    if ages is None or (q is None) == (l is None):
        raise ValueError("name the cells with --ages and one of --q and --l (ages= in Python)")
    _check_unit(per, of_lives=l is not None)
    of_ages, of_figures = parse_ranges(ages), parse_ranges(q or l or "")
    lines = _lines(grid, of_ages, of_figures)
    if len(lines) > 1 and not select_by:
        raise ValueError(
            f"{join_ranges(of_figures)} has {len(lines)} figures for each age. Name one table's, "
            "or say --select-by entry or attained (select_by= in Python) if they are select rates"
        )
    *years, last = (replace(line, kind="l" if l else "q", per=per or 1) for line in lines)
    ahead = len(years) if select_by == "entry" else 0
    ranges = join_ranges(of_ages), join_ranges(of_figures)
    return Place(last, tuple(years), select_by or "", ahead, ranges)


def _check_unit(per: float | None, *, of_lives: bool) -> None:
    if per is not None and (not 0 < per < 1e15 or (of_lives and per != 1)):
        raise ValueError(f"--per is the unit of --q alone, and above 0: it cannot be {per:g}")


def _lines(grid: Grid, ages: list[Span], figures: list[Span]) -> list[Line]:
    """A line for each column or row of figures, running through all the ranges in turn."""
    if len(ages) != len(figures):
        raise ValueError(
            f"the ages {join_ranges(ages)} and the figures {join_ranges(figures)} must have as "
            "many ranges as each other"
        )
    pages = [_paired(grid, *page) for page in zip(ages, figures, strict=True)]
    if len(set(map(len, pages))) > 1:
        raise ValueError(
            f"the ranges {join_ranges(figures)} must all have as many figures for each age"
        )
    across = _runs_across(ages[0], figures[0])
    return [
        replace(Line.of(grid, chain(*parts)), heading=_headings(grid, parts, across))
        for parts in zip(*pages, strict=True)
    ]


def _runs_across(ages: Span, figures: Span) -> bool:
    """Whether the ages lie along a row. A single age does if its figures are not in one row."""
    return ages.top == ages.bottom and (ages.left < ages.right or figures.top < figures.bottom)


def _headings(grid: Grid, parts: Iterable[list[tuple[Cell, Cell]]], across: bool) -> str:
    """Those of all a line's ranges, so that men on one page and women on the next are seen."""
    headings = (_heading(grid, *part[0], across=across) for part in parts)
    return ", then ".join(dict.fromkeys(filter(None, headings)))


def _heading(grid: Grid, age: Cell, figure: Cell, *, across: bool) -> str:
    """The last text before a line's first figure, unless the range begins amid its table."""
    for back in range(1, _HEADING_REACH + 1):
        up, left = (0, back) if across else (back, 0)
        text = grid.at(figure.row - up, figure.column - left)
        if not (is_rule(text) or is_missing(text)):
            has_age = isfinite(years_of(grid.at(age.row - up, age.column - left)))
            return "" if has_age or is_measurement(text) else " ".join(text.split())
    return ""


def _paired(grid: Grid, ages: Span, figures: Span) -> list[list[tuple[Cell, Cell]]]:
    """Each column or row of figures, with every figure beside its age."""
    across = _runs_across(ages, figures)
    (beside, *others), strips = _strips(grid, ages, across), _strips(grid, figures, across)
    if others or len(beside) != len(strips[0]) or beside in strips:
        raise ValueError(
            f"the ages {ages} must be one column or one row, and the figures {figures} must "
            "be other cells that run the same way, with one for each age"
        )
    return [list(zip(beside, strip, strict=True)) for strip in strips]


def _strips(grid: Grid, span: Span, across: bool) -> list[list[Cell]]:
    rows, columns = range(span.top, span.bottom + 1), range(span.left, span.right + 1)
    if max(len(rows), len(columns)) > _LONGEST:
        raise ValueError(f"{span} is far larger than any life table: name only its own cells")
    cells = [[Cell(grid.at(row, column), row, column) for column in columns] for row in rows]
    return cells if across else [list(column) for column in zip(*cells, strict=True)]
