"""Exact arithmetic on amounts that take separate values, in spite of floating point."""

from fractions import Fraction

import numpy as np

from actulib._shared.types import Floats

# Amounts are taken as equal if they differ by less than this share of the largest in play.
ROUNDING = 1e-12
# The most sums that one enumeration may form, which holds it to about a tenth of a second.
MOST_SUMS = 1_000_000


def common_step(amounts: Floats, finest: float, tolerance: float) -> float | None:
    """The largest step of which every amount is a multiple, or None if it is under ``finest``.

    >>> round(common_step(np.array([-0.3, 0.1 + 0.2, 0.75]), finest=0.001, tolerance=1e-12), 12)
    0.15
    """
    step = float(np.abs(amounts).max())
    while step >= finest:
        off_grid = np.abs(amounts - step * np.rint(amounts / step)) > tolerance
        if not off_grid.any():
            return step
        ratio = Fraction(amounts[off_grid.argmax()] / step)
        parts = ratio.limit_denominator(int(step / finest)).denominator
        if parts == 1:
            return None
        step /= parts
    return None


def merged(amounts: Floats, chances: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """The distinct amounts in rising order, each with the sum of its chances."""
    order = amounts.argsort(axis=None, kind="stable")
    rising = amounts.ravel()[order]
    is_new = np.ones(rising.size, dtype=bool)
    is_new[1:] = rising[1:] - rising[:-1] > tolerance
    firsts = is_new.nonzero()[0]
    return rising[firsts], np.add.reduceat(chances.ravel()[order], firsts)
