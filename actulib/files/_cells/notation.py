"""What one cell may be: an age, a figure, a year, or a mark for a missing value."""

import re
from functools import lru_cache
from math import nan
from typing import NamedTuple

from actulib._shared.vocabulary import unaccented
from actulib._shared.years import OLDEST
from actulib.files._cells.values import NO_RESULT, NoValue, Percent

#: The signs that may follow a figure, and what each divides it by.
SIGNS = {"%": 100, "‰": 1000}

_YEARS = r"(?:years?(?: old| of age)?|yrs?|y|jahren?|jahr|j|ans?|ann[io]|annees?)\.?"
_UNIT = rf"(?:{_YEARS}(?: revolus?| compiuti)?|-?jahrige?)"
_PREFIX = r"(?:ages?|aged|alter|eta|y|x ?=?)[ _]?"
_ONWARDS = (
    r"(?:\+|plus|(?:and|or|&) (?:over|older|more|above|up)|(?:et|ou) plus|"
    r"(?:und|u\.|oder) (?:alter|mehr|daruber)|[eo] (?:piu|oltre))"
)
_AGE = re.compile(
    rf"(?P<prefix>{_PREFIX})?(?P<from>>=|≥|ge)? ?(?:\[|^\+)?(?P<age>\d{{1,3}})(?:[.,]0+)?\]?"
    r"(?P<to> ?(?:[-–—t]|to|a|bis)(?: ?<| under| unter)? ?\d{1,3}|, ?\d{1,3}\))?"
    rf" ?(?P<unit>{_UNIT})? ?(?P<open>{_ONWARDS}|[-–]$)? ?(?:{_YEARS})?"
)
_INFANT = re.compile(
    rf"(?:{_PREFIX})?(?:<|lt|under|less than|unter|moins d[e']|meno di) ?(?:1|one|un) ?{_YEARS}?"
    rf"|(?:{_PREFIX})?(?:<|lt|under) ?1|(?:at )?birth|naissance|geburt|nascita"
)
_FOOTNOTE = re.compile(
    r"(?:(?<=\S) ?(?:[*†‡]+|[¹²³⁴]\)?|\([a-z\d]\)|\[(?:note )?\w\])|(?: ?\.){2,}|…+)$"
)
# A letter that looks like a digit is never a flag.
_FLAG = re.compile(r"(?<=\d) [a-hjkmnp-zA-HJ-NP-Z]{1,3}$|(?<=\d)[a-df-hjkmnp-z]$")
# A number with words in any language, such as "60 años" or "60歳".
_WORDED = re.compile(r"(?:[^\W\d]+\.? )?(\d\d?|1\d\d)(?: [^\W\d]\D*|[^\W\x00-\x7f]\D*)?")
_MEASURED = re.compile(r"\d*[.,]0*[1-9]\d*|\d{4,}")
_FIGURE = re.compile(
    r"[-+−]?(?:\d+|\d{1,3}(?:[\s'’‘`´ʼ.,]\d{3})+|(?=[.,]\d))(?:[.,]\d*)?(?:[eE][-+]?\d+)? ?[%‰]?"
)
_MISSING = re.compile(r"(?i)[-–—.:…*/ ]*|: \w{1,3}|x|na|n/a|n\.a\.|nan|null|none|\[[a-z]\]")


class Age(NamedTuple):
    """An age, or the first of a group. ``worded`` means that the cell is more than a number."""

    years: int
    open: bool = False
    worded: bool = False


def plain(text: str) -> str:
    """Text without accents or doubled spaces, and with any subscripts on the line."""
    return " ".join(unaccented(text.replace("’", "'").replace("−", "-")).split())


def folded(text: str) -> str:
    """Plain text in lower case, with spaces for underscores."""
    return plain(text.replace("_", " ")).casefold()


@lru_cache(maxsize=4096)
def age(cell: str) -> Age | None:
    """The age in a cell, if it holds one.

    >>> [age(cell).years for cell in ("60", "0 Jahre", "110+", "Y_LT1", "60–61")]
    [60, 0, 110, 0, 60]
    """
    if not 0 < len(cell) < 40 or _MEASURED.fullmatch(cell):
        return None
    if re.fullmatch(r"\d(\.\d*)?[eE]\+?0?[0-2]", cell):
        cell = f"{float(cell):g}"
    text = plain(_FOOTNOTE.sub("", cell)).casefold()
    if _INFANT.fullmatch(text):
        return Age(0, worded=True)
    found = _AGE.fullmatch(text)
    if not found or int(found["age"]) >= OLDEST:
        return None
    worded = any(found[part] for part in ("prefix", "to", "unit"))
    return Age(int(found["age"]), bool(found["from"] or found["open"]), worded)


@lru_cache(maxsize=4096)
def years_of(cell: str) -> float:
    """The age in a cell that is known to hold one, whatever its words; or else NaN."""
    if found := age(cell):
        return float(found.years)
    return float(worded[1]) if (worded := _WORDED.fullmatch(cell)) else nan


def bare(cell: str) -> str:
    """A figure without the flag or footnote mark that follows it."""
    return cell if cell[-1:] in "0123456789" else _FLAG.sub("", _FOOTNOTE.sub("", cell))


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(bare(cell)))


def is_datum(cell: str) -> bool:
    """Whether a cell holds a figure that is no calendar year, or a formula that should give one."""
    return (is_figure(cell) and not is_year(cell)) or has_no_value(cell)


def has_no_value(cell: str) -> bool:
    return isinstance(cell, NoValue) or (cell[:1] in "#=E" and bool(re.match(NO_RESULT, cell)))


def own_unit(cell: str) -> int:
    """The unit that a cell shows by a sign or its format: 1 if none, and 0 if it has no figure."""
    end = bare(cell)[-1:]
    return 100 if isinstance(cell, Percent) else SIGNS.get(end, int(end.isdigit()))


def is_missing(cell: str) -> bool:
    return not cell[-1:].isdigit() and bool(_MISSING.fullmatch(cell))


def is_rule(cell: str) -> bool:
    """Whether a cell is empty, or part of a ruled line."""
    return not cell.strip("-=_:+ ")


def is_year(cell: str) -> bool:
    return len(cell) < 7 and bool(re.fullmatch(r"(1[5-9]\d\d|2[0-2]\d\d|2300)(\.0)?", cell))


def is_measurement(cell: str) -> bool:
    """Whether a cell is a figure that could not be an age, a duration, a year or a code."""
    return is_figure(cell) and not is_year(cell) and not re.fullmatch(r"\d{1,3}(\.0)?", cell)
