"""The exact distribution of a compound total, where a claim takes separate values."""

import math

import numpy as np
from scipy import fft, special

from actulib._shared.types import Floats
from actulib.ruin._atoms import NO_ATOMS, Atoms
from actulib.ruin._lattice import MOST_SUMS, ROUNDING, common_step, merged
from actulib.ruin._observed import Discrete
from actulib.ruin._risk import Risk

_MOST_CELLS = 2**17
_MOST_CLAIMS = 500
# The chance of the totals that are left out, which is about the rounding of a probability.
_LEFT_OUT = 1e-16


def exact_total(
    total: Risk, count: float, size: Discrete, structure_variance: float
) -> Discrete | None:
    """Each value of ``total`` with its chance, or None if there are too many to list."""
    reach, largest = _reach(total), size._range[1]
    step = common_step(size.amounts, max(reach, largest) / _MOST_CELLS, ROUNDING * largest)
    if step is not None:
        cells = math.ceil(max(reach, largest) / step) + 1
        return _by_transform(count, size, structure_variance, step, cells)
    counts = _chances_of_counts(count, structure_variance)
    return None if counts is None else _by_enumeration(counts, size)


def years_at_limit(count: float, size: Risk, structure_variance: float) -> Atoms:
    """The totals of the years in which every claim is nil or of the largest size, if any."""
    nil, limit, at_limit = size._atoms.ends()
    others = count * max(1 - nil - at_limit, 0)
    no_others = math.exp(_log_chance_of_none(others, structure_variance))
    if no_others < _LEFT_OUT:
        return NO_ATOMS
    if count * at_limit < _LEFT_OUT:
        return Atoms(np.zeros(1), np.array([no_others]))
    # A year without other claims is likelier to be a quiet one, if the years differ.
    expected = count * at_limit / (1 + structure_variance * others)
    counts = _chances_of_counts(expected, structure_variance)
    if counts is None:
        return NO_ATOMS
    return Atoms(limit * np.arange(counts.size, dtype=np.float64), no_others * counts)


def _reach(total: Risk) -> float:
    """An amount that the total all but never exceeds, by Chernoff's bound."""
    scale = max(math.sqrt(total.variance), total.variance / total.mean)
    trials = np.geomspace(1e-3, 30, 16) / scale
    exponent = -math.log(_LEFT_OUT)
    return total.mean + min((total._centred_cumulant(s) + exponent) / s for s in trials.tolist())


def _by_transform(
    count: float, size: Discrete, structure_variance: float, step: float, cells: int
) -> Discrete:
    """For claims that are multiples of ``step``, whose total stays within so many ``cells``."""
    cells = fft.next_fast_len(cells, real=True)
    index = np.arange(cells)
    # Generating functions are taken less one, which keeps their digits for any number of claims.
    z_less_one = np.expm1(-2j * np.pi * fft.rfftfreq(cells))
    exponent = count * z_less_one * fft.rfft(size._survival(step * (index + 0.5)))
    if structure_variance:
        exponent = -special.log1p(-structure_variance * exponent) / structure_variance
    transform = special.expm1(exponent)
    chances = fft.irfft(transform, cells)
    chances[0] += 1
    possible = chances > _LEFT_OUT * np.abs(transform).max()
    return Discrete(step * index[possible], chances[possible])


def _log_chance_of_none(count: float, structure_variance: float) -> float:
    if not structure_variance:
        return -count
    return -math.log1p(structure_variance * count) / structure_variance


def _chances_of_counts(count: float, structure_variance: float) -> Floats | None:
    """The chances of 0, 1, 2, … claims, or None if too many claims are possible."""
    before = np.arange(_MOST_CLAIMS)
    spread = structure_variance * count
    log_none = _log_chance_of_none(count, structure_variance)
    log_ratios = np.log((count + spread * before) / (1 + spread) / (before + 1))
    chances = np.exp(np.cumsum(np.append(log_none, log_ratios)))
    if count > _MOST_CLAIMS or chances[-1] > _LEFT_OUT:
        return None
    return chances[: np.flatnonzero(chances > _LEFT_OUT * min(count, 1))[-1] + 1]


def _by_enumeration(counts: Floats, size: Discrete) -> Discrete | None:
    """For a few claims of a few sizes, on no usable grid: add one claim at a time."""
    tolerance = ROUNDING * size._range[1]
    totals, chances = [np.zeros(1)], [np.ones(1)]
    sums_left = MOST_SUMS
    for still_to_add in range(counts.size - 1, 0, -1):
        sums = totals[-1].size * size.amounts.size
        if sums * still_to_add > sums_left:
            return None
        sums_left -= sums
        amounts, weights = merged(
            np.add.outer(size.amounts, totals[-1]),
            np.outer(size.probabilities, chances[-1]),
            tolerance,
        )
        totals.append(amounts)
        chances.append(weights)
    weighted = [count * given for count, given in zip(counts, chances, strict=True)]
    amounts, weights = merged(np.concatenate(totals), np.concatenate(weighted), tolerance)
    return Discrete(amounts[weights > 0], weights[weights > 0])
