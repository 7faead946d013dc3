"""The tables in a workbook or a text file and what is left aside, or why there are none."""

from dataclasses import replace
from itertools import islice
from pathlib import Path

from actulib._shared.formatting import listed
from actulib._shared.vocabulary import key
from actulib.files._cells.grid import Grid
from actulib.files._cells.notation import is_figure, is_year
from actulib.files._tables.candidate import Candidate, without_gaps
from actulib.files._tables.finding.classify import classify
from actulib.files._tables.finding.select_columns import find_select
from actulib.files._tables.finding.series import Series, find_series
from actulib.files._tables.finding.vocabulary import Measure, names_age, says

OFFER = (
    "\n  To name the cells yourself, give actulib table --ages RANGE and --q RANGE or --l RANGE, "
    "with --per for a unit (ages=, q=, l= and per= in Python). --output then writes a plain table"
)
_TWO_LIVES = (
    r"\b[qlp] ?[({]*x ?[,:]? ?[xy]\b(?! ?\+)|\bjoint[ -](li[fv]e|surv|first|last)|"
    r"(two|2|both) lives|second life|last.survivor|deux tetes|(zwei|verbundene) leben|due teste"
)
_SECOND_AGE = r"spouse|partner|conjoint|second|wife|husband|ehe|coniuge|^(age )?y$"


def find_candidates(
    source: str, grids: list[Grid], select_by: str | None
) -> tuple[list[Candidate], list[dict[str, str]]]:
    """A file's tables, and the name and reason of all that is left aside."""
    visible = [grid for grid in grids if not grid.hidden]
    unread = [grid for grid in grids if grid.hidden]
    found = _classified(source, visible)
    if unread and not _comes_near_a_table(visible, found):
        found, unread = _classified(source, unread) + found, []
    if not any(series.is_table for series in found):
        raise ValueError(_why_none(source, visible or grids, found) + OFFER)
    _note_what_is_not_applied(found)
    return _candidates(found, select_by), _left_aside(found, unread)


def _comes_near_a_table(visible: list[Grid], found: list[Series]) -> bool:
    """Whether the visible sheets have a table or its heading, so that no hidden one stands in."""
    if any(series.is_table for series in found):
        return True
    return any(key(cell) in ("qx", "lx") for row in _top_rows(visible) for cell in row)


def _candidates(found: list[Series], select_by: str | None) -> list[Candidate]:
    """Each table once, in the file's order, whether it is one series or several."""
    tables = [series for series in found if series.is_table]
    selects, plain = find_select(tables, select_by), _only_plain(tables)
    candidates = []
    for series in tables:
        if series is plain:
            # It stands as a table of its own, even if it is also the ultimate of a select one.
            candidates.append(replace(_candidate(series), plain=True))
        if series in selects:
            candidates.append(selects[series])
        elif series is not plain:
            candidates.append(_candidate(series))
    return list(dict.fromkeys(candidates))


def _only_plain(tables: list[Series]) -> Series | None:
    """The series that needs no pick: the single qx, or else lx, beside a single column ``age``."""
    plain = [series for series in tables if series.is_plain]
    rates = [series for series in plain if series.line.kind == "q"] or plain
    if len(rates) != 1 or len({series.block for series in plain}) != 1:
        return None
    return None if rates[0].block.earlier or "[" in rates[0].heading else rates[0]


def _left_aside(found: list[Series], unread: list[Grid]) -> list[dict[str, str]]:
    aside = [(series.called, series.holds.value) for series in found if not series.is_table]
    aside += [(grid.name, "a hidden sheet") for grid in unread]
    return [{"name": name, "reason": reason} for name, reason in dict.fromkeys(aside)]


def _classified(source: str, grids: list[Grid]) -> list[Series]:
    found = [series for grid in grids for series in find_series(grid)]
    # A lone age with a figure beside it is a parameter or an example, if there is anything else.
    found = [series for series in found if len(series.block.rows) > 1] or found
    classify(found, Path(source).stem)
    return found


def _candidate(series: Series) -> Candidate:
    line = series.line
    if line.kind == "q" and any(map(is_year, series.labels)):
        # A generation's rates may be given as 0 at the ages that it had passed.
        start = int((line.values != 0).argmax())
        gaps = [(age, cell._replace(text="")) for age, cell in line.pairs[:start]]
        line = replace(line, pairs=[*gaps, *line.pairs[start:]]) if line.ages[start] > 20 else line
    place, notes = without_gaps(line)
    return Candidate(series.titles, series.labels, place, series.notes + notes, series.fault)


def _note_what_is_not_applied(found: list[Series]) -> None:
    """Warn each table of any scale or unknown column in the file, and of a second life."""
    scales = _some([series for series in found if series.holds is Measure.FACTOR])
    unknown = _some(_worth_a_note(found))
    for series in (series for series in found if series.is_table):
        if scales:
            series.note(f"the improvement or adjustment factors in {scales} are not applied")
        if unknown:
            series.note(f"left aside, as {Measure.NEITHER.value}: {unknown}")
        if sign := _sign_of_two_lives(series):
            series.note(
                f"{sign!r} suggests two lives. A second life is not applied: the rates are "
                "used as they stand, as if for one"
            )


def _worth_a_note(found: list[Series]) -> list[Series]:
    """The unknown series. Beside columns that say what they are, whole numbers are only counts."""
    unknown = [series for series in found if series.holds is Measure.NEITHER]
    if any(series.is_table and series.stated for series in found):
        return [series for series in unknown if (series.line.known[1] % 1).any()]
    return unknown


def _sign_of_two_lives(series: Series) -> str:
    """A title such as "joint lives", or the heading of a spouse's age; or nothing."""
    about = [*series.titles, *series.block.asides, *series.labels]
    other_ages = [other.heading for other in series.block.beside if not other.columns]
    signs = [text for text in about if says(_TWO_LIVES, text)]
    signs += [text for text in other_ages if says(_SECOND_AGE, text)]
    return signs[0] if signs else ""


def _some(found: list[Series]) -> str:
    return listed(dict.fromkeys(series.called for series in found), most=5)


def _top_rows(grids: list[Grid]) -> list[list[str]]:
    rows = (row for grid in grids for row in islice(grid.cells.values(), 100))
    return [list(dict.fromkeys(row.values())) for row in rows]


def _why_none(source: str, grids: list[Grid], found: list[Series]) -> str:
    rows = _top_rows(grids)
    if not rows:
        return f"{source} is empty"
    header = max(
        rows, key=lambda row: (any(map(names_age, row)), sum(not is_figure(c) for c in row))
    )
    headings = f"The headings found are {listed(header, most=15)}"
    if held := list(dict.fromkeys(series.holds.value for series in found)):
        holds = " and ".join(held[:3])
        if Measure.M.value in held:
            holds += ". If the rates are probabilities of death, head them qx"
        return f"{source} needs a column qx or lx, but holds {holds}. {headings}"
    if not any(map(names_age, header)):
        return (
            f"{source} holds no life table that we can find: it needs a column of ages, headed "
            f"age or x, with qx or lx beside it. {headings}"
        )
    return (
        f"{source} has no rows below its header that make a table: no ages that we can read "
        f"with figures beside them. Write each age as a whole number. {headings}"
    )
