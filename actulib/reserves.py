"""The reserve of a life policy, by each of the classical methods.

Every function takes a basis, policies and their durations in years, and gives money for a life
still in force. At a whole duration the reserve is taken just before the premium then due, and it
is never floored at zero.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._blocks import Block, Floats, evaluate
from actulib._checks import checked
from actulib.basis import Basis
from actulib.contracts import Policies

__all__ = ["Valuation", "prospective", "valuation", "zillmer"]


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

    Between anniversaries the reserve is interpolated linearly, and includes the unearned part of
    the last premium (and an annuity's part-year). With ``unearned=False`` it is the plain
    interpolation of the two year-end reserves, which leaves that out.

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
        return [block.premium, reserve, reserve - cost * annuity / block.annuity_at_entry]

    share = checked("acquisition (a share of the sum)", acquisition, at_least=0, below=1)
    return Valuation(*evaluate(values, basis, policies, duration, share))


def zillmer(
    basis: Basis, policies: Policies, duration: ArrayLike, acquisition: ArrayLike
) -> NDArray[np.float64]:
    """The prospective reserve less the part of the acquisition cost that is yet to be recovered.

    The cost, ``acquisition`` times the sum assured, is spread evenly over the premiums.

    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policy = Policies("endowment", entry_age=30, term=20, sum_assured=1000)
    >>> zillmer(basis, policy, [0, 20], acquisition=0.03).round(2)
    array([ -30., 1000.])
    """
    return valuation(basis, policies, duration, acquisition=acquisition).zillmer_reserve
