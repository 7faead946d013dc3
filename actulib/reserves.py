"""The reserve of a life policy, by each of the classical methods.

Every function takes a basis, policies and their durations in years, and gives money for a life
still in force. At a whole duration the reserve is taken just before the premium then due, and it
is never floored at zero. The net methods are separate computations that agree wherever they apply.
"""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib import contracts
from actulib._blocks import Block, Years, evaluate, one_block
from actulib._policies import DEATH_PLANS, DEFERRED, FIXED_TERM, IMMEDIATE, WITH_RETURN
from actulib._shared.checks import checked
from actulib._shared.types import Floats
from actulib.basis import Basis
from actulib.contracts import Policies

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Valuation",
    "by_comparison",
    "by_premium_difference",
    "by_recurrence",
    "fund_account",
    "loaded",
    "prospective",
    "retrospective",
    "valuation",
    "zillmer",
]

# Methods that look back share a fund among the survivors. With fewer than this, discounted, for
# each entrant, rounding error would show in the sixth decimal.
_FEWEST_SURVIVORS = 1e-9


class Valuation(NamedTuple):
    """The results of :func:`valuation`, one entry for each policy."""

    #: The net annual premium, whether or not it is still being paid.
    premium: NDArray[np.float64]
    #: The net premium reserve.
    reserve: NDArray[np.float64]
    #: The reserve less the acquisition cost not yet recovered.
    zillmer_reserve: NDArray[np.float64]


def prospective(
    basis: Basis, policies: Policies, duration: ArrayLike, *, unearned: bool = True
) -> NDArray[np.float64]:
    """The value of the benefits to come, less that of the net premiums to come.

    With P the net premium, and at duration t, A(t) the value of the benefits left and ä(t) that of
    1 with each premium left::

        V(t) = A(t) − P ä(t)

    At a whole duration it is taken just before the premium then due. Between anniversaries it is
    interpolated linearly.

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.
    duration : array_like
        Years since issue, whole or not.
    unearned : bool
        Whether, between anniversaries, to include the unearned part of the last premium (and an
        annuity's part-year). If false, it is the plain interpolation of two year-end reserves.

    Returns
    -------
    float or ndarray
        Money, in the shape to which the policies and durations broadcast. It may be negative.

    References
    ----------
    Ivanoff (1915), part II, "La méthode prospective".

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policy = Policies("endowment", entry_age=30, term=20, sum_assured=1000)
    >>> prospective(basis, policy, [0, 10, 10.5, 20]).round(2)
    array([   0.  ,  386.78,  430.05, 1000.  ])
    """

    def values(block: Block) -> list[Floats]:
        benefits, annuity = block.at_duration(unearned=unearned)
        return [benefits - block.premium * annuity]

    return evaluate(values, basis, policies, duration)[0]


def valuation(
    basis: Basis, policies: Policies, duration: ArrayLike, *, acquisition: ArrayLike = 0.0
) -> Valuation:
    """The premium, the :func:`prospective` reserve and :func:`zillmer`'s, in one pass."""

    def values(block: Block, cost: Floats) -> list[Floats]:
        benefits, annuity = block.at_duration()
        reserve = benefits - block.premium * annuity
        less_cost = reserve - cost * annuity / block.annuity_at_entry if costly else reserve
        return [block.premium, reserve, less_cost]

    share = checked("acquisition (a share of the sum)", acquisition, at_least=0, below=1)
    costly = share.any()
    return Valuation(*evaluate(values, basis, policies, duration, share))


def zillmer(
    basis: Basis, policies: Policies, duration: ArrayLike, acquisition: ArrayLike
) -> NDArray[np.float64]:
    """The prospective reserve less the part of the acquisition cost that is yet to be recovered.

    The cost, z times the sum assured S, is spread evenly over the premiums. With V(t) the net
    reserve and ä(t) the value of 1 with each premium left at duration t::

        V(t) − z S ä(t) / ä(0)

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.
    duration : array_like
        Years since issue, whole or not.
    acquisition : array_like
        z, the cost as a share of the sum assured: 3% is 0.03.

    Returns
    -------
    float or ndarray
        Money, in the shape to which the policies and durations broadcast. It starts at −z S.

    References
    ----------
    Ivanoff (1915), part II, "Réserve de Zillmer".

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policy = Policies("endowment", entry_age=30, term=20, sum_assured=1000)
    >>> zillmer(basis, policy, [0, 20], acquisition=0.03).round(2)
    array([ -30., 1000.])
    """
    return valuation(basis, policies, duration, acquisition=acquisition).zillmer_reserve


def loaded(
    basis: Basis, policies: Policies, duration: ArrayLike, premium: ArrayLike
) -> NDArray[np.float64]:
    """The prospective reserve that takes credit for all of a loaded ``premium``, in money."""
    office = checked("premium", premium, at_least=0)
    annuity = contracts.premium_annuity(basis, policies, duration)
    return contracts.benefits(basis, policies, duration) - office * annuity


def retrospective(basis: Basis, policies: Policies, duration: ArrayLike) -> NDArray[np.float64]:
    """Past premiums less past benefits, with interest, for each survivor.

    It equals the :func:`prospective` reserve. For a sum of 1 on death, entry at age x and a net
    premium P paid in each of the t years::

        V(t) = (P (N(x) − N(x+t)) − (M(x) − M(x+t))) / D(x+t)

    Parameters
    ----------
    basis : Basis
        The life table and the rate of interest.
    policies : Policies
        One policy or many, with their sums assured in any money.
    duration : array_like
        Whole years since issue.

    Returns
    -------
    float or ndarray
        Money, in the shape to which the policies and durations broadcast.

    References
    ----------
    Ivanoff (1915), part II, "Méthode rétrospective".

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> print(retrospective(basis, Policies("endowment", 30, 20, sum_assured=1000), 10).round(2))
    386.78
    """

    def values(block: Block) -> list[Floats]:
        grids, plan, year = block.grids, block.plan, block.whole_year()
        paid_for, survivors = np.minimum(year, block.premium_term), _survivors(block)
        cover = block.look_up(grids.assurance, 0, year)
        cover_when_paid_up = cover - block.look_up(grids.assurance, 0, paid_for)
        returned = block.look_up(grids.increasing_assurance, 0, paid_for)
        annuity = block.look_up(grids.annuity_due, 0, year)
        past_benefits = [
            (np.isin(plan, DEATH_PLANS), cover),
            (
                plan == FIXED_TERM,
                basis.discount**block.term * (1 - survivors / basis.discount**year),
            ),
            (plan == WITH_RETURN, block.premium * (returned + paid_for * cover_when_paid_up)),
            (
                plan == DEFERRED,
                annuity - block.look_up(grids.annuity_due, 0, np.minimum(year, block.term)),
            ),
            (plan == IMMEDIATE, block.look_up(grids.annuity_immediate, 0, year)),
        ]
        income = block.premium * block.look_up(grids.annuity_due, 0, paid_for)
        return [(income - sum(applies * paid for applies, paid in past_benefits)) / survivors]

    return evaluate(values, basis, policies, duration)[0]


def by_comparison(basis: Basis, policies: Policies, duration: ArrayLike) -> NDArray[np.float64]:
    """The whole-life reserve, plus the accumulated excess of the premiums over whole-life ones.

    For whole durations, and the plans that pay the sum on death: whole life, endowment and term.
    This is Ivanoff (1915), part II, equation (3).
    """

    def values(block: Block) -> list[Floats]:
        block.require_plan(DEATH_PLANS, "comparison with whole life")
        year, annuity, whole_life = block.whole_year(), block.grids.annuity_due, block.whole_life()
        paid = block.premium * block.look_up(annuity, 0, np.minimum(year, block.premium_term))
        excess = paid - whole_life.premium * block.look_up(annuity, 0, year)
        reserve = whole_life.benefits(year) - whole_life.premium * whole_life.annuity(year)
        return [reserve + excess / _survivors(block)]

    return evaluate(values, basis, policies, duration)[0]


def by_premium_difference(
    basis: Basis, policies: Policies, duration: ArrayLike
) -> NDArray[np.float64]:
    """The value of paying the old premium in place of what the same benefits would cost today.

    For whole durations at which a premium is still due.
    """

    def values(block: Block) -> list[Floats]:
        year = block.whole_year()
        if (year >= block.premium_term).any():
            late = year[year >= block.premium_term][0]
            raise ValueError(f"duration must be one at which a premium is still due, not {late}")
        annuity = block.annuity(year)
        todays_premium = block.benefits(year) / annuity
        return [(todays_premium - block.premium) * annuity]

    return evaluate(values, basis, policies, duration)[0]


def by_recurrence(basis: Basis, policies: Policies, duration: ArrayLike) -> NDArray[np.float64]:
    """The reserve rolled forward from nothing, a year at a time. Whole durations only.

    This is Ivanoff (1915), part II, equation (5).
    """

    def values(block: Block) -> list[Floats]:
        until, reserve = block.whole_year(), np.zeros(block.plan.shape)
        _survivors(block)
        for step in range(until.max(initial=0)):
            running = step < until
            year = np.where(running, step, 0).astype(np.int32)
            q = block.rate(year)
            opening = reserve + block.premium * (year < block.premium_term)
            fund = (opening - block.paid_in_advance(year)) * (1 + basis.interest)
            fund -= q * _claim(block, year)
            np.divide(fund - (1 - q) * (block.plan == IMMEDIATE), 1 - q, out=reserve, where=running)
        return [reserve]

    return evaluate(values, basis, policies, duration)[0]


def fund_account(
    basis: Basis, policy: Policies, lives: float, premium: float | None = None
) -> pd.DataFrame:
    """The yearly accounts of a closed fund of ``lives`` who all buy one ``policy``.

    They pay the net premium, or else the ``premium`` given. ``outgo`` is valued at the end of the
    year, and leaves out the sums due at maturity, which the last closing fund is there to meet.
    ``reserve`` is the closing fund for each survivor, so the account stops at the table's last age.

    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> fund_account(basis, Policies("endowment", 25, 3, sum_assured=100), 1000).reserve.round(2)
    year
    1     31.82
    2     65.13
    3    100.00
    Name: reserve, dtype: float64
    """
    import pandas as pd

    block = one_block(basis, policy)
    if block.plan.size != 1:
        raise ValueError(f"a fund account is for one policy, not {block.plan.size}")
    total = block.given.sum_assured
    net = block.premium * total
    charged = net if premium is None else checked("premium", [premium], at_least=0)
    living, fund, rows = checked("lives", [lives], above=0), np.zeros(1), []
    to_the_end = basis.table.last_age - block.entry_age
    for year in range(to_the_end[0] if block.plan == DEFERRED else min(block.term, to_the_end)[0]):
        deaths = living * block.rate(year)
        if deaths == living:
            break
        row: dict[str, NDArray] = {
            "age": block.entry_age + year,
            "living": living,
            "opening_fund": fund,
        }
        row["premiums"] = living * charged * (year < block.premium_term)
        row["interest"] = (fund + row["premiums"]) * basis.interest
        annuities = living * block.paid_in_advance(year) * (1 + basis.interest)
        living = living - deaths
        annuities += living * (block.plan == IMMEDIATE)
        outgo = total * (deaths * _claim(block, year) + annuities)
        fund = fund + row["premiums"] + row["interest"] - outgo
        row |= {"deaths": deaths, "outgo": outgo, "closing_fund": fund, "survivors": living}
        rows.append(
            {name: value.item() for name, value in (row | {"reserve": fund / living}).items()}
        )
    return pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1, name="year"))


def _claim(block: Block, year: Years | int) -> Floats:
    """What a death in the year after ``year`` costs, at the end of that year."""
    basis, plan = block.basis, block.plan
    returned = (plan == WITH_RETURN) * block.premium * np.minimum(year + 1, block.premium_term)
    paid = (np.isin(plan, DEATH_PLANS) + returned) * basis.claim_discount / basis.discount
    return paid + (plan == FIXED_TERM) * basis.discount ** (block.term - year - 1)


def _survivors(block: Block) -> Floats:
    """The pure endowment from entry to now, by which a method that looks back divides."""
    survivors = block.look_up(block.grids.pure_endowment, 0, block.year)
    if (survivors < _FEWEST_SURVIVORS).any():
        age = (block.entry_age + block.year)[survivors.argmin()]
        raise ValueError(f"too few lives reach age {age} to share a fund: use prospective()")
    return survivors
