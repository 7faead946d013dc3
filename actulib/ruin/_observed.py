"""Amounts that take finitely many values."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from actulib._shared.checks import checked
from actulib._shared.types import Floats
from actulib.ruin._atoms import NO_ATOMS, Atoms
from actulib.ruin._numerics import LARGEST_EXPONENT, exp_remainder, log_sum_exp
from actulib.ruin._risk import Risk


@dataclass(frozen=True, eq=False, repr=False)
class Discrete(Risk):
    """Rising amounts with positive probabilities.

    ``step`` is 0 if they are the true amounts, or else the spacing of a grid that stands for them.
    Among those of a grid, ``known`` are the true ones.
    """

    amounts: Floats
    probabilities: Floats
    step: float = 0.0
    known: Atoms = NO_ATOMS

    def __repr__(self) -> str:
        return f"<{self.amounts.size} amounts, mean {self.mean:.6g}, variance {self.variance:.6g}>"

    @cached_property
    def mean(self) -> float:  # type: ignore[override]
        least = self.amounts[0]
        return float(least + ((self.amounts - least) * self.probabilities).sum())

    @cached_property
    def variance(self) -> float:  # type: ignore[override]
        return float(((self.amounts - self.mean) ** 2 * self.probabilities).sum())

    @cached_property
    def _tails(self) -> Floats:
        """The probability of each amount or more, then zero."""
        return np.append(np.cumsum(self.probabilities[::-1])[::-1], 0.0)

    @property
    def _range(self) -> tuple[float, float]:
        return float(self.amounts[0]), float(self.amounts[-1])

    @property
    def _atoms(self) -> Atoms:
        return self.known if self.step else Atoms(self.amounts, self.probabilities)

    def _centred_cumulant(self, s: float) -> float:
        x = s * (self.amounts - self.mean)
        if x[-1] > LARGEST_EXPONENT:
            return log_sum_exp(x + np.log(self.probabilities))
        # The careful form is three times as slow, and needed only when every x is small.
        terms = exp_remainder(x) if s * math.sqrt(self.variance) < 1e-3 else np.expm1(x) - x
        return math.log1p((terms * self.probabilities).sum())

    def _survival(self, amount: Floats) -> Floats:
        # Three claims of 0.1 do not exceed 0.3, though their sum as floats does.
        above = np.searchsorted(self.amounts * (1 - 1e-14), amount, side="right")
        return np.minimum(self._tails[above], 1.0)

    def _excess(self, amount: Floats) -> Floats:
        layers = np.append(np.diff(self.amounts) * self._tails[1:-1], 0.0)
        inside = np.interp(amount, self.amounts, np.cumsum(layers[::-1])[::-1])
        return inside + np.maximum(self.amounts[0] - amount, 0)

    def _capped(self, limit: float) -> Risk:
        below = int(np.searchsorted(self.amounts, limit))
        if below == self.amounts.size:
            return self
        amounts = np.append(self.amounts[:below], limit)
        probabilities = np.append(self.probabilities[:below], self._tails[below])
        if not self.step:
            return Discrete(amounts, probabilities)
        known = self.known.capped(limit, self._smooth_survival(limit))
        return Discrete(amounts, probabilities, self.step, known)

    def _smooth_survival(self, amount: float) -> float:
        """The chance of exceeding ``amount``, known amounts apart, averaged over one cell."""
        low, high = amount - self.step / 2, amount + self.step / 2
        layer = float(self._excess(np.asarray(low)) - self._excess(np.asarray(high)))
        return max(layer - self.known.excess(low) + self.known.excess(high), 0.0) / self.step

    def _scaled(self, factor: float) -> Risk:
        known = self.known.scaled(factor)
        return Discrete(self.amounts * factor, self.probabilities, self.step * factor, known)


def is_exact(risk: Risk) -> TypeGuard[Discrete]:
    """Whether a risk lists the very amounts that it can take."""
    return isinstance(risk, Discrete) and not risk.step


class Observed(Discrete):
    """One of the given amounts, drawn at random.

    Parameters
    ----------
    amounts : array_like
        Observed claims, or the sums at risk of a life portfolio.
    weights : array_like, optional
        Their relative chances, such as each policy's probability of a claim. Equal by default.

    Examples
    --------
    >>> claim = Observed([100, 500], weights=[3, 1])
    >>> claim.mean, claim.capped(300).mean
    (200.0, 150.0)
    """

    def __init__(self, amounts: ArrayLike, weights: ArrayLike | None = None) -> None:
        amounts = np.atleast_1d(checked("amounts", amounts, at_least=0, at_most=1e150))
        weights = checked("weights", 1.0 if weights is None else weights, at_least=0)
        if amounts.ndim != 1 or not amounts.size:
            raise ValueError(f"amounts must be a list of numbers, not of shape {amounts.shape}")
        if weights.ndim and weights.shape != amounts.shape:
            raise ValueError(f"there are {amounts.size} amounts but {weights.size} weights")
        weights = np.broadcast_to(weights, amounts.shape)
        if not ((amounts > 0) & (weights > 0)).any():
            raise ValueError("at least one positive amount must have a positive weight")
        distinct, position = np.unique(amounts, return_inverse=True)
        chances = np.bincount(position, weights / weights.max())
        chances = chances / chances.sum()
        super().__init__(distinct[chances > 0], chances[chances > 0])
