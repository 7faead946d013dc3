"""Safety reserves: their size, what they withstand, and how long they take to build."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._shared.checks import checked, number
from actulib._shared.types import Floats

__all__ = [
    "Contingencies",
    "compound_variance",
    "count_share",
    "safety_reserve",
    "years_to_build",
    "years_to_exhaust",
]


def compound_variance(
    count: ArrayLike, mean: ArrayLike, variance: ArrayLike = 0, structure_variance: ArrayLike = 0
) -> Floats:
    """The variance of the total of a random number of independent amounts.

    For an expected count t, amounts of mean m and variance V, and a structure variance w::

        t (V + m²) + w t² m²

    Parameters
    ----------
    count : array_like
        The expected number of amounts.
    mean, variance : array_like
        Of one amount, in money and in money squared. The mean of a gain may be negative.
    structure_variance : array_like
        Variance of a factor, of mean 1, on the year's expected count. At 0 the count is Poisson;
        a gamma factor makes it negative binomial.

    Returns
    -------
    float or ndarray
        Money squared, in the shape to which the arguments broadcast.

    References
    ----------
    Standard. It is Amsler's equation (11), where w is 1 / h.

    Examples
    --------
    >>> compound_variance(100, mean=10, variance=25, structure_variance=[0, 0.01])
    array([12500., 22500.])
    """
    expected = checked("count", count, at_least=0)
    mixing = checked("structure_variance", structure_variance, at_least=0)
    within = expected * checked("variance", variance, at_least=0)
    return within + (expected + mixing * expected**2) * checked("mean", mean) ** 2


def count_share(count_rise: ArrayLike, total_rise: ArrayLike) -> Floats:
    """The share of a variance that is due to the counts, inferred from its sensitivity to them.

    Raising the standard deviation of every count by the fraction ``count_rise`` is known to
    raise that of the total by ``total_rise``.

    Examples
    --------
    >>> count_share([0.01, 1.0], [0.006, 0.6]).round(3)
    array([0.599, 0.52 ])
    """
    cause = checked("count_rise", count_rise, above=0)
    effect = checked("total_rise", total_rise, at_least=0)
    checked("total_rise, as a share of count_rise,", effect / cause, at_most=1)
    return effect * (2 + effect) / (cause * (2 + cause))


def safety_reserve(variances: ArrayLike, multiple: float = 4, revision: float = 1) -> float:
    """A multiple of the standard deviation of the year's result, plus a sum for revising tariffs::

        multiple × √(sum of the variances) × (1 + revision)

    Parameters
    ----------
    variances : float or list of float
        Variance of the result, or of each of its independent parts, in money squared.
    multiple : float
        Standard deviations held against chance.
    revision : float
        The further sum held against a delay in revising the tariff, as a share of the first:
        1 is an equal sum, and 0 none.

    Returns
    -------
    float
        The reserve, in money.

    References
    ----------
    The defaults are the rule of the Dutch fund for sanatorium insurance, as Sousselier (1963),
    part c, reports it from Welten.

    Examples
    --------
    >>> safety_reserve([30**2, 40**2]), safety_reserve([30**2, 40**2], revision=0)
    (400.0, 200.0)
    """
    parts = checked("a variance", variances, at_least=0)
    if parts.ndim > 1 or not parts.size:
        raise ValueError(f"variances must be one number or a list, not shape {parts.shape}")
    against_chance = number("multiple", multiple, at_least=0) * np.sqrt(parts.sum())
    return float(against_chance * (1 + number("revision", revision, at_least=0)))


@dataclass(frozen=True)
class Contingencies:
    """Yearly claims that fluctuate, and may also oscillate, meet catastrophes or drift.

    Parameters
    ----------
    mean, deviation
        Mean and standard deviation of an ordinary year's claims, which are gamma distributed.
    amplitude, period
        A cycle of ``period`` years, entered at a random point, which at its height raises claims
        by the fraction ``amplitude``.
    catastrophe_rate, catastrophe_cost
        Expected number of catastrophes a year (Poisson), and the mean cost of one (exponential).
        They come on top of ``mean``.
    trend, revision_delay
        Claims grow by the fraction ``trend`` a year. After ``revision_delay`` years a new tariff
        takes up the growth, and the claims left to the old premium are ordinary again.

    Examples
    --------
    >>> Contingencies(100, 0, trend=0.1, revision_delay=2).simulate(years=4, paths=1, seed=1)
    array([[110., 121., 100., 100.]])
    """

    mean: float
    deviation: float
    amplitude: float = 0.0
    period: float = 6.0
    catastrophe_rate: float = 0.0
    catastrophe_cost: float = 0.0
    trend: float = 0.0
    revision_delay: float = 3

    def __post_init__(self) -> None:
        for name in ("mean", "period"):
            checked(name, getattr(self, name), above=0)
        for name in ("deviation", "catastrophe_rate", "catastrophe_cost", "revision_delay"):
            checked(name, getattr(self, name), at_least=0)
        checked("amplitude, a fraction,", self.amplitude, at_least=0, at_most=1)
        checked("trend, a fraction,", self.trend, above=-1, below=1)

    def simulate(self, years: int, paths: int, seed: int) -> Floats:
        """Claims, with a row for each path and a column for each year.

        With one seed all models share their ordinary years, so what differs is not sampling noise
        in those.
        """
        for name, given in (("years", years), ("paths", paths)):
            if not isinstance(given, int | np.integer) or given < 1:
                raise ValueError(f"{name} must be a whole number, at least 1, not {given!r}")
        ordinary, cycle, disasters = np.random.default_rng(seed).spawn(3)
        size, year = (paths, years), np.arange(1, years + 1)
        claims = np.full(size, float(self.mean))
        if self.deviation:
            shape = (self.mean / self.deviation) ** 2
            claims *= ordinary.gamma(shape, 1 / shape, size)
        if self.amplitude:
            phase = year / self.period + cycle.random((paths, 1))
            claims *= 1 + self.amplitude * np.sin(2 * np.pi * phase)
        claims *= (1 + self.trend) ** np.where(year <= self.revision_delay, year, 0)
        if self.catastrophe_rate:
            events = disasters.poisson(self.catastrophe_rate, size)
            claims += disasters.gamma(events, self.catastrophe_cost)
        return claims


def years_to_exhaust(results: ArrayLike, reserve: float, *, capped: bool = True) -> Floats:
    """The first year whose loss the reserve cannot meet.

    This test of a reserve is ours. A reserve that falls to exactly zero has met the loss.

    Parameters
    ----------
    results : array_like
        Premiums less claims, in money, with years along the last axis: (paths, years), say.
    reserve : float
        The opening reserve, in money. It earns no interest.
    capped : bool
        Profits refill the reserve to its opening level, and the rest is paid away. If false,
        all profits are kept.

    Returns
    -------
    ndarray
        For each path, the year counted from 1, or infinity if the reserve lasts.

    Examples
    --------
    >>> years_to_exhaust([[50, -60, -60], [50, -60, 10]], reserve=100)
    array([ 3., inf])
    """
    gained = _accumulated(results)
    if capped:
        gained -= np.maximum.accumulate(np.maximum(gained, 0), axis=-1)
    return _first_year(gained < -number("reserve", reserve, at_least=0))


def years_to_build(results: ArrayLike, reserve: float) -> Floats:
    """The first year in which accumulated results reach ``reserve``, or infinity if they never do.

    The fund starts empty, earns no interest, and carries its losses forward. ``results`` has
    years along its last axis.

    Examples
    --------
    >>> years_to_build([[60, -20, 60], [10, 10, 10]], reserve=100)
    array([ 3., inf])
    """
    return _first_year(_accumulated(results) >= number("reserve", reserve, above=0))


def _accumulated(results: ArrayLike) -> Floats:
    yearly = checked("results", results)
    if yearly.ndim == 0 or yearly.shape[-1] == 0:
        raise ValueError(f"results must list at least one year, not {results!r}")
    return yearly.cumsum(axis=-1)


def _first_year(happens: NDArray[np.bool_]) -> Floats:
    return np.where(happens.any(axis=-1), happens.argmax(axis=-1) + 1, np.inf)
