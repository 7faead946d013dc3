"""Recognising the columns of a select table in a sheet, by the years that head them."""

import re
from collections import defaultdict
from typing import NamedTuple

from actulib.files._cells.notation import age, folded
from actulib.files._tables.entry import Entry
from actulib.files._tables.finding.select_rows import disorder, layouts, listed, rows_said
from actulib.files._tables.finding.series import Series
from actulib.files._tables.finding.words import subscript, words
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
    """A column's year since entry, or None if it is ultimate."""

    year: int | None
    explicit: bool = True
    ahead: int | None = None


def find_select(found: list[Series], select_by: str | None) -> dict[Series, Entry]:
    """For each series that is part of a select table, that table."""
    families: dict[object, list[tuple[Series, _Mark]]] = defaultdict(list)
    for series in found:
        if mark := _mark(series):
            kind = series.line.kind == "l", subscript(series.heading) == "y"
            families[series.block, kind, _stem_words(series.labels)].append((series, mark))
    ultimates = {
        s: _stem_words((*s.titles, *s.labels)) for s in found if _says_ultimate(s.titles + s.labels)
    }
    tables = (_assembled(members, ultimates, select_by) for members in families.values())
    return {series: entry for table in tables for series, entry in table.items()}


def _text(label: str) -> str:
    text = folded(label).removesuffix(".0")
    return _ORDINAL.sub(lambda found: f"year {found['year']}{'+' * bool(found['from'])}", text)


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


def _assembled(
    members: list[tuple[Series, _Mark]], ultimates: dict[Series, frozenset[str]], by: str | None
) -> dict[Series, Entry]:
    """The select table that series with one label make, if they make one."""
    numbered = {mark.year: series for series, mark in members if mark.year is not None}
    last = [(series, mark) for series, mark in members if mark.year is None]
    repeated = len(last) > 1 or len(numbered) + len(last) < len(members)
    if not numbered or min(numbered) > 1 or repeated:
        return {}
    years = [numbered[year] for year in sorted(numbered)]
    first, source, notes = years[0], years[0].line.grid.source, []
    own = _text(" ".join([*first.labels, first.block.heading]))
    about = _text(" ".join([*first.titles, *first.block.asides, own]))
    classes = _SAYS_CLASSES.search(about)
    said = any(mark.explicit for _, mark in members) or _SAYS_SELECT.search(
        own if classes else about
    )
    gaps = sorted(set(range(min(numbered), max(numbered))) - set(numbered))
    # Bare numbers may be codes, as 1 and 2 are for the sexes. Only years are counted from 0.
    coded = (min(numbered) and not (last or by)) or classes
    if not said and (gaps or len(members) < 3 or coded):
        return {}

    aheads: tuple[int, ...] = (len(years), 0) if len(years) > 1 else (0, 1)
    if last:
        ultimate, mark = last[0]
        cell = ultimate.line.trimmed.pairs[0][1]
        beside = age(ultimate.line.grid.at(cell.row, cell.column + 1))  # As in a column x + 2.
        shown = beside and beside.years - ultimate.line.trimmed.ages[0] == len(years)
        ahead = len(years) if shown else mark.ahead
        aheads = aheads if ahead is None else (ahead,)  # It is qx, or qx+2 beside an age at entry.
    elif said and (apart := _ultimate_elsewhere(first, ultimates)):
        ultimate, aheads = apart, (0,)
    elif len(years) > 1:
        ultimate, aheads = years.pop(), (len(years),)
        notes = [
            f"{source}: the columns {min(numbered)} to {max(numbered)} were taken for years since "
            "entry, and the last for the ultimate rates, since no column is called so"
        ] * (not said or any(ultimate.line.values != 1))
    else:
        return {}
    place, parts = Place(ultimate.line, tuple(series.line for series in years)), [*years, ultimate]
    if not (said or by) and min(map(disorder, layouts(place, aheads))) > 0:
        return {}
    titles = " ".join([*first.titles, "by age at entry" * bool(last and aheads == (len(years),))])
    by = by or rows_said(" ".join(years[-1].headings), first.block.heading, titles)
    place, doubt = listed(place, aheads, by)
    letter = subscript(first.heading)
    labels = (*filter(None, map(_stem, first.labels)), "select", *[f"q[{letter}]"] * bool(letter))
    faults = [f"{source}: it has no select rates at duration {gap}" for gap in gaps]
    if not last and ultimate.block is first.block:
        called = (over[-1] for over in first.block.over.values() if _says_ultimate(over))
        faults += [f"{source}: the column {heading!r} has no rates" for heading in called]
    faults += [series.fault for series in parts if series.fault]
    notes += [doubt, *(note for series in parts for note in series.notes)]
    return dict.fromkeys(parts, Entry(first.titles, labels, place, notes, "".join(faults[:1])))


def _ultimate_elsewhere(first: Series, ultimates: dict[Series, frozenset[str]]) -> Series | None:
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
