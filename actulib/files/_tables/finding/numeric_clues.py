"""What figures suggest: l falls from a round number, q climbs, and two lines are the same lives.

Each test lets a figure be wrong, so that a slip is reported and does not hide its table.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from actulib._shared.types import Floats
from actulib._shared.years import OLDEST
from actulib.files._tables.reading import Line


def living(line: Line) -> Floats:
    """The figures taken as numbers living, from the first that is not 0."""
    return np.trim_zeros((line if line.kind == "l" else replace(line, kind="l")).known[1], "f")


def falls(figures: Floats) -> bool:
    steps = np.sign(np.diff(figures))
    return bool(steps.sum() < 0 and (steps > 0).sum() <= max(steps.size // 30, steps.size > 3))


def has_radix(figures: Floats) -> bool:
    round_start = any(x == 1 or (x >= 100 and x == float(f"{x:.1g}")) for x in figures[:1])
    return round_start or bool(np.isin(figures, [10_000, 100_000, 1_000_000]).any())


def climbs(rates: Floats) -> bool:
    """Whether rates rise in later life. What follows the highest may be padding."""
    rates = np.trim_zeros(rates, "b")
    if rates.size < 2 or (rates < 0).sum() > 1:
        return False
    third = max(rates.size // 3, 1)
    usual = np.clip(rates, 0, np.sort(rates)[-2 if third > 1 else -1])
    return bool(
        usual[-third:].sum() > usual[-2 * third : -third].sum() or rates[-1] == 1 > rates[0]
    )


def agree(line: Line, other: Line) -> bool:
    return _close(_implied_rates(line)[None], _implied_rates(other))


def repeats(lines: list[Line]) -> Iterator[int]:
    """The position of each p that repeats a q, and of each l that repeats either."""
    kinds = np.array([line.kind for line in lines])
    rates = np.array([_implied_rates(line) for line in lines] if len(set(kinds)) > 1 else [])
    for kind, better in ("p", ["q"]), ("l", ["q", "p"]):
        rivals = np.flatnonzero(np.isin(kinds, better))
        for at in np.flatnonzero(kinds == kind).tolist() if rivals.size else []:
            if any(_close(rates[some], rates[at]) for some in _likely(rates, rivals, at)):
                yield at


def _likely(rates: Floats, rivals: np.ndarray, at: int) -> Iterator[np.ndarray]:
    """A line's neighbours, and then the few most like it, since a file may hold thousands."""
    yield rivals[max(int(np.searchsorted(rivals, at)) - 2, 0) :][:4]
    known = np.flatnonzero(np.isfinite(rates[at, 0]))
    sample = known[: max(1, 4 * known.size // 5) : max(1, known.size // 10)]
    misses = np.abs(rates[rivals[:, None], 0, sample] - rates[at, 0, sample])
    yield rivals[np.argsort(np.nan_to_num(misses, nan=1).sum(axis=1))[:10]]


def _implied_rates(line: Line) -> Floats:
    """Two rows, for every age from 0: q, or NaN, and how far rounding may have moved it."""
    (ages, values), figures = line.known, np.full(OLDEST + 1, np.nan)
    figures[ages.astype(int)] = values
    step = next((10.0**-n for n in range(9) if (abs(values.round(n) - values) < 1e-12).all()), 1e-9)
    if line.kind != "l":
        return np.array([figures[:-1], np.full(OLDEST, step)])
    alive = np.where(figures[:-1] > 0, figures[:-1], np.nan)
    return np.array([1 - figures[1:] / alive, 1.5 * step / alive])


def _close(some: Floats, other: Floats) -> bool:
    """Whether any of some implied rates are the other's, at nine ages in ten."""
    q, shared = some[:, 0], np.isfinite(some[:, 0] + other[0]).sum(axis=1)
    # A table of a few round rates must not pass for any other, so their slack is capped.
    slack = np.minimum(some[:, 1], 1e-4) + other[1] + 1e-3 * np.abs(q)
    return bool(((np.abs(q - other[0]) <= slack).sum(axis=1) >= np.maximum(0.9 * shared, 1)).any())
