"""The reserve for the risk that a non-life policy has still to run."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from actulib._shared.checks import checked
from actulib._shared.types import Floats
from actulib.unearned import PATTERNS, Pattern, as_pattern

__all__ = ["Cover"]


@dataclass(frozen=True, eq=False)
class Cover:
    """A policy paid for in advance, with the claims and expenses that it is expected to bring.

    Times are in years since cover began. Every number may be an array.

    Parameters
    ----------
    premium
        The gross premium, received at the start.
    claims
        Expected claims over the whole term, at the costs that rule at the start.
    term
        Years of cover.
    pattern
        How the risk is spread: a :class:`~actulib.unearned.Pattern`, or the name of one.
    acquisition
        Commission and other costs paid at the start, as a share of the premium.
    expenses
        Running expenses, spread evenly over the term, as a share of the premium.
    interest, trend
        Yearly rates of interest, and of growth in the cost of claims.

    Examples
    --------
    A premium of 1 000 that is 50 too small, with a quarter of the year gone:

    >>> cover = Cover(1000, claims=750, acquisition=0.2, expenses=0.1)
    >>> print(cover.retrospective(0.25), cover.prospective(0.25), cover.shortfall())
    587.5 637.5 50.0
    """

    premium: float | Floats
    claims: float | Floats
    term: float | Floats = 1.0
    pattern: Pattern | str = "uniform"
    acquisition: float | Floats = 0.0
    expenses: float | Floats = 0.0
    interest: float | Floats = 0.0
    trend: float | Floats = 0.0

    def __post_init__(self) -> None:
        as_pattern(self.pattern)
        self._keep("term", "term", above=0)
        for name in ("premium", "claims"):
            self._keep(name, name, at_least=0)
        for name in ("acquisition", "expenses"):
            self._keep(name, f"{name}, a share of the premium,", at_least=0, at_most=1)
        for name in ("interest", "trend"):
            self._keep(name, f"{name}, a fraction,", above=-1, below=1)

    def _keep(self, field: str, name: str, **limits: float) -> None:
        """Store a field as checked, so that a list behaves as an array."""
        values = checked(name, getattr(self, field), **limits)
        object.__setattr__(self, field, values if values.ndim else float(values))

    def prospective(self, time: ArrayLike) -> Floats:
        """The present value of the claims and running expenses still to come.

        With o(s) the expected outgo a year at time s, n the term and v the discount factor::

            ∫ o(s) v^(s − t) ds,  from t to n

        Parameters
        ----------
        time : array_like
            t, in years since cover began, from 0 to the term.

        Returns
        -------
        float or ndarray
            Money at that time, in the shape to which ``time`` and the cover's fields broadcast.

        References
        ----------
        Sousselier (1963), part b, states the method in words. The formula is ours.
        """
        now = self._elapsed(time)
        return self._outgo(now, 1, now)

    def retrospective(self, time: ArrayLike) -> Floats:
        """What is left of the premium, with interest, if outgo so far has been as expected.

        With P the premium less acquisition costs, o(s) the outgo a year at time s, and interest i::

            P (1 + i)^t − ∫ o(s) (1 + i)^(t − s) ds,  from 0 to t

        Parameters
        ----------
        time : array_like
            t, in years since cover began, from 0 to the term.

        Returns
        -------
        float or ndarray
            Money at that time, in the shape to which ``time`` and the cover's fields broadcast.

        References
        ----------
        Sousselier (1963), part b, states the method in words, with the claims that have happened.
        The formula is ours.
        """
        now = self._elapsed(time)
        return self._income() * np.exp(self._force(self.interest) * now) - self._outgo(0, now, now)

    def shortfall(self) -> Floats:
        """What the premium lacks at the start; negative if the tariff holds a profit."""
        return self.prospective(0) - self._income()

    def pro_rata(self, time: ArrayLike, *, gross: bool = False) -> Floats:
        """The standard unearned premium, for a premium P and a term n, whatever the pattern::

            P (1 − t / n)

        Parameters
        ----------
        time : array_like
            t, in years since cover began, from 0 to the term.
        gross : bool
            Whether P is the whole premium. By default the acquisition costs are taken off it.

        Returns
        -------
        float or ndarray
            Money at that time, in the shape to which ``time`` and the cover's fields broadcast.
        """
        return (self.premium if gross else self._income()) * (1 - self._elapsed(time))

    def unreported(self, time: ArrayLike, mean_delay: ArrayLike) -> Floats:
        """Expected cost, undiscounted, of claims that have happened but are not yet known.

        Delays are exponential, with a mean of ``mean_delay`` years. ``time`` may be past the term.
        """
        now = checked("time", time, at_least=0) / self.term
        fading = np.asarray(self.term) / checked("mean_delay", mean_delay, above=0)
        trend = self._force(self.trend)
        last = np.minimum(now, 1)  # Past the term no claim happens: they only become known.
        share = as_pattern(self.pattern).weighted(0, last, trend + fading, last)
        return self.claims * np.exp(trend * last - fading * (now - last)) * share

    def _elapsed(self, time: ArrayLike) -> Floats:
        share = checked("time", time, at_least=0) / self.term
        # A time that reaches the term by a sum of fractions may overshoot it in the last place.
        checked("time, as a share of the term,", np.round(share, 12), at_most=1)
        return np.minimum(share, 1)

    def _force(self, rate: float | Floats) -> Floats:
        """A yearly rate as a continuous one, with the term as the unit of time."""
        return np.log1p(rate) * self.term

    def _income(self) -> Floats:
        return np.asarray(self.premium) * (1 - np.asarray(self.acquisition))

    def _outgo(self, start: ArrayLike, stop: ArrayLike, now: Floats) -> Floats:
        """Claims and running expenses between two shares of the term, valued at a third."""
        interest, trend = self._force(self.interest), self._force(self.trend)
        risk = as_pattern(self.pattern).weighted(start, stop, trend - interest, now)
        time = PATTERNS["uniform"].weighted(start, stop, -interest, now)
        return risk * np.exp(trend * now) * self.claims + time * self.premium * self.expenses
