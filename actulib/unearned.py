"""Patterns of risk over a period of cover, and the premium that they leave unearned."""

from __future__ import annotations  # or Shift-Tab would spell ArrayLike out

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from types import MappingProxyType

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from actulib._shared import frames
from actulib._shared.checks import checked
from actulib._shared.days import Days, anniversary, as_days, calendar_years
from actulib._shared.types import Floats

__all__ = ["PATTERNS", "Pattern", "totals", "unearned_premium", "value_covers"]

# Systems mark a cover that has no end by 2999-12-31, 4712-12-31 or 9999-12-31.
NO_END = np.datetime64("2200-01-01")


@dataclass(frozen=True, repr=False)
class Pattern:
    """How the risk of a policy is spread over its period of cover.

    Time runs from 0, when cover starts, to 1, when it ends. Take a pattern from
    :data:`PATTERNS`, or make one with :meth:`from_weights`, :meth:`from_points` or
    :meth:`from_function`. The scale of the intensity does not matter.

    Parameters
    ----------
    knots
        Times that rise from 0 to 1 and cut the period into pieces.
    opening, closing
        Intensity of risk at the two ends of each piece. It is linear in between.

    Examples
    --------
    >>> Pattern.from_weights([1, 1, 4, 2]).unexpired([0.25, 0.5, 0.75])
    array([0.875, 0.75 , 0.25 ])
    """

    knots: tuple[float, ...]
    opening: tuple[float, ...]
    closing: tuple[float, ...]

    def __post_init__(self) -> None:
        knots = checked("the times of a pattern", self.knots)
        if knots.size < 2 or knots[0] != 0 or knots[-1] != 1 or (np.diff(knots) <= 0).any():
            raise ValueError(f"the times of a pattern must rise from 0 to 1, not {knots}")
        if not len(self.opening) == len(self.closing) == knots.size - 1:
            raise ValueError(f"the intensities of risk do not match the {knots.size} times")
        ends = [
            checked("an intensity of risk", e, at_least=0) for e in (self.opening, self.closing)
        ]
        total = np.diff(knots) @ (ends[0] + ends[1]) / 2
        if total == 0:
            raise ValueError("a pattern needs some risk, but its intensity is 0 throughout")
        scaled = {"knots": knots, "opening": ends[0] / total, "closing": ends[1] / total}
        for name, values in scaled.items():
            object.__setattr__(self, name, tuple(values.tolist()))

    def __repr__(self) -> str:
        return f"<Pattern in {len(self.opening)} piece(s)>"

    @classmethod
    def from_weights(cls, weights: ArrayLike) -> Pattern:
        """Equal periods, such as twelve months, each with its own weight of risk."""
        levels = _listed("weights", weights)
        return cls(tuple(np.linspace(0, 1, len(levels) + 1)), levels, levels)

    @classmethod
    def from_points(cls, times: ArrayLike, intensities: ArrayLike) -> Pattern:
        """An intensity that runs in straight lines through points, from time 0 to time 1."""
        levels = _listed("intensities", intensities)
        return cls(_listed("times", times), levels[:-1], levels[1:])

    @classmethod
    def from_function(cls, intensity: Callable[[float], float], pieces: int = 1000) -> Pattern:
        """Any function of time from 0 to 1, sampled in the middle of ``pieces`` equal periods."""
        return cls.from_weights([intensity((piece + 0.5) / pieces) for piece in range(pieces)])

    def intensity(self, elapsed: ArrayLike) -> Floats:
        """Risk per unit of time when a share ``elapsed`` of the period has run; its mean is 1."""
        return self._locate(elapsed)[2]

    def unexpired(self, elapsed: ArrayLike) -> Floats:
        """The share of the risk still to come.

        With r the intensity of risk, and a share u of the period gone::

            ∫ r from u to 1  /  ∫ r from 0 to 1

        Parameters
        ----------
        elapsed : array_like
            u, from 0 to 1.

        Returns
        -------
        float or ndarray
            From 1 down to 0, in the shape of ``elapsed``. A level risk gives 1 − u.

        References
        ----------
        Sousselier (1963), part b, describes uneven risks in words. The formula is ours.
        """
        piece, left, intensity = self._locate(elapsed)
        closing = np.array(self.closing)
        areas = np.diff(self.knots) * (self.opening + closing) / 2
        tails = np.append(np.cumsum(areas[::-1])[::-1], 0)
        return (tails[piece + 1] + left * (intensity + closing[piece]) / 2) / tails[0]

    def _locate(self, elapsed: ArrayLike) -> tuple[NDArray[np.intp], Floats, Floats]:
        """The piece in which each time falls, the time left in it, and the intensity there."""
        time = checked("the elapsed share", elapsed, at_least=0, at_most=1)
        knots, closing = np.array(self.knots), np.array(self.closing)
        piece = np.searchsorted(knots[1:-1], time, side="right")
        left = knots[piece + 1] - time
        fall = (self.opening - closing) / np.diff(knots)
        return piece, left, closing[piece] + fall[piece] * left

    def weighted(
        self, start: ArrayLike, stop: ArrayLike, growth: ArrayLike, origin: ArrayLike
    ) -> Floats:
        """Integral from ``start`` to ``stop`` of intensity × exp(growth × (time − origin)).

        Discounting, a trend in costs and a delay in reporting are all weights of this form.
        """
        from scipy.special import hyp1f1

        start = checked("start", start, at_least=0, at_most=1)
        stop = checked("stop", stop, at_most=1)
        checked("stop less start", stop - start, at_least=0)
        growth, origin, total = checked("growth", growth), checked("origin", origin), np.zeros(())
        for (first, last), opening, closing in zip(
            pairwise(self.knots), self.opening, self.closing, strict=True
        ):
            low, high = np.clip(first, start, stop), np.clip(last, start, stop)
            width = high - low
            # Working down from the heavier end, no exponential overflows; and Kummer's function
            # gives the integral of a line times an exponential with no cancellation near 0.
            heavy, light = np.where(growth > 0, high, low), np.where(growth > 0, low, high)
            decay = -np.abs(growth) * width
            line = sum(
                np.interp(end, (first, last), (opening, closing)) * hyp1f1(order, 3, decay)
                for order, end in ((1, heavy), (2, light))
            )
            total = total + np.exp(growth * (heavy - origin)) * width * line / 2
        return total


def _listed(name: str, values: ArrayLike) -> tuple[float, ...]:
    array = checked(name, values, at_least=0)
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{name} must be a list of numbers, not {values!r}")
    return tuple(array)


#: The named patterns. ``uniform`` gives pro rata. ``rising`` (contractors' all risks) climbs in a
#: straight line from nothing, and ``falling`` (decennial liability) is its mirror image.
#: ``peaking`` (products) climbs to a delivery a third of the way through and then runs off.
#: ``delayed`` (credit) has no claims for a quarter of the period, and is level from half-way.
#: They are stylised shapes, fitted to no data.
PATTERNS: Mapping[str, Pattern] = MappingProxyType(
    {
        "uniform": Pattern.from_weights([1]),
        "rising": Pattern.from_points([0, 1], [0, 1]),
        "peaking": Pattern.from_points([0, 1 / 3, 1], [0, 1, 0]),
        "falling": Pattern.from_points([0, 1], [1, 0]),
        "delayed": Pattern.from_points([0, 1 / 4, 1 / 2, 1], [0, 0, 1, 1]),
    }
)


def as_pattern(pattern: object) -> Pattern:
    """A pattern, given as itself or by name."""
    if isinstance(pattern, Pattern):
        return pattern
    if isinstance(pattern, str) and pattern in PATTERNS:
        return PATTERNS[pattern]
    raise ValueError(f"unknown pattern {pattern!r}: give a Pattern or one of {', '.join(PATTERNS)}")


def is_void(first: Days, last: Days, premium: Floats) -> NDArray[np.bool_]:
    """Whether a cover has no days and no premium, as one cancelled from its start has."""
    return (last + np.timedelta64(1, "D") == first) & (premium == 0)


def unearned_premium(
    start: ArrayLike,
    end: ArrayLike,
    premium: ArrayLike,
    at: ArrayLike,
    pattern: Pattern | ArrayLike = "uniform",
) -> Floats:
    """The part of each premium that pays for risk after the end of the day ``at``.

    It is the whole premium before cover starts, and nothing from the last day on. A cover of no
    days is worth nothing, and must have no premium.

    Parameters
    ----------
    start, end
        First and last day covered, as dates or as ISO text. Both days count.
    premium
        Premium for the whole period. A refund may be given as a negative premium.
    at
        The day at whose end the books close.
    pattern
        A :class:`Pattern` or a name in :data:`PATTERNS`: one for all, or one for each policy.

    Returns
    -------
    float or ndarray
        In the money of the premium, and in the shape to which the arguments broadcast.

    Examples
    --------
    >>> unearned_premium("2025-10-01", "2026-09-30", 365, "2025-12-31", ["uniform", "rising"])
    array([273.        , 341.81...])
    """
    first, last = np.broadcast_arrays(as_days("start", start), as_days("end", end))
    amount = checked("premium", premium)
    if (backwards := (last < first) & ~is_void(first, last, amount)).any():
        first, last, _ = np.broadcast_arrays(first, last, backwards)
        wrong = int(np.argmax(backwards))
        raise ValueError(
            f"end {last.flat[wrong]} is before start {first.flat[wrong]} (at position {wrong})"
        )
    day = np.timedelta64(1, "D")
    elapsed = np.clip((as_days("at", at) - first + day) / np.maximum(last - first + day, day), 0, 1)
    if isinstance(pattern, str | Pattern):
        return amount * as_pattern(pattern).unexpired(elapsed)

    column = pattern if isinstance(pattern, pd.Series | pd.Categorical) else np.ravel(pattern)
    codes, kinds = pd.factorize(column, use_na_sentinel=False)
    codes, elapsed = np.broadcast_arrays(codes.reshape(np.shape(pattern)), elapsed)
    share = np.empty(elapsed.shape)
    for code, kind in enumerate(kinds.tolist()):
        chosen = codes == code
        share[chosen] = as_pattern(kind).unexpired(elapsed[chosen])
    return amount * share


def value_covers(
    frame: pd.DataFrame, at: str | date, *, end_exclusive: bool | None = None
) -> pd.DataFrame:
    """The rows of ``frame``, with the premium unearned at the end of the day ``at``.

    It is the premium times :meth:`Pattern.unexpired`, at the share of the days covered that have
    gone. On the uniform pattern that is the standard daily pro rata.

    Parameters
    ----------
    frame : pandas.DataFrame
        As from :func:`actulib.files.read_covers`: ``start``, ``end``, ``premium`` and perhaps
        ``pattern``.
    at : date or str
        The day at whose end the books close, such as ``"2025-12-31"``.
    end_exclusive : bool, optional
        Whether ``end`` is the first day not covered. If this is not said it is the last day
        covered, with a warning if covers end on the anniversary of their start.

    Returns
    -------
    pandas.DataFrame
        The same rows with the column ``unearned``, in the money of the premium. It is for one
        policy, whatever the row's ``count``.

    Examples
    --------
    >>> from actulib import files
    >>> covers = value_covers(files.read_covers("data/examples/covers.csv"), "2025-12-31")
    >>> totals(covers).loc["total"].round().tolist()
    [12.0, 188711.0, 115320.0]
    """
    frames.require(frame, ["start", "end", "premium"])
    frames.require_settled(frame)
    frames.query_other_names(frame, ["pattern", "count", "currency"])
    first, last = as_days("start", frame["start"]), as_days("end", frame["end"])
    _check_ends(frame.index, first, last, checked("premium", frame["premium"]), bool(end_exclusive))
    if end_exclusive:
        last = last - np.timedelta64(1, "D")
    elif end_exclusive is None:
        _query_anniversaries(first, last)
    if "pattern" not in frame:
        uniform = pd.Categorical.from_codes(np.zeros(len(frame), np.int8), ["uniform"])
        frame = frame.assign(pattern=uniform)
    unearned = unearned_premium(first, last, frame["premium"], np.asarray(at), frame["pattern"])
    return frames.with_results(frame, {"unearned": unearned})


def totals(valued: pd.DataFrame, by: str = "pattern") -> pd.DataFrame:
    """The results of :func:`value_covers`, added up by class and in all.

    Parameters
    ----------
    valued : pandas.DataFrame
        As from :func:`value_covers`. Each row counts ``count`` times, if there is such a column.
    by : str
        The column whose values are the classes.

    Returns
    -------
    pandas.DataFrame
        A row for each class, then ``total``, with the number of ``policies``, their ``premium`` and
        the part ``unearned``. Any ``currency`` is totalled apart, as the first level of the index.
    """
    return frames.totals(valued, by, ("premium", "unearned"))


def _check_ends(rows: pd.Index, first: Days, last: Days, premium: Floats, exclusive: bool) -> None:
    for wrong, reason in (
        ((last < first) & (exclusive | ~is_void(first, last, premium)), "is before the start"),
        (
            exclusive & (last == first) & (premium != 0),
            "is also the start, so that no day is covered, and yet there is a premium",
        ),
        (
            last >= NO_END,
            "means no end date, and a premium cannot be spread over that. Give the last day that "
            "the premium pays for",
        ),
    ):
        if many := np.count_nonzero(wrong):
            others = f" (and {many - 1} more)" if many > 1 else ""
            raise ValueError(f"row {rows[wrong.argmax()]}{others}: end {last[wrong][0]} {reason}")


def _query_anniversaries(first: Days, last: Days) -> None:
    years = calendar_years(first, last)
    if many := np.count_nonzero((years > 0) & (anniversary(first, years) == last)):
        warnings.warn(
            f"{many} of {len(first)} covers end on an anniversary of their start, and that day "
            "was counted as covered. If the end is the first day not covered, say "
            "--end-exclusive (end_exclusive= in Python)",
            stacklevel=3,
        )
