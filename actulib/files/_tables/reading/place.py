"""Where a table lies, and the ranges of cells by which a reader can say so."""

from dataclasses import dataclass, field, replace
from typing import Any

from actulib.files._cells.address import Span
from actulib.files._cells.grid import Grid
from actulib.files._tables.reading.lines import Cell, Line

ROWS = {"entry": "age at entry", "attained": "attained age"}
# Far more cells than a table has ages, to leave room for empty rows.
_LONGEST = 2000


@dataclass(frozen=True)
class Place:
    """The figures of a table: a ``line``, after one for each of any select ``years``.

    Select rates are listed by the age at ``"entry"`` or the ``"attained"`` age. Each figure in the
    last line is for an age ``ahead`` years greater than the one beside it.
    """

    line: Line
    years: tuple[Line, ...] = ()
    select_by: str = field(default="", compare=False)  # It means nothing without years.
    ahead: int = 0

    def cells(self) -> dict[str, Any] | None:
        """The arguments from which :func:`place_from_ranges` gives this very place, if any."""
        line, (ages, figures) = self.line, spans(*self.years, self.line)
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
    """The place that a reader gives as ranges, which run down or across."""
    if ages is None or (q is None) == (l is None):
        raise ValueError("name the cells with --ages and one of --q and --l (ages= in Python)")
    _check_unit(per, of_lives=l is not None)
    of_ages, of_figures = Span.parse(ages), Span.parse(q or l or "")
    lines = [Line.of(grid, pairs) for pairs in _paired(grid, of_ages, of_figures)]
    if len(lines) > 1 and not select_by:
        raise ValueError(
            f"{of_figures} has {len(lines)} figures for each age. Name one table's, or say "
            "--select-by entry or attained (select_by= in Python) if they are select rates"
        )
    *years, last = (replace(line, kind="l" if l else "q", per=per or 1) for line in lines)
    return Place(last, tuple(years), select_by or "", len(years) if select_by == "entry" else 0)


def _check_unit(per: float | None, *, of_lives: bool) -> None:
    if per is not None and (not 0 < per < 1e15 or (of_lives and per != 1)):
        raise ValueError(f"--per is the unit of --q alone, and above 0: it cannot be {per:g}")


def _paired(grid: Grid, ages: Span, figures: Span) -> list[list[tuple[Cell, Cell]]]:
    """Each column or row of figures, with every figure beside its age."""
    across = ages.top == ages.bottom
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
