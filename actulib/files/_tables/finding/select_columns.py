"""Recognising the columns of a select table in a sheet, by the years that head them."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from actulib.files._cells.notation import age, folded
from actulib.files._tables.candidate import Candidate
from actulib.files._tables.finding.select_layout import disorder, layouts, rows_said, settle_layout
from actulib.files._tables.finding.series import Series
from actulib.files._tables.finding.vocabulary import subscript, words
from actulib.files._tables.reading import Place

_WORD = (
    r"(?:(?:policy ?|select ?|contract ?)?(?:years?|yr|dur[a-z]*\.?)|dauer|[a-z]*jahr|annee|anno|t)"
)
_ONWARDS = r"(?P<onwards> ?\+| (?:and|or) (?:over|more|later)| et plus| und mehr| e oltre)?"
_SELECT_SYMBOL = re.compile(r"[ql] ?[({]*\[ ?[xy](?: ?[-–] ?\d+)? ?\](?: ?\+ ?(?P<year>\d+))?[)}]*")
_ULTIMATE_SYMBOL = re.compile(r"\b[ql] ?[({]*[xy](?: ?\+ ?(?P<ahead>\d+))?(?![a-z])[)}]*")
_NUMBERED = re.compile(
    rf"(?:\b(?:{_WORD}|[ql]x?|d|sel(?:ect)?) ?=? ?|^)(?P<year>1?\d?\d)(?![\d.,/-]){_ONWARDS}$"
)
_ORDINAL = re.compile(
    r"\b(?P<from>ab |from |des la |dal )?(?P<year>\d\d?)"
    rf"(?:st|nd|rd|th|e?re|e|eme|[o°.]) ?{_WORD}\b"
)
_ULTIMATE = re.compile(r"\bult(?:imate|ime|imo)?\b\.?|\bschluss\w*|\bend(tafel|wert)\w*")
_SELECT = re.compile(r"\bsel(?:ect\w*|ekt\w*|ezion\w*)?\b")
_ABOUT_YEARS = re.compile(rf"\b(?:{_WORD}|since|from|entry|issue|in|period|rates?)\b")
_SAYS_SELECT = re.compile(
    r"sele[ck]t(?!ed)|selezion|\bdur(ation|ee|ata)|dauer|policy year|issue ?age|entry"
)
# What else numbers a set of columns.
_SAYS_CLASSES = re.compile(
    r"(quint|quart|dec|terc|tert|cent)il|class|klasse|group|grupp|categor|band|level|grade|region|"
    r"scenario|variant|stufe|pflegegrad|niveau|livello|\b(tier|typ|type)\b"
)


class _Mark(NamedTuple):
    """A column's year since entry, or None if it is ultimate.

    It is ``explicit`` if it is more than a bare number. ``ahead`` is the 2 of ``qx+2``.
    """

    year: int | None
    explicit: bool = True
    ahead: int | None = None


@dataclass
class _Family:
    """Series of one block that are labelled alike, but for what may be a year since entry."""

    members: list[tuple[Series, _Mark]]
    select_by: str | None

    @cached_property
    def numbered(self) -> dict[int, Series]:
        """The series that have a year, in its order."""
        found = {mark.year: series for series, mark in self.members if mark.year is not None}
        return dict(sorted(found.items()))

    @cached_property
    def marked_ultimate(self) -> list[tuple[Series, _Mark]]:
        return [(series, mark) for series, mark in self.members if mark.year is None]

    @property
    def first(self) -> Series:
        return next(iter(self.numbered.values()))

    @property
    def missing_years(self) -> list[int]:
        return sorted(set(range(min(self.numbered), max(self.numbered))) - set(self.numbered))

    @property
    def counts_like_years(self) -> bool:
        """Whether the numbers start from 0 or 1, and no year, nor the ultimate, comes twice."""
        if not self.numbered or min(self.numbered) > 1 or len(self.marked_ultimate) > 1:
            return False
        return len(self.numbered) + len(self.marked_ultimate) == len(self.members)

    @cached_property
    def _own_words(self) -> str:
        return _text(" ".join([*self.first.labels, self.first.block.heading]))

    @cached_property
    def _all_words(self) -> str:
        return _text(" ".join([*self.first.titles, *self.first.block.asides, self._own_words]))

    @property
    def says_classes(self) -> bool:
        """Whether the words tell of something else that is numbered, such as quintiles."""
        return bool(_SAYS_CLASSES.search(self._all_words))

    @cached_property
    def says_select(self) -> bool:
        """Whether the words tell of selection. A title that names classes too is not believed."""
        if any(mark.explicit for _, mark in self.members):
            return True
        return bool(_SAYS_SELECT.search(self._own_words if self.says_classes else self._all_words))

    @property
    def may_be_codes(self) -> bool:
        """Whether bare numbers may be codes, as 1 and 2 are for the sexes. Years count from 0."""
        if self.says_select:
            return False
        if self.missing_years or len(self.members) < 3 or self.says_classes:
            return True
        return min(self.numbered) > 0 and not (self.marked_ultimate or self.select_by)


class _Columns(NamedTuple):
    """The series of a select table. ``aheads`` are what ``Place.ahead`` may be, likeliest first."""

    years: list[Series]
    ultimate: Series
    aheads: tuple[int, ...]
    notes: tuple[str, ...] = ()

    @property
    def series(self) -> list[Series]:
        return [*self.years, self.ultimate]

    @property
    def place(self) -> Place:
        return Place(self.ultimate.line, tuple(series.line for series in self.years))

    @property
    def is_in_order(self) -> bool:
        """Whether, on some reading of the rows, the rates rise as selection wears off."""
        return min(map(disorder, layouts(self.place, self.aheads))) == 0


def find_select(found: list[Series], select_by: str | None) -> dict[Series, Candidate]:
    """For each series that is part of a select table, that table."""
    families: dict[object, list[tuple[Series, _Mark]]] = defaultdict(list)
    for series in found:
        if mark := _mark(series):
            kind = series.line.kind == "l", subscript(series.heading) == "y"
            families[series.block, kind, _stem_words(series.labels)].append((series, mark))
    ultimates = {
        s: _stem_words((*s.titles, *s.labels)) for s in found if _says_ultimate(s.titles + s.labels)
    }
    tables: dict[Series, Candidate] = {}
    for members in families.values():
        family = _Family(members, select_by)
        if columns := _select_columns(family, ultimates):
            tables |= dict.fromkeys(columns.series, _select_table(family, columns))
    return tables


def _text(label: str) -> str:
    """A label in lower case, with "2nd year" as "year 2" and "from 3rd year" as "year 3+"."""

    def numbered(found: re.Match[str]) -> str:
        return f"year {found['year']}+" if found["from"] else f"year {found['year']}"

    return _ORDINAL.sub(numbered, folded(label).removesuffix(".0"))


def _stem(label: str) -> str:
    """A label without what it says of the years since entry."""
    text = _text(label)
    for pattern in _SELECT_SYMBOL, _NUMBERED, _ULTIMATE_SYMBOL, _ULTIMATE, _SELECT, _ABOUT_YEARS:
        text = pattern.sub(" ", text)
    left = set(words(text))
    return " ".join(w for w in re.split(r"[\s_]+", label) if words(w) and left >= set(words(w)))


def _stem_words(labels: tuple[str, ...]) -> frozenset[str]:
    return frozenset(words(" ".join(map(_stem, labels))))


def _says_ultimate(labels: tuple[str, ...]) -> bool:
    return any(_ULTIMATE.search(text) and not _SELECT.search(text) for text in map(_text, labels))


def _mark(series: Series) -> _Mark | None:
    """What a series' labels say of the year since entry, if anything."""
    texts = [_text(label) for label in reversed(series.labels)]
    symbol = next(filter(None, map(_ULTIMATE_SYMBOL.search, texts)), None)
    ahead = int(symbol["ahead"] or 0) if symbol else None
    if ahead or _says_ultimate(series.labels):
        return _Mark(None, ahead=ahead)
    for text in texts:
        if found := _SELECT_SYMBOL.search(text):
            return _Mark(int(found["year"] or 0))
        if found := _NUMBERED.search(text):
            explicit = not text.isdecimal() and not re.fullmatch(r"[qld]x? ?\d+", text)
            return _Mark(None if found["onwards"] else int(found["year"]), explicit)
    if any(map(_SELECT.search, texts)):
        return _Mark(0)
    return _Mark(None, explicit=False, ahead=0) if symbol else None


def _select_columns(family: _Family, ultimates: dict[Series, frozenset[str]]) -> _Columns | None:
    """The columns of the select table that a family makes, if it makes one."""
    if not family.counts_like_years or family.may_be_codes:
        return None
    columns = (
        _with_marked_ultimate(family)
        or _with_ultimate_elsewhere(family, ultimates)
        or _with_last_as_ultimate(family)
    )
    # Where neither the file nor the reader speaks of selection, the figures must show it.
    if columns and (family.says_select or family.select_by or columns.is_in_order):
        return columns
    return None


def _with_marked_ultimate(family: _Family) -> _Columns | None:
    """For a last column headed ``Ultimate``, ``3+``, ``qx`` or ``qx+2``."""
    if not family.marked_ultimate:
        return None
    years, (ultimate, mark) = list(family.numbered.values()), family.marked_ultimate[0]
    period = len(years)
    if _has_later_ages_beside(ultimate, period):
        return _Columns(years, ultimate, (period,))
    if mark.ahead is not None:
        return _Columns(years, ultimate, (mark.ahead,))
    return _Columns(years, ultimate, (period, 0) if period > 1 else (0, 1))


def _has_later_ages_beside(ultimate: Series, period: int) -> bool:
    """Whether the ultimate rates have ages of their own to their right, as in a column x + 2."""
    line = ultimate.line.trimmed
    _, cell = line.pairs[0]
    beside = age(line.grid.at(cell.row, cell.column + 1))
    return beside is not None and beside.years - line.ages[0] == period


def _with_ultimate_elsewhere(
    family: _Family, ultimates: dict[Series, frozenset[str]]
) -> _Columns | None:
    """For ultimate rates that are printed apart, by their own ages."""
    if family.says_select and (ultimate := _nearest_ultimate(family.first, ultimates)):
        return _Columns(list(family.numbered.values()), ultimate, (0,))
    return None


def _with_last_as_ultimate(family: _Family) -> _Columns | None:
    """For columns that are all numbered, with none called ultimate."""
    *years, ultimate = family.numbered.values()
    if not years:
        return None
    if family.says_select and all(ultimate.line.values == 1):
        return _Columns(years, ultimate, (len(years),))  # Selection lasts for life.
    assumed = (
        f"{ultimate.line.grid.source}: the columns {min(family.numbered)} to "
        f"{max(family.numbered)} were taken for years since entry, and the last for the ultimate "
        "rates, since no column is called so"
    )
    return _Columns(years, ultimate, (len(years),), (assumed,))


def _select_table(family: _Family, columns: _Columns) -> Candidate:
    by = family.select_by or _rows_by_words(family, columns)
    place, unsettled = settle_layout(columns.place, columns.aheads, by)
    notes = [*columns.notes, unsettled, *(n for series in columns.series for n in series.notes)]
    first = family.first
    return Candidate(first.titles, _labels(first), place, notes, _first_fault(family, columns))


def _rows_by_words(family: _Family, columns: _Columns) -> str | None:
    """How the file says that its rows go. An ultimate column qx+2 implies age at entry."""
    about = " ".join(family.first.titles)
    if family.marked_ultimate and columns.aheads == (len(columns.years),):
        about += " by age at entry"
    return rows_said(" ".join(columns.years[-1].headings), family.first.block.heading, about)


def _labels(first: Series) -> tuple[str, ...]:
    """What names the whole table: its first column's labels, without the year."""
    labels = [*filter(None, map(_stem, first.labels)), "select"]
    if letter := subscript(first.heading):
        labels.append(f"q[{letter}]")
    return tuple(labels)


def _first_fault(family: _Family, columns: _Columns) -> str:
    """Why the table cannot be used: a year is lacking, or the ultimate, or a column is faulty."""
    source, block = family.first.line.grid.source, family.first.block
    if family.missing_years:
        return f"{source}: it has no select rates at duration {family.missing_years[0]}"
    if not family.marked_ultimate and columns.ultimate.block is block:
        for headings in block.over.values():
            if _says_ultimate(headings):
                return f"{source}: the column {headings[-1]!r} has no rates"
    return next((series.fault for series in columns.series if series.fault), "")


def _nearest_ultimate(first: Series, ultimates: dict[Series, frozenset[str]]) -> Series | None:
    """The series called ultimate, in another block or sheet, whose labels are most like these."""
    own = _stem_words((*first.titles, *first.labels))
    distances = {
        series: len(own ^ stem)
        for series, stem in ultimates.items()
        if series.block != first.block and (series.line.kind == "l") == (first.line.kind == "l")
    }
    least = min(distances.values(), default=0)
    nearest = [series for series, distance in distances.items() if distance == least]
    return nearest[0] if len(nearest) == 1 else None
