"""Saying which rows of a list were taken, so that a total read as a claim is seen at once."""

import warnings
from argparse import Namespace
from typing import TYPE_CHECKING, NamedTuple

from actulib._shared.formatting import spaced
from actulib.cli import _printing

if TYPE_CHECKING:
    import pandas as pd


class Kind(NamedTuple):
    """A list's column of money, and the words for it and for what a row stands for."""

    column: str
    amount: str
    amounts: str
    item: str
    items: str


POLICIES = Kind("sum_assured", "sum assured", "sums assured", "policy", "policies")
COVERS = Kind("premium", "premium", "premiums", "policy", "policies")
CLAIMS = Kind("amount", "amount", "amounts", "claim", "claims")


def report(options: Namespace, frame: "pd.DataFrame", kind: Kind) -> None:
    """Print what was taken above the results or, if those are JSON, give it as a note."""
    lines = _lines(frame, kind)
    if options.json:
        warnings.warn(" ".join(lines), stacklevel=1)
    else:
        print("\n".join(lines), end="\n\n")


def _lines(frame: "pd.DataFrame", kind: Kind) -> list[str]:
    from actulib._shared import frames

    needed = frame[[name for name in (kind.column, "count", "currency") if name in frame]]
    parts = {f" in {name}": part for name, part in frames.by_currency(needed).items()}
    lines = [_line(part, kind, currency) for currency, part in (parts or {"": needed}).items()]
    counts = frames.counts(needed)
    if counts is not None and (counts != 1).any():
        lines.append(
            f"Each {kind.amount} was taken for one {kind.item}, and multiplied by its row's count."
        )
    return lines


def _line(frame: "pd.DataFrame", kind: Kind, currency: str) -> str:
    from actulib._shared import frames

    amounts, counts, rows = frame[kind.column].to_numpy(), frames.counts(frame), frame.index
    if counts is None:
        number, total, largest = len(amounts), amounts.sum(), amounts.argmax()
    else:
        number, total = counts.sum(), (amounts * counts).sum()
        largest = (amounts * (counts > 0)).argmax()
    return (
        f"Took {_printing.count(number)} {kind.item if number == 1 else kind.items}{currency} "
        f"from {_rows_in_words(rows)}: {kind.amounts} total {_figure(total)}, "
        f"the largest {_figure(amounts[largest])} in row {rows[largest]}."
    )


def _rows_in_words(rows: "pd.Index") -> str:
    if len(rows) == 1:
        return f"row {rows[0]}"
    span = f"rows {rows[0]} to {rows[-1]}"
    return span if rows[-1] - rows[0] + 1 == len(rows) else f"{spaced(len(rows))} of {span}"


def _figure(amount: float) -> str:
    """With cents if it has any, and more decimals if the unit is as large as a million."""
    if round(amount, 6) % 1 == 0:
        return spaced(amount)
    return spaced(amount, 2 if abs(amount) >= 10 else 4)
