"""Valuation by groups: the reserve of all the policies of one attained age, from a few totals."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from collections.abc import Callable
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actulib._blocks import Block, one_block
from actulib._policies import DEATH_PLANS, ENDOWMENT, WHOLE_LIFE
from actulib._shared.types import Floats
from actulib.basis import Basis
from actulib.contracts import Policies

__all__ = ["by_attained_age"]


def by_attained_age(
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    method: Literal["prospective", "annuity_ratio", "premium_difference", "maturity", "comparison"],
) -> pd.DataFrame:
    """The net reserve of each group of policies whose lives are now of one age, z.

    A group needs only its total sum K, its total premium Π, and for some methods the total H of a
    constant that is fixed for each policy on the day of issue. Below, x is the age at entry, n the
    term and P the premium for a sum of 1.

    ====================== ===================== ========================= ====================
    method                 plans                 reserve                   constant per unit
    ====================== ===================== ========================= ====================
    ``prospective``        whole life            K A(z) − Π ä(z)
    ``annuity_ratio``      whole life, endowment K − H ä(z, years left)    1 / ä(x, n)
    ``premium_difference`` whole life            (K P(z) − Π) ä(z)
    ``maturity``           endowment             K A(z) − Π ä(z) + H/D(z)  N(x + n) / ä(x, n)
    ``comparison``         those two, and term   K A(z) − Π ä(z) + H/D(z)  N(x) (P − P(x))
    ====================== ===================== ========================= ====================

    Terms may be mixed, though ``annuity_ratio`` must then subdivide each age by the years left.
    ``annuity_ratio`` and ``maturity`` rest on A = 1 − dä, so need deaths paid at the year's end.

    Parameters
    ----------
    basis : Basis
        The life table, which must be aggregate, and the rate of interest.
    policies : Policies
        With premiums payable for the whole term.
    duration : array_like
        Whole years since issue.
    method : str
        One of the five above.

    Returns
    -------
    pandas.DataFrame
        By attained age, the totals ``sum_assured``, ``premium``, ``constant`` (if used) and
        ``reserve``, in money.

    References
    ----------
    Ivanoff (1915), part III: his first, second and third methods, then his two for endowments. The
    last is also his method for term assurance. The book corrects the misprints in our copy.

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> policies = Policies("whole_life", [30, 35, 40], sum_assured=1000)
    >>> by_attained_age(basis, policies, [10, 5, 10], "prospective").round(2)
         sum_assured  premium  reserve
    age
    40        2000.0    36.38   171.86
    50        1000.0    23.52   161.06
    """
    if method not in _METHODS:
        raise ValueError(f"method must be one of {', '.join(_METHODS)}, not {method!r}")
    plans, value = _METHODS[method]
    if basis.table.select_period:
        raise ValueError("on a select table lives of one age differ: group on table.ultimate")
    if basis.deaths != "end" and method in ("annuity_ratio", "maturity"):
        raise ValueError(f"the {method} method needs deaths='end', not {basis.deaths!r}")
    block = one_block(basis, policies, duration)
    block.require_plan(plans, f"the {method} method")
    if (limited := block.premium_term[block.premium_term < block.term]).size:
        raise ValueError(f"premium_term must be the whole term for grouping, not {limited[0]}")
    return value(block)


def _totals(block: Block, *subdivisions: ArrayLike, **constant: Floats) -> pd.DataFrame:
    units = pd.DataFrame({"sum_assured": 1.0, "premium": block.premium, **constant})
    age = pd.Index(block.entry_age + block.whole_year(), name="age", dtype=int)
    return units.mul(block.given.sum_assured, axis=0).groupby([age, *subdivisions]).sum()


def _prospective(block: Block, **constant: Floats) -> pd.DataFrame:
    groups, basis = _totals(block, **constant), block.basis
    age = groups.index
    reserve = groups.sum_assured * basis.assurance(age) - groups.premium * basis.annuity_due(age)
    if constant:
        reserve += groups.constant / basis.commutation().D[age]
    return groups.assign(reserve=reserve)


def _annuity_ratio(block: Block) -> pd.DataFrame:
    groups = _totals(block, block.term - block.year, constant=1 / block.annuity_at_entry)
    annuity = block.basis.annuity_due(*map(groups.index.get_level_values, (0, 1)))
    groups["reserve"] = groups.sum_assured - groups.constant * annuity
    return groups.groupby("age").sum()


def _premium_difference(block: Block) -> pd.DataFrame:
    groups = _totals(block)
    annuity = block.basis.annuity_due(groups.index)
    todays_premium = block.basis.assurance(groups.index) / annuity
    return groups.assign(reserve=(groups.sum_assured * todays_premium - groups.premium) * annuity)


def _maturity(block: Block) -> pd.DataFrame:
    at_maturity = _column_n(block.basis, block.entry_age + block.term)
    return _prospective(block, constant=at_maturity / block.annuity_at_entry)


def _comparison(block: Block) -> pd.DataFrame:
    excess = block.premium - block.whole_life().premium
    return _prospective(block, constant=_column_n(block.basis, block.entry_age) * excess)


def _column_n(basis: Basis, age: np.ndarray) -> Floats:
    return np.append(basis.commutation().N, 0)[age - basis.table.first_age]


_METHODS: dict[str, tuple[tuple[int, ...], Callable[[Block], pd.DataFrame]]] = {
    "prospective": ((WHOLE_LIFE,), _prospective),
    "annuity_ratio": ((WHOLE_LIFE, ENDOWMENT), _annuity_ratio),
    "premium_difference": ((WHOLE_LIFE,), _premium_difference),
    "maturity": ((ENDOWMENT,), _maturity),
    "comparison": (DEATH_PLANS, _comparison),
}
