"""The cover that a life policy keeps when its premiums stop: a smaller sum, or a shorter term.

The plans are those of :func:`actulib.surrender.has_values`. A policy with no premium left to pay
keeps its whole cover. Any other keeps nothing until it has run for the ``qualifying`` years.
"""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._blocks import Block, evaluate
from actulib._policies import FIXED_TERM, WHOLE_LIFE, WITH_RETURN
from actulib._shared.checks import checked
from actulib._shared.types import Floats
from actulib._shared.years import whole_years
from actulib.basis import Basis
from actulib.contracts import Policies
from actulib.surrender import premiums_paid, value_now, where_valued

__all__ = ["Extension", "extended_term", "extension_cost", "proportional_sum", "reduced_sum"]


def reduced_sum(
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    *,
    acquisition: ArrayLike = 0.03,
    administration: ArrayLike = 0.002,
    value: ArrayLike | None = None,
    qualifying: float = 3,
    otherwise: float | None = None,
) -> Floats:
    """The paid-up sum that Zillmer's reserve buys as a single premium, from nothing to the whole.

    For a sum of 1, with V the net reserve, ä(t) the value of 1 with each premium left, A that of
    the benefits left, and a that of 1 for each year of the term that the life begins::

        (V − z ä(t) / ä(0)) / (A + γ a)

    A pure endowment with return goes on returning on death the premiums that were paid. That cover
    is paid for first, and what is left buys the sum at the term.

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.
    duration : array_like
        Years from issue until premiums stop, whole or not.
    acquisition : array_like
        z, the cost of acquiring the policy, as a share of its sum.
    administration : array_like
        γ, the yearly cost of the paid-up policy while the life survives, as a share of the new sum.
    value : array_like, optional
        Money to spend in place of Zillmer's reserve, such as the surrender value.
    qualifying : float
        Years for which the policy must have run. Before then it keeps nothing, unless fully paid.
    otherwise : float, optional
        The result for a plan that has no such value, such as 0 or NaN. By default it is an error.

    Returns
    -------
    float or ndarray
        The new sum assured, in the shape to which the policies and durations broadcast.

    References
    ----------
    Rosselet, formula (1), with his costs as the defaults. He writes it in whole-life symbols, and
    our copy dates the reserve n where t is meant. Its use on a pure endowment with return is ours.

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policy = Policies("endowment", entry_age=30, term=20, sum_assured=1000)
    >>> reduced_sum(basis, policy, [2, 3, 10, 20]).round()
    array([   0.,  127.,  521., 1000.])
    """

    def values(block: Block, cost: Floats, yearly: Floats, *spent: Floats) -> list[Floats]:
        benefits, annuity = block.at_duration()
        fund = spent[0] if spent else _zillmer(block, benefits, annuity, cost)
        if (returning := block.plan == WITH_RETURN).any():
            returned = premiums_paid(block) * block.premium
            fund = fund - returning * returned * value_now(block, block.grids.assurance)
            benefits = np.where(returning, value_now(block, block.grids.pure_endowment), benefits)
        price = benefits + yearly * _years_alive(block)
        # An expired term assurance among the policies has no price.
        share = np.divide(fund, price, out=np.zeros_like(price), where=price > 0)
        return [_settled(block, share.clip(0, 1), 1, qualifying)]

    extras = _costs(acquisition, administration)
    if value is not None:
        extras.append(_per_unit("value", value, policies))
    sums = evaluate(values, basis, policies, duration, *extras)[0]
    return where_valued(policies, sums, otherwise, by_parts=True)


def proportional_sum(
    basis: Basis, policies: Policies, duration: ArrayLike, *, qualifying: float = 3
) -> Floats:
    """The paid-up sum by the proportional rule, for a sum S and t premiums paid of k agreed::

        S t / k

    Parameters
    ----------
    basis : Basis
        Only to check the ages and terms: the result does not depend on it.
    policies : Policies
        One policy or many. Whole life needs a ``premium_term``, or it has no agreed number.
    duration : array_like
        Years from issue until premiums stop, whole or not.
    qualifying : float
        Years for which the policy must have run. Before then it keeps nothing, unless fully paid.

    Returns
    -------
    float or ndarray
        The new sum assured, in the shape to which the policies and durations broadcast.

    References
    ----------
    Rosselet, formula (4).

    Examples
    --------
    >>> from actulib import mortality
    >>> policy = Policies("endowment", entry_age=30, term=20, sum_assured=1000)
    >>> proportional_sum(Basis(mortality.bundled("hm"), 0.04), policy, [2, 3, 3.5])
    array([  0., 150., 200.])
    """

    def values(block: Block) -> list[Floats]:
        return [_settled(block, premiums_paid(block) / block.premium_term, 1, qualifying)]

    sums = evaluate(values, basis, policies, duration)[0]
    if (np.isnan(np.asarray(policies.premium_term, float)) & (policies.codes == WHOLE_LIFE)).any():
        raise ValueError("the proportional rule needs a premium_term for whole_life")
    return where_valued(policies, sums, by_parts=True)


class Extension(NamedTuple):
    """The results of :func:`extended_term`, one entry for each policy."""

    #: For how long a death is still covered for the whole sum.
    years: NDArray[np.float64]
    #: The sum paid to a life who reaches the end of the original term.
    pure_endowment: NDArray[np.float64]


def extended_term(
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    *,
    acquisition: ArrayLike = 0.03,
    administration: ArrayLike = 0.002,
    qualifying: float = 3,
) -> Extension:
    """The term insurance for the whole sum that Zillmer's reserve buys at an anniversary.

    A part of a year costs that part of the year's price. What is left once the cover reaches the
    original term buys a pure endowment. On a fixed-term policy a claim is still paid at that term.

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many: whole life, endowment or fixed term.
    duration : array_like
        Whole years from issue until premiums stop.
    acquisition, administration : array_like
        The cost of acquiring the policy, and the yearly cost of the extended cover, each as a share
        of the whole sum.
    qualifying : float
        Years for which the policy must have run. Before then it keeps nothing, unless fully paid.

    Returns
    -------
    Extension
        The ``years`` of cover and the ``pure_endowment`` in money, each in the shape to which the
        policies and durations broadcast.

    References
    ----------
    Rosselet, under "Réduction", warns of this option and gives no formula. The pricing is ours.

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policy = Policies("endowment", entry_age=30, term=20, sum_assured=1000)
    >>> np.round(extended_term(basis, policy, [3, 10]), 1)
    array([[  7.8,  10. ],
           [  0. , 433.9]])
    """

    def values(block: Block, cost: Floats, yearly: Floats) -> list[Floats]:
        prices, survival = _prices(block, yearly)
        fund = _zillmer(block, *block.at_duration(), cost)
        unspent = fund - (prices.cumsum(axis=0) - prices)
        bought = np.divide(unspent, prices, out=np.sign(unspent), where=prices > 0).clip(0, 1)
        left = block.term - block.year
        surplus = np.maximum(fund - prices.sum(axis=0), 0)
        endowment = np.divide(surplus, survival, out=np.zeros_like(fund), where=survival > 0)
        return [
            _settled(block, np.minimum(bought.sum(axis=0), left), left, qualifying),
            _settled(block, endowment, block.plan != WHOLE_LIFE, qualifying),
        ]

    costs = _costs(acquisition, administration)
    years, share = evaluate(values, basis, policies, _whole(duration), *costs, in_money=False)
    return Extension(where_valued(policies, years), share * np.asarray(policies.sum_assured))


def extension_cost(
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    extension: Extension,
    *,
    administration: ArrayLike = 0.002,
) -> Floats:
    """The present value of an extension and of its administration.

    On the basis that priced it, this is the reserve that was spent. On one with heavier mortality,
    the excess over that reserve is the insurer's loss.
    """

    def values(block: Block, yearly: Floats, years: Floats, endowment: Floats) -> list[Floats]:
        prices, survival = _prices(block, yearly)
        covered = np.clip(years - np.arange(len(prices))[:, None], 0, 1)
        return [(prices * covered).sum(axis=0) + endowment * survival]

    extras = (
        _costs(0, administration)[1],
        checked("years", extension.years, at_least=0),
        _per_unit("pure_endowment", extension.pure_endowment, policies),
    )
    return where_valued(policies, evaluate(values, basis, policies, _whole(duration), *extras)[0])


def _costs(acquisition: ArrayLike, administration: ArrayLike) -> list[Floats]:
    costs = {"acquisition": acquisition, "administration": administration}
    return [checked(f"{k} (a share of the sum)", v, at_least=0, below=1) for k, v in costs.items()]


def _per_unit(name: str, money: ArrayLike, policies: Policies) -> Floats:
    total = checked("sum_assured", policies.sum_assured, at_least=0)
    return checked(name, money) / np.where(total > 0, total, 1)


def _whole(duration: ArrayLike) -> NDArray[np.intp]:
    return whole_years("the duration at which cover is extended", duration)


def _zillmer(block: Block, benefits: Floats, annuity: Floats, acquisition: Floats) -> Floats:
    return benefits - (block.premium + acquisition / block.annuity_at_entry) * annuity


def _settled(block: Block, reduced: Floats, whole: ArrayLike, qualifying: float) -> Floats:
    """The reduced cover, except where the policy is too young or is fully paid for."""
    earned = block.year + block.fraction >= checked("qualifying", qualifying, at_least=0)
    return np.where(premiums_paid(block) >= block.premium_term, whole, reduced * earned)


def _years_alive(block: Block) -> Floats:
    """The value of 1 at each anniversary still to come in the term, counting one due now."""
    opening = block.look_up(block.grids.annuity_due, block.year, block.term)
    if not block.fraction.any():
        return opening
    opening -= block.fraction > 0
    closing = block.look_up(block.grids.annuity_due, block.year + 1, block.term)
    return opening + block.fraction * (closing - opening)


def _prices(block: Block, administration: Floats) -> tuple[Floats, Floats]:
    """The price of each further year of death cover, a row a year; and of 1 at the term."""
    grids, discount, left = block.grids, block.basis.discount, block.term - block.year
    ahead = np.minimum(np.arange(left.max(initial=0) + 1)[:, None], left)
    survival, at_once, annuity = (
        block.look_up(grid, block.year, block.year + ahead)
        for grid in (grids.pure_endowment, grids.assurance, grids.annuity_due)
    )
    at_term = discount**left * (1 - survival / discount**ahead)
    cover = np.where(block.plan == FIXED_TERM, at_term, at_once) + administration * annuity
    return np.diff(cover, axis=0), survival[-1]
