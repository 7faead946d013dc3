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
from actulib.files._tables.finding.vocabulary import ENTRY_AGE, USABLE, Measure, measure, says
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
    grouping = _Grouping(body, block, columns)
    figures = [
        column
        for column, cells in columns.items()
        if column not in grouping.steady and _has_figures(cells, grouping.headings[column])
    ]
    return grouping.groups(), figures


class _Grouping:
    """How the rows of one block fall into tables.

    Attributes
    ----------
    labels
        The cells of each column that may label a table, as opposed to holding its figures.
    remarks, keys, steady
        Of those columns: the ones with remarks, the ones that tell the tables apart, and the ones
        that have a single value in each table.
    parts
        For each table, the positions of its rows in ``body``.
    """

    def __init__(self, body: list[Row], block: Block, columns: Columns) -> None:
        self.body, self.block = body, block
        self.ages = [found.years if (found := age(row[block.ages])) else -1 for row in body]
        self.headings = {_YEARS: "duration"} | {c: "".join(block.over[c][-1:]) for c in columns}
        self.labels = self._label_columns(_years_since_entry(body, block) | columns)
        self.remarks = {c for c in self.labels if _is_remark(self.headings[c], {*self.labels[c]})}
        self.keys = self._choose_keys()
        self.parts = [x for rows in self._rows_by(self.keys) for x in _repeats(self.ages, rows)]
        self.steady = set(filter(self._is_steady, self.labels))

    def groups(self) -> list[Group]:
        naming = list(filter(self._names_tables, sorted(self.steady)))
        measuring = list(filter(self._says_what_is_measured, naming))
        lone = [part[0] for part in self.parts if len(part) == 1][:10]
        return [
            Group(
                rows=[self.body[at] for at in part],
                ages=[self.body[at].cell(self.block.ages) for at in part],
                labels=self._labels_of(part[0], naming),
                measures=tuple(self.labels[column][part[0]] for column in measuring),
                slip=self._slip(part, lone),
            )
            for part in self.parts
        ]

    def _label_columns(self, columns: Columns) -> Columns:
        runs, tables = _runs(self.ages), max(Counter(self.ages).values())
        return {
            column: _filled(cells, runs)
            for column, cells in columns.items()
            if _may_label(set(cells) - {""}, self.headings[column], tables)
        }

    def _unlikeliness_as_key(self, column: int) -> tuple[bool, ...]:
        """Words are tried before codes, then flags, which seldom fill a column, then remarks."""
        cells = self.labels[column]
        is_code = column != _YEARS and not _is_telling(cells[0])
        return column in self.remarks, not all(cells), not self.headings[column], is_code

    def _choose_keys(self) -> list[int]:
        """The likeliest keys, but for any that breaks up a table which others leave whole.

        A column of sources may tell men from women as well as the sex does, until one row has a
        remark of its own.
        """
        columns = {c: self.labels[c] for c in sorted(self.labels, key=self._unlikeliness_as_key)}
        keys = _keys(self.ages, columns)
        if not keys or _are_whole_tables(self._ages_by(keys)):
            return keys
        for suspect in list(columns):
            if suspect in keys:
                rest = {c: cells for c, cells in columns.items() if c != suspect}
                if self._part_better(others := _keys(self.ages, rest), keys):
                    keys, columns = others, rest
        return keys

    def _part_better(self, others: list[int], keys: list[int]) -> bool:
        """Whether other keys, none of them remarks, tell as many rows apart in fewer tables."""
        new, old = self._ages_by(others), self._ages_by(keys)
        as_many = sum(map(len, new)) >= sum(map(len, old))
        return as_many and len(new) < len(old) and not self.remarks & (set(others) - set(keys))

    def _rows_by(self, keys: list[int]) -> list[list[int]]:
        by_values = defaultdict(list)
        columns = (self.labels[key] for key in keys)
        for at, *values in zip(range(len(self.ages)), *columns, strict=True):
            by_values[tuple(values)].append(at)
        return list(by_values.values())

    def _ages_by(self, keys: list[int]) -> list[frozenset[int]]:
        return [frozenset(self.ages[at] for at in rows) for rows in self._rows_by(keys)]

    def _is_steady(self, column: int) -> bool:
        cells = self.labels[column]
        return all(len({cells[at] for at in part}) == 1 for part in self.parts)

    def _names_tables(self, column: int) -> bool:
        """Whether a steady column goes into the names, as a country beside the sexes does."""
        cells, heading = self.labels[column], self.headings[column]
        if column in self.keys or (heading and _are_letter_codes(cells)):
            return True
        if column in self.remarks:
            return False
        # Beside the keys, a figure is only another code for them; and a lone letter may be a flag.
        return _is_telling(cells[0]) or bool(heading and not self.keys and not measure(heading))

    def _says_what_is_measured(self, column: int) -> bool:
        return column not in self.remarks and _names_measures(set(self.labels[column]))

    def _labels_of(self, row: int, columns: list[int]) -> tuple[str, ...]:
        filled = (column for column in columns if self.labels[column][row])
        return tuple(_label(self.headings[column], self.labels[column][row]) for column in filled)

    def _slip(self, part: list[int], lone: list[int]) -> str:
        """The fault of a table that lacks an age, if a ``lone`` row has it under a misspelt key."""
        if not lone or len(part) == 1:
            return ""
        own = {self.ages[at] for at in part}
        for at in lone:
            years = self.ages[at]
            differing = [c for c in self.keys if self.labels[c][at] != self.labels[c][part[0]]]
            if years not in own and own & {years - 1, years + 1} and len(differing) == 1:
                cell = self.body[at].cell(max(differing[0], 0))
                return (
                    f"row {cell.row + 1}: {cell.text!r} ({cell}) sets age {years} apart from its "
                    "table, which has no other figure for it"
                )
        return ""


def _are_whole_tables(groups: list[frozenset[int]]) -> bool:
    """Whether each set of ages is long, has no gap and is another's too, as by sex and status."""
    least = len(frozenset().union(*groups)) // 4
    return all(
        count > 1 and len(ages) >= least and len(ages) == max(ages) - min(ages) + 1
        for ages, count in Counter(groups).items()
    )


def _are_letter_codes(cells: list[str]) -> bool:
    """Whether a column has several single letters, such as M and F, and nothing else."""
    return len(set(cells)) > 1 and all(map(_LETTER.fullmatch, cells))


def _years_since_entry(body: list[Row], block: Block) -> Columns:
    """These follow from an attained age beside the age at entry, whatever else is written."""
    later = [other.ages for other in block.beside if other.certain and other.rows == block.rows]
    rows = body if later and says(ENTRY_AGE, block.heading) else []
    years = [f"{years_of(row[later[0]]) - years_of(row[block.ages]):g}" for row in rows]
    return {_YEARS: [year.replace("nan", "") for year in years]} if {"0", "1"} <= {*years} else {}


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
        key = [*value, *filled[-1:], ""][0]
        filled += [key] * len(run)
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
