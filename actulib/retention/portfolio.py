"""A portfolio of independent lives, and the mean and spread of its claims in one year."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._shared.checks import checked


@dataclass(frozen=True, init=False, eq=False)
class Portfolio:
    """Policies that each pay their sum at risk with some probability, independently.

    Every argument is one value for all policies, or one for each. With S the sum assured, V the
    reserve and q the mortality, summed over the policies::

        expected_claims = Σ q S (1 − V)
        mean_risk       = √(Σ q (1 − q) S² (1 − V)²)
        relative_risk   = mean_risk / expected_claims

    The last two are equations (6) and (10) of Robert (1946).

    Parameters
    ----------
    sum_assured
        The sum assured by one policy, in any money.
    mortality
        The probability of dying within the year.
    count
        The number of such policies.
    reserve
        The reserve as a fraction of the sum assured; the rest is the sum at risk.

    Examples
    --------
    >>> book = Portfolio([5_000, 20_000], mortality=0.02, count=[100, 50])
    >>> round(book.expected_claims), round(book.mean_risk)
    (30000, 21000)
    >>> book.ceded(15_000).total
    250000.0
    """

    sum_assured: NDArray[np.float64]
    mortality: NDArray[np.float64]
    count: NDArray[np.float64]
    reserve: NDArray[np.float64]

    def __init__(
        self,
        sum_assured: ArrayLike,
        mortality: ArrayLike,
        count: ArrayLike = 1,
        reserve: ArrayLike = 0,
    ) -> None:
        columns = {
            "sum_assured": checked("sum_assured", sum_assured, at_least=0),
            "mortality": checked("mortality", mortality, at_least=0, at_most=1),
            "count": checked("count", count, at_least=0),
            "reserve": checked("reserve, as a fraction of the sum assured,", reserve, at_most=1),
        }
        shapes = {name: values.shape for name, values in columns.items() if values.ndim}
        if len(set(shapes.values())) > 1 or any(len(shape) > 1 for shape in shapes.values()):
            raise ValueError(f"give one value, or one for each policy; the shapes are {shapes}")
        shape = next(iter(shapes.values()), (1,))
        if shape == (0,):
            raise ValueError("the portfolio has no policies")
        for name, values in columns.items():
            object.__setattr__(self, name, np.broadcast_to(values.copy(), shape))

    @property
    def sum_at_risk(self) -> NDArray[np.float64]:
        """What one death costs the insurer, beyond the policy's reserve."""
        return self.sum_assured * (1 - self.reserve)

    @property
    def total(self) -> float:
        """All the sums assured together."""
        return float(np.sum(self.count * self.sum_assured))

    @property
    def expected_claims(self) -> float:
        """The expected cost of the year's deaths."""
        return float(np.sum(self.count * self.mortality * self.sum_at_risk))

    @property
    def mean_risk(self) -> float:
        """The standard deviation of that cost."""
        variances = self.mortality * (1 - self.mortality) * self.sum_at_risk**2
        return math.sqrt(np.sum(self.count * variances))

    @property
    def relative_risk(self) -> float:
        """The mean risk as a fraction of the expected claims."""
        if not self.expected_claims:
            raise ValueError("no claims are expected, so there is no relative risk")
        return self.mean_risk / self.expected_claims

    def retained(self, retention: float) -> Portfolio:
        """What the insurer keeps, if it cedes each sum assured's excess over ``retention``.

        Parameters
        ----------
        retention
            The most kept on one life, in the currency of the sums assured.

        Returns
        -------
        Portfolio
            The same policies, with each sum assured cut to ``min(sum, retention)``.
        """
        return self._with_sums(np.minimum(self.sum_assured, _retention(retention)))

    def ceded(self, retention: float) -> Portfolio:
        """What the reinsurer takes: the excess of each sum assured over ``retention``."""
        return self._with_sums(np.maximum(self.sum_assured - _retention(retention), 0))

    def _with_sums(self, sums: ArrayLike) -> Portfolio:
        return Portfolio(sums, self.mortality, self.count, self.reserve)


def neutral_sum(portfolio: Portfolio, count: float = 1) -> float:
    """The size of each of some new policies that leaves the relative risk as it is.

    With T the total of the sums assured, Q that of their squares, and k new policies::

        2 T Q / (T² − k Q)

    Parameters
    ----------
    portfolio : Portfolio
        Its policies share one mortality and one reserve, and so do the new ones.
    count : float
        k. It must be under T² / Q, since more policies lower the relative risk whatever their size.

    Returns
    -------
    float
        The sum assured by one new policy.

    References
    ----------
    The formula is ours. Robert (1946), chapter I, section 2, gives examples and the rule of twice
    the average sum, which is its limit for many equal policies.

    Examples
    --------
    >>> round(neutral_sum(Portfolio(5_000, mortality=0.02, count=100), count=10))
    11111
    """
    checked("count", count, above=0)
    if np.ptp(portfolio.mortality) or np.ptp(portfolio.reserve):
        raise ValueError("a neutral sum needs one mortality and one reserve for all policies")
    total = portfolio.total
    squares = float(np.sum(portfolio.count * portfolio.sum_assured**2))
    if total**2 <= count * squares:
        raise ValueError(f"{count:g} more policies lower the relative risk, whatever their size")
    return 2 * total * squares / (total**2 - count * squares)


def _retention(retention: float) -> float:
    return (
        retention if retention == math.inf else float(checked("retention", retention, at_least=0))
    )
