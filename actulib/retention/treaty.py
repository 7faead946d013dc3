"""A surplus treaty: both parties' accounts, and the retentions that each can accept."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actulib._shared.checks import checked
from actulib._shared.types import Floats
from actulib.retention.portfolio import Portfolio


@dataclass(frozen=True)
class Limits:
    """Three retentions, each ``None`` where no retention meets its condition.

    Attributes
    ----------
    break_even
        From here upwards the cedant expects no loss.
    minimum_retention
        From here upwards the cedant expects to earn at least as much as the reinsurer.
    maximum_retention
        Up to here the ceded business has no more relative risk than the reinsurer accepts.
        It is the largest sum assured if every retention will do.
    """

    break_even: float | None
    minimum_retention: float | None
    maximum_retention: float | None


def accounts(
    portfolio: Portfolio, retentions: ArrayLike, premium: ArrayLike, reinsurance_premium: ArrayLike
) -> pd.DataFrame:
    """The year's expected accounts and the risk on each side, under a surplus treaty.

    The cedant keeps each sum assured up to the retention. In expectation::

        cedant's result    = premiums − claims kept − reinsurance premium
        reinsurer's result = reinsurance premium − claims ceded

    Parameters
    ----------
    portfolio : Portfolio
        The policies before reinsurance.
    retentions : array_like
        One amount of money, or a list of them.
    premium, reinsurance_premium : array_like
        Yearly rates on the sum at risk, one for all policies or one for each: 1.1% is 0.011.

    Returns
    -------
    pandas.DataFrame
        A row for each retention. For ``retained_`` and for ``ceded_`` there are the ``sum``, the
        expected ``claims``, their standard deviation ``risk``, and ``relative_risk``, which is risk
        over claims, or NaN where no claims are expected. Then come ``premium``,
        ``reinsurance_premium``, ``cedant_result`` and ``reinsurer_result``. All but the relative
        risks are money.

    References
    ----------
    Robert (1946), chapter III, section 1, Tables VII to IX.

    Examples
    --------
    >>> book = Portfolio([5_000, 20_000], mortality=0.01, count=[100, 50])
    >>> accounts(book, [10_000], 0.011, 0.012)[["cedant_result", "reinsurer_result"]].round()
               cedant_result  reinsurer_result
    retention
    10000.0            500.0            1000.0
    """
    premium, reinsurance_premium = _rates(portfolio, premium, reinsurance_premium)
    income = float(np.sum(premium * portfolio.count * portfolio.sum_at_risk))
    index = pd.Index(np.atleast_1d(retentions), name="retention", dtype=float)
    rows = []
    for retention in index:
        kept, ceded = portfolio.retained(retention), portfolio.ceded(retention)
        paid = float(np.sum(reinsurance_premium * ceded.count * ceded.sum_at_risk))
        kept_claims, ceded_claims = kept.expected_claims, ceded.expected_claims
        kept_risk, ceded_risk = kept.mean_risk, ceded.mean_risk
        rows.append(
            {
                "retained_sum": kept.total,
                "retained_claims": kept_claims,
                "retained_risk": kept_risk,
                "retained_relative_risk": kept_risk / kept_claims if kept_claims else math.nan,
                "ceded_sum": ceded.total,
                "ceded_claims": ceded_claims,
                "ceded_risk": ceded_risk,
                "ceded_relative_risk": ceded_risk / ceded_claims if ceded_claims else math.nan,
                "premium": income,
                "reinsurance_premium": paid,
                "cedant_result": income - kept_claims - paid,
                "reinsurer_result": paid - ceded_claims,
            }
        )
    return pd.DataFrame(rows, index=index)


def limits(
    portfolio: Portfolio,
    premium: ArrayLike,
    reinsurance_premium: ArrayLike,
    accepted_risk: float = 1,
) -> Limits:
    """The break-even, minimum and maximum retentions, solved exactly.

    Each is where one of these holds, in the terms of :func:`accounts`::

        break-even    cedant's result = 0
        minimum       cedant's result = reinsurer's result
        maximum       ceded risk = accepted_risk × ceded claims

    Parameters
    ----------
    portfolio : Portfolio
        The policies before reinsurance.
    premium, reinsurance_premium : array_like
        Yearly rates on the sum at risk, one for all policies or one for each: 1.1% is 0.011.
    accepted_risk : float
        The most relative risk that the reinsurer takes: at 1, its mean risk may equal its expected
        claims.

    Returns
    -------
    Limits
        ``break_even``, ``minimum_retention`` and ``maximum_retention``, in money. Each is None if
        no retention meets its condition.

    References
    ----------
    Robert (1946), chapter III, section 1, states the minimum and the maximum in words, and gives
    approximate figures. The exact solution and the break-even are ours.

    Examples
    --------
    >>> book = Portfolio([5_000, 20_000], mortality=0.01, count=[100, 50])
    >>> round(limits(book, 0.011, 0.012).minimum_retention)
    12500
    """
    premium, reinsurance_premium = _rates(portfolio, premium, reinsurance_premium)
    checked("accepted_risk", accepted_risk, above=0)
    if not portfolio.expected_claims:
        raise ValueError("no claims are expected, so there is nothing to reinsure")
    q, share = portfolio.mortality, 1 - portfolio.reserve
    exposure = portfolio.count * share
    layers = _Layers(np.where(exposure > 0, portfolio.sum_assured, 0))
    profit = float(np.sum((premium - q) * exposure * portfolio.sum_assured))
    reinsurer = layers.excess((reinsurance_premium - q) * exposure)
    return Limits(
        break_even=_stays_non_negative_from(layers.knots, profit - reinsurer),
        minimum_retention=_stays_non_negative_from(layers.knots, profit - 2 * reinsurer),
        maximum_retention=_maximum(
            layers, accepted_risk * q * exposure, q * (1 - q) * exposure * share
        ),
    )


class _Layers:
    """Weighted sums over the policies, at each retention where a policy stops being ceded.

    Between two such knots the ceded claims are linear in the retention and their variance is
    quadratic. Summing layer by layer from the top avoids subtracting large numbers.
    """

    def __init__(self, sums: Floats) -> None:
        self.knots, knot_of = np.unique(np.append(sums, 0), return_inverse=True)
        self._knot_of = knot_of[:-1]
        self._widths = np.append(np.diff(self.knots), 0)

    def above(self, weights: Floats) -> Floats:
        at_knot = np.bincount(self._knot_of, weights, len(self.knots))
        return _from_top(np.append(at_knot[1:], 0))

    def excess(self, weights: Floats) -> Floats:
        return _from_top(self.above(weights) * self._widths)

    def squared_excess(self, weights: Floats) -> Floats:
        layer = self.above(weights) * self._widths
        return _from_top((2 * _from_top(layer) - layer) * self._widths)


def _from_top(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1]


def _stays_non_negative_from(knots: Floats, values: Floats) -> float | None:
    negative = np.flatnonzero(values < 0)
    if not negative.size:
        return 0.0
    last = negative[-1]
    if last == len(knots) - 1:
        return None
    return float(np.interp(0, values[last : last + 2], knots[last : last + 2]))


def _maximum(layers: _Layers, allowance: Floats, variance: Floats) -> float | None:
    """The first retention at which the ceded variance passes the square of the allowance."""
    allowed, spread = layers.excess(allowance), layers.squared_excess(variance)
    too_risky = np.flatnonzero(spread > allowed**2)
    if not too_risky.size:
        return float(layers.knots[-1])
    if too_risky[0] == 0:
        return None
    # At a distance d past the last safe knot, variance − allowance² is a d² + 2 b d + c.
    safe = too_risky[0] - 1
    slope = layers.above(allowance)[safe]
    a = layers.above(variance)[safe] - slope**2
    b = allowed[safe] * slope - layers.excess(variance)[safe]
    c = spread[safe] - allowed[safe] ** 2
    root = math.sqrt(max(b * b - a * c, 0))
    # The root at which the quadratic rises, in whichever form does not cancel.
    return float(layers.knots[safe] + (-c / (b + root) if b > 0 else (root - b) / a))


def _rates(
    portfolio: Portfolio, premium: ArrayLike, reinsurance_premium: ArrayLike
) -> tuple[Floats, Floats]:
    def rate(name: str, values: ArrayLike) -> Floats:
        array = checked(name, values, at_least=0)
        if array.ndim and array.shape != portfolio.count.shape:
            raise ValueError(f"{name} has {array.size} rates for {portfolio.count.size} policies")
        return array

    return rate("premium", premium), rate("reinsurance_premium", reinsurance_premium)
