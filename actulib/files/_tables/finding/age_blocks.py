"""The blocks of a sheet: each a column of ages, with the rows and columns that it governs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, pairwise

from actulib._shared.vocabulary import key
from actulib.files._cells.notation import Age, age, is_figure, is_measurement, is_year
from actulib.files._tables.finding.rows import REACH, Row, after, runs
from actulib.files._tables.finding.vocabulary import (
    ENTRY_AGE,
    NOT_AGE,
    UNIT,
    USABLE,
    measure,
    names_age,
    says,
    words,
)

_EDGE = 2**31


@dataclass(eq=False)
class Block:
    """A run of ages in the column ``ages``. ``rows`` and ``above`` are places among a sheet's rows.

    ``heading`` is what stands over the ages. They are ``certain`` if it, or the cells themselves,
    say that they are ages. ``earlier`` is the block above, if this one shares its column of ages,
    and ``beside`` are the runs of ages that share a row with it.

    ``over`` has the headings of each column from the top down. ``asides`` are upper headings that
    start in the margin, and so may be titles. Neither they nor the ``footnotes``, nor the sheet's
    ``endnotes`` beneath its last block, go into a name.
    """

    ages: int
    rows: list[int]
    heading: str = ""
    certain: bool = False
    earlier: "Block | None" = field(default=None, repr=False)
    beside: "list[Block]" = field(default_factory=list, repr=False)
    columns: range = range(0)
    above: list[int] = field(default_factory=list)
    titles: tuple[str, ...] = ()
    over: dict[int, tuple[str, ...]] = field(default_factory=dict)
    asides: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    endnotes: tuple[str, ...] = ()


def find_blocks(rows: list[Row]) -> list[Block]:
    """The blocks from top to bottom and left to right."""
    found = _with_neighbours(rows, _runs_of_ages(rows))
    kept = [block for block in found if not any(_yields(rows, block, b) for b in block.beside)]
    chosen = set(kept)
    last_rows: dict[int, int] = {}  # Of the latest block in each column of ages.
    for block in kept:
        age_columns = sorted({block.ages, *(b.ages for b in block.beside if b in chosen)})
        block.beside = [b for b in block.beside if b in chosen or not _is_key(rows, b, block)]
        block.columns = _share(rows, block, age_columns)
        block.above = _rows_above(rows, block, _previous_end(block, last_rows))
        block.rows += after(rows, block.ages, block.rows[-1])
        last_rows[block.ages] = block.rows[-1]
    return kept


def _runs_of_ages(rows: list[Row]) -> list[Block]:
    """Every run that may be of ages, from top to bottom and left to right."""
    aged = defaultdict(list)
    for at, row in enumerate(rows):
        for column, cell in row.items():
            if age(cell):
                aged[column].append(at)
    found = (block for column in aged for block in _in_column(rows, column, aged[column]))
    return sorted(found, key=lambda block: (block.rows[0], block.ages))


def _with_neighbours(rows: list[Row], blocks: list[Block]) -> list[Block]:
    """The runs that are more than the tail of some figures, each told which share a row with it."""
    found: list[Block] = []
    for block in blocks:
        begun = [*found[-1].beside, found[-1]] if found else []
        block.beside = [other for other in begun if other.rows[-1] >= block.rows[0]]
        if not _ends_figures(rows, block):
            found.append(block)
            for other in block.beside:
                other.beside.append(block)
    return found


def _is_key(rows: list[Row], run: Block, block: Block) -> bool:
    """Whether a run has far fewer values than the ages beside it, as years since entry have."""
    if run.certain or run.rows != block.rows:
        return False
    return 2 * _variety(rows, run) <= _variety(rows, block)


def _previous_end(block: Block, last_rows: dict[int, int]) -> int:
    """The last row of any block that stands above this one, or -1."""
    ends = (end for column, end in last_rows.items() if column in block.columns)
    return max((end for end in ends if end < block.rows[0]), default=-1)


def _in_column(rows: list[Row], column: int, aged: list[int]) -> Iterator[Block]:
    """The runs of one column that are ages: by their words, by a run above, or by counting up."""
    earlier = None
    for run in runs(rows, column, aged):
        ages = [found for at in run if (found := age(rows[at][column]))]
        if 2 * len(ages) < len(run) or all(rows[at].is_footnote for at in run):
            continue
        heading, counts_up = _heading(rows, column, run[0]), _counts_up(ages, len(run))
        if _are_called_ages(heading, ages):
            earlier = Block(column, run, heading, certain=True, earlier=earlier)
        elif earlier and counts_up:
            earlier = Block(column, run, earlier.heading, earlier.certain, earlier)
        elif counts_up and len(run) > 3 and not (is_figure(heading) or _rules_out_ages(heading)):
            earlier = Block(column, run, heading)
        else:
            continue
        yield earlier


def _counts_up(ages: list[Age], rows: int) -> bool:
    """Whether three steps in four are of one year. A row whose age is spoilt counts as one."""
    steps = [later.years - first.years for first, later in pairwise(ages)]
    return 1 in steps and 4 * (steps.count(1) + rows - len(ages)) >= 3 * len(steps)


def _are_called_ages(heading: str, ages: list[Age]) -> bool:
    """Whether the heading says so, or else the cells do, as "60 years" does."""
    worded = len({found.years for found in ages if found.worded}) > 2
    return names_age(heading) or (worded and not _rules_out_ages(heading))


def _rules_out_ages(heading: str) -> bool:
    return says(NOT_AGE, heading) or measure(heading) is not None


def _ends_figures(rows: list[Row], block: Block) -> bool:
    """Whether a run only ends a neighbour's figures, as a 1 does below an x for "no rate"."""
    top = max(min(other.rows[0] for other in (block, *block.beside)), block.rows[0] - REACH)
    return any(is_measurement(row[block.ages]) for row in rows[top : block.rows[0]])


def _heading(rows: list[Row], column: int, first: int) -> str:
    """The cell over a column, passing a unit, or a label that has a row to itself."""
    for row in reversed(rows[max(first - REACH, 0) : first]):
        cell, alone = row[column], len(row.texts) == 1
        passed = alone or not cell or says(UNIT, cell) or is_year(cell) or row.counts_columns
        if not passed or (names_age(cell) and len(cell) < 30):
            return cell
    return ""


def _has_measurements(rows: list[Row], block: Block, columns: range) -> bool:
    """Whether there is more in some columns than keys: by their figures, or by a heading."""
    above = rows[max(block.rows[0] - 2, 0) : block.rows[0]]
    figures = [c for c, cell in rows[block.rows[0]].within(columns).items() if is_figure(cell)]
    return any(measure(row[column]) in USABLE for row in above for column in figures) or any(
        is_measurement(cell) for at in block.rows for cell in rows[at].within(columns).values()
    )


def _variety(rows: list[Row], block: Block) -> int:
    return len({rows[at][block.ages] for at in block.rows})


def _yields(rows: list[Row], block: Block, rival: Block) -> bool:
    """Whether a block's ages are only row numbers, or another way to write its rival's."""
    if rival.ages == block.ages or (names_age(block.heading) and block.heading == rival.heading):
        return False
    if rival.certain and rival.rows == block.rows and (main := _main_ages(rows, block, rival)):
        return main is rival
    left, right = sorted((block.ages, rival.ages))
    if not _has_measurements(rows, block, range(left + 1, right)):
        return _rank(rival) > _rank(block)
    set_apart = block.ages > rival.ages and not any(rows[at][block.ages - 1] for at in block.rows)
    return rival.certain and not block.certain and not set_apart and bool(block.heading)


def _main_ages(rows: list[Row], block: Block, rival: Block) -> Block | None:
    """Which of two columns of ages in the same rows the figures go by, if their values show it."""
    own, other = _variety(rows, block), _variety(rows, rival)
    repeated = min(own, other) > 1 and max(own, other) < len(block.rows)
    if repeated and says(ENTRY_AGE, block.heading) != says(ENTRY_AGE, rival.heading):
        # There is a row for each year since entry.
        return rival if says(ENTRY_AGE, rival.heading) else block
    if abs(own - other) > (1 if len(block.rows) > 2 else 0):
        # The one with fewer values is a band of ages, or an age at retirement.
        return rival if own < other else block
    return None


def _rank(block: Block) -> tuple[bool, bool, bool, int]:
    side = -block.ages if block.certain else block.ages  # Row numbers come first.
    return key(block.heading) == "age", block.certain, bool(block.heading), side


def _share(rows: list[Row], block: Block, age_columns: list[int]) -> range:
    """The columns that go with one of several columns of ages."""
    place, lead, last = age_columns.index(block.ages), age_columns[0], age_columns[-1]
    bounds = [-1, *age_columns, _EDGE][place : place + 3]
    before = lead < last and _has_measurements(rows, block, range(lead))
    if before and not _has_measurements(rows, block, range(last + 1, _EDGE)):
        return range(bounds[0] + 1, _EDGE if block.ages == last else block.ages + 1)
    return range(*(_start(rows, block, *pair, lead) for pair in pairwise(bounds)))


def _start(rows: list[Row], block: Block, previous: int, ages: int, lead: int) -> int:
    """Where a block begins: at its ages, or at as many keys before them as the first one has."""
    keys = range(ages - 1, max(previous + 1, ages - lead - 1), -1)
    figures = (c for c in keys if ages < _EDGE and _has_measurements(rows, block, range(c, c + 1)))
    return 0 if previous < 0 else next(figures, min(keys.stop, ages - 1)) + 1


def _rows_above(rows: list[Row], block: Block, previous_end: int) -> list[int]:
    """The rows that may head a block, without the footnotes of the one before."""
    span = range(max(previous_end + 1, block.rows[0] - REACH), block.rows[0])
    filled = [at for at in span if rows[at].within(block.columns)]
    if previous_end >= 0:
        filled = _without_footnotes(rows, filled, previous_end)
    return [at for at in filled if _may_head(rows[at], block)]


def _without_footnotes(rows: list[Row], between: list[int], previous_end: int) -> list[int]:
    """The rows between two blocks, but for sentences that cling to the first above an empty row."""
    numbers = {rows[at].number for at in between}
    gap = next(n for n in count(rows[previous_end].number + 1) if n not in numbers)
    if sum(number > gap for number in numbers) < 2:
        return between
    # A title too may follow the figures at once, so only a sentence is dropped.
    short = [at for at in between if len(words(" ".join(rows[at].values()))) < 5]
    return [at for at in between if rows[at].number > gap or at in short]


def _may_head(row: Row, block: Block) -> bool:
    """A row that numbers the columns heads nothing, nor does one of figures with no age."""
    if row[block.ages]:
        return not row.counts_columns
    return not any(map(is_measurement, row.within(block.columns).values()))
