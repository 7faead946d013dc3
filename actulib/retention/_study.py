"""A whole file of sums assured studied in one call."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actulib._shared import frames
from actulib._shared.checks import checked, number
from actulib.retention.portfolio import Portfolio
from actulib.retention.treaty import Limits, accounts, limits

_MOST_ROWS = 20


@dataclass(frozen=True, eq=False)
class Study:
    """The results of :func:`study_portfolio`.

    Attributes
    ----------
    portfolio
        The policies, with equal sums gathered together.
    policies
        How many they are.
    accounts
        The frame of :func:`accounts`, with a row for each retention.
    limits
        The break-even, minimum and maximum retentions.
    """

    portfolio: Portfolio
    policies: float
    accounts: pd.DataFrame
    limits: Limits


def study_portfolio(
    frame: pd.DataFrame,
    mortality: float,
    premium: float,
    reinsurance_premium: float,
    retentions: ArrayLike | None = None,
) -> Study:
    """The risk, the accounts and the limits of a file of sums assured, in one call.

    Parameters
    ----------
    frame : pandas.DataFrame
        As from :func:`actulib.files.read_portfolio`: ``sum_assured`` for one policy, and perhaps
        ``count``. For several currencies, see :func:`study_currencies`.
    mortality, premium, reinsurance_premium : float
        Yearly rates on the sum assured, the same for every policy: 1% is 0.01.
    retentions : array_like, optional
        The amounts at which to draw up the accounts. By default they span the sums.

    Returns
    -------
    Study
        The ``portfolio``, its number of ``policies``, the frame of :func:`accounts`, and the
        :func:`limits`.

    References
    ----------
    Robert (1946), chapter III, section 1.

    Examples
    --------
    >>> from actulib import files
    >>> book = files.read_portfolio("data/examples/portfolio.csv")
    >>> study = study_portfolio(book, mortality=0.01, premium=0.011, reinsurance_premium=0.013)
    >>> study.policies, round(study.limits.minimum_retention)
    (10506, 62053)
    """
    frames.require(frame, ["sum_assured"])
    frames.require_settled(frame)
    frames.query_other_names(frame, ["count", "currency"])
    frames.require_one_currency(frame)
    sums, weights = checked("sum_assured", frame["sum_assured"], at_least=0), frames.counts(frame)
    counts = pd.Series(np.ones(len(sums)) if weights is None else weights).groupby(sums).sum()
    counts = counts[counts > 0]
    if not (insured := counts.index[counts.index > 0].tolist()):
        raise ValueError("there is no policy with a sum assured above 0")
    portfolio = Portfolio(counts.index, number("mortality", mortality), counts)
    rates = number("premium", premium), number("reinsurance_premium", reinsurance_premium)
    shown = np.unique(_spanning(insured) if retentions is None else np.asarray(retentions))
    policies = float(counts.sum())
    return Study(
        portfolio,
        policies if policies % 1 else int(policies),
        accounts(portfolio, shown, *rates),
        limits(portfolio, *rates),
    )


def study_currencies(
    frame: pd.DataFrame,
    mortality: float,
    premium: float,
    reinsurance_premium: float,
    retentions: ArrayLike | None = None,
) -> dict[str, Study]:
    """:func:`study_portfolio` for each ``currency`` apart; empty if there is no such column."""
    frames.require(frame, ["sum_assured"])
    frames.require_settled(frame)
    studies = {}
    for currency, part in frames.by_currency(frame).items():
        try:
            found = study_portfolio(part, mortality, premium, reinsurance_premium, retentions)
        except ValueError as error:
            raise ValueError(f"in {currency}, {error}") from None
        studies[currency] = found
    return studies


def _spanning(sums: Sequence[float]) -> list[float]:
    """The rising sums themselves if they are few, or else round figures up to the largest."""
    if len(sums) <= _MOST_ROWS:
        return list(sums)
    powers = range(math.floor(math.log10(sums[0])), math.ceil(math.log10(sums[-1])))
    ladder = (step * 10.0**power for power in powers for step in (1, 2, 5))
    return [*(step for step in ladder if sums[0] <= step < sums[-1]), sums[-1]][-_MOST_ROWS:]
