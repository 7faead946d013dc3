"""Whether the rows of a select table go by age at entry or by attained age."""

import re
from dataclasses import replace

import numpy as np

from actulib.files._cells.notation import folded
from actulib.files._tables.finding.vocabulary import ENTRY_AGE
from actulib.files._tables.reading import ROWS, Place, by_entry

#: A rate may be this share out of order by rounding alone.
_ROUNDING = 0.005
#: With fewer rows than this, the figures do not overrule what a format means.
_ENOUGH_TO_OVERRULE = 10

_ATTAINED = r"\[ ?[xy] ?[-–] ?\w+ ?\]"
_ENTRY = r"\[ ?[xy] ?\] ?\+"


def rows_said(headings: str, age_heading: str, about: str) -> str | None:
    """What the words say, the nearest to the figures first."""
    clues = [
        ("attained", _ATTAINED, headings),
        ("entry", _ENTRY, headings),
        ("attained", r"attained|\batt\b|atteint|erreicht|raggiunt", age_heading),
        ("entry", ENTRY_AGE, age_heading),
        ("attained", _ATTAINED, about),
        ("entry", _ENTRY, about),
        ("entry", r"by (issue age|age at (entry|issue|selection)|entry age)", about),
        ("attained", r"(?<!ultimate )(?<!ultimate rates )by attained age", about),
    ]
    return next((by for by, pattern, text in clues if re.search(pattern, folded(text))), None)


def settle_layout(
    place: Place, aheads: tuple[int, ...], said: str | None, *, presumed: bool = False
) -> tuple[Place, str]:
    """The place with its layout settled, and a note if nothing decides it.

    ``aheads`` are the values that ``place.ahead`` may have if the rows are by age at entry, the
    usual one first. ``presumed`` says that the format itself means age at entry.
    """
    possible = _possible_layouts(place, aheads, said or _shape(place))
    fitting, least_disorder = _best_ordered(possible)
    usual, best = possible[0], fitting[0]
    if len(place.years) == 1 and len(fitting) == 1 and not best.ahead:
        return replace(best, select_by="attained"), ""
    if presumed and (best is usual or least_disorder > 0):
        return usual, ""
    if presumed and len(place.years[0].pairs) < _ENOUGH_TO_OVERRULE:
        return usual, _rows_unsettled(usual)
    return best, _what_is_unsettled(fitting)


def _possible_layouts(place: Place, aheads: tuple[int, ...], by: str | None) -> list[Place]:
    """The layouts that agree with what is known of the rows, the usual one first."""
    possible = [other for other in layouts(place, aheads) if by in (None, other.select_by)]
    if len(place.years) == 1 and by is None:
        return possible[:1]  # Both readings give the same select rates.
    return possible


def _best_ordered(possible: list[Place]) -> tuple[list[Place], float]:
    """The layouts that the figures allow, and the least disorder of any.

    Crude or blended rates may be a little out of order even when rightly read.
    """
    disorders = [disorder(place) for place in possible]
    least = min(disorders)
    return [x for x, n in zip(possible, disorders, strict=True) if n <= 4 * least], least


def _what_is_unsettled(fitting: list[Place]) -> str:
    """The note due if the first of several layouts is taken, or nothing if there is only one."""
    taken = fitting[0]
    if len(fitting) == 1:
        return ""
    if any(other.select_by != taken.select_by for other in fitting):
        return _rows_unsettled(taken)
    return (
        f"{taken.line.grid.source}: the ultimate rate in the row for age x was taken to be for age "
        f"x + {taken.ahead}. To settle it, head its column qx or qx+{len(taken.years)}"
    )


def _rows_unsettled(taken: Place) -> str:
    return (
        f"{taken.line.grid.source}: each row of select rates was taken to be one "
        f"{ROWS[taken.select_by]}. Some tables go by age at entry and some by attained age, and "
        "neither the words nor the figures of this one settle which. Check against the published "
        "table, and say --select-by entry or attained (select_by= in Python)"
    )


def layouts(place: Place, aheads: tuple[int, ...]) -> list[Place]:
    by_age_at_entry = (replace(place, select_by="entry", ahead=ahead) for ahead in aheads)
    return [*by_age_at_entry, replace(place, select_by="attained")]


def disorder(place: Place) -> float:
    """How far, in all, a life selected longer ago has the lower rate at one attained age."""
    grid, ultimate = by_entry(place)
    at_age = np.column_stack([*(np.roll(q, year) for year, q in enumerate(grid.T)), ultimate])
    at_age[(at_age <= 0) | (at_age >= 1)] = np.nan
    falls = -np.diff(np.log(at_age))
    return float(falls[falls > _ROUNDING].sum())


def _shape(place: Place) -> str | None:
    """By attained age, each later year starts or ends one row further down."""
    steps = np.diff([line.trimmed.ages[[0, -1]] for line in place.years], axis=0)
    return "attained" if steps.size and (steps == 1).all(axis=0).any() else None
