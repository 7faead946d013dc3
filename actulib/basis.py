"""A life table and a rate of interest: commutation columns, annuities and assurances."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._present_values import Grids, build_grids
from actulib._shared.checks import checked
from actulib._shared.years import whole_years
from actulib.mortality import LifeTable, SelectTable

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Basis"]


@dataclass(frozen=True)
class Basis:
    """The assumptions on which a life contract is valued.

    The methods give the present value of 1 for a life now aged ``age``, and their arguments
    broadcast. A ``term`` of ``None`` means for life, and it is counted from the end of the
    ``deferred`` years. On a select table the life was selected at ``entry_age``, which by default
    is now; on an aggregate table that makes no difference.

    Parameters
    ----------
    table
        The mortality.
    interest
        The effective annual rate, as a fraction. It may be zero or negative.
    deaths
        When in the year of death a claim is paid: at the ``"end"`` or in the ``"middle"``.

    Examples
    --------
    >>> from actulib import mortality
    >>> basis = Basis(mortality.bundled("hm"), 0.04)
    >>> basis.annuity_due([30, 50]).round(3)
    array([18.131, 13.536])
    >>> print(round(basis.assurance(30) + basis.discount_rate * basis.annuity_due(30), 12))
    1.0
    """

    table: LifeTable | SelectTable
    interest: float
    deaths: Literal["end", "middle"] = "end"

    def __post_init__(self) -> None:
        if not isinstance(self.table, LifeTable | SelectTable):
            raise ValueError(
                f"table must be a life table, such as mortality.bundled('hm'), not {self.table!r}"
            )
        rate = checked("interest (a fraction: 4% is 0.04)", self.interest, at_least=-0.5, below=1)
        object.__setattr__(self, "interest", float(rate))
        if self.deaths not in ("end", "middle"):
            raise ValueError(f"deaths must be 'end' or 'middle', not {self.deaths!r}")

    @property
    def discount(self) -> float:
        """v, the present value of 1 due in a year."""
        return 1 / (1 + self.interest)

    @property
    def discount_rate(self) -> float:
        """d, a year's interest paid in advance."""
        return self.interest * self.discount

    @property
    def claim_discount(self) -> float:
        """The value of a death claim of 1 at the start of the year of death."""
        return self.discount ** (0.5 if self.deaths == "middle" else 1)

    def commutation(self, entry_age: int | None = None) -> pd.DataFrame:
        """The commutation columns, with v the discount factor and each sum taken to the last age::

            D(x) = l(x) v^x               C(x) = d(x) v^(x+1)
            N(x) = D(x) + D(x+1) + …      M(x) = C(x) + C(x+1) + …
            S(x) = N(x) + N(x+1) + …      R(x) = M(x) + M(x+1) + …

        With ``deaths="middle"``, C(x) = d(x) v^(x+½).

        Parameters
        ----------
        entry_age : int, optional
            The age at which the columns start. A select table has a set for each, and needs one.

        Returns
        -------
        pandas.DataFrame
            A row for each age, and the columns l, d, D, N, S, C, M and R, on the table's radix.

        References
        ----------
        Standard, and as Ivanoff (1915) defines them under "Symboles de commutation".
        """
        import pandas as pd

        table = self.table if entry_age is None else self.table.entered_at(entry_age)
        if isinstance(table, SelectTable):
            raise ValueError("the commutation columns of a select table need an entry_age")
        ages = np.array(table.entry_ages)
        living = table.living(ages)
        columns = {"l": living, "d": living * table.q}
        for names, first in ("DNS", living), ("CMR", columns["d"] * self.claim_discount):
            column = first * self.discount**ages
            for name in names:
                columns[name], column = column, column[::-1].cumsum()[::-1]
        return pd.DataFrame(columns, index=pd.Index(ages, name="age"))

    def pure_endowment(
        self, age: ArrayLike, term: ArrayLike, *, entry_age: ArrayLike | None = None
    ) -> NDArray[np.float64]:
        """1 paid after ``term`` years if the life is then alive."""
        state, _, end = self._locate(age, term, 0, entry_age)
        return self._grids.pure_endowment[*state, end]

    def annuity_due(
        self,
        age: ArrayLike,
        term: ArrayLike | None = None,
        *,
        deferred: ArrayLike = 0,
        entry_age: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """The present value of 1 at the start of each year that the life begins.

        For age x, term n and a deferment of m years, the standard formula is::

            ä = (N(x+m) − N(x+m+n)) / D(x)

        Parameters
        ----------
        age : array_like
            The age now, in whole years.
        term : array_like, optional
            The most payments that can be made. By default they last for life.
        deferred : array_like
            Whole years before the first payment.
        entry_age : array_like, optional
            The age at selection, on a select table. By default it is ``age``.

        Returns
        -------
        float or ndarray
            The value for 1 a year, in the shape to which the arguments broadcast.
        """
        state, start, end = self._locate(age, term, deferred, entry_age)
        return self._grids.annuity_due[*state, end] - self._grids.annuity_due[*state, start]

    def annuity_immediate(
        self,
        age: ArrayLike,
        term: ArrayLike | None = None,
        *,
        deferred: ArrayLike = 0,
        entry_age: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """1 at the end of each year that the life completes."""
        state, start, end = self._locate(age, term, deferred, entry_age)
        paid = self._grids.annuity_immediate
        return paid[*state, end] - paid[*state, start]

    def assurance(
        self,
        age: ArrayLike,
        term: ArrayLike | None = None,
        *,
        deferred: ArrayLike = 0,
        entry_age: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """The present value of 1 paid on death: a whole-life assurance, or a term assurance.

        For age x, term n and a deferment of m years, the standard formula is::

            A = (M(x+m) − M(x+m+n)) / D(x)

        Parameters
        ----------
        age : array_like
            The age now, in whole years.
        term : array_like, optional
            Whole years of cover. By default it lasts for life.
        deferred : array_like
            Whole years before cover starts.
        entry_age : array_like, optional
            The age at selection, on a select table. By default it is ``age``.

        Returns
        -------
        float or ndarray
            The value for a sum of 1, in the shape to which the arguments broadcast.
        """
        state, start, end = self._locate(age, term, deferred, entry_age)
        return self._grids.assurance[*state, end] - self._grids.assurance[*state, start]

    def endowment(
        self, age: ArrayLike, term: ArrayLike, *, entry_age: ArrayLike | None = None
    ) -> NDArray[np.float64]:
        """The present value of 1 paid on death within ``term`` years, or else at their end.

        For age x and term n, the standard formula is::

            A = (M(x) − M(x+n) + D(x+n)) / D(x)

        Parameters
        ----------
        age, term : array_like
            The age now and the years to run, both whole.
        entry_age : array_like, optional
            The age at selection, on a select table. By default it is ``age``.

        Returns
        -------
        float or ndarray
            The value for a sum of 1, in the shape to which the arguments broadcast.
        """
        state, _, end = self._locate(age, term, 0, entry_age)
        return self._grids.assurance[*state, end] + self._grids.pure_endowment[*state, end]

    def natural_premium(
        self, age: ArrayLike, *, entry_age: ArrayLike | None = None
    ) -> NDArray[np.float64]:
        """The price of one year's cover."""
        return self.assurance(age, 1, entry_age=entry_age)

    @cached_property
    def _grids(self) -> Grids:
        return build_grids(self.table, self.discount, self.claim_discount)

    def _locate(
        self,
        age: ArrayLike,
        term: ArrayLike | None,
        deferred: ArrayLike,
        entry_age: ArrayLike | None,
    ) -> tuple[tuple[NDArray[np.intp], NDArray[np.intp]], NDArray[np.intp], NDArray[np.intp]]:
        """The life's state in the grids, and the years from now at which cover starts and ends."""
        table = self.table
        now = whole_years("age", age, table.first_age, table.last_age)
        entered = now if entry_age is None else entry_age
        entered = whole_years("the age at entry", entered, table.first_age, table.entry_ages[-1])
        since = whole_years("age less entry_age", now - entered)
        start = whole_years("deferred", deferred)
        closed = table.last_age + 1
        end = np.maximum(closed - now, start) if term is None else start + whole_years("term", term)
        whole_years("the age at the end of the term", now + end, at_most=closed)
        return (np.minimum(since, table.select_period), now - table.first_age), start, end
