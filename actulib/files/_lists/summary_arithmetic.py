"""Finding rows whose amount is a sum, a mean or an extreme of others, and how odd that would be.

Among round or equal amounts such rows are common: 1 000, 2 000, 3 000. So each match carries a
rough chance that a true row would have met it, and ``summary_rows`` judges by that.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actulib._shared.types import Floats

Positions = NDArray[np.intp]

#: A total may have been rounded, or its parts may.
CLOSE = 1e-4
_HALF_CENT = 0.005
# A policy's limit or its deductible makes any list repeat its largest or smallest amount.
_REPEATED_EXTREME = 0.05
MOST_BELOW = 8
# Equal claims would pair off to the end of the list, and prove nothing.
_MOST_REPEATS = 30


class Match(NamedTuple):
    """The row ``at`` equals a ``statistic`` of the rows from ``first`` to just before ``beyond``.

    A ``part`` is one of several rows that together equal their sum, as a total for each year does.
    ``step`` is the unit in which they are all round, and so how easily they could match.
    """

    at: int
    statistic: str
    first: int
    beyond: int
    step: float


class Amounts:
    """A list's positive amounts. Each enters a sum as its ``part``: itself, or times its count."""

    def __init__(self, amounts: Floats, counts: Floats) -> None:
        self.amounts, self.counts, self.parts = amounts, counts, amounts * counts
        self._before = np.concatenate([[0.0], np.cumsum(self.parts)])
        self._closing = self._closing_rows()

    def _closing_rows(self) -> Positions:
        """For each row, the one that adds up the run which it opens, or -1.

        The longest run wins: in 10, 20, 30, 40, 100 the total is 100, and not 30.
        """
        before, size = self._before, len(self.amounts)
        opening = np.searchsorted(before, before[:-1] - self.amounts * (1 + CLOSE))
        adds_up = np.abs(before[:-1] - before[opening] - self.amounts) <= CLOSE * self.amounts
        closing = np.full(size + 1, -1)
        closing[opening[adds_up]] = np.flatnonzero(adds_up)
        return closing

    def subtotals(self, start: int) -> list[Match]:
        """Runs from ``start`` on, each closed by its sum, and any totals of those sums."""
        found: list[Match] = []
        runs: list[Match] = []
        seen: set[float] = set()
        while start < len(self.amounts) and len(found) <= 2 * len(seen) + _MOST_REPEATS:
            if (at := int(self._closing[start])) >= 0:
                runs.append(self._sum(at, start, self.parts[start:at]))
                found.append(runs[-1])
            elif total := self._grand_total(start, runs):
                found.append(total)
            else:
                break
            seen.add(self.amounts[found[-1].at])
            start = found[-1].at + 1
        return found

    def _grand_total(self, at: int, runs: list[Match]) -> Match | None:
        """The row as the sum of the last few subtotals, as a year's is of its quarters'."""
        amount, reached, latest = self.amounts[at], 0.0, []
        for run in reversed(runs):
            latest.append(self.amounts[run.at])
            reached += latest[-1]
            if reached >= amount * (1 - CLOSE):
                fits = reached <= amount * (1 + CLOSE)
                return self._sum(at, run.first, np.array(latest)) if fits else None
        return None

    def _sum(self, at: int, first: int, parts: Floats) -> Match:
        amount = self.amounts[at]
        if len(parts) == 1:
            return Match(at, "sum", first, at, amount)
        return Match(at, "sum", first, at, _step(parts, amount, parts.sum()))

    def statistics_below(self, true_rows: Positions) -> list[list[Match]]:
        """For each place near the end, the rows from there on that summarise those above."""
        size = len(self.amounts)
        blocks = (
            self._statistics_from(split, true_rows[: np.searchsorted(true_rows, split)])
            for split in range(max(2, size - MOST_BELOW), size)
        )
        return list(filter(None, blocks))

    def _statistics_from(self, split: int, above: Positions) -> list[Match]:
        amounts, total = self.amounts[above], self.parts[above].sum()
        if len(amounts) < 2 or not total:
            return []
        mean, largest, smallest = total / self.counts[above].sum(), amounts.max(), amounts.min()
        found = []
        for at, amount in enumerate(self.amounts[split:].tolist(), split):
            if abs(amount - total) <= CLOSE * total:
                found.append(Match(at, "sum", 0, split, _step(amounts, amount, total)))
            elif amount in (largest, smallest):
                found.append(Match(at, "largest" if amount == largest else "smallest", 0, split, 0))
            elif _is_rounding_of(amount, mean):
                found.append(Match(at, "mean", 0, split, _step(amounts, amount, mean)))
        return found

    def parts_below(self, split: int, true_rows: Positions) -> list[Match]:
        """Two or more rows from ``split`` on that together equal the sum of those above."""
        above = true_rows[: np.searchsorted(true_rows, split)]
        reached = np.cumsum(self.amounts[split:])
        # Usually no row above is a subtotal, and a long list need not be added up again.
        total = self._before[split] if len(above) == split else self.parts[above].sum()
        count = int(np.searchsorted(reached, total * (1 - CLOSE))) + 1
        if not 2 <= count <= min(len(reached), len(above) / 2):
            return []
        if reached[count - 1] > total * (1 + CLOSE):
            return []
        step = _step(self.amounts[above], reached[count - 1], total)
        return [Match(at, "part", 0, split, step) for at in range(split, split + count)]

    def sum_of_any_run(self, at: int, beyond: int) -> Match | None:
        """The row as exactly the sum of two or more that end at ``beyond``, wherever they start."""
        wanted = self._before[beyond] - self.amounts[at]
        first = int(np.searchsorted(self._before, wanted - _HALF_CENT))
        if first > beyond - 2 or self._before[first] > wanted + _HALF_CENT:
            return None
        step = _step(self.parts[first:beyond], self.amounts[at], self.amounts[at])
        return Match(at, "sum", first, beyond, step)

    def mean_of_any_run(self, at: int, beyond: int) -> Match | None:
        """The row as the mean of three or more that end at ``beyond``: the run that fits best."""
        if beyond < 3:
            return None
        counts = np.cumsum(self.counts[:beyond][::-1])[::-1]
        means = ((self._before[beyond] - self._before[:beyond]) / np.maximum(counts, 1))[:-2]
        amount = float(self.amounts[at])
        first = int(np.abs(means - amount).argmin())
        if not _is_rounding_of(amount, means[first]):
            return None
        # Each run that was tried is one more chance to fit.
        step = len(means) * _step(self.amounts[first:beyond], amount, means[first])
        return Match(at, "mean", first, beyond, step)


def chance(match: Match, amount: float, true_amounts: Floats, neighbours: Floats) -> float:
    """Roughly how often a true row would be just this amount.

    It is the share of rows of about that size, spread over the round figures there; or the share
    of rows that are that very amount, if it is more. In a sorted list, the ``neighbours`` show
    better than the whole what size to expect.
    """
    if match.statistic == "sum" and match.step >= amount:
        return 1.0  # It only repeats one row.
    equal = float(np.mean(true_amounts == amount))
    if match.statistic in ("largest", "smallest"):
        return max(equal, float(np.mean(neighbours == amount)), _REPEATED_EXTREME)
    similar = max(_share_near(amount, true_amounts), _share_near(amount, neighbours))
    return max(equal, max(similar, 1 / len(true_amounts)) * match.step / amount)


def _share_near(amount: float, others: Floats) -> float:
    return float(np.mean((amount / 2 <= others) & (others <= 2 * amount)))


def _step(parts: Floats, amount: float, exact: float) -> float:
    """The greatest unit that divides them all, or twice the miss if ``amount`` is not ``exact``."""
    cents = np.round(np.minimum(np.append(parts[:1000], amount), 1e15) * 100).astype(np.int64)
    return max(np.gcd.reduce(cents) / 100, 0.01, 2 * abs(amount - exact))


def _is_rounding_of(amount: float, mean: float) -> bool:
    """A mean is shown in full, or to the unit or a few decimals."""
    places = next((places for places in range(4) if round(amount, places) == amount), 4)
    return abs(amount - mean) <= min(0.501 * 10**-places, 0.01 * mean)
