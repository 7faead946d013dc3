"""Subtotals, and statistics below a list, known by arithmetic and place in any language.

The evidence is multiplied into a rough chance that true rows would look so. A very small one makes
the rows faults, a small one draws a note, and any other passes in silence, as round sums must.
``benchmarks/summary_rows.py`` measures how often an honest list is troubled.

Take twelve claims ``C0`` to ``C11``, all in tens, then an empty row, then ``Medel,5520``, their
mean. Of the three claims nearest to that row, one is between half and twice its size, and so are
two of all twelve. The factors are:

===========  ==============================================================  =======
arithmetic   the greater share, 1/3, times the step over the amount, 10/5520  0.0006
place        below the file's one empty row: ``_SET_APART``                   0.005
other rows   none there is unexplained: ``(0 + 1) ** _DOUBT_OF_OTHERS``       1
looks        a word among codes: ``_NEW_SHAPE``                               0.005
===========  ==============================================================  =======

The product, 1.5e-8, is below ``_FAULT``. With no empty row it is 3e-6, still a fault. Called
``C12``, the row has ``_IDENTIFIED`` for its looks, and 3e-4 is only below ``_NOTE``. With both
changes it is 0.06, and nothing is said. The tests hold these four cases.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from actulib._shared.formatting import FAULTS_LISTED
from actulib._shared.types import Floats
from actulib.files._cells.column import mask_of
from actulib.files._cells.numbers import read_numbers
from actulib.files._lists.appearance import Appearance, odd_rows
from actulib.files._lists.list_file import ListFile
from actulib.files._lists.named_totals import NamedTotals
from actulib.files._lists.summary_arithmetic import MOST_BELOW, Amounts, Match, Positions, chance

_FAULT, _NOTE = 1e-5, 2e-3
# What it adds to the evidence that a row looks unlike the others, or lies below an empty row.
_NEW_SHAPE = _SET_APART = 0.005
_NEW_CLASS = 0.1
# A row with a number or a date of its own, as the others have, is probably one of them.
_IDENTIFIED = 100
# Each unexplained row below a list suggests that the list goes on: one weakens the evidence
# 8 times, and two 27 times. The power is a choice, which the benchmark checks.
_DOUBT_OF_OTHERS = 3
_LONG_RUN = 10
_NEIGHBOURS = 3
_MOST_GROUPS = 50
_TO_KEEP = "To keep a true row, name it like the others and move it to the top of the list"


class _Finding(NamedTuple):
    """Rows that are summaries together or not at all. Only those ``backed`` can be refused."""

    matches: list[Match]
    chance: float
    backed: bool


def check_summary_rows(
    file: ListFile, values: Mapping[str, Floats], name: str, *, bare: bool
) -> None:
    """Refuse or note the rows that summarise the column ``name``, and would count others twice.

    ``bare`` means that one number makes a valid row, so that a total needs no label to pass.
    """
    if name not in file.header.places or file.all_rows.empty:
        return
    amounts, counts = (_of_every_row(file, values, each) for each in (name, "count"))
    faults, remarks = NamedTotals(file, name, amounts, counts, bare).verdicts()
    if not _each_has_an_age(file):
        more_faults, more_remarks = _Search(file, name, amounts, counts, bare).verdicts()
        faults, remarks = more_faults | faults, more_remarks | remarks
    for at, sign in faults.items():
        file.refuse_row(at, f"{sign}: remove it", _TO_KEEP if bare else "")
    for at in sorted(remarks.keys() - faults.keys())[:FAULTS_LISTED]:
        file.note_row(at, f"{remarks[at]}, and was kept. If it is a summary, remove it")


def _of_every_row(file: ListFile, values: Mapping[str, Floats], name: str) -> Floats:
    """A total includes the rows that ``where`` left out."""
    if name not in file.header.places:
        return np.broadcast_to(1.0, len(file.all_rows))
    whole = replace(file.all_columns[file.header.places[name]])
    return read_numbers(whole, file.matcher.decimal, "thousands") if file.filters else values[name]


def _each_has_an_age(file: ListFile) -> bool:
    """A row with an age at entry and a plan is a policy, so a file of such needs no search."""
    places = [file.header.places.get(name) for name in ("entry_age", "plan")]
    return all(at is not None and not file.all_columns[at].cells.null_count for at in places)


class _Search:
    """The rows with an amount above 0, which alone tell anything. Positions count only these."""

    def __init__(
        self, file: ListFile, name: str, amounts: Floats, counts: Floats, bare: bool
    ) -> None:
        self.file, self.name, self.bare = file, name, bare
        self.kept = np.flatnonzero(amounts > 0)
        self.rows = file.all_rows.to_numpy()[self.kept]
        self.amounts = amounts[self.kept]
        # A total may be of the amounts as they stand, or of each times its count.
        self.weighings = [np.ones(len(self.kept))]
        if ((counts > 0) & (counts != 1)).any():
            self.weighings.append(np.where(counts >= 0, counts, 1)[self.kept])
        figures = {file.header.places.get(each) for each in (name, "count")}
        self.labels = [c.cells for at, c in file.all_columns.items() if at not in figures]

    def verdicts(self) -> tuple[dict[int, str], dict[int, str]]:
        """What to say of the rows at fault and of those in doubt, by position in the whole file."""
        faults: dict[int, str] = {}
        remarks: dict[int, str] = {}
        findings = sorted(self._findings(), key=lambda finding: -finding.chance)
        for finding in findings:
            for match in finding.matches:
                sign = self._in_words(match)
                if self._is_refused(match.at, finding):
                    kind = "totals" if match.statistic in ("sum", "part") else "summary"
                    faults[match.at] = f"{sign}, and looks like a {kind} row"
                else:
                    remarks[match.at] = sign
        for at, other in self._companions([m for finding in findings for m in finding.matches]):
            sign = f"stands with row {self.rows[at]}, apart from the list"
            if at in faults and self.bare:
                faults.setdefault(other, f"{sign}, and may be a summary row too")
            else:
                remarks.setdefault(other, sign)
        return self._in_whole_file(faults), self._in_whole_file(remarks)

    def _in_whole_file(self, signs: dict[int, str]) -> dict[int, str]:
        return {int(self.kept[at]): sign for at, sign in signs.items()}

    def _is_refused(self, at: int, finding: _Finding) -> bool:
        """A policy or a cover that lacks nothing is never refused for its amount."""
        is_sure = finding.backed and finding.chance < _FAULT
        if self.bare:
            return is_sure
        return bool(self.file.incomplete[self.kept[at]]) and (is_sure or self._is_mere_amount(at))

    def _is_mere_amount(self, at: int) -> bool:
        """A row with no plan, age or date is a fault anyway, and is better named for what it is."""
        places = self.file.header.places
        needed = set(self.file.matcher.required) - {self.name, "policy"}
        columns = (self.file.all_columns[places[name]] for name in needed & places.keys())
        return not any(column.cells[self.kept[at]].is_valid for column in columns)

    def _companions(self, matches: list[Match]) -> Iterator[tuple[int, int]]:
        """A summary row and one that stands with it, such as a median, which no sum gives away."""
        # A row that was added up is a true one.
        explained = np.zeros(len(self.amounts), bool)
        for match in matches:
            explained[match.at] = True
            if match.statistic not in ("largest", "smallest"):
                explained[match.first : match.beyond] = True
        for match in matches:
            yield from ((match.at, at) for at in self._block_of(match) if not explained[at])

    def _block_of(self, match: Match) -> list[int]:
        """The few rows set apart below the list with this one, or else the odd ones next to it."""
        below = range(match.beyond, len(self.amounts))
        if len(below) <= MOST_BELOW and match.beyond in self._gaps:
            # Where a label gives the summary away, those labelled like the list are true rows.
            return [at for at in below if at in self._odd or match.at not in self._odd]
        first, beyond = match.at, match.at + 1
        while first - 1 in self._odd:
            first -= 1
        while beyond in self._odd:
            beyond += 1
        return list(range(first, beyond))

    def _in_words(self, match: Match) -> str:
        first, last = self.rows[match.first], self.rows[match.beyond - 1]
        if first == last:
            return f"equals row {first}"
        if match.statistic == "part":
            return f"and its neighbours add up to the sum of rows {first} to {last}"
        return f"equals the {match.statistic} of rows {first} to {last}"

    def _findings(self) -> Iterator[_Finding]:
        if len(self.amounts) < 3:
            return
        for counts in self.weighings:
            amounts = Amounts(self.amounts, counts)
            subtotals = list(self._subtotals(amounts))
            yield from subtotals
            true_rows = self._without([m for finding in subtotals for m in finding.matches])
            blocks = [self._judge_block(b, true_rows) for b in amounts.statistics_below(true_rows)]
            if likely := [block for block in blocks if block.chance < _NOTE]:
                yield min(likely, key=lambda block: block.chance)
            others = [*self._totals_by_class(amounts, true_rows), *self._lone_summaries(amounts)]
            yield from (finding for finding in others if finding.chance < _NOTE)

    def _totals_by_class(self, amounts: Amounts, true_rows: Positions) -> Iterator[_Finding]:
        """A total for each year or currency, below the list: together they equal its sum."""
        size = len(self.amounts)
        splits = {*range(max(2, size - MOST_BELOW), size), *self._gaps[-_MOST_GROUPS:].tolist()}
        for split in sorted(splits):
            if 0 < size - split <= _MOST_GROUPS and (
                parts := amounts.parts_below(split, true_rows)
            ):
                # They are one coincidence, so one of them is judged for all.
                largest = max(parts, key=lambda part: self.amounts[part.at])
                odds = self._odds_of_place(split, explained=len(parts))
                finding = self._judge([largest], true_rows[true_rows < split], odds)
                yield finding._replace(matches=parts)

    def _lone_summaries(self, amounts: Amounts) -> Iterator[_Finding]:
        """An odd row, or the largest, that is the sum or mean of a run which nothing else marks.

        Some run fits many a true row, so only these rows are tried, and they draw only a note.
        """
        look = Appearance(self.labels, np.delete(self.kept, list(self._odd)))
        beyond = 0  # A mean may lie below a sum: their run ends above the first of them.
        for at in sorted(self._odd):
            if at - 1 not in self._odd:
                beyond = at
            match = amounts.sum_of_any_run(at, beyond) or amounts.mean_of_any_run(at, beyond)
            if match and not look.is_identified(self.kept[at]):
                odds = _NEW_SHAPE * len(self._odd) * match.step / self.amounts[at]
                yield _Finding([match], odds, backed=False)
        at = int(self.amounts.argmax())
        if (match := amounts.sum_of_any_run(at, at)) and at - match.first >= _LONG_RUN:
            yield _Finding([match], match.step / self.amounts[at], backed=False)

    @cached_property
    def _odd(self) -> set[int]:
        return odd_rows(self.labels, self.kept)

    def _subtotals(self, amounts: Amounts) -> Iterator[_Finding]:
        """Runs closed by their sums, from the top of the list or from the top of a later group."""
        starts, reached = self._group_starts(), 0
        for start in [0, *starts]:
            matches = amounts.subtotals(start) if start >= reached else []
            if any(match.beyond - match.first > 1 for match in matches):
                # The more places are tried, the likelier it is that one fits by chance.
                finding = self._judge(matches, self._without(matches), len(starts) if start else 1)
                if finding.chance < _NOTE:
                    reached = matches[-1].at + 1
                    yield finding

    def _group_starts(self) -> list[int]:
        """The rows below an empty one, and those at which a column such as the year changes."""
        breaks = [self._gaps]
        for cells in self.labels:
            changes = np.flatnonzero(mask_of(pc.not_equal(cells[1:], cells[:-1]).fill_null(True)))
            if len(changes) <= min(_MOST_GROUPS, len(cells) / 2):
                breaks.append(np.searchsorted(self.kept, changes + 1))
        few = [each for each in breaks if len(each) <= _MOST_GROUPS]
        return sorted({start for each in few for start in each.tolist()} - {0})

    @cached_property
    def _gaps(self) -> Positions:
        """The rows that lie just below an empty one."""
        below = np.flatnonzero(np.diff(self.file.all_rows) > 1) + 1
        return np.searchsorted(self.kept, below)

    def _without(self, matches: list[Match]) -> Positions:
        return np.delete(np.arange(len(self.amounts)), [match.at for match in matches])

    def _judge_block(self, matches: list[Match], true_rows: Positions) -> _Finding:
        split = matches[0].beyond
        odds = self._odds_of_place(split, explained=len({match.statistic for match in matches}))
        return self._judge(matches, true_rows[true_rows < split], odds)

    def _odds_of_place(self, split: int, explained: int) -> float:
        """Rows below the list count for more under an empty row, if that is a rare thing."""
        others = len(self.amounts) - split - explained
        place = min(1, _SET_APART * len(self._gaps)) if split in self._gaps else 1
        return place * (others + 1) ** _DOUBT_OF_OTHERS

    def _judge(self, matches: list[Match], true_rows: Positions, odds: float) -> _Finding:
        """Multiply the ``odds`` of the rows' place by those of their arithmetic and their looks."""
        telling = self._coincidences(matches, true_rows)
        if not telling:
            return _Finding(matches, 1, backed=False)
        odds *= prod(telling.values())
        look = Appearance(self.labels, self.kept[true_rows])
        if all(look.is_identified(self.kept[match.at]) for match in matches):
            return _Finding(matches, odds * _IDENTIFIED, backed=False)
        unlike = sum(map(look.has_new_shape, telling))
        odds *= _NEW_SHAPE**unlike
        if not unlike and all(map(look.has_new_class, telling)):
            odds *= _NEW_CLASS
        has_second_sign = unlike > 0 or len(telling) > 1 or any(map(_adds_up_many, matches))
        backed = has_second_sign and not self._only_repeat(matches, true_rows)
        return _Finding(matches, odds, backed)

    def _only_repeat(self, matches: list[Match], true_rows: Positions) -> bool:
        """A true policy at the company's limit repeats an amount, whatever its place or name."""
        amounts = self.amounts[[match.at for match in matches]]
        return bool(np.isin(amounts, self.amounts[true_rows]).all())

    def _coincidences(self, matches: list[Match], true_rows: Positions) -> dict[int, float]:
        """The chance of each match that tells anything, by its position in the whole file."""
        true_amounts = self.amounts[true_rows]
        # A list that goes 1, 2, 3, 1, 2, 3 has one coincidence, and not many.
        distinct = {self.amounts[match.at]: match for match in reversed(matches)}
        chances = {}
        for amount, match in list(distinct.items())[-FAULTS_LISTED:]:
            place = np.searchsorted(true_rows, match.at)
            neighbours = true_amounts[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS]
            if (by_chance := chance(match, amount, true_amounts, neighbours)) < 1:
                chances[int(self.kept[match.at])] = by_chance
        return chances


def _adds_up_many(match: Match) -> bool:
    return match.statistic in ("sum", "part") and match.beyond - match.first >= _LONG_RUN
