"""The worst accumulated loss on a grid, by Spitzer's identity."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from actulib._shared.types import Floats
from actulib.ruin._numerics import added_variance
from actulib.ruin._observed import Discrete
from actulib.ruin._risk import Risk

_CELLS_PER_DEVIATION = 100
_FEWEST_CELLS, _MOST_CELLS = 2**15, 2**19
# These two are in units of 1 / coefficient: the length of the grid, and the reserve beyond which
# the probability is a constant times the bound.
WINDOW, _FAR = 120, 24


def on_common_grid(
    claims: Discrete, margin: float, reserve: float, coefficient: float, step: float
) -> float:
    """For yearly losses that are multiples of ``step``: only whole steps of the reserve count."""
    decay = coefficient * step
    cells = fft.next_fast_len(math.ceil(WINDOW / decay) + 3, real=True)
    index = np.arange(-(cells // 2), cells // 2)
    loss_tail = claims._survival(claims.mean + margin + step * (index + 0.5)) - (index < 0)
    tail = _worst_loss(index, loss_tail, cells, decay / 2)
    held = math.floor(reserve / step)
    near = min(held, int(_FAR / decay))
    return max(float(tail[near]), 0.0) * math.exp(-decay * (held - near))


@dataclass(frozen=True, eq=False)
class SmoothedRuin:
    """The probability of ruin with the claims spread over a fine grid, which blurs its jumps.

    ``tail`` holds it for the midpoints of the cells. ``added`` is as in :func:`_worst_loss`.
    """

    tail: Floats
    step: float
    coefficient: float
    added: float

    def at(self, reserves: Floats) -> Floats:
        """From each reserve."""
        cells, weights = self._neighbours(reserves)
        found = (weights * self.tail[cells]).sum(axis=0)
        return np.clip(found, 0, np.exp(-self.coefficient * reserves))

    def unless_first_year(self, losses: Floats, chances: Floats, reserves: Floats) -> Floats:
        """The chance of ruin after a first year that brings none of these ``losses``.

        If they are all the atoms this has no jumps, so that the grid does it no harm. They are
        taken out just as the grid spread them.
        """
        cells, weights = self._neighbours(reserves)
        extended = np.append(np.ones(3), self.tail)
        sharpened = extended[1:-1] - self.added / 2 * np.diff(extended, 2)
        points = np.arange(-2, sharpened.size - 2)
        next_year = np.interp(cells[..., None] - losses / self.step, points, sharpened) @ chances
        return (weights * (self.tail[cells] - next_year)).sum(axis=0)

    def _neighbours(self, reserves: Floats) -> tuple[NDArray, Floats]:
        """The two cells from which each reserve is read, and their weights."""
        near = np.minimum(reserves, _FAR / self.coefficient)
        position = near / self.step - 0.5
        cell = np.maximum(position, 0).astype(np.intp)
        weights = np.array([cell + 1 - position, position - cell])
        return np.array([cell, cell + 1]), weights * np.exp(-self.coefficient * (reserves - near))


def smoothed_ruin(claims: Risk, margin: float, coefficient: float) -> SmoothedRuin | None:
    """None for so thin a margin that the overshoot at ruin is nothing beside 1 / coefficient."""
    deviation, window = math.sqrt(claims.variance), WINDOW / coefficient
    wanted = min(max(_CELLS_PER_DEVIATION * window / deviation, _FEWEST_CELLS), _MOST_CELLS)
    cells = 2 ** math.ceil(math.log2(wanted))
    step = window / cells
    if step > deviation and coefficient * deviation**2 > margin:
        return None
    if isinstance(claims, Discrete) and 0 < claims.step < window / 2048:
        step = claims.step * math.ceil(step / claims.step)  # two grids out of step would beat
        cells = fft.next_fast_len(math.ceil(window / step), real=True)
    index, loss_tail = _spread_loss(claims, margin, step, cells)
    second_moment = (claims.variance + margin * margin) / step / step
    added = added_variance(index, loss_tail, second_moment)
    tail = _worst_loss(index, loss_tail, cells, coefficient * step / 2, added)
    return SmoothedRuin(tail[: cells // 2], step, coefficient, added)


def _spread_loss(claims: Risk, margin: float, step: float, cells: int) -> tuple[NDArray, Floats]:
    """A year's loss shared between neighbouring grid points, as :func:`_worst_loss` takes it."""
    income = claims.mean + margin
    below = min(math.ceil(income / step), cells // 2)
    index = np.arange(-below, cells // 2 + 1)
    amounts = income + step * index
    excess = claims._excess(np.maximum(amounts, 0)) + np.maximum(-amounts, 0)
    return index[:-1], -np.diff(excess) / step - (index[:-1] < 0)


def _worst_loss(
    index: NDArray, loss_tail: Floats, cells: int, tilt: float, added: float = 0.0
) -> Floats:
    """The probability that the accumulated loss ever exceeds each grid point.

    ``loss_tail`` is the chance that a year's loss exceeds each point of ``index``, less 1 at the
    negative ones. ``added`` is the variance that the grid has added to it, to be taken out again.

    By Spitzer's identity, if f is the generating function of a year's loss, the logarithm of that
    of the worst accumulated loss is the part of -ln(1 - f) in positive powers. The series is read
    on a circle halfway between the two real roots of 1 - f, where it converges fastest.
    """
    wrapped = np.zeros(cells)
    wrapped[index] = loss_tail * np.exp(tilt * index)
    z_less_one = np.expm1(tilt - 2j * np.pi * fft.rfftfreq(cells))
    f_less_one = z_less_one * fft.rfft(wrapped)
    if added:
        f_less_one -= (1 + f_less_one) * added / 2 * z_less_one**2 / (1 + z_less_one)
    # The logarithm is taken in its two parts, because numpy's complex one is far slower.
    series = -fft.irfft(np.log(np.abs(f_less_one)) + 1j * np.angle(-f_less_one), cells)
    series[0], series[cells // 2 :] = 0, 0
    untilt = np.exp(-tilt * np.arange(cells))
    log_worst = fft.rfft(series) - (series * untilt).sum()
    return fft.irfft(np.expm1(log_worst) / z_less_one, cells) * untilt
