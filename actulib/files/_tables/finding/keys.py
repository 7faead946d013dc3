"""Parting the rows of a block into tables, by key columns such as sex and year."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from actulib.files._cells.notation import (
    age,
    has_no_value,
    is_datum,
    is_figure,
    is_measurement,
    is_missing,
    is_year,
    years_of,
)
from actulib.files._tables.finding.age_blocks import Block
from actulib.files._tables.finding.rows import Row
from actulib.files._tables.finding.words import ENTRY_AGE, USABLE, Measure, measure, says
from actulib.files._tables.reading import Cell

Columns = dict[int, list[str]]

# Stands for the column of years since entry that two columns of ages imply.
_YEARS = -1
_SPOILT = re.compile(r"\D{0,3}\d+[.,]\d+\D{0,3}")
_LETTER = re.compile(r"[^\W\d]")
_COHORT = r"[ck]oh?ort|birth|genera[tz]ion|geburt|naissance|nascita"
_DURATION = (
    r"\b(anti)?dur(ation|ee|ata)?\b|dauer|\b(pol(icy)?|select\w*) (year|yr)|years? since|"
    r"anciennete|annees? de (police|contrat)"
)
_REMARK = r"remar[kq]|comment|\bnot[ea]s?\b|(be|an)merkung|hinweis|osservaz|\bmemo|footnote"
_MEASURE = r"indic|measure|mesure|element|variable|f[ou]n[ckz]t?ion|series|statistic|type|decr"


class Group(NamedTuple):
    """A table's rows with their ages, and what its keys say.

    ``measures`` has the keys that name what is measured, as in a column of ``qx`` and ``lx``.
    ``slip`` tells of a row that would be one of these but for its key.
    """

    rows: list[Row]
    ages: list[Cell]
    labels: tuple[str, ...]
    measures: tuple[str, ...]
    slip: str


def group_rows(body: list[Row], block: Block, columns: Columns) -> tuple[list[Group], list[int]]:
    """The groups, and the columns of figures. Keys part rows only where ages repeat."""
    ages = [found.years if (found := age(row[block.ages])) else -1 for row in body]
    headings = {_YEARS: "duration"} | {c: "".join(block.over[c][-1:]) for c in columns}
    runs, tables = _runs(ages), max(Counter(ages).values())
    labels = {
        column: _filled(cells, runs)
        for column, cells in (_years_since_entry(body, block) | columns).items()
        if _may_label(set(cells) - {""}, headings[column], tables)
    }
    remarks = {c for c, cells in labels.items() if _is_remark(headings[c], set(cells))}
    # Words are tried before codes, then flags, which seldom have a heading or fill a column.
    likeliest = sorted(
        labels,
        key=lambda c: (
            c in remarks,
            not all(labels[c]),
            not headings[c],
            c != _YEARS and not _is_telling(labels[c][0]),
        ),
    )
    keys, by_keys = _keys(ages, {column: labels[column] for column in likeliest}), defaultdict(list)
    for at, *values in zip(range(len(ages)), *(labels[key] for key in keys), strict=True):
        by_keys[tuple(values)].append(at)
    parts = [part for places in by_keys.values() for part in _repeats(ages, places)]
    steady = {c for c in labels if all(len({labels[c][at] for at in part}) == 1 for part in parts)}
    # Beside the keys, a figure is only another code for them; and a lone letter may be a flag.
    shown = [
        c
        for c in sorted(steady)
        if c in keys
        or (c not in remarks and _is_telling(labels[c][0]))
        or (c not in remarks and headings[c] and not (keys or measure(headings[c])))
        or (headings[c] and len({*labels[c]}) > 1 and all(map(_LETTER.fullmatch, labels[c])))
    ]
    measuring = [c for c in shown if c not in remarks and _names_measures(set(labels[c]))]
    lone = [part[0] for part in parts if len(part) == 1][:10]
    groups = [
        Group(
            [body[at] for at in part],
            [body[at].cell(block.ages) for at in part],
            tuple(_label(headings[c], labels[c][part[0]]) for c in shown if labels[c][part[0]]),
            tuple(labels[c][part[0]] for c in measuring),
            _slip(body, ages, part, lone, {c: labels[c] for c in keys}),
        )
        for part in parts
    ]
    return groups, [c for c in columns if c not in steady and _has_figures(columns[c], headings[c])]


def _years_since_entry(body: list[Row], block: Block) -> Columns:
    """These follow from an attained age beside the age at entry, whatever else is written."""
    later = [other.ages for other in block.beside if other.certain and other.rows == block.rows]
    rows = body if later and says(ENTRY_AGE, block.heading) else []
    years = [f"{years_of(row[later[0]]) - years_of(row[block.ages]):g}" for row in rows]
    return {_YEARS: [year.replace("nan", "") for year in years]} if {"0", "1"} <= {*years} else {}


def _slip(body: list[Row], ages: list[int], part: list[int], lone: list[int], keys: Columns) -> str:
    own = {ages[at] for at in part} if lone and len(part) > 1 else set()
    for at in (at for at in lone if ages[at] not in own and own & {ages[at] - 1, ages[at] + 1}):
        if len(odd := [c for c, cells in keys.items() if cells[at] != cells[part[0]]]) == 1:
            cell = body[at].cell(max(odd[0], 0))
            return (
                f"row {cell.row + 1}: {cell.text!r} ({cell}) sets age {ages[at]} apart from its "
                "table, which has no other figure for it"
            )
    return ""


def _has_figures(cells: list[str], heading: str) -> bool:
    present = [cell for cell in set(cells[:: 1 + len(cells) // 5000]) if not is_missing(cell)]
    if measure(heading) in USABLE:
        return any(letter.isdigit() or letter in "#=" for cell in cells for letter in cell)
    figures = (is_datum(cell) or is_year(cell) or _SPOILT.fullmatch(cell) for cell in present)
    return 2 * sum(map(bool, figures)) >= len(present) > 0


def _is_remark(heading: str, values: set[str]) -> bool:
    """Whether a column is headed as remarks, or holds prose that does not say what is measured."""
    prose = any(
        sum(map(str.islower, value.split())) > 2
        or (" " in value and measure(value) in (Measure.FACTOR, Measure.DECREMENT))
        for value in values
    )
    measured = says(_MEASURE, heading) or (prose and {*USABLE, Measure.M} & {*map(measure, values)})
    return says(_REMARK, heading) or (prose and not measured)


def _may_label(values: set[str], heading: str, tables: int) -> bool:
    """A long code or a percentile looks like a figure, but has only one value to a table."""
    if (measure(heading) and any(map(is_figure, values))) or all(map(has_no_value, values)):
        return False
    return 1 < len(values) <= tables or not any(map(is_measurement, values))


def _names_measures(values: set[str]) -> bool:
    """Whether a key says what is measured. MX and TX alone are places."""
    named = all(measure(value) and not re.fullmatch("[A-Z]{2}", value) for value in values)
    return named or bool(USABLE & set(map(measure, values)))


def _runs(ages: list[int]) -> list[range]:
    """The stretches in which age does not go back."""
    starts = [at for at in range(1, len(ages)) if 0 <= ages[at] < ages[at - 1]]
    return [range(*ends) for ends in pairwise([0, *starts, len(ages)])]


def _filled(cells: list[str], runs: list[range]) -> list[str]:
    """A key that is written once for a run of ages, or for several runs, on all their rows."""
    values = [{cells[at] for at in run} - {""} for run in runs]
    if len(runs) < 2 or max(map(len, values)) > 1:
        return cells
    filled: list[str] = []
    for run, value in zip(runs, values, strict=True):
        filled += [*value, *filled[-1:], ""][:1] * len(run)
    return filled


def _keys(ages: list[int], columns: Columns) -> list[int]:
    """The fewest columns that tell apart rows of one age, and leave whole tables."""

    def distinct(keys: Iterable[int]) -> int:
        return len(set(zip(ages, *(columns[key] for key in keys), strict=True)))

    keys: list[int] = []
    reached, least = distinct([]), max(2, len(set(ages)) // 4)
    for column in (column for column in columns if reached < len(ages)):
        rows = distinct([*keys, column])
        groups = len(set(zip(*(columns[key] for key in [*keys, column]), strict=True)))
        if rows > reached and rows >= least * groups:
            keys, reached = [*keys, column], rows
    for column in keys[:]:
        if distinct(key for key in keys if key != column) == reached:
            keys.remove(column)
    return keys


def _repeats(ages: list[int], places: list[int]) -> list[list[int]]:
    """Tables that follow one another with no key, if each starts again from the same age."""
    runs = [[places[at] for at in run] for run in _runs([ages[at] for at in places])]
    whole = len({ages[run[0]] for run in runs}) == 1 and min(map(len, runs)) > 1
    return runs if whole else [places]


def _is_telling(cell: str) -> bool:
    return is_year(cell) or (len(cell) > 1 and not is_figure(cell))


def _label(heading: str, cell: str) -> str:
    """A key's value, after its heading if it would mean nothing alone."""
    cryptic = not _is_telling(cell) or re.fullmatch(r"(?i)yes|no|true|false|\d+\+", cell)
    heading = "duration" if says(_DURATION, heading) else heading
    cohort = is_year(cell) and says(_COHORT, heading)
    return f"{heading} {cell}".strip() if cryptic or cohort else cell
