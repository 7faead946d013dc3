"""Laws of mortality: functions of age that :meth:`.LifeTable.from_law` makes into tables."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._shared.checks import checked

__all__ = ["Makeham", "de_moivre", "fit_makeham", "gompertz"]


def de_moivre(limit: float = 86) -> Callable[[ArrayLike], NDArray[np.float64]]:
    """The share living at each age, if as many die every year until none is left at ``limit``."""
    checked("limit", limit, above=0)
    return lambda age: np.maximum(1 - checked("age", age, at_least=0) / limit, 0)


@dataclass(frozen=True)
class Makeham:
    """The law whose force of mortality is ``accident + ageing * growth**age``, or A + Bc^x.

    Calling it gives the share of births still living at an age.

    >>> from actulib.mortality import LifeTable
    >>> law = Makeham(accident=0.00022, ageing=2.7e-6, growth=1.124)
    >>> print(round(LifeTable.from_law(law, first_age=20).living(65), 1))
    94579.7
    """

    accident: float
    ageing: float
    growth: float

    def __post_init__(self) -> None:
        checked("accident", self.accident, at_least=0)
        checked("ageing", self.ageing, above=0)
        checked("growth", self.growth, above=1)

    def __call__(self, age: ArrayLike) -> NDArray[np.float64]:
        years, log_growth = checked("age", age, at_least=0), np.log(self.growth)
        worn = self.ageing * np.expm1(years * log_growth) / log_growth
        return np.exp(-self.accident * years - worn)


def gompertz(ageing: float, growth: float) -> Makeham:
    """The law whose force of mortality is ``ageing * growth**age``."""
    return Makeham(0, ageing, growth)


def fit_makeham(age: ArrayLike, q: ArrayLike) -> Makeham:
    """The law closest to the yearly rates ``q``, by least squares on the log of the force.

    >>> from actulib import mortality
    >>> ages = range(40, 90)
    >>> round(fit_makeham(ages, mortality.bundled("af").rate(ages)).growth, 4)
    1.0917
    """
    from scipy.optimize import least_squares

    ages, rates = checked("age", age, at_least=0), checked("q", q, above=0, below=1)
    if ages.ndim != 1 or ages.shape != rates.shape or np.unique(ages).size < 3:
        raise ValueError(
            f"a fit needs one q at each of 3 ages or more, not {rates.size} at {ages.size}"
        )
    force, middle = -np.log1p(-rates), ages.mean()
    slope, level = np.polyfit(ages - middle, np.log(force), 1)
    if slope < 1e-6:
        raise ValueError("q must rise with age for Makeham's law to fit it")

    def misfit(guess: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.log((guess[0] + np.exp(guess[1] + guess[2] * (ages - middle))) / force)

    start, lowest = [force.min() / 2, level, slope], [0, -np.inf, 1e-7]
    accident, level, slope = least_squares(misfit, start, bounds=(lowest, np.inf), x_scale="jac").x
    # The fit is to the force summed over each year of age; the law is stated at an instant.
    ageing = np.exp(level - slope * middle) * slope / np.expm1(slope)
    return Makeham(float(accident), float(ageing), float(np.exp(slope)))
