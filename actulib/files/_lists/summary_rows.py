"""Rows that add up the others, and would count them twice.

The word alone does not make a total: it is also a kind of loss, and a company.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from actulib._shared.notices import note
from actulib._shared.types import Floats
from actulib.files._cells.column import Column, Mask, mask_of, matching, raw_bytes
from actulib.files._cells.numbers import read_numbers
from actulib.files._lists.list_file import ListFile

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
# A total may have been rounded.
_CLOSE = 1e-4


def refuse_totals(file: ListFile, values: Mapping[str, Floats], name: str, *, bare: bool) -> None:
    """Record the totals of the column ``name``, which may include rows that were left out.

    ``bare`` means that one number makes a valid row, so that a total needs no label to pass.
    """
    place, rows = file.header.places.get(name), file.all_rows
    if place is None or rows.empty:
        return
    amounts, counts = (_of_every_row(file, values, each) for each in (name, "count"))
    totals, doubtful, ends_labelled = np.zeros(len(rows), bool), np.zeros(len(rows), bool), False
    for at, column in file.all_columns.items():
        if column.name != "plan" and _may_have_label(column):
            labelled = matching(column.cells, _LABEL) & (bare or _is_no_contract(file))
            sums = _adds_up(amounts, labelled, 1) | _adds_up(amounts, labelled, counts)
            by_chance = bare and len(rows) > 2 and _repeats_parts(amounts, labelled)
            most = at == place or (2 * sums.sum() > sums.size and not by_chance)
            totals |= labelled & (most | matching(column.cells, _SURE))
            doubtful |= labelled & (sums.size == 1) & matching(column.cells, _MERE_LABEL)
            ends_labelled |= labelled[-1]
        if bare and at != place and 1 < column.cells.null_count < len(rows) / 2:
            blank = mask_of(column.cells.is_null())
            if _adds_up(amounts, blank, 1).all() and not _repeats_parts(amounts, blank):
                totals |= blank
    cells = [column.cells for column in file.all_columns.values()]
    if bare or ends_labelled:
        above = np.nansum(amounts[:-1]), np.nansum((amounts * counts)[:-1])
        equal = len(rows) > 2 and amounts[-1] and np.isclose(amounts[-1], above, 1e-9, 0).any()
        unnamed = any(each.null_count == 1 and not each[-1].is_valid for each in cells)
        # Among a few round sums, the last may equal the others' total by chance.
        telling = ends_labelled or unnamed or len(rows) > 10 or counts[-1] == counts[:-1].sum() > 1
        # A total that is out of date still lacks what every other row has.
        stale = ends_labelled and unnamed and not amounts[-1] < 0.9 * above[0]
        totals[-1] |= bool(stale or (equal and telling))
        if equal and not totals[-1] and rows[-1] in file.rows:
            note(f"{file.source}: row {rows[-1]} equals the sum of those above, and was kept")
    for at in np.flatnonzero(totals | doubtful).tolist():
        label = next(filter(None, (each[at].as_py() for each in cells)))[:60]
        if rows[at] in file.rows and totals[at]:
            sign = "adds up the rows above, and " * bool(at == len(rows) - 1 and not ends_labelled)
            file.row_faults[rows[at]] = f"{label!r} {sign}looks like a totals row: remove it"
        elif rows[at] in file.rows:
            note(f"{file.source}: row {rows[at]} says total but does not act as one, and was kept")


def _of_every_row(file: ListFile, values: Mapping[str, Floats], name: str) -> Floats:
    if name not in file.header.places:
        return np.broadcast_to(1.0, len(file.all_rows))
    whole = replace(file.all_columns[file.header.places[name]])
    return read_numbers(whole, file.matcher.decimal, "thousands") if file.filters else values[name]


def _is_no_contract(file: ListFile) -> Mask:
    """The rows of policies or covers that lack a needed cell, or have a mere label for a number."""
    places = {name: at for name, at in file.header.places.items() if name in file.matcher.required}
    cells = {name: file.all_columns[at].cells for name, at in places.items() if name != "term"}
    signs = [mask_of(each.is_null()) for each in cells.values()]
    labels = [matching(cells[name], _MERE_LABEL) for name in {"policy"} & {*cells}]
    return np.any(signs + labels, axis=0)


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
    alone = (claimed != 0) & np.any([np.isclose(claimed, each, _CLOSE, 0) for each in sums], axis=0)
    by_class = claimed[~np.isclose(claimed, running[-1], _CLOSE, 0)].sum()
    return alone | (by_class != 0 and np.isclose(by_class, running[-1], _CLOSE, 0))


def _repeats_parts(amounts: Floats, labelled: Mask) -> bool:
    """A total loss may equal the losses above it by chance, and above all the last of them."""
    parts = np.where(labelled, np.nan, amounts)
    return bool(((amounts == np.roll(parts, 1)) | (amounts == np.roll(parts, -1)))[labelled].all())
