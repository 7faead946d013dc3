"""Life policies, their net premiums, and the two sides of their accounts."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib import _policies
from actulib._blocks import evaluate
from actulib._policies import Fault, Policies
from actulib.basis import Basis

__all__ = ["PLANS", "Fault", "Policies", "benefits", "faults", "premium", "premium_annuity"]

#: The names of the plans, which :class:`Policies` describes.
PLANS: tuple[str, ...] = _policies.PLANS


def faults(basis: Basis, policies: Policies, duration: ArrayLike = 0) -> list[Fault]:
    """Every rule that the policies break. The functions that value them raise at the first.

    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> for fault in faults(basis, Policies("term", [5, 30, 40], term=10), duration=[1, 2, 12]):
    ...     print(fault.column, fault.reason, fault.mask)
    entry_age must be in the table, from 10 to 97 [ True False False]
    duration must not be past the term [False False  True]
    """
    given = _policies.columns(policies, duration)
    return [fault for fault in _policies.rules(basis.table, given) if fault.mask.any()]


def premium(basis: Basis, policies: Policies) -> NDArray[np.float64]:
    """The level net premium, due at the start of each year of the premium term while alive.

    By the standard principle of equivalence, with A the value at entry of the benefits and ä that
    of 1 with each premium::

        P = A / ä

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.

    Returns
    -------
    float or ndarray
        Money a year for each policy, with no loading. A ``premium_term`` of 1 gives the single
        premium.

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> premium(basis, Policies("endowment", 25, 10, [1, 5, 10], sum_assured=100)).round(2)
    array([68.5 , 14.99,  8.36])
    """
    return evaluate(lambda block: [block.premium], basis, policies, 0)[0]


def benefits(basis: Basis, policies: Policies, duration: ArrayLike = 0) -> NDArray[np.float64]:
    """The present value of the benefits still to come, for a life still in force.

    The prospective reserve is this, less :func:`premium` times :func:`premium_annuity`. That holds
    between anniversaries too, where both are interpolated.

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.
    duration : array_like
        Years since issue, whole or not.

    Returns
    -------
    float or ndarray
        Money, in the shape to which the policies and durations broadcast.
    """
    return evaluate(lambda block: block.at_duration()[:1], basis, policies, duration)[0]


def premium_annuity(
    basis: Basis, policies: Policies, duration: ArrayLike = 0
) -> NDArray[np.float64]:
    """The present value of 1 with each premium still to come, whatever the sum assured.

    At a whole ``duration`` the premium then due is among them.
    """
    return evaluate(
        lambda block: block.at_duration()[1:], basis, policies, duration, in_money=False
    )[0]
