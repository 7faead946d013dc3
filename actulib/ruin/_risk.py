"""What the equilibrium equation needs to know of a random amount."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from actulib._shared.checks import checked, number
from actulib._shared.types import Floats
from actulib.ruin._atoms import NO_ATOMS, Atoms

HEAVY_TAIL = (
    "the cumulant function does not exist for any positive argument, because the claims have a "
    "heavy tail and no limit; an excess-of-loss or stop-loss treaty gives them one"
)


class NoCumulantError(ValueError):
    """The cumulant function is infinite where it is needed."""


class Risk(ABC):
    """A random amount that is never negative: one claim, or the claims of a year.

    Attributes
    ----------
    mean, variance : float
        Its first two moments.
    """

    mean: float
    variance: float

    def cumulant(self, s: float) -> float:
        """The cumulant function, Amsler's "real characteristic function" (section 1.2)::

            ψ(s) = ln E[exp(s X)]

        Parameters
        ----------
        s : float
            Zero or more, per unit of money.

        Returns
        -------
        float
            ψ(s), which has no unit.

        Raises
        ------
        NoCumulantError
            If it is infinite at ``s``.
        """
        s = number("s", s, at_least=0)
        value = self.mean * s + self._centred_cumulant(s) if s else 0.0
        if math.isinf(value):
            raise NoCumulantError(
                HEAVY_TAIL
                if self._heavy_tailed
                else f"the cumulant function does not exist, or is beyond any float, at s = {s:.6g}"
            )
        return value

    def survival(self, amount: ArrayLike) -> Floats:
        """The probability of exceeding each amount."""
        return self._survival(checked("amount", amount, at_least=0))[()]

    def excess(self, amount: ArrayLike) -> Floats:
        """The expected part above each amount: the pure premium of a cover from there up."""
        return np.maximum(self._excess(checked("amount", amount, at_least=0)), 0.0)

    def capped(self, limit: float) -> Risk:
        """The smaller of this amount and a positive ``limit``."""
        return self._capped(number("limit", limit, above=0))

    def scaled(self, factor: float) -> Risk:
        """This amount times a positive ``factor``."""
        return self._scaled(number("factor", factor, above=0))

    @property
    def _heavy_tailed(self) -> bool:
        """Whether the cumulant function is infinite for every positive argument."""
        return False

    @property
    def _range(self) -> tuple[float, float]:
        """The least and the greatest possible amount."""
        return 0.0, math.inf

    @property
    def _atoms(self) -> Atoms:
        """The amounts that are known to have a chance of their own."""
        return NO_ATOMS

    @property
    def _tabulated(self) -> Risk:
        """This risk, or a table that stands for it where its distribution has no formula."""
        return self

    @abstractmethod
    def _centred_cumulant(self, s: float) -> float:
        """ln E[exp(s(X - mean))] for positive s, or infinity.

        The mean is left out because it would swamp a small variance.
        """

    @abstractmethod
    def _survival(self, amount: Floats) -> Floats: ...

    @abstractmethod
    def _excess(self, amount: Floats) -> Floats: ...

    @abstractmethod
    def _capped(self, limit: float) -> Risk: ...

    @abstractmethod
    def _scaled(self, factor: float) -> Risk: ...
