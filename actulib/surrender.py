"""What a life policy is worth in cash to a holder who gives it up.

As in :mod:`actulib.reserves`, each function takes a basis, policies and their durations, and gives
money. :mod:`actulib.paid_up` has the values for a holder who only stops paying.
"""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib import reserves
from actulib._blocks import Block, Years, evaluate
from actulib._policies import ENDOWMENT, FIXED_TERM, WHOLE_LIFE, WITH_RETURN, columns
from actulib._shared.checks import checked
from actulib._shared.types import Floats
from actulib._shared.years import whole_years
from actulib.basis import Basis
from actulib.contracts import Policies

__all__ = [
    "THIRDS",
    "Parts",
    "has_values",
    "minimum_value",
    "parts",
    "scale_deduction",
    "selection_deduction",
    "surrender_value",
]

#: The shares of the sum assured that are kept back by default in each third of the term. They are
#: Rosselet's ceiling, and too much for a single premium, which leaves no cost to recover.
THIRDS = (0.04, 0.03, 0.02)


def has_values(policies: Policies, *, by_parts: bool = False) -> NDArray[np.bool_]:
    """Whether each plan's sum is certain to be paid one day: whole life, endowment and fixed term.

    These have every surrender and paid-up value. ``by_parts`` adds the pure endowment with return
    of premiums (see :func:`parts`), which has a :func:`surrender_value` and a paid-up sum, but no
    extended term and no deduction for selection.

    >>> has_values(Policies(["endowment", "term"], 30, 20))
    array([ True, False])
    """
    plan = policies.codes
    certain = (plan == WHOLE_LIFE) | (plan == ENDOWMENT) | (plan == FIXED_TERM)
    return certain | (plan == WITH_RETURN) if by_parts else certain


def where_valued(
    policies: Policies, values: Floats, otherwise: float | None = None, *, by_parts: bool = False
) -> Floats:
    """``values``, with ``otherwise`` for the plans that have none; without it they are refused."""
    valued = has_values(policies, by_parts=by_parts)
    if valued.all():
        return values
    if otherwise is None:
        plans = "pure_endowment_with_return, " * by_parts + "whole_life, endowment and fixed_term"
        raise ValueError(
            f"only {plans} have this value, not "
            f"{np.asarray(policies.plan).flat[valued.argmin()]}: select with has_values"
        )
    return np.where(valued, values, otherwise)[()]


class Parts(NamedTuple):
    """The results of :func:`parts`, one entry for each policy."""

    #: The sum that will be paid whether the life lives or dies.
    certain_sum: NDArray[np.float64]
    #: The part of the reserve that is held for it, and can be surrendered.
    certain_reserve: NDArray[np.float64]
    #: The rest of the reserve, which stays in force as a pure endowment.
    remaining_reserve: NDArray[np.float64]


def parts(basis: Basis, policies: Policies, duration: ArrayLike) -> Parts:
    """A policy split into what is certain to be paid, and what is paid only to a survivor.

    In a pure endowment with return, the premiums paid so far come back either on death or within
    the sum at the term. They make a fully paid endowment, which can be surrendered. The rest is a
    pure endowment, which cannot, since those about to die would all cash it. Rosselet says to value
    this plan by its parts, but gives no formula: the split is ours. In the other plans of
    :func:`has_values`, and at maturity, the whole is certain.

    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policy = Policies("pure_endowment_with_return", 30, 20, sum_assured=1000)
    >>> np.round(parts(basis, policy, 10))
    array([311., 215., 177.])
    """

    def values(block: Block) -> list[Floats]:
        benefits, annuity = block.at_duration()
        reserve, certain = benefits - block.premium * annuity, _certain_sum(block)
        endowment = value_now(block, block.grids.assurance) + value_now(
            block, block.grids.pure_endowment
        )
        held = np.where(
            block.plan == WITH_RETURN, np.minimum(certain * endowment, reserve), reserve
        )
        return [certain, held, reserve - held]

    found = evaluate(values, basis, policies, duration)
    return Parts(*(where_valued(policies, part, by_parts=True) for part in found))


def premiums_paid(block: Block) -> NDArray:
    """How many premiums have been paid, without one that falls due just now."""
    return np.minimum(block.year + (block.fraction > 0), block.premium_term)


def value_now(block: Block, grid: Floats) -> Floats:
    """A benefit's value for the rest of the term, interpolated between anniversaries."""
    opening = block.look_up(grid, block.year, block.term)
    return opening + block.fraction * (block.look_up(grid, block.year + 1, block.term) - opening)


def _certain_sum(block: Block) -> Floats:
    running = (block.plan == WITH_RETURN) & (block.year < block.term)
    return np.where(running, np.minimum(premiums_paid(block) * block.premium, 1), 1)


def surrender_value(
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    scale: float | Sequence[float] = THIRDS,
    *,
    life_ends_at: int | None = None,
    reserve: ArrayLike | None = None,
    otherwise: float | None = None,
) -> Floats:
    """The net premium reserve less :func:`scale_deduction`, and never below zero.

    With V the reserve, S the sum assured and k the share that the scale keeps back just now::

        max(V − k S, 0)

    There is no qualifying period. Between anniversaries the reserve includes the unearned premium.
    Of a pure endowment with return, only the certain one of its :func:`parts` is surrendered.

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.
    duration : array_like
        Years since issue, whole or not.
    scale : float or sequence of float
        The share of the sum kept back in each equal part of the term, or one for all of it.
    life_ends_at : int, optional
        The age at which a whole-life policy's term is taken to end. By default, the table's end.
    reserve : array_like, optional
        The policies' reserves in money, if they are at hand already.
    otherwise : float, optional
        The result for a plan that has no such value (see :func:`has_values`), such as 0 or NaN.
        By default such a plan is an error.

    Returns
    -------
    float or ndarray
        Money, in the shape to which the policies and durations broadcast.

    References
    ----------
    Rosselet, under "Rachat", in words. The default of 4%, 3% and 2% is the most that he would let
    a supervisor accept.

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policy = Policies("endowment", entry_age=30, term=20, sum_assured=1000)
    >>> surrender_value(basis, policy, [1, 5, 10, 20]).round()
    array([   0.,  133.,  357., 1000.])
    """
    held = reserves.prospective(basis, policies, duration) if reserve is None else reserve
    kept = _scaled(basis, policies, duration, scale, life_ends_at)
    held = checked("reserve", held) - _remaining_reserve(basis, policies, duration)
    return where_valued(policies, np.maximum(held - kept, 0), otherwise, by_parts=True)


def _remaining_reserve(basis: Basis, policies: Policies, duration: ArrayLike) -> Floats | float:
    """What cannot be surrendered. Few policies have any, so only those are valued again."""
    if not (policies.codes == WITH_RETURN).any():
        return 0.0
    given = columns(policies, duration)
    split = given.plan == WITH_RETURN
    *fields, years = (column[split] for column in given)
    remaining = np.zeros(split.shape)
    remaining[split] = parts(basis, Policies(*fields), years).remaining_reserve
    return remaining


def scale_deduction(
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    scale: float | Sequence[float] = THIRDS,
    *,
    life_ends_at: int | None = None,
) -> Floats:
    """A share of the sum assured that steps with the duration, and is nothing at maturity.

    For a pure endowment with return it is a share of the certain sum: see :func:`parts`.

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.
    duration : array_like
        Years since issue, whole or not.
    scale : float or sequence of float
        A share for each equal part of the term, or one for all of it. A duration that ends one
        part belongs to that part, not to the next.
    life_ends_at : int, optional
        The age at which the term of a whole-life policy is taken to end: by default the end of
        the table. The last share goes on applying after it.

    Returns
    -------
    float or ndarray
        Money, in the shape to which the policies and durations broadcast.

    References
    ----------
    Rosselet, under "Rachat", gives the default scale. He does not say how to divide a whole life
    into thirds: that choice is ours.
    """
    kept = _scaled(basis, policies, duration, scale, life_ends_at)
    return where_valued(policies, kept, by_parts=True)


def _scaled(
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    scale: float | Sequence[float],
    life_ends_at: int | None,
) -> Floats:
    shares = checked("scale (shares of the sum)", scale, at_least=0, below=1).ravel()
    if not shares.size:
        raise ValueError("scale must hold at least one share of the sum")
    end = None if life_ends_at is None else whole_years("life_ends_at", life_ends_at)

    def values(block: Block) -> list[Floats]:
        term, time = block.term, block.year + block.fraction
        if end is not None:
            term = np.where(block.plan == WHOLE_LIFE, np.maximum(end - block.entry_age, 1), term)
        part = np.ceil(time * shares.size / term).astype(np.intp) - 1
        kept = shares.take(part, mode="clip") * (time < block.term)
        return [kept * _certain_sum(block) if (block.plan == WITH_RETURN).any() else kept]

    return evaluate(values, basis, policies, duration)[0]


def selection_deduction(basis: Basis, policies: Policies, duration: ArrayLike) -> Floats:
    """The reserve, less what it would be for a life as healthy as a new entrant of the same age.

    With P the policy's net premium, A and ä the values of its benefits and of 1 with each premium,
    and A′ and ä′ the same for a life selected today::

        (A − P ä) − (A′ − P ä′)

    Parameters
    ----------
    basis : Basis
        Its table must be select, with rates for entry at the attained age.
    policies : Policies
        One policy or many: whole life, endowment or fixed term.
    duration : array_like
        Years since issue. Between anniversaries the deduction is interpolated.

    Returns
    -------
    float or ndarray
        Money, in the shape to which the policies and durations broadcast.

    References
    ----------
    Rosselet, under "Rachat", states this greatest deduction in words. The formula is ours.

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("american_men"), 0.035)
    >>> policy = Policies("whole_life", entry_age=35, sum_assured=1000)
    >>> selection_deduction(basis, policy, [0, 10, 30]).round(1)
    array([ 0. ,  6. , 19.4])
    """
    if not basis.table.select_period:
        raise ValueError(
            "the deduction for anti-selection needs a select table, such as american_men, "
            f"and {basis.table.name or 'this one'} is aggregate"
        )

    def at(block: Block, year: Years) -> Floats:
        running = year < block.term
        age = block.entry_age + year * running
        oldest = basis.table.entry_ages[-1]
        if (age > oldest).any():
            raise ValueError(
                f"the table has no new entrants past age {oldest}, so it cannot measure "
                f"anti-selection at age {age.max()}"
            )
        left, paying = block.term - year, np.maximum(block.premium_term - year, 0)
        cheaper = (block.benefits(year) - basis.endowment(age, left)) * (block.plan != FIXED_TERM)
        return cheaper + block.premium * (basis.annuity_due(age, paying) - block.annuity(year))

    def values(block: Block) -> list[Floats]:
        before, after = at(block, block.year), at(block, block.year + (block.fraction > 0))
        return [before + block.fraction * (after - before)]

    return where_valued(policies, evaluate(values, basis, policies, duration)[0])


def minimum_value(
    basis: Basis, policies: Policies, duration: ArrayLike, acquisition: ArrayLike = 0.03
) -> Floats:
    """The least surrender value that theory can justify, and never below zero.

    It is Zillmer's reserve for a cost of ``acquisition`` times the sum, less the whole of
    :func:`selection_deduction`.
    """
    zillmer = reserves.zillmer(basis, policies, duration, acquisition)
    return np.maximum(zillmer - selection_deduction(basis, policies, duration), 0)
