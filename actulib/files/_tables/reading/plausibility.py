"""Whether a table looks like human mortality. The bounds are wide, to pass impaired lives too."""

import numpy as np

from actulib._shared.types import Floats
from actulib.mortality import LifeTable, SelectTable

#: A rate this many times its neighbour's is no longer chance or selection wearing off.
_JUMP = 3


def why_implausible(table: LifeTable | SelectTable) -> str:
    """What looks wrong, and at which age; or nothing."""
    ultimate = table.ultimate if isinstance(table, SelectTable) else table
    oddity = why_rates_implausible(np.array(ultimate.entry_ages, dtype=float), ultimate.q)
    return oddity or (_end_of_selection(table) if isinstance(table, SelectTable) else "")


def why_rates_implausible(ages: Floats, q: Floats) -> str:
    ages, q = ages[q < 1], q[q < 1]
    high = (ages >= 5) & (ages <= 70) & (q > 0.5)
    if np.count_nonzero(high) > 2:
        return f"q is {q[high][0]:.3g} at age {ages[high][0]:g}, which is far too high"
    if ages.size < 15:
        return ""
    old = (ages >= 60) & (ages <= 90)
    low = old & (q < 2e-4 * 1.08 ** (ages - 60))
    if low.any():
        return f"q is {q[low][0]:.3g} at age {ages[low][0]:g}, which is far too low"
    adult = np.flatnonzero((ages >= 30) & (ages <= 90))
    if adult.size >= 25 and q[adult[-5:]].mean() <= q[adult[:5]].mean():
        first, last = adult[[0, -1]]
        return (
            f"q does not rise with age: it is {q[first]:.3g} at {ages[first]:g} and "
            f"{q[last]:.3g} at {ages[last]:g}"
        )
    lesser, greater = np.minimum(q[1:], q[:-1]), np.maximum(q[1:], q[:-1])
    leaps = (ages[1:] > 15) & (ages[1:] <= 90) & (greater > _JUMP * lesser + 0.002)
    if leaps.any():
        at = int(np.argmax(leaps))
        return f"q goes from {q[at]:.3g} at age {ages[at]:g} to {q[at + 1]:.3g} at {ages[at + 1]:g}"
    return ""


def _end_of_selection(table: SelectTable) -> str:
    period, ultimate = table.select_period, table.ultimate
    entries = np.array([age for age in table.entry_ages if age + period < ultimate.last_age], int)
    before = table.q[entries - table.first_age, -1]
    entries, before = entries[before > 0], before[before > 0]
    if not entries.size:
        return ""
    # Compared at one age, so that a year's ageing does not count as a jump.
    ratios = ultimate.rate(np.maximum(entries + period - 1, ultimate.first_age)) / before
    at = np.argsort(ratios)[entries.size // 2]
    if 1 / _JUMP < ratios[at] < _JUMP:
        return ""
    end = entries[at] + period
    return (
        f"as selection ends, q for entry at {entries[at]} goes from {before[at]:.3g} at age "
        f"{end - 1} to {ultimate.rate(end):.3g} at {end}, and other ages are alike. The ultimate "
        "rates may be listed by age at entry, or belong to another table"
    )
