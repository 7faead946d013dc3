"""A whole file of life policies valued in one call, from a frame to a frame.

>>> from actulib import files, mortality, valuation
>>> from actulib.basis import Basis
>>> book = files.read_policies("data/examples/policies.csv")
>>> valued = valuation.value_policies(book, Basis(mortality.bundled("hm"), 0.04))
>>> valuation.totals(valued).loc["total", ["policies", "reserve"]].round().tolist()
[24.0, 366866.0]
"""

import dataclasses
import math
import warnings
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd

from actulib import contracts, paid_up, reserves, surrender
from actulib._policies import DEFERRED, IMMEDIATE, WITH_RETURN
from actulib._shared import frames
from actulib._shared.checks import checked, number
from actulib._shared.days import as_days, years_since
from actulib._shared.formatting import percent
from actulib._shared.notices import progress
from actulib._shared.types import Floats
from actulib.basis import Basis
from actulib.contracts import Policies

__all__ = ["as_policies", "totals", "value_policies"]

_RESULTS = ("premium", "reserve", "zillmer_reserve", "surrender_value", "paid_up_sum")


def value_policies(
    frame: pd.DataFrame,
    basis: Basis | Mapping[Any, Basis],
    *,
    by: str | None = None,
    at: str | date | None = None,
    zillmer: float = 0.0,
    annuity_base: Literal["payment", "price"] | None = None,
    surrender_scale: float | Sequence[float] = surrender.THIRDS,
    paid_up_acquisition: float = 0.03,
    paid_up_administration: float = 0.002,
    qualifying: float = 3,
) -> pd.DataFrame:
    """The rows of ``frame``, with each policy's net premium, reserves, and values on leaving.

    Parameters
    ----------
    frame : pandas.DataFrame
        As from :func:`actulib.files.read_policies`: ``plan``, ``entry_age``, ``term``,
        ``sum_assured``, perhaps ``premium_term``, and one of ``duration`` (in years),
        ``duration_months`` and ``issue_date``.
    basis : Basis or dict
        One basis, or one for each value of the column ``by``, as ``{"M": men, "F": women}``.
    by : str, optional
        The column that chooses each row's basis.
    at : date or str, optional
        Take the durations from ``issue_date`` to this date. They are whole on an anniversary.
    zillmer : float
        The acquisition cost, as a share of the sum assured.
    annuity_base : str, optional
        What ``zillmer`` is a share of for an annuity: one year's ``"payment"``, or its
        ``"price"``, the net single premium. If this is not said it is the payment, with a warning.
    surrender_scale : float or sequence of float
        The shares of the sum kept back in each equal part of the term. The default is the most
        that Rosselet would let a supervisor accept.
    paid_up_acquisition, paid_up_administration : float
        The first cost and the yearly cost in :func:`actulib.paid_up.reduced_sum`, as shares of the
        old sum and of the new.
    qualifying : float
        Years for which a policy must have run to have a paid-up sum.

    Returns
    -------
    pandas.DataFrame
        The same rows with the columns ``premium``, ``reserve``, ``zillmer_reserve``,
        ``surrender_value`` and ``paid_up_sum``. They are money for one policy, whatever the row's
        ``count``. The last two are NaN for a plan that has no such values. ``attrs["rules"]`` says
        in words how they were found.

    References
    ----------
    The reserves are the prospective one and Zillmer's, as in Ivanoff (1915), part II. The
    surrender value follows Rosselet's scale, and the paid-up sum his formula (1).
    """
    terms = _Terms(
        number("zillmer (a share of the sum)", zillmer, at_least=0, below=1),
        annuity_base,
        tuple(checked("surrender_scale", surrender_scale, at_least=0, below=1).ravel().tolist()),
        number("paid_up_acquisition", paid_up_acquisition, at_least=0, below=1),
        number("paid_up_administration", paid_up_administration, at_least=0, below=1),
        number("qualifying", qualifying, at_least=0),
    )
    if annuity_base not in (None, "payment", "price"):
        raise ValueError(f"annuity_base must be 'payment' or 'price', not {annuity_base!r}")
    policies, duration = as_policies(frame), _duration(frame, at)
    frames.require_settled(frame)
    frames.query_other_names(frame, ["premium_term", "count", "currency"])
    progress("Valuing", len(frame))
    if isinstance(basis, Basis) and by is None:
        results = _value_rows(basis, policies, duration, terms, frame.index)
    elif isinstance(basis, Mapping) and by is not None:
        results = _value_by_class(basis, frame, by, duration, terms)
    else:
        raise ValueError("give one Basis, or else by= a column and a dict of a Basis by its values")
    if zillmer and annuity_base is None and _is_annuity(policies).any():
        warnings.warn(
            "on an annuity, Zillmer's cost was taken as a share of one year's payment, which is "
            "very little. For a share of its price, say --annuity-base price (annuity_base= in "
            "Python)",
            stacklevel=2,
        )
    if "duration" not in frame or not np.array_equal(duration, frame["duration"]):
        results = {"duration": duration} | results
    valued = frames.with_results(frame, results)
    valued.attrs["rules"] = _rules(terms, policies, results, frames.counts(frame))
    return valued


def totals(valued: pd.DataFrame, by: str = "plan") -> pd.DataFrame:
    """The results of :func:`value_policies`, added up by class and in all.

    Parameters
    ----------
    valued : pandas.DataFrame
        As from :func:`value_policies`. Each row counts ``count`` times, if there is such a column.
    by : str
        The column whose values are the classes.

    Returns
    -------
    pandas.DataFrame
        A row for each class, then ``total``, with the number of ``policies``, their ``sum_assured``
        and each result. Any ``currency`` is totalled apart, as the first level of the index.
    """
    return frames.totals(valued, by, ("sum_assured", *_RESULTS))


def as_policies(frame: pd.DataFrame) -> Policies:
    """A frame's ``plan, entry_age, term, premium_term, sum_assured``, for the other modules.

    Without ``premium_term``, premiums are paid for the whole term.
    """
    frames.require(frame, ["plan", "entry_age", "term", "sum_assured"])
    paying = frame.get("premium_term")
    return Policies(frame["plan"], frame["entry_age"], frame["term"], paying, frame["sum_assured"])


@dataclasses.dataclass(frozen=True)
class _Terms:
    zillmer: float
    annuity_base: str | None
    scale: tuple[float, ...]
    acquisition: float
    administration: float
    qualifying: float


def _duration(frame: pd.DataFrame, at: str | date | None) -> Floats:
    if at is not None:
        frames.require(frame, ["issue_date"])
        issued, day = as_days("issue_date", frame["issue_date"]), as_days("at", np.asarray(at))
        if (late := issued > day).any():
            raise ValueError(f"issue_date is after {day} in row {frame.index[late.argmax()]}")
        return years_since(issued, day)
    if "duration" in frame:
        return checked("duration", frame["duration"])
    if "duration_months" in frame:
        return checked("duration_months", frame["duration_months"]) / 12
    raise ValueError("the frame needs duration, duration_months, or issue_date with at= a date")


def _is_annuity(policies: Policies) -> np.ndarray:
    return (policies.codes == DEFERRED) | (policies.codes == IMMEDIATE)


def _value_rows(
    basis: Basis, policies: Policies, duration: Floats, terms: _Terms, rows: pd.Index
) -> dict[str, Floats]:
    """As :func:`_value`, but a policy at fault is named by its row, and not by its position."""
    try:
        return _value(basis, policies, duration, terms)
    except ValueError:
        for column, reason, mask in contracts.faults(basis, policies, duration):
            value = np.asarray(getattr(policies, column, duration))[mask][0]
            raise ValueError(f"row {rows[mask.argmax()]}: {column} {reason}, not {value}") from None
        raise


def _value(basis: Basis, policies: Policies, duration: Floats, terms: _Terms) -> dict[str, Floats]:
    premium, reserve, less_cost = reserves.valuation(
        basis, policies, duration, acquisition=terms.zillmer
    )
    if terms.annuity_base == "price":
        per_unit = Policies(
            policies.codes, policies.entry_age, policies.term, policies.premium_term
        )
        on_price = reserve - (reserve - less_cost) * contracts.benefits(basis, per_unit)
        less_cost = np.where(_is_annuity(policies), on_price, less_cost)
    cash = surrender.surrender_value(
        basis, policies, duration, terms.scale, reserve=reserve, otherwise=math.nan
    )
    reduced = paid_up.reduced_sum(
        basis,
        policies,
        duration,
        acquisition=terms.acquisition,
        administration=terms.administration,
        qualifying=terms.qualifying,
        otherwise=math.nan,
    )
    return dict(zip(_RESULTS, (premium, reserve, less_cost, cash, reduced), strict=True))


def _value_by_class(
    bases: Mapping[Any, Basis], frame: pd.DataFrame, by: str, duration: Floats, terms: _Terms
) -> dict[str, Floats]:
    frames.require(frame, [by])
    chosen = frames.positions(frame[by], list(bases))
    if (lost := chosen < 0).any():
        raise ValueError(
            f"row {frame.index[lost.argmax()]}: {by} {frame[by][lost].tolist()[0]!r} has no "
            f"basis: there is one for {', '.join(map(repr, bases))}"
        )
    fields = frame.filter([field.name for field in dataclasses.fields(Policies)])
    results = {name: np.empty(len(frame)) for name in _RESULTS}
    for place, (value, basis) in enumerate(bases.items()):
        if not isinstance(basis, Basis):
            raise ValueError(f"{value!r} must have a Basis, not a {type(basis).__name__}")
        rows = chosen == place
        part = _value_rows(
            basis, as_policies(fields[rows]), duration[rows], terms, frame.index[rows]
        )
        for name, values in part.items():
            results[name][rows] = values
    return results


def _rules(
    terms: _Terms, policies: Policies, results: Mapping[str, Floats], counts: Floats | None
) -> dict[str, str]:
    zillmer = f"the reserve less the unamortised part of {percent(terms.zillmer)} of the sum"
    if terms.zillmer and _is_annuity(policies).any():
        base = "net single premium" if terms.annuity_base == "price" else "yearly payment"
        zillmer += f" (for an annuity, of its {base})"
    cash = _scale_in_words(terms.scale)
    reduced = (
        "Rosselet's formula (1). The reserve less the unamortised part of "
        f"{percent(terms.acquisition)} of the sum, spent as a single premium loaded by "
        f"{percent(terms.administration)} a year; nothing before {terms.qualifying:g} years."
    )
    paying = np.asarray(policies.premium_term, float)
    single = paying == 1
    if single.any() and terms.scale == surrender.THIRDS:
        charged = single & (results["surrender_value"] < results["reserve"])
        if many := np.count_nonzero(charged) if counts is None else counts[charged].sum():
            cash += (
                f" Warning: it overcharges single premiums ({many:.12g} here), which leave no "
                "acquisition cost to recover."
            )
    if (policies.codes == WITH_RETURN).any():
        cash += (
            " A pure_endowment_with_return is taken by parts: only an endowment for the premiums "
            "paid is surrendered, and the rest stays in force as a pure endowment."
        )
        reduced += " A pure_endowment_with_return first pays for returning its premiums on death."
    premium = "net, yearly or single, whether or not it is still being paid."
    if np.isnan(paying).all():
        premium += " No premium_term is given, so premiums are due for the whole term."
    return {
        "premium": premium,
        "zillmer_reserve": f"{zillmer}.",
        "surrender_value": cash,
        "paid_up_sum": f"{reduced} Term, pure_endowment and annuities have neither value.",
    }


def _scale_in_words(scale: tuple[float, ...]) -> str:
    kept = f"The reserve less {', '.join(map(percent, scale))} of the sum"
    if len(scale) > 1:
        kept += (
            f" in {len(scale)} equal parts of the term (for whole life, of the years to the end "
            "of the table)"
        )
    whose = "Rosselet's ceiling, the most that he would allow. " * (scale == surrender.THIRDS)
    return f"{whose}{kept}, and never below 0."
