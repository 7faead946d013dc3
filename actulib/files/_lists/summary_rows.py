"""Subtotals, and statistics below a list, known by arithmetic and place in any language.

The evidence is multiplied into a rough chance that true rows would look so. A very small one makes
the rows faults, a small one draws a note, and any other passes in silence, as round sums must.
``benchmarks/summary_rows.py`` measures how often an honest list is troubled.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from actulib._shared.formatting import FAULTS_LISTED
from actulib._shared.types import Floats
from actulib.files._cells.column import mask_of
from actulib.files._cells.numbers import read_numbers
from actulib.files._lists.appearance import Appearance
from actulib.files._lists.list_file import ListFile
from actulib.files._lists.named_totals import NamedTotals
from actulib.files._lists.summary_arithmetic import Amounts, Match, Positions, chance

_FAULT, _NOTE = 1e-5, 2e-3
# What it adds to the evidence that a row looks unlike the others, or lies below an empty row.
_NEW_SHAPE = _SET_APART = 0.005
_NEW_CLASS = 0.1
# A row with a number or a date of its own, as the others have, is probably one of them.
_IDENTIFIED = 100
_LONG_RUN = 10
_NEIGHBOURS = 3
_MOST_GROUPS = 50


class _Finding(NamedTuple):
    """Rows that are summaries together or not at all. ``backed`` means by more than one sum."""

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
        file.refuse_row(at, f"{sign}: remove it")
    for at in sorted(remarks.keys() - faults.keys())[:FAULTS_LISTED]:
        file.note_row(at, f"{remarks[at]}, and was kept")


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
        self.file, self.bare = file, bare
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
        faults, remarks = {}, {}
        for finding in sorted(self._findings(), key=lambda finding: -finding.chance):
            for match in finding.matches:
                at, sign = int(self.kept[match.at]), self._in_words(match)
                if finding.chance < _FAULT and finding.backed and self._may_be_refused(at):
                    kind = "totals" if match.statistic == "sum" else "summary"
                    faults[at] = f"{sign}, and looks like a {kind} row"
                else:
                    remarks[at] = sign
        return faults, remarks

    def _may_be_refused(self, at: int) -> bool:
        """A policy or a cover that lacks nothing is never refused for its amount."""
        return self.bare or bool(self.file.incomplete[at])

    def _in_words(self, match: Match) -> str:
        first, last = self.rows[match.first], self.rows[match.beyond - 1]
        if first == last:
            return f"equals row {first}"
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
        """Statistics below the list count for more under an empty row, if that is a rare thing."""
        split = matches[0].beyond
        # Other rows there may be a count or a median, or else the list simply goes on.
        others = len(self.amounts) - split - len({match.statistic for match in matches})
        tries = (others + 1) ** 3
        place = min(1, _SET_APART * len(self._gaps)) if split in self._gaps else 1
        return self._judge(matches, true_rows[true_rows < split], tries * place)

    def _judge(self, matches: list[Match], true_rows: Positions, odds: float) -> _Finding:
        """Weigh the rows' arithmetic and their looks. ``odds`` is what their place says."""
        true_amounts = self.amounts[true_rows]
        look = Appearance(self.labels, self.kept[true_rows])
        # A list that goes 1, 2, 3, 1, 2, 3 has one coincidence, and not many.
        distinct = {self.amounts[match.at]: match for match in reversed(matches)}
        telling = []
        for amount, match in list(distinct.items())[-FAULTS_LISTED:]:
            place = np.searchsorted(true_rows, match.at)
            neighbours = true_amounts[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS]
            if (by_chance := chance(match, amount, true_amounts, neighbours)) < 1:
                odds *= by_chance
                telling.append(int(self.kept[match.at]))
        if not telling:
            return _Finding(matches, 1, backed=False)
        if all(look.is_identified(self.kept[match.at]) for match in matches):
            return _Finding(matches, odds * _IDENTIFIED, backed=False)
        unlike = sum(map(look.has_new_shape, telling))
        odds *= _NEW_SHAPE**unlike
        if not unlike and all(map(look.has_new_class, telling)):
            odds *= _NEW_CLASS
        long = any(m.statistic == "sum" and m.beyond - m.first >= _LONG_RUN for m in matches)
        return _Finding(matches, odds, backed=unlike > 0 or len(telling) > 1 or long)
