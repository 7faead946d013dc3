"""What a policy is, and the rules that it must keep. :mod:`actulib.contracts` exports these."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actulib.mortality import LifeTable, SelectTable

PLANS = (
    "whole_life",
    "endowment",
    "term",
    "pure_endowment",
    "fixed_term",
    "pure_endowment_with_return",
    "deferred_annuity",
    "immediate_annuity",
)
WHOLE_LIFE, ENDOWMENT, TERM, PURE_ENDOWMENT, FIXED_TERM, WITH_RETURN, DEFERRED, IMMEDIATE = range(8)
DEATH_PLANS = WHOLE_LIFE, ENDOWMENT, TERM  # those that pay the sum on death
_CODES = {plan: code for code, plan in enumerate(PLANS)}
_UNKNOWN = -1
PAST_TERM = "must not be past the term"


@dataclass(frozen=True, eq=False)
class Policies:
    """One policy or millions: the fields are scalars or arrays, and broadcast together.

    They are checked when they are valued, since much depends on the table: see :func:`faults`.

    Parameters
    ----------
    plan
        Names, a pandas categorical of names, or positions in :data:`PLANS`. The last two are
        faster for a large portfolio.

        ============================== =========================================================
        ``whole_life``                 the sum on death
        ``endowment``                  the sum on death within the term, or else at its end
        ``term``                       the sum on death within the term
        ``pure_endowment``             the sum at the end of the term, if alive
        ``fixed_term``                 the sum at the end of the term, alive or not
        ``pure_endowment_with_return`` a pure endowment; death returns the net premiums paid
        ``deferred_annuity``           the sum yearly in advance, from the end of the term
        ``immediate_annuity``          the sum yearly in arrear, for the term or for life
        ============================== =========================================================
    entry_age
        The age at issue, in whole years.
    term
        In whole years; ``None`` or NaN for a policy that runs for life.
    premium_term
        The most annual premiums that can fall due; 1 is a single premium. ``None`` or NaN means
        the whole term, except that an immediate annuity is always bought by a single premium.
    sum_assured
        The benefit. Results are in the same money.
    """

    plan: ArrayLike
    entry_age: ArrayLike
    term: ArrayLike | None = None
    premium_term: ArrayLike | None = None
    sum_assured: ArrayLike = 1.0

    @cached_property
    def codes(self) -> NDArray[np.int8]:
        """Each plan's position in :data:`PLANS`, or -1 if it has none."""
        plan: Any = getattr(self.plan, "cat", self.plan)
        if hasattr(plan, "categories"):
            positions, names = plan.codes, plan.categories
        elif getattr(getattr(plan, "dtype", None), "storage", None) == "pyarrow":
            return _arrow_codes(plan)
        elif hasattr(plan, "factorize"):
            positions, names = plan.factorize()
        else:
            return _codes(np.asarray(plan))
        # A missing name has the position -1, and so finds the entry appended here.
        known = np.append(_codes(np.asarray(names)), np.int8(_UNKNOWN))
        return known.take(np.asarray(positions))


def _arrow_codes(plans: Any) -> NDArray[np.int8]:
    """For text that pandas keeps in Arrow, a search is twice as fast as factorizing."""
    import pyarrow as pa
    import pyarrow.compute as pc

    found = pc.index_in(pa.array(plans), pa.array(PLANS))
    return found.fill_null(_UNKNOWN).to_numpy().astype(np.int8)


def _codes(plans: NDArray) -> NDArray[np.int8]:
    if plans.dtype.kind in "iu":
        return np.where((plans >= 0) & (plans < len(PLANS)), plans, np.int8(_UNKNOWN)).astype("i1")
    if plans.dtype.kind == "U":
        matches = ((plans == name) * np.int8(code + 1) for name, code in _CODES.items())
        return np.asarray(sum(matches) - 1, dtype=np.int8)
    codes = map(_CODES.get, plans.ravel().tolist(), repeat(_UNKNOWN))
    return np.fromiter(codes, np.int8, plans.size).reshape(plans.shape)


class Fault(NamedTuple):
    """A rule that some policies break."""

    #: The field at fault, one of those of :class:`Policies`, or ``"duration"``.
    column: str
    #: Words to follow the field's name, such as "must not be past the term".
    reason: str
    #: True for each policy that breaks the rule.
    mask: NDArray[np.bool_]


class Columns(NamedTuple):
    """Policies and their durations, as numerical arrays of one shape."""

    plan: NDArray
    entry_age: NDArray
    term: NDArray
    premium_term: NDArray
    sum_assured: NDArray
    duration: NDArray


def columns(policies: Policies, duration: ArrayLike) -> Columns:
    """Broadcast the fields, without copying those that are numbers already."""
    given = {name: getattr(policies, name, duration) for name in Columns._fields}
    arrays = [_numbers(*field) for field in (given | {"plan": policies.codes}).items()]
    try:
        return Columns(*np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(f"{n} {a.shape}" for n, a in zip(given, arrays, strict=True) if a.ndim)
        raise ValueError(f"the policies' fields differ in shape: {shapes}") from None


def _numbers(name: str, values: ArrayLike) -> NDArray:
    array = np.asarray(values)
    try:
        return array if array.dtype.kind in "iuf" else array.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be numeric: {error}") from None


def rules(table: LifeTable | SelectTable, given: Columns) -> Iterator[Fault]:
    """Every rule, broken or not. An empty term is NaN, which fails every comparison."""
    plan, total = given.plan, given.sum_assured
    age, term, paying, duration = (
        np.asarray(column, dtype=float)
        for column in (given.entry_age, given.term, given.premium_term, given.duration)
    )
    youngest, oldest, last = table.first_age, table.entry_ages[-1], table.last_age
    for_life, whole_life, immediate = np.isnan(term), plan == WHOLE_LIFE, plan == IMMEDIATE
    whole = "must be a whole number of years"
    past_table = f"must not run past the table, whose last age is {last}"

    yield Fault("plan", f"must be one of {', '.join(PLANS)}", plan == _UNKNOWN)
    yield Fault("entry_age", whole, np.floor(age) != age)
    outside = (age < youngest) | (age > oldest)
    yield Fault("entry_age", f"must be in the table, from {youngest} to {oldest}", outside)
    # An age that is at fault itself is not held against the term and the duration as well.
    left = (last + 1) - (np.where(outside, np.nan, age) if outside.any() else age)

    yield Fault("term", "must be empty for whole_life", whole_life & ~for_life)
    yield Fault("term", "must be given for this plan", for_life & (plan > WHOLE_LIFE) & ~immediate)
    yield Fault("term", f"{whole}, at least 1", (np.floor(term) < term) | (term < 1))
    yield Fault("term", past_table, term > left)

    yield Fault("premium_term", f"{whole}, at least 1", (np.floor(paying) < paying) | (paying < 1))
    yield Fault("premium_term", "must not be longer than the term", paying > term)
    yield Fault("premium_term", past_table, for_life & (paying > left))
    yield Fault("premium_term", "must be 1 for immediate_annuity", immediate & (paying > 1))

    yield Fault("duration", "must be a number, at least 0", ~(duration >= 0))
    yield Fault("duration", PAST_TERM, (duration > term) & (plan != DEFERRED))
    yield Fault("duration", past_table, duration >= left)

    yield Fault("sum_assured", "must be a number, at least 0", ~((total >= 0) & (total < np.inf)))
