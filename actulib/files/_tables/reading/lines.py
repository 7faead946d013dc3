"""Figures beside their ages, as numbers, with each impossible one traced to its cell."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from actulib._shared.formatting import FAULTS_LISTED, fault_report
from actulib._shared.types import Floats
from actulib._shared.years import OLDEST
from actulib.files._cells.address import address
from actulib.files._cells.grid import Grid
from actulib.files._cells.notation import SIGNS, bare, has_no_value, is_missing, is_rule, years_of
from actulib.files._cells.numbers import read_figures

#: Statistical offices stop at about this age, however many are still alive.
CUSTOMARY_END = 99

_GLUED = re.compile(r"\d[a-z]$")


class Cell(NamedTuple):
    """A cell's text and its place, from 0. What XTbML holds has no place."""

    text: str
    row: int = -1
    column: int = -1

    def __str__(self) -> str:
        return f"cell {address(self.row, self.column)}" if self.row >= 0 else "XTbML"


@dataclass(frozen=True)
class Line:
    """A column or a row of figures, each with the cell of its age.

    By ``kind`` they are numbers living, ``"l"``, or for ``per`` lives the probabilities of death or
    of survival, ``"q"`` or ``"p"``. ``heading`` is what the file calls them.
    """

    grid: Grid
    pairs: Sequence[tuple[Cell, Cell]]
    kind: str = "q"
    per: float = 1
    heading: str = field(default="", compare=False)

    @classmethod
    def of(cls, grid: Grid, pairs: Iterable[tuple[Cell, Cell]]) -> Self:
        """The line in order of age, without the rows that hold neither an age nor a figure."""
        pairs = [pair for pair in pairs if not (is_rule(pair[0].text) and is_rule(pair[1].text))]
        texts = [age.text for age, _ in pairs]
        years = np.array([years_of(text) for text in texts])
        # A lone age out of turn is a slip, which sorting would hide. Many are another order.
        shuffled = np.count_nonzero(np.abs(np.diff(years)) != 1) > 2 or texts == sorted(texts)
        if shuffled and np.diff(np.sort(years)).min(initial=1) > 0:
            return cls(grid, [pairs[at] for at in np.argsort(years)])
        return cls(grid, pairs[::-1] if np.nansum(np.sign(np.diff(years))) < 0 else pairs)

    @cached_property
    def ages(self) -> Floats:
        return np.array([years_of(age.text) for age, _ in self.pairs])

    @cached_property
    def _parsed(self) -> tuple[Floats, dict[int, str]]:
        """The figures, with any ``%`` or ``‰`` beside one applied, and why some are NaN."""
        texts, divisors = _without_marks([cell.text for _, cell in self.pairs], self.kind)
        rows = [cell.row + 1 for _, cell in self.pairs]
        large = self.kind == "l" or self.per > 1000
        figures, faults = read_figures(texts, rows, "thousands" if large else "decimal")
        if self.kind == "l" and (rises := (np.diff(figures) > 0).sum()):
            # 98.765 has a thousands mark unless that makes l rise. In a full table only one reading
            # can fall throughout, or else every figure has the mark and both give the same rates.
            other, _ = read_figures(texts, rows, "decimal")
            figures = other if (np.diff(other) > 0).sum() < rises else figures
        return figures / divisors, faults

    @property
    def values(self) -> Floats:
        """Numbers living, or else probabilities of death."""
        figures = self._parsed[0] / self.per
        return 1 - figures if self.kind == "p" else figures

    @property
    def known(self) -> tuple[Floats, Floats]:
        """The ages and values of the rows in which both can be read."""
        both = np.isfinite(self.ages + self.values)
        return self.ages[both], self.values[both]

    @cached_property
    def trimmed(self) -> Self:
        """The line without the gaps at either end, or the zeros before anyone is living."""
        present = [
            at
            for at, (age, cell) in enumerate(self.pairs)
            if not is_missing(cell.text) or (age.text and np.isnan(self.ages[at]))
        ]
        started = (at for at in present if self.kind != "l" or self.values[at] != 0)
        pairs = self.pairs[next(started, present[0]) : present[-1] + 1] if present else []
        return self if len(pairs) == len(self.pairs) else replace(self, pairs=pairs)

    def check(self) -> None:
        """Raise unless each single age has a figure, and one that is possible."""
        source, steps = self.grid.source, np.diff(self.ages)
        if np.count_nonzero(steps > 1) >= max(2 + (steps == 1).any(), steps.size / 2):
            ages = ", ".join(age.text for age, _ in self.pairs[:5])
            raise ValueError(
                f"{source} is an abridged table, with ages in groups or steps ({ages}, …). We "
                "need a complete one, with a figure for each single age"
            )
        wrong = self._wrong_ages(), self._wrong_figures()
        places = sorted((at, side) for side in (0, 1) for at in wrong[side])
        faults = [self._fault(at, side, wrong[side][at]) for at, side in places[:FAULTS_LISTED]]
        if faults:
            raise ValueError(fault_report(source, faults, len(places)))

    def _wrong_ages(self) -> dict[int, str]:
        whole = f"must be a whole number from 0 to {OLDEST - 1}"
        return dict.fromkeys(_positions(np.isnan(self.ages)), whole) | {
            at + 1: f"follows {self.ages[at]:g} in {self.pairs[at][0]}: ages must rise by one, "
            "with no gap"
            for at in _positions(np.abs(np.diff(self.ages) - 1) > 0)
        }

    def _wrong_figures(self) -> dict[int, str]:
        values, (written, unread) = self.values, self._parsed
        merged = {
            at + 1: f"is not its own, as the cells {span} are merged"
            for at in _positions(np.diff(values) == 0)
            for span in self.grid.merged
            if all(
                span.top <= cell.row <= span.bottom and span.left <= cell.column <= span.right
                for _, cell in self.pairs[at : at + 2]
            )
        }
        return {
            **(self._wrong_lives() if self.kind == "l" else self._wrong_rates()),
            **dict.fromkeys(_positions(written < 0), "must not be negative"),
            **dict.fromkeys(_positions(np.isnan(values)), "is not a number"),
            **unread,
            **merged,
        }

    def _wrong_lives(self) -> dict[int, str]:
        return dict.fromkeys(
            _positions(self.values[:1] == 0), "must be above 0 at the first age"
        ) | {
            at + 1: f"rises from the age before, in {self.pairs[at][1]}"
            for at in _positions(np.diff(self.values) > 0)
        }

    def _wrong_rates(self) -> dict[int, str]:
        """Only the first of each sort, since the rest have the same cause."""
        q = self.values
        reason = "is not a probability. If rates are per cent or per mille, say so in their heading"
        # In crude figures, the few who reach a great age may all die, and others follow them.
        return dict.fromkeys(_positions((q > 1) | (q < 0))[:1], reason) or {
            at: f"follows a rate of 1 in {self.pairs[end][1]}, which ends a table"
            for end in _positions((q == 1) & (self.ages < CUSTOMARY_END))[:1]
            for at in _positions((self.ages > self.ages[end]) & (q > 0) & (q < 1))[:1]
        }

    def _fault(self, at: int, side: int, reason: str) -> str:
        cell, symbol = self.pairs[at][side], f"{self.kind}x" if side else "age"
        if has_no_value(cell.text):
            reason = "is an error or an uncalculated formula: recalculate the workbook and save it"
        said = f"column {symbol}: " + (
            f"{cell.text[:40]!r} {reason}" if cell.text else "is missing"
        )
        if cell.row < 0:
            return f"age {self.pairs[at][0].text}, {said}"
        return f"row {cell.row + 1}, {said} ({cell})"


def _without_marks(cells: list[str], kind: str) -> tuple[list[str], list[int]]:
    """Figures without their flags and signs, and what each sign divides by. A slip keeps its."""
    slips, texts, divisors = _slips(cells, kind), [], []
    for cell in cells:
        text = "" if is_missing(cell) else cell if cell in slips else bare(cell)
        divisors.append(SIGNS.get(text[-1:], 1))
        texts.append(text[:-1].strip() if text[-1:] in SIGNS and text not in slips else text)
    return texts, divisors


def _slips(cells: list[str], kind: str) -> list[str]:
    """Cells with a letter against the figure, or a sign against lives, if few others have one."""
    glued = [cell for cell in cells if cell[-1:] > "9" and _GLUED.search(cell)]
    slips = glued if len(glued) < 3 else []
    if kind == "l":
        signed = [cell for cell in cells if cell[-1:] in SIGNS]
        if 2 * len(signed) < sum(map(bool, cells)) - 1:
            slips += signed
    return slips


def _positions(mask: np.ndarray) -> list[int]:
    return np.flatnonzero(mask).tolist()
