"""The distribution of a compound total, by fast Fourier transform."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, optimize, special

from actulib._shared.types import Floats
from actulib.ruin._atoms import Atoms
from actulib.ruin._exact_total import years_at_limit
from actulib.ruin._lattice import merged
from actulib.ruin._numerics import GAUSS_NODES, GAUSS_WEIGHTS, added_variance
from actulib.ruin._observed import Discrete
from actulib.ruin._risk import Risk

# Rounding in the transform hides probabilities much smaller than this.
NEGLIGIBLE = 1e-12

_CELLS = 4096
_COARSENING = 8
# The transform runs over four times the cells kept, and what wraps round is damped by exp(-20).
_WINDOW = 4 * _CELLS
_DAMPING = 20 / _WINDOW
_LOG_Z = -_DAMPING - 2j * np.pi * fft.rfftfreq(_WINDOW)
_Z_LESS_ONE = np.expm1(_LOG_Z)
_SECOND_DIFFERENCE = _Z_LESS_ONE**2 / (1 + _Z_LESS_ONE)
_INDEX = np.arange(_WINDOW + 1, dtype=np.float64)
_DECAY = np.exp(-_DAMPING * _INDEX[:-1])
_NEAR_CELLS = 32
# With so few claims the grid's errors do not pile up, and correcting them would leave ripples.
_FEW_CLAIMS = 10
# Totals at multiples of a limit are left to the grid if together they are rarer than this.
_RARE = 1e-7


def tabulate(count: float, size: Risk, structure_variance: float, deviation: float) -> Discrete:
    """The total on a fine grid for its bulk, and ever coarser ones as far as its tail reaches.

    A limit on each claim gives its multiples a chance of their own. These are kept off the grid.
    """
    atoms = years_at_limit(count, size, structure_variance)
    if atoms.chances[1:].sum() < _RARE:
        atoms, off_grid = Atoms(atoms.amounts[:1], atoms.chances[:1]), 0.0  # zero is on the grid
    else:
        off_grid = float(atoms.chances.sum())
    mean = count * size.mean
    step = finest = min(24 * deviation, 64 * mean) / _CELLS
    first = int(max(mean - 9 * deviation, 0) / step)
    amounts: list[Floats] = []
    tails: list[Floats] = []
    done = 0
    while not tails or tails[-1][-1] > NEGLIGIBLE:
        first -= first % _COARSENING  # so that this grid ends on a point of the next
        skip = max(done - first, 0)
        amounts.append(step * (first + _INDEX[skip:_CELLS]))
        tails.append(_tail(count, size, structure_variance, step, first, off_grid)[skip:])
        done, first = (first + _CELLS) // _COARSENING, first // _COARSENING
        step *= _COARSENING

    # Rounding and the correction of the moments leave ripples; this irons them out, mean kept.
    points = np.concatenate(amounts)
    widths = np.gradient(points) / finest
    tail = optimize.isotonic_regression(np.concatenate(tails), weights=widths, increasing=False).x
    on_grid = 1 - off_grid
    tail = np.where(tail > NEGLIGIBLE, np.where(tail < on_grid - NEGLIGIBLE, tail, on_grid), 0.0)
    probabilities = -np.diff(tail, prepend=on_grid)
    if off_grid:
        points, probabilities = merged(
            np.append(points, atoms.amounts), np.append(probabilities, atoms.chances), 0.0
        )
    return Discrete(points[probabilities > 0], probabilities[probabilities > 0], finest, atoms)


def _tail(
    count: float, size: Risk, structure_variance: float, step: float, first: int, off_grid: float
) -> Floats:
    """The probability that the total exceeds each of the grid points from ``first`` on.

    If ``off_grid`` is not zero, it is the chance of :func:`years_at_limit`, which are left out.
    """
    one_tail = -np.diff(size._excess(step * _INDEX)) / step
    error = _grid_error(size, step, one_tail) if count > _FEW_CLAIMS else 0.0

    def total_less_one(expected: float, tail: Floats) -> NDArray[np.complex128]:
        exponent = expected * (_Z_LESS_ONE * fft.rfft(tail * _DECAY) - error)
        if structure_variance:
            exponent = -special.log1p(-structure_variance * exponent) / structure_variance
        return special.expm1(exponent - first * _LOG_Z)

    transform = total_less_one(count, one_tail)
    if off_grid:
        nil, limit, at_limit = size._atoms.ends()
        quieter = 1 + structure_variance * count * (1 - nil - at_limit)
        limit_tail = at_limit * np.clip(limit / step - _INDEX[:-1], 0, 1)
        transform -= off_grid * total_less_one(count / quieter, limit_tail)
    return fft.irfft(transform / _Z_LESS_ONE)[:_CELLS] / _DECAY[:_CELLS]


def _grid_error(size: Risk, step: float, one_tail: Floats) -> NDArray[np.complex128]:
    """The transform of what the grid adds to the law of a claim.

    The grid joins the claim's expected excess by chords. Sharing the area under each chord between
    its two ends accounts for the added second and third moments. That matters only for claims of a
    few cells; for the rest it is enough to account for the variance, at zero.
    """
    ends = _INDEX[: _NEAR_CELLS + 1]
    points = ends[:-1, None] + GAUSS_NODES
    gap = (np.interp(points, ends, size._excess(step * ends)) - size._excess(step * points)) / step
    weights = np.zeros(_WINDOW)
    weights[:_NEAR_CELLS] += gap @ (GAUSS_WEIGHTS * (1 - GAUSS_NODES))
    upper = gap @ (GAUSS_WEIGHTS * GAUSS_NODES)
    weights[1 : _NEAR_CELLS + 1] += upper
    within = size._capped(step * _WINDOW)
    second_moment = within.variance / step / step + (within.mean / step) ** 2
    weights[0] += added_variance(_INDEX[:-1], one_tail, second_moment) / 2 - weights.sum()
    # The last term spares the fourth moment of claims far smaller than a cell.
    return _SECOND_DIFFERENCE * (fft.rfft(weights * _DECAY) - upper[0] / 2 * _SECOND_DIFFERENCE)
