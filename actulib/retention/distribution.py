"""The exact distribution of a portfolio's claims in one year."""

import math

import numpy as np
import pandas as pd

from actulib._shared.checks import checked
from actulib.retention.portfolio import Portfolio

_MOST_POINTS = 10_000_000
_FADED = 1e-30
_LOG_NEGLIGIBLE = -math.log(1e-17)


def claims_distribution(portfolio: Portfolio, step: float) -> pd.Series:
    """The probability of each total of a year's claims, with no normal or Poisson approximation.

    For policies with mortality q and a sum at risk of k steps, the generating function is::

        ∏ (1 − q + q z^k)

    It is inverted by FFT, so probabilities below about 1e-13 are noise. The method is standard,
    and our addition to Robert (1946).

    Parameters
    ----------
    portfolio : Portfolio
        Its counts must be whole.
    step : float
        An amount of money of which every sum at risk is a multiple.

    Returns
    -------
    pandas.Series
        Probabilities, indexed by the total in money: 0, ``step``, twice ``step``, and so on until
        the rest is negligible.

    Examples
    --------
    >>> claims_distribution(Portfolio([1_000, 2_000], mortality=0.1), step=1_000).round(2).tolist()
    [0.81, 0.09, 0.09, 0.01]
    """
    from scipy import fft

    checked("step", step, above=0)
    steps = portfolio.sum_at_risk / step
    whole = np.rint(steps)
    if (off := np.flatnonzero(abs(steps - whole) > 1e-9 * np.maximum(steps, 1))).size:
        amount = portfolio.sum_at_risk[off[0]]
        raise ValueError(f"the sum at risk {amount:.12g} is no multiple of the step {step:.12g}")
    if (portfolio.count % 1).any():
        raise ValueError("an exact distribution needs whole numbers of policies")
    points = math.ceil(min(_reach(portfolio) / step, np.sum(portfolio.count * whole))) + 1
    if points > _MOST_POINTS:
        raise ValueError(f"a step of {step:.12g} needs {points} points; choose a larger one")

    size = fft.next_fast_len(points, real=True)
    alive = np.arange(size // 2 + 1)
    unit_circle = np.exp(-2j * np.pi * np.arange(size) / size)
    transform = np.ones(len(alive), dtype=complex)
    alike = pd.Series(portfolio.count).groupby([whole.astype(np.int64), portfolio.mortality]).sum()
    for (claim, q), count in alike.items():
        transform[alive] *= (1 - q + q * unit_circle[alive * claim % size]) ** count
        # No factor exceeds 1, so a frequency that has died away needs no more work.
        alive = alive[abs(transform[alive]) > _FADED]
    probabilities = np.maximum(fft.irfft(transform, size)[:points], 0)
    return pd.Series(probabilities, pd.Index(np.arange(points) * step, name="claims"))


def _reach(portfolio: Portfolio) -> float:
    """A total that claims all but never pass, by Bernstein's inequality; the FFT wraps past it."""
    jump = portfolio.sum_at_risk.max() * _LOG_NEGLIGIBLE / 3
    spread = math.sqrt(jump**2 + 2 * _LOG_NEGLIGIBLE * portfolio.mean_risk**2)
    return portfolio.expected_claims + jump + spread
