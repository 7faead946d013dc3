"""From a place to its life table, aggregate or select, and how that ends."""

from dataclasses import dataclass, field

import numpy as np

from actulib._shared.notices import note
from actulib._shared.types import Floats
from actulib._shared.years import OLDEST
from actulib.files._cells.notation import age
from actulib.files._tables.reading.lines import CUSTOMARY_END, Line
from actulib.files._tables.reading.place import Place
from actulib.mortality import LifeTable, SelectTable

#: If no more than this share of the lives reach the last age, it hardly matters how they die.
_FEW = 0.01


@dataclass
class Reading:
    """A table, closed if need be, and what the reader should know of it.

    ``ending`` says how it closes, and ``closing`` is the note due if it is closed unasked. If it is
    ``too_short``, that note is why it may be used only when closing is asked for.
    """

    table: LifeTable | SelectTable
    ending: str
    place: Place | None = None
    closing: str = ""
    too_short: bool = False
    notes: list[str] = field(default_factory=list)

    def taken(self) -> LifeTable | SelectTable:
        """The table, once its notes are given."""
        for message in filter(None, dict.fromkeys([*self.notes, self.closing])):
            note(message)
        return self.table


def read(place: Place, name: str) -> Reading:
    """The table in a place. Only the corners of a select table may be empty."""
    line = place.line.trimmed if place.years else place.line
    for checked in (*(year.trimmed for year in place.years), line):
        checked.check()
    source, values, ages = line.grid.source, line.values, line.ages + place.ahead
    if ages.size < (1 if place.years else 2):
        only = f"only one age, in {line.pairs[0][0]}" if ages.size else "nothing in those cells"
        raise ValueError(f"{source} has {only}")
    build = LifeTable.from_living if line.kind == "l" else LifeTable
    table = build(values, int(ages[0]), close=True, name=name)

    whole, notes = _with_select(place, table) if place.years else (table, [])
    reading = _with_ending(whole, line, stop=int(ages[-1]))
    reading.place = place
    if whole.last_age > table.last_age:
        reading.ending += f", or by {whole.last_age} for lives still select"
    if (values[ages > table.last_age] % 1).any():
        reading.notes.append(
            f"{source} has q = 1 at age {table.last_age}, so its later rates are not used"
        )
    reading.notes += notes
    return reading


def _with_ending(table: LifeTable | SelectTable, line: Line, stop: int) -> Reading:
    """A table with how it ends. ``stop`` is the last age for which its line has a figure."""
    source, last, final = line.grid.source, _ultimate(table).last_age, age(line.pairs[-1][0].text)
    killed = _many_killed(table)
    if final and final.open and last == stop:
        ending = f"with the open group {last} and over, taken to die at {last}"
        closing = f"{source} ends with the open group {killed}" if killed else ""
        return Reading(table, ending, closing=closing)
    if (0 if line.kind == "l" else 1) not in line.values:
        return _ending_with_survivors(table, source, stop)
    if killed:
        # The last row is in effect an open group, whatever its label.
        ending = f"with q = 1 at {last}, as for an open group {killed}"
        return Reading(table, ending, closing=f"{source} ends {ending}")
    return Reading(table, f"with q = 1 at {last}")


def _many_killed(table: LifeTable | SelectTable) -> str:
    """Who is taken to die at the last age, if more than a few of the youngest entrants reach it."""
    lives = table.entered_at(table.first_age)
    last = lives.last_age
    if last != _ultimate(table).last_age or _share_left(lives) <= _FEW:
        return ""
    return f"{last} and over: the {_who_is_left(lives)} who reach it are taken to die at {last}"


def _ultimate(table: LifeTable | SelectTable) -> LifeTable:
    return table.ultimate if isinstance(table, SelectTable) else table


def _ending_with_survivors(table: LifeTable | SelectTable, source: str, stop: int) -> Reading:
    """For figures that stop before q is 1 or l is 0."""
    ultimate = _ultimate(table)
    last, share = ultimate.last_age, _who_is_left(ultimate)
    reading = Reading(table, f"at {stop} with lives still in it ({share}), taken to die at {last}")
    reading.too_short = stop < CUSTOMARY_END and (stop < 85 or _share_left(ultimate) > _FEW)
    reading.closing = f"{source} stops at age {stop} with lives still in it"
    if reading.too_short:
        reading.closing += (
            ". End it with qx = 1 or lx = 0, or say --close-table (close=True in Python) to have "
            f"them all die at {last}"
        )
    else:
        reading.closing += f" ({share}): they are taken to die at {last}"
    return reading


def _share_left(table: LifeTable) -> float:
    """The share of those alive at the first age who reach the last."""
    return float(table.living(table.last_age)) / table.radix


def _who_is_left(table: LifeTable) -> str:
    alive = _share_left(table)
    percent = f"{100 * alive:.1f}" if alive >= 0.001 else "under 0.1"
    return f"{percent}% of those alive at {table.first_age}"


def _with_select(place: Place, ultimate: LifeTable) -> tuple[SelectTable, list[str]]:
    """The select table, with a note if some ages at entry lack rates and are left out."""
    source, period, (grid, _) = place.line.grid.source, len(place.years), by_entry(place)
    attained = np.add.outer(np.arange(len(grid)), np.arange(period))
    given = np.isfinite(grid).any(axis=1)
    # Where the ultimate table has ended, select lives go on for as long as they have rates.
    grid[(attained >= ultimate.last_age) & ~(grid > 0)] = 1
    alive = np.cumsum(grid == 1, axis=1) == 0
    last = int(max(ultimate.last_age, attained[alive & np.isfinite(grid)].max(initial=0) + 1))
    given &= attained[:, 0] <= last
    # Tables by class of risk leave the youngest entrants blank, and some the oldest.
    whole = given & ~(alive & np.isnan(grid)).any(axis=1)
    ages = [x for x in np.flatnonzero(whole).tolist() if x + period >= ultimate.first_age]
    rates = np.nan_to_num(grid[ages], nan=1)
    if not ages or ages != list(range(ages[0], ages[-1] + 1)):
        raise ValueError(
            f"{source}: ages at entry must rise by one, each with all its select rates, but the "
            f"complete ones begin: {', '.join(map(str, ages[:8])) or 'none'}"
        )
    try:
        table = SelectTable(rates, ages[0], ultimate, name=ultimate.name, closing_age=last)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    if len(ages) < given.sum():
        return table, [f"{source} has all the rates only for ages at entry {ages[0]} to {ages[-1]}"]
    return table, []


def by_entry(place: Place) -> tuple[Floats, Floats]:
    """q by age at entry and year, and the ultimate q by age, with NaN where there is none."""
    period = len(place.years)
    grid = np.full((2 * OLDEST + period, period + 1), np.nan)
    youngest = min(line.known[0].min(initial=OLDEST) for line in place.years)
    for year, (ages, values) in enumerate(line.known for line in place.years):
        entries = ages.astype(int) - (year if place.select_by == "attained" else 0)
        grid[entries[entries >= youngest], year] = values[entries >= youngest]
    ultimate, (ages, values) = np.full(len(grid), np.nan), place.line.known
    ultimate[ages.astype(int) + place.ahead] = values
    if place.line.kind != "l":
        return grid[:, :-1], ultimate
    grid[:-period, -1] = ultimate[period:]
    grid[grid[:, 0] == 0] = np.nan
    with np.errstate(divide="ignore", invalid="ignore"):
        return 1 - grid[:, 1:] / grid[:, :-1], np.append(1 - ultimate[1:] / ultimate[:-1], 1)
