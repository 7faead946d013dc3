"""Which series are life tables: by their headings, or else by their figures."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from actulib._shared.types import Floats
from actulib._shared.vocabulary import key
from actulib.files._tables.finding.numeric_clues import (
    agree,
    climbs,
    falls,
    has_radix,
    living,
    repeats,
)
from actulib.files._tables.finding.series import Series
from actulib.files._tables.finding.units import set_unit
from actulib.files._tables.finding.vocabulary import SEX, USABLE, Measure, measure, measures, words
from actulib.files._tables.reading import Line, why_rates_implausible

# Figures of these kinds can pass for q, so a title that names one is believed.
_LIKE_RATES = {Measure.M, Measure.FACTOR, Measure.DECREMENT, Measure.SPAN}
# "Ex-smokers", "Population" or "TX" only tells who the lives are, if it stands over a small
# fraction, or over a radix beside other headings that name no measure.
_AMBIGUOUS = {Measure.EXPECTATION, Measure.EXPOSURE, Measure.PERSON_YEARS}
_SMALL = re.compile(r"0?[.,](0+[1-9]|[1-4])|[\d.,]+[eE]-")
_RADIX = re.compile(r"1(\W?0){4,6}(\.0)?")


def classify(found: list[Series], file_name: str) -> None:
    """Say what each series holds. ``file_name`` is the last place to look for a title."""
    sexed = any(series.heading.casefold() in ("f", "w", "v") for series in found)
    coded = not all(map(_said, found))
    for series in found:
        series.stated = _stated(series, sexed=sexed, coded=coded)
    for together in _by_lives(found):
        _side_by_side(together, file_name)
    headed = any(series.headings for series in found if series.is_table)
    _follow_like_headings(found)
    if headed:
        _set_aside_working(found)
    _set_aside_repeats([series for series in found if series.is_table])


def _by_lives(found: list[Series]) -> list[list[Series]]:
    """The series that are about the same lives, since they share their ages and keys."""
    lives = defaultdict(list)
    for series in found:
        keys = (label for label in series.keys if label not in series.measures)
        lives[series.block, *keys].append(series)
    return list(lives.values())


def _follow_like_headings(found: list[Series]) -> None:
    """If 2020 is a table then so is 2021 beside it, however spoilt, to be read or refused."""
    likes = {_likeness(series): series.holds for series in found if series.is_table}
    for series in found:
        if series.holds is Measure.NEITHER and (like := likes.get(_likeness(series))):
            series.holds = like
            _take(series, [])


def _set_aside_working(found: list[Series]) -> None:
    """Beside tables that have headings, a few figures with none are somebody's working."""
    for series in found:
        if not series.headings and len(series.line.trimmed.pairs) <= 15:
            series.holds = Measure.WORKING


def _set_aside_repeats(tables: list[Series]) -> None:
    """An lx that agrees with a qx is no second table. A plain lx yields only to a plain qx."""
    plain = {series.block for series in tables if series.is_plain and series.line.kind == "q"}
    for at in repeats([series.line for series in tables]):
        if not tables[at].is_plain or tables[at].block in plain:
            tables[at].holds = Measure.REPEAT


def _said(series: Series) -> list[Measure]:
    return [kind for text in (*series.headings[::-1], *series.measures) if (kind := measure(text))]


def _stated(series: Series, *, sexed: bool, coded: bool) -> Measure | None:
    """What its headings or keys say that a series holds.

    The file is ``sexed`` if a letter heads a column for women, and ``coded`` if some series has
    no heading that names a measure.
    """
    kinds, first = _said(series), series.line.pairs[0][1].text
    if series.is_plain and key(series.heading) == "qx":
        return Measure.Q
    if Measure.ERROR in kinds[:2]:
        return Measure.ERROR
    if "m" in (series.heading, *series.measures) and not sexed:
        return Measure.M  # A lone m is a central rate, unless there is a letter for women too.
    if re.fullmatch(r"S ?\(.\)", series.heading) and not has_radix(living(series.line)):
        return Measure.OTHER
    if not _may_be_l(series) and (_SMALL.match(first) or (coded and _RADIX.fullmatch(first))):
        kinds = [kind for kind in kinds if kind not in _AMBIGUOUS]
    return kinds[0] if kinds else None


def _may_be_l(series: Series) -> bool:
    return key(series.heading) == "lx" or measure(series.heading.replace("Lx", "")) is Measure.L


def _likeness(series: Series) -> tuple[object, ...]:
    """Headings are alike if they differ only in their numbers or their sex."""
    heading = re.sub(rf"\d+|{SEX}|^[a-z]$", "*", " ".join(words(series.heading)))
    return series.block, series.stated, heading or series.line.pairs[0][1].column


def _side_by_side(together: list[Series], file_name: str) -> None:
    """Decide on the series that share their ages and keys."""
    stated = {series.stated for series in together}
    wary, margin = bool({Measure.Q, Measure.L} & stated), _margin(together)
    for at, series in enumerate(together):
        if series.stated:
            series.holds = series.stated
        elif wary and at >= margin:
            series.holds = Measure.WORKING
        else:
            series.holds = _suggested(series, file_name, wary=wary)
        _take_capital_for_lx(series, stated)
    lives = [replace(x.line, kind="l") for x in together if x.holds is Measure.L][:10]
    for series in together:
        if series.is_table:
            _take(series, lives)
            series.holds = _confirmed(series, lives, stated)
    if not USABLE & stated:
        _note_central_rates_beside(together)


def _margin(together: list[Series]) -> int:
    """Where somebody's working begins: at the first column that lacks a heading."""
    depth = min((len(series.headings) for series in together if series.stated), default=0)
    bare = (at for at, x in enumerate(together) if not x.stated and len(x.headings) < depth)
    return next(bare, len(together))


def _take_capital_for_lx(series: Series, stated: set[Measure | None]) -> None:
    """Alone, the capital of Lx is a habit of spelling. Beside lx or qx, it is another column."""
    rivals = {Measure.L} if series.heading.isupper() else {Measure.L, Measure.Q}
    if series.is_table or rivals & stated or not _may_be_l(series):
        return
    series.holds = Measure.L
    if re.search(r"L[\W_]*x", series.heading) and not has_radix(living(series.line)):
        series.note(
            f"{series.heading} was taken for lx, the number living. If it is the years "
            "lived, as a capital L usually means, the table is half a year out"
        )


def _note_central_rates_beside(together: list[Series]) -> None:
    """Say so if a column under a mere code was preferred to one that is headed as death rates."""
    tables = [series for series in together if series.is_table]
    central = [series for series in together if series.stated is Measure.M]
    if central and len(tables) == 1:
        tables[0].note(
            f"the column {tables[0].called!r} was taken for the life table, and the column "
            f"{central[0].called!r} left aside as central death rates"
        )


def _title(series: Series, file_name: str = "") -> tuple[Measure, ...]:
    """What the most particular title says, which is a sheet's name or else the lowest."""
    titles = (
        series.line.grid.name,
        *series.titles[::-1],
        *series.headings[:-1],
        *series.block.asides,
    )
    central = (Measure.M,) if measure(file_name) is Measure.M else ()
    return next(filter(None, map(measures, titles)), central)


def _suggested(series: Series, file_name: str, *, wary: bool) -> Measure:
    """What a series under a mere code may hold. Beside named ones, be ``wary`` of any other."""
    ages, rates = series.line.known
    if (ages.size < 5 and 1 not in np.diff(ages)) or (wary and not series.headings):
        return Measure.NEITHER
    figures, title = living(series.line), _title(series, file_name)
    if falls(figures):
        if has_radix(figures) or Measure.L in title:
            return Measure.L
        if not (wary or title) and figures[0] >= 200:
            series.note(f"the column {series.called!r} was taken for the numbers living")
            return Measure.L
    return _kind_of_rates(rates, title)


def _kind_of_rates(rates: Floats, title: tuple[Measure, ...]) -> Measure:
    """Figures that climb are q, unless their title names something else that climbs too."""
    if title[:1] == (Measure.P,) or (_LIKE_RATES & set(title) and Measure.Q not in title):
        return next(kind for kind in title if kind in {Measure.P, *_LIKE_RATES})
    if not climbs(rates):
        return title[0] if title and title[0] not in USABLE else Measure.NEITHER
    return Measure.RATE if USABLE & set(title) == {Measure.RATE} else Measure.Q


def _take(series: Series, lives: list[Line]) -> None:
    """Give a series' line its kind and unit."""
    # What falls from certainty is the chance of surviving from the first age.
    chances = living(series.line) if series.holds is Measure.P else np.zeros(1)
    if series.holds is Measure.L or (chances[:1].tolist() in ([1], [100]) and falls(chances)):
        series.line = replace(series.line, kind="l", per=1)
    else:
        if series.holds is Measure.P:
            series.line = replace(series.line, kind="p")
        set_unit(series, lives)


def _confirmed(series: Series, lives: list[Line], stated: set[Measure | None]) -> Measure:
    """What a series holds after all, given the ``lives`` and what is ``stated`` beside it."""
    if series.line.kind == "l":
        return Measure.FALLING if _only_falls_like_l(series, stated) else series.holds
    if series.line.kind == "p":
        # Beside q, a Px of many lives is the population.
        is_population = Measure.Q in stated and (series.line.known[1] < 0).all()
        return Measure.EXPOSURE if is_population else series.holds
    if not series.stated:
        beside_named = bool({Measure.Q, Measure.L} & stated)
        if not (_is_whole_and_plausible(series.line) if beside_named else _may_be_rates(series)):
            return Measure.NEITHER
    if series.holds is Measure.RATE:
        return _q_or_central(series, lives, stated)
    return series.holds


def _only_falls_like_l(series: Series, stated: set[Measure | None]) -> bool:
    """Whether these are survival ratios, or a commutation column under a name of its own."""
    if Measure.Q in stated and series.line.known[1].max(initial=0) < 1:
        return True
    may_be_commuted = bool({Measure.Q, Measure.OTHER} & stated) or series.heading == "D"
    return may_be_commuted and not series.stated


def _is_whole_and_plausible(line: Line) -> bool:
    """What a column under a mere code must be, to count as a table beside a named qx or lx."""
    ages, values = line.known
    is_fragment = ages[-1] < min(60, np.nanmax(line.ages)) or 3 * ages.size < len(line.pairs)
    return not (is_fragment or (values > 1).sum() > 1 or why_rates_implausible(ages, values))


def _may_be_rates(series: Series) -> bool:
    """Whether figures are probabilities, or may be in a unit for which the reader is then asked."""
    ages, values = series.line.known
    slips_allowed = 1 if values.size > 3 else 0
    if (values > 1).sum() <= slips_allowed:
        return True
    per_mille = ages.size > 20 and 20 * values.min() < values.max() <= 1000
    return per_mille or Measure.Q in _title(series)


def _q_or_central(series: Series, lives: list[Line], stated: set[Measure | None]) -> Measure:
    """A "mortality rate" is q if an l beside it agrees, or if nothing else gives the table."""
    if any(agree(series.line, other) for other in lives):
        return Measure.RATE
    series.note(
        "its rates of mortality were taken for probabilities of death, q. Central rates, m, would "
        "be too high at old ages"
    )
    return Measure.M if Measure.Q in stated or lives else Measure.RATE
