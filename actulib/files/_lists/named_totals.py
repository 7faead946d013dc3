"""Totals that need little arithmetic to prove them: they are called so, lack a name, or come last.

The word alone does not make a total: it is also a kind of loss, and a company.
"""

import numpy as np

from actulib._shared.types import Floats
from actulib.files._cells.column import Column, Mask, mask_of, matching, raw_bytes
from actulib.files._lists.list_file import ListFile
from actulib.files._lists.summary_arithmetic import CLOSE

_STEMS = (b"tota", b"sum", b"somme", b"gesamt", b"zusammen")
_LABEL = (
    r"(?i)\b(sub|sous|zwischen|gesamt|teil|end|ins)?"
    r"(total[se]?|totaux|gesamt|summe|sum|somme|zusammen)\b"
)
_MERE_LABEL = (
    r"(?i)^(grand|sub|sous|zwischen|gesamt)?[ -]?(totals?|totaux|summe|sum|somme|gesamt)"
    r"\W*(général\W*)?$"
)
# No kind of loss is written so.
_SURE = r"(?i)^(grand total|total g[ée]n[ée]ral|[a-z-]+ ?:)$"


class NamedTotals:
    """The rules by which a row is a total. Each mask is over all the rows, left out or not."""

    def __init__(
        self, file: ListFile, name: str, amounts: Floats, counts: Floats, bare: bool
    ) -> None:
        self.file, self.bare, self.rows = file, bare, file.all_rows
        self.place, self.amounts, self.counts = file.header.places[name], amounts, counts
        #: The rows that say "total", by the place of the column in which they do.
        self.labelled = {
            at: matching(column.cells, _LABEL) & (bare or _is_no_contract(file))
            for at, column in file.all_columns.items()
            if column.name != "plan" and _may_have_label(column)
        }
        self.ends_labelled = any(labelled[-1] for labelled in self.labelled.values())

    def verdicts(self) -> tuple[dict[int, str], dict[int, str]]:
        """What to say of the totals, and of the rows that may be totals, by their positions."""
        totals = self._labelled_totals() | self._unlabelled_subtotals()
        last, last_adds_up = len(self.rows) - 1, self._last_adds_up()
        totals[-1] |= self._last_is_out_of_date() or (last_adds_up and self._last_stands_out())
        faults = dict.fromkeys(np.flatnonzero(totals).tolist(), "looks like a totals row")
        if totals[-1] and not self.ends_labelled:
            faults[last] = "adds up the rows above, and looks like a totals row"
        lone = np.flatnonzero(self._lone_labels()).tolist()
        remarks = dict.fromkeys(lone, "says total but does not act as one")
        if last_adds_up:
            remarks[last] = "equals the sum of those above"
        return faults, remarks

    def _labelled_totals(self) -> Mask:
        """Rows that say "total" and add up, or say it as no kind of loss does: ``Total:``."""
        totals = np.zeros(len(self.rows), bool)
        for at, labelled in self.labelled.items():
            if at == self.place or self._mostly_add_up(labelled):
                totals |= labelled
            else:
                totals |= labelled & matching(self.file.all_columns[at].cells, _SURE)
        return totals

    def _mostly_add_up(self, labelled: Mask) -> bool:
        """Whether a column's labels mark totals, of which a few may be out of date."""
        if self.bare and len(self.rows) > 2 and _repeats_parts(self.amounts, labelled):
            return False
        sums = _adds_up(self.amounts, labelled, 1) | _adds_up(self.amounts, labelled, self.counts)
        return 2 * sums.sum() > sums.size

    def _lone_labels(self) -> Mask:
        """A column's only ``Total``, which may be a total loss or a total that is out of date."""
        lone = np.zeros(len(self.rows), bool)
        for at, labelled in self.labelled.items():
            if labelled.sum() == 1:
                lone |= labelled & matching(self.file.all_columns[at].cells, _MERE_LABEL)
        return lone

    def _unlabelled_subtotals(self) -> Mask:
        """The few rows that leave a column empty, such as the claim's number, if all add up."""
        totals = np.zeros(len(self.rows), bool)
        for at, column in self.file.all_columns.items():
            if self.bare and at != self.place and 1 < column.cells.null_count < len(totals) / 2:
                blank = mask_of(column.cells.is_null())
                all_add_up = _adds_up(self.amounts, blank, 1).all()
                if all_add_up and not _repeats_parts(self.amounts, blank):
                    totals |= blank
        return totals

    def _last_adds_up(self) -> bool:
        """Whether the last row could be a total, and equals the sum of two or more above it."""
        amounts = self.amounts
        if not (self.bare or self.ends_labelled) or len(amounts) < 3 or not amounts[-1]:
            return False
        above = np.nansum(amounts[:-1]), np.nansum((amounts * self.counts)[:-1])
        return bool(np.isclose(amounts[-1], above, 1e-9, 0).any())

    def _last_stands_out(self) -> bool:
        """Among a few round sums the last may equal the others by chance, so more is needed."""
        counts_add_up = self.counts[-1] == self.counts[:-1].sum() > 1
        return self.ends_labelled or self._last_is_unnamed() or len(self.rows) > 10 or counts_add_up

    def _last_is_unnamed(self) -> bool:
        """Whether the last row lacks a cell that every other row has."""
        columns = (column.cells for column in self.file.all_columns.values())
        return any(cells.null_count == 1 and not cells[-1].is_valid for cells in columns)

    def _last_is_out_of_date(self) -> bool:
        """A total that no longer adds up is still large, and lacks what every other row has."""
        if not (self.ends_labelled and self._last_is_unnamed()):
            return False
        return not self.amounts[-1] < 0.9 * np.nansum(self.amounts[:-1])


def _is_no_contract(file: ListFile) -> Mask:
    """The rows of policies or covers that lack a needed cell, or have a mere label for a number."""
    if "policy" not in file.header.places:
        return file.incomplete
    numbers = file.all_columns[file.header.places["policy"]].cells
    return file.incomplete | matching(numbers, _MERE_LABEL)


def _may_have_label(column: Column) -> bool:
    # Each stem has an S or a T, and no figure does.
    texts = map(raw_bytes, column.cells.chunks)
    lettered = (t.lower() for t in texts if np.frombuffer(t, np.int8).max(initial=0) >= ord("S"))
    return any(stem in text for text in lettered for stem in _STEMS)


def _adds_up(amounts: Floats, labelled: Mask, weights: Floats | int) -> Mask:
    """Whether each labelled row is the sum of those just above or below, all above, or all.

    Totals by class, such as currency, need not follow their parts, but together make up the whole.
    """
    running = np.nancumsum(np.where(labelled, 0, amounts * weights))
    reached, claimed = running[labelled], amounts[labelled]
    sums = np.diff(reached, prepend=0), np.diff(reached, append=running[-1]), reached, running[-1]
    alone = (claimed != 0) & np.any([np.isclose(claimed, each, CLOSE, 0) for each in sums], axis=0)
    by_class = claimed[~np.isclose(claimed, running[-1], CLOSE, 0)].sum()
    return alone | (by_class != 0 and np.isclose(by_class, running[-1], CLOSE, 0))


def _repeats_parts(amounts: Floats, labelled: Mask) -> bool:
    """A total loss may equal the losses above it by chance, and above all the last of them."""
    parts = np.where(labelled, np.nan, amounts)
    return bool(((amounts == np.roll(parts, 1)) | (amounts == np.roll(parts, -1)))[labelled].all())
