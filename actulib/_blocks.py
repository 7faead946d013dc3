"""Policies valued by looking up a basis's grids, in blocks that fit the processor's cache."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib._policies import (
    DEFERRED,
    IMMEDIATE,
    PLANS,
    WHOLE_LIFE,
    WITH_RETURN,
    Columns,
    Policies,
    columns,
    rules,
)
from actulib._shared.types import Floats
from actulib.basis import Basis

Years = NDArray[np.int32]

_BLOCK = 32_000


@lru_cache(maxsize=4)
def _benefit_grid(basis: Basis) -> Floats:
    """The value of each plan's benefits of 1, with the plan as an axis before the grids' own."""
    grids = basis._grids
    endowment = grids.assurance + grids.pure_endowment
    certain = basis.discount ** np.arange(endowment.shape[-1])
    by_plan = {
        # An endowment at the age that nobody reaches, so that its last reserve rises to the sum.
        "whole_life": endowment,
        "endowment": endowment,
        "term": grids.assurance,
        "pure_endowment": grids.pure_endowment,
        "fixed_term": np.broadcast_to(certain, endowment.shape),
        "pure_endowment_with_return": grids.pure_endowment,
        "deferred_annuity": grids.annuity_due[..., -1:] - grids.annuity_due,
        "immediate_annuity": grids.annuity_immediate,
    }
    return np.stack([by_plan[plan] for plan in PLANS])


class Block:
    """Valid policies, each for a sum of 1. A ``year`` is a whole duration.

    A policy for life has the term that takes it to the end of the table.
    """

    def __init__(self, basis: Basis, given: Columns) -> None:
        self.basis, self.grids, self.given, self.plan = basis, basis._grids, given, given.plan
        self.entry_age = given.entry_age.astype(np.int32)
        left = (basis.table.last_age + 1) - self.entry_age
        self.term = np.fmin(given.term, left).astype(np.int32)
        self.premium_term = np.fmin(given.premium_term, self.term).astype(np.int32)
        np.putmask(self.premium_term, self.plan == IMMEDIATE, 1)
        self.year = given.duration.astype(np.int32)
        self._width = self.grids.annuity_due.shape[-1]
        self._at_entry = (self.entry_age - basis.table.first_age) * self._width
        self._plan_start = self.plan.astype(np.int32) * self.grids.annuity_due.size
        self._returns = self.plan == WITH_RETURN

    @cached_property
    def fraction(self) -> Floats:
        """The part of a year since the last anniversary."""
        return self.given.duration - self.year

    def state(self, year: Years | int) -> Years:
        """Where each life's row starts in a flattened grid."""
        start = self._at_entry + year * self._width
        if period := self.basis.table.select_period:
            start += np.minimum(year, period, dtype=np.int32) * self.grids.annuity_due[0].size
        return start

    def _position(self, year: Years | int, until: Years | int) -> Years:
        return self.state(year) + (np.maximum(until, year) - year)

    def look_up(self, grid: Floats, year: Years | int, until: Years | int) -> Floats:
        """A grid's value at ``year``, for the time left before the duration ``until``."""
        return grid.take(self._position(year, until))

    def rate(self, year: Years | int) -> Floats:
        """The probability of dying in the year after ``year``."""
        return self.grids.rate.take(self.state(year) // self._width)

    def annuity(self, year: Years | int) -> Floats:
        """The value of 1 with each premium to come."""
        return self.look_up(self.grids.annuity_due, year, self.premium_term)

    def fixed_benefits(self, year: Years | int) -> Floats:
        """The value of the benefits to come, apart from any return of premiums."""
        return _benefit_grid(self.basis).take(self._plan_start + self._position(year, self.term))

    def returns(self, year: Years | int) -> Floats:
        """The value of returning on death all the premiums of 1 paid, in the plan that does."""
        cover, paying = self.grids.assurance, self.premium_term
        in_full = paying * self.look_up(cover, year, self.term)
        not_yet_paid = (paying - year) * self.look_up(cover, year, paying)
        not_yet_paid -= self.look_up(self.grids.increasing_assurance, year, paying)
        return self._returns * (in_full - not_yet_paid)

    def benefits(self, year: Years | int) -> Floats:
        """The value of all the benefits to come."""
        fixed = self.fixed_benefits(year)
        return fixed + self.premium * self.returns(year) if self._returns.any() else fixed

    @cached_property
    def annuity_at_entry(self) -> Floats:
        return self.grids.annuity_due.take(self._at_entry + self.premium_term)

    @cached_property
    def premium(self) -> Floats:
        """The net annual premium."""
        kept = self.annuity_at_entry
        if self._returns.any():
            kept = kept - self.returns(0)
            if kept.min() < 1e-9:
                at = kept.argmin()
                raise ValueError(
                    f"no premium can pay for a pure_endowment_with_return at age "
                    f"{self.entry_age[at]} for {self.term[at]} years: at interest of "
                    f"{self.basis.interest:g} the premiums are worth no more than their return"
                )
        at_entry = self._plan_start + self._at_entry + self.term
        return _benefit_grid(self.basis).take(at_entry) / kept

    def paid_in_advance(self, year: Years | int) -> NDArray[np.bool_]:
        """Whether an instalment of annuity falls due as the year after ``year`` begins."""
        return (self.plan == DEFERRED) & (year >= self.term)

    def whole_year(self) -> Years:
        """The durations, for a method that works only on an anniversary."""
        if self.fraction.any():
            broken = self.given.duration[self.fraction > 0][0]
            raise ValueError(f"duration must be whole years for this method, not {broken}")
        return self.year

    def require_plan(self, plans: Sequence[int], method: str) -> None:
        """Refuse the plans that ``method`` cannot value."""
        others = self.plan[~np.isin(self.plan, plans)]
        if others.size:
            allowed = ", ".join(PLANS[plan] for plan in plans)
            raise ValueError(f"{method} applies to {allowed}, not to {PLANS[others[0]]}")

    def whole_life(self) -> Block:
        """The same lives, had they bought whole-life policies with premiums for life."""
        plan, empty = np.full_like(self.plan, WHOLE_LIFE), np.full(self.plan.shape, np.nan)
        return Block(self.basis, self.given._replace(plan=plan, term=empty, premium_term=empty))

    def at_duration(self, *, unearned: bool = True) -> tuple[Floats, Floats]:
        """The benefits and the premium annuity at each policy's own duration.

        Between anniversaries they are interpolated: from just after the payments that open the
        year to just before those that close it or, without ``unearned``, ignoring both.
        """
        year = self.year
        benefits, annuity = self.benefits(year), self.annuity(year)
        if self.given.duration.dtype.kind != "f" or not self.fraction.any():
            return benefits, annuity
        next_benefits, next_annuity = self.benefits(year + 1), self.annuity(year + 1)
        if unearned:
            begun = self.fraction > 0
            annuity -= begun & (year < self.premium_term)
            benefits -= begun & self.paid_in_advance(year)
            next_benefits += self.plan == IMMEDIATE
        benefits += self.fraction * (next_benefits - benefits)
        annuity += self.fraction * (next_annuity - annuity)
        return benefits, annuity


def evaluate(
    values: Callable[..., Sequence[Floats]],
    basis: Basis,
    policies: Policies,
    duration: ArrayLike,
    *extras: Floats,
    in_money: bool = True,
) -> list[Any]:
    """Check the policies, and gather ``values(block, *extras)`` times the sums assured."""
    arrays = np.broadcast_arrays(*columns(policies, duration), *extras)
    shape, size = arrays[0].shape, arrays[0].size
    flat = [array.reshape(-1) for array in arrays]
    results: list[Floats] = []
    for start in range(0, max(size, 1), _BLOCK):
        part = slice(start, start + _BLOCK)
        pieces = [array[part] for array in flat]
        given = Columns(*pieces[: len(Columns._fields)])
        for column, reason, mask in rules(basis.table, given):
            if np.count_nonzero(mask):
                at = start + int(mask.argmax())
                field = np.asarray(getattr(policies, column, duration))
                value = np.broadcast_to(field, shape).flat[at]
                where = f" (at position {at})" if size > 1 else ""
                raise ValueError(f"{column} {reason}, not {value}{where}")
        units = values(Block(basis, given), *pieces[len(given) :])
        results = results or [np.empty(size) for _ in units]
        for result, unit in zip(results, units, strict=True):
            np.multiply(unit, given.sum_assured if in_money else 1, out=result[part])
    return [result.reshape(shape)[()] for result in results]


def one_block(basis: Basis, policies: Policies, duration: ArrayLike = 0) -> Block:
    """All the policies in one checked block, for work that is not policy by policy."""
    evaluate(lambda block: [], basis, policies, duration)
    return Block(basis, Columns(*(column.reshape(-1) for column in columns(policies, duration))))
