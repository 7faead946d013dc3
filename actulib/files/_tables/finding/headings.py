"""The titles of a block, and the headings over each of its columns."""

import re
from itertools import groupby

from actulib.files._cells.notation import age, is_datum, is_year
from actulib.files._tables.finding.age_blocks import Block
from actulib.files._tables.finding.rows import Row
from actulib.files._tables.finding.vocabulary import SEX, Measure, measure, names_age, says

_FOOTNOTE = re.compile(
    r"(?i)\W*(sources?|notes?|remarks?|n\.?b|quelle|fonte|champ|copyright|sep=)(?!\w)|©"
)


def read_headings(rows: list[Row], block: Block, body: dict[int, list[str]], last: Block) -> None:
    """Give a block what is written around it. ``last`` is the last block of its sheet."""
    figures = [c for c, cells in body.items() if any(is_datum(x) or is_year(x) for x in cells)]
    above = (rows[at].within(block.columns) for at in block.above)
    columns = sorted({block.columns.start, block.ages, *body}.union(*above))
    earlier = block.earlier if block.earlier and block.earlier.over else None
    block.over = dict.fromkeys(columns, ())
    for at in reversed(block.above):
        cells = {column: " ".join(rows[at][column].split()) for column in columns}
        if any(block.over.values()):
            apart = rows[at + 1].number > rows[at].number + 1
            _read_upper_row(block, cells, figures, apart=apart)
        else:
            _read_lowest_row(block, cells, figures, inherits=earlier is not None)
    if earlier:
        _inherit(block, earlier)
    block.footnotes, block.endnotes = _beneath(rows, block), _beneath(rows, last)


def _read_lowest_row(
    block: Block, cells: dict[int, str], figures: list[int], *, inherits: bool
) -> None:
    """Take a row with no headings beneath it. One cell is a title if headings may lie elsewhere."""
    lone = inherits or (len(block.above) > 1 and len(figures) > 1)
    if title := _title(cells, block, figures, begun=False, lone=lone):
        _add_title(block, title)
    else:
        _add_headings(block, cells)


def _read_upper_row(
    block: Block, cells: dict[int, str], figures: list[int], *, apart: bool
) -> None:
    """Take a row over the headings. One cell is a title if an empty row sets it ``apart``."""
    if title := _title(cells, block, figures, begun=True, lone=apart):
        _add_title(block, title)
        return
    if cells[min(cells)] and cells[block.ages] != block.heading:
        block.asides = (" ".join(filter(None, cells.values())), *block.asides)
    _add_headings(block, cells | _spread(cells, figures, block.over, block.ages))


def _add_title(block: Block, title: str) -> None:
    if not _FOOTNOTE.match(title):
        block.titles = (title, *block.titles)


def _add_headings(block: Block, cells: dict[int, str]) -> None:
    for column, cell in cells.items():
        if cell and cell not in block.over[column]:
            block.over[column] = (cell, *block.over[column])


def _inherit(block: Block, earlier: Block) -> None:
    """A later section keeps what it does not replace."""
    if not any(block.over.values()):
        block.over = {column: earlier.over.get(column, ()) for column in block.over}
    block.titles = _replacing(earlier.titles, block.titles)
    block.asides = block.asides or earlier.asides


def _beneath(rows: list[Row], block: Block) -> tuple[str, ...]:
    """The text under a block, unless it may be the title of another."""
    beneath = rows[block.rows[-1] + 1 : block.rows[-1] + 13]
    follows = any(age(row[block.ages]) and len(row.figures) > 1 for row in beneath)
    return () if follows else tuple(" ".join(row.texts) for row in beneath)


def shared_titles(rows: list[Row], block: Block) -> list[str]:
    """The titles that stand over the first of several blocks, in rows that the rest leave blank."""
    first = next((other for other in block.beside if other.over), None)
    return [
        cell
        for row in (rows[at] for at in (first.above if first else []))
        if first and next(reversed(row)) in first.columns
        for cell in dict.fromkeys(row.within(first.columns).values())
    ]


def _title(
    cells: dict[int, str], block: Block, figures: list[int], *, begun: bool, lone: bool
) -> str:
    """The text of a row that speaks of the whole block, and not of its columns one by one.

    ``begun`` says that there are headings beneath it, and ``lone`` that one cell would be a title.
    """
    texts = list(dict.fromkeys(filter(None, cells.values())))
    if len(texts) == 1 and _is_age_heading(texts[0]):
        return ""
    if not any(cells[column] for column in figures):
        return "" if names_age(cells[block.ages]) else ", ".join(texts)
    if len(texts) == 1 and cells[block.ages]:  # It is merged across the block.
        return texts[0]
    if len(texts) == 2 and cells[block.columns.start].endswith(":"):
        return " ".join(texts)
    spans = cells[figures[0]] if begun else measure(texts[0]) is None
    return texts[0] if len(texts) == 1 and lone and spans else ""


def _is_age_heading(text: str) -> bool:
    """Whether a text heads the ages, and is no title that speaks of them."""
    return names_age(text) and len(text) < 30


def _spread(
    cells: dict[int, str], figures: list[int], below: dict[int, tuple[str, ...]], ages: int
) -> dict[int, str]:
    """An upper heading for every column of figures that it spans."""
    rounds = _rounds(figures, below)
    return _one_to_a_round(cells, rounds, ages) or _carried_right(cells, figures, below, ages)


def _rounds(figures: list[int], below: dict[int, tuple[str, ...]]) -> list[list[int]]:
    """The columns, cut wherever the lower headings begin again, as in qx lx | qx lx."""
    rounds: list[dict[tuple[str, ...], int]] = []
    for column in figures:
        if not rounds or below[column] in rounds[-1]:
            rounds.append({})
        rounds[-1][below[column]] = column
    return [list(columns.values()) for columns in rounds]


def _one_to_a_round(cells: dict[int, str], rounds: list[list[int]], ages: int) -> dict[int, str]:
    """With as many labels as rounds, each round has one, wherever it is centred."""
    for first in (ages + 1, 0):
        row = [cell for column, cell in cells.items() if column >= first and cell]
        labels = [label for label, _ in groupby(row)]
        has_gaps = len(row) < sum(map(len, rounds))
        if len(labels) == len(rounds) and has_gaps and not any(map(names_age, labels)):
            return {c: x for x, columns in zip(labels, rounds, strict=True) for c in columns}
    return {}


def _carried_right(
    cells: dict[int, str], figures: list[int], below: dict[int, tuple[str, ...]], ages: int
) -> dict[int, str]:
    """Each label, over the columns from its own to the next label."""
    spread, label = dict.fromkeys(figures, ""), ""
    for column, cell in cells.items():
        label = "" if column == ages and names_age(cell) else cell or label
        if column in spread and (cell or not _is_wrapped(label, below[column])):
            spread[column] = label
    return spread


def _is_wrapped(label: str, below: tuple[str, ...]) -> bool:
    """Whether a label is the top of a long heading, and so not for a measure in the next column."""
    return measure(label) not in (None, Measure.FACTOR) and any(map(measure, below))


def _replacing(earlier: tuple[str, ...], titles: tuple[str, ...]) -> tuple[str, ...]:
    """New titles take the place of the last ones, or of the one that named a sex."""
    kept, sexed = earlier[: -len(titles) or None], says(SEX, *titles)
    return (*(title for title in kept if not (sexed and says(SEX, title))), *titles)
