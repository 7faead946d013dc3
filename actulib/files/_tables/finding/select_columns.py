"""Recognising the columns of a select table in a sheet, by the years that head them."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from actulib.files._cells.notation import age
from actulib.files._tables.candidate import Candidate
from actulib.files._tables.finding.select_layout import disorder, layouts, rows_said, settle_layout
from actulib.files._tables.finding.series import Series
from actulib.files._tables.finding.vocabulary import subscript, words
from actulib.files._tables.finding.year_labels import (
    Mark,
    mark_in_any_language,
    mark_of,
    mark_of_sequel,
    normalised,
    says_ultimate,
    stem,
    stem_words,
)
from actulib.files._tables.reading import Place

_SAYS_SELECT = re.compile(
    r"sele[ck]t(?!ed)|selezion|\bdur(ation|ee|ata)|dauer|policy year|issue ?age|entry"
)
# What else numbers a set of columns.
_SAYS_CLASSES = re.compile(
    r"(quint|quart|dec|terc|tert|cent)il|class|klasse|group|grupp|categor|band|level|grade|region|"
    r"scenario|variant|stufe|pflegegrad|niveau|livello|\b(tier|typ|type)\b"
)


@dataclass
class _Family:
    """Series of one block that are labelled alike, but for what may be a year since entry.

    It is ``foreign`` if we do not know the word that stands beside the numbers.
    """

    members: list[tuple[Series, Mark]]
    select_by: str | None
    foreign: bool = False

    @cached_property
    def numbered(self) -> dict[int, Series]:
        """The series that have a year, in its order."""
        found = {mark.year: series for series, mark in self.members if mark.year is not None}
        return dict(sorted(found.items()))

    @cached_property
    def marked_ultimate(self) -> list[tuple[Series, Mark]]:
        return [(series, mark) for series, mark in self.members if mark.year is None]

    @property
    def first(self) -> Series:
        return next(iter(self.numbered.values()))

    @property
    def last(self) -> Series:
        return self.numbered[max(self.numbered)]

    @property
    def years(self) -> range:
        return range(min(self.numbered), max(self.numbered) + 1)

    @property
    def missing_years(self) -> list[int]:
        return [year for year in self.years if year not in self.numbered]

    @property
    def counts_like_years(self) -> bool:
        """Whether the numbers start from 0 or 1, and no year, nor the ultimate, comes twice."""
        if not self.numbered or min(self.numbered) > 1 or len(self.marked_ultimate) > 1:
            return False
        return len(self.numbered) + len(self.marked_ultimate) == len(self.members)

    @cached_property
    def _own_words(self) -> str:
        return normalised(" ".join([*self.first.labels, self.first.block.heading]))

    @cached_property
    def _all_words(self) -> str:
        return normalised(" ".join([*self.first.titles, *self.first.block.asides, self._own_words]))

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
        if self.foreign:
            return not self._is_numbered_like_select
        if self.says_select:
            return False
        if self.missing_years or len(self.members) < 3 or self.says_classes:
            return True
        return min(self.numbered) > 0 and not (self.marked_ultimate or self.select_by)

    @property
    def _is_numbered_like_select(self) -> bool:
        """Whether unknown words are numbered 0, 1, "2 or more". From 1, more evidence is needed."""
        if not self.marked_ultimate or self.missing_years or self.says_classes:
            return False
        return min(self.numbered) == 0 or self.says_select or bool(self.select_by)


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
    families = [family for family in _families(found, select_by) if family.counts_like_years]
    taken = {series for x in families if len(x.members) > 1 for series, _ in x.members}
    free = [series for series in found if series not in taken]
    ultimates = {
        s: stem_words((*s.titles, *s.labels)) for s in found if says_ultimate(s.titles + s.labels)
    }
    tables: dict[Series, Candidate] = {}
    for family in (_with_sequel(family, free) for family in families):
        if columns := _select_columns(family, ultimates):
            tables |= dict.fromkeys(columns.series, _select_table(family, columns, found))
    return tables


def _families(found: list[Series], select_by: str | None) -> list[_Family]:
    known, foreign = defaultdict(list), defaultdict(list)
    for series in found:
        kind = series.line.kind == "l", subscript(series.heading) == "y"
        if mark := mark_of(series.labels):
            known[series.block, kind, stem_words(series.labels)].append((series, mark))
        elif numbered := mark_in_any_language(series.labels):
            foreign[series.block, kind, numbered[1]].append((series, numbered[0]))
    return [
        *(_Family(members, select_by) for members in known.values()),
        *(_Family(members, select_by, foreign=True) for members in foreign.values() if members[1:]),
    ]


def _with_sequel(family: _Family, free: list[Series]) -> _Family:
    """A family that lacks an ultimate column, with the one that follows on from its years.

    That is for a heading which is worded unlike theirs, as "Duration >= 2" or "Final (x+2)" is.
    """
    if family.marked_ultimate:
        return family
    last = family.last
    sequels = [
        (series, mark)
        for series in free
        if _may_follow(series, last, foreign=family.foreign)
        and (mark := mark_of_sequel(series.labels, last.labels, family.years))
    ]
    return replace(family, members=family.members + sequels) if len(sequels) == 1 else family


def _may_follow(series: Series, last: Series, *, foreign: bool) -> bool:
    """Whether a series is about the same lives as the ``last`` select year, by all but its year."""
    if series.block is not last.block or (series.line.kind == "l") != (last.line.kind == "l"):
        return False
    if foreign:
        return series.labels[:-1] == last.labels[:-1]
    # A label that speaks only of the lives must be the same: "Men" is not "Men and women".
    of_lives = {label for label in last.labels if not mark_of((label,)) and stem(label)}
    in_words = set(words(" ".join(series.labels)))
    return of_lives <= set(series.labels) and stem_words(last.labels) <= in_words


def _select_columns(family: _Family, ultimates: dict[Series, frozenset[str]]) -> _Columns | None:
    """The columns of the select table that a family makes, if it makes one."""
    if family.may_be_codes:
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


def _select_table(family: _Family, columns: _Columns, found: list[Series]) -> Candidate:
    by = family.select_by or _rows_by_words(family, columns)
    place, unsettled = settle_layout(columns.place, columns.aheads, by)
    notes = [*columns.notes, _guess_at_words(family), unsettled]
    notes += [note for series in columns.series for note in series.notes]
    fault = _first_fault(family, columns, found)
    return Candidate(family.first.titles, _labels(family), place, notes, fault)


def _guess_at_words(family: _Family) -> str:
    """The note due if the columns were known by their numbers, among words that we do not know."""
    for ultimate, mark in family.marked_ultimate:
        if family.foreign or mark.guessed:
            return (
                f"{ultimate.line.grid.source}: the columns from {family.first.heading!r} were "
                f"taken for years since entry, and {ultimate.heading!r} for the ultimate rates"
            )
    return ""


def _rows_by_words(family: _Family, columns: _Columns) -> str | None:
    """How the file says that its rows go. An ultimate column qx+2 implies age at entry."""
    about = " ".join(family.first.titles)
    if family.marked_ultimate and columns.aheads == (len(columns.years),):
        about += " by age at entry"
    return rows_said(" ".join(columns.years[-1].headings), family.first.block.heading, about)


def _labels(family: _Family) -> tuple[str, ...]:
    """What names the whole table: its first column's labels, without the year."""
    first = family.first
    of_lives = first.labels[:-1] if family.foreign else map(stem, first.labels)
    labels = [*filter(None, of_lives), "select"]
    if letter := subscript(first.heading):
        labels.append(f"q[{letter}]")
    return tuple(labels)


def _first_fault(family: _Family, columns: _Columns, found: list[Series]) -> str:
    """Why the table cannot be used: a year is lacking, or the ultimate, or a column is faulty."""
    source, block = family.first.line.grid.source, family.first.block
    if family.missing_years:
        return f"{source}: it has no select rates at duration {family.missing_years[0]}"
    if not family.marked_ultimate and columns.ultimate.block is block:
        for headings in block.over.values():
            if _heads_ultimate(headings, family):
                return f"{source}: the column {headings[-1]!r} {_why_unused(headings, found)}"
    return next((series.fault for series in columns.series if series.fault), "")


def _heads_ultimate(headings: tuple[str, ...], family: _Family) -> bool:
    """Whether headings say "Ultimate" or ">= 2". A bare x + 2 may head a second column of ages."""
    mark = mark_of_sequel(headings, family.last.headings, family.years)
    return says_ultimate(headings) or bool(mark and mark.ahead is None and not mark.guessed)


def _why_unused(headings: tuple[str, ...], found: list[Series]) -> str:
    if any(series.headings == headings for series in found):
        return "is not labelled like these select rates, so it may not be their ultimate"
    return "has no rates"


def _nearest_ultimate(first: Series, ultimates: dict[Series, frozenset[str]]) -> Series | None:
    """The series called ultimate, in another block or sheet, whose labels are most like these."""
    own = stem_words((*first.titles, *first.labels))
    distances = {
        series: len(own ^ stem)
        for series, stem in ultimates.items()
        if series.block != first.block and (series.line.kind == "l") == (first.line.kind == "l")
    }
    least = min(distances.values(), default=0)
    nearest = [series for series, distance in distances.items() if distance == least]
    return nearest[0] if len(nearest) == 1 else None
