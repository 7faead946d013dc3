"""Sending tables and formulas to the notebook, or to whoever runs its code without Jupyter."""

import numbers
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import pandas as pd
import sympy as sp

from actulib.edition import markup
from actulib.edition.ledger import METADATA_KEY, Ledger
from actulib.edition.verdicts import fixed, label_text

_collectors: list[Ledger] = []


@contextmanager
def collecting() -> Iterator[Ledger]:
    """Gather the ledger entries of everything published in the block."""
    _collectors.append(Ledger())
    try:
        yield _collectors[-1]
    finally:
        _collectors.pop()


def publish(html: str, plain: str, entries: Ledger | None = None) -> None:
    if entries is not None and _collectors:
        _collectors[-1].extend(entries)
    ipython = sys.modules.get("IPython")
    if ipython is None or ipython.get_ipython() is None:
        print(plain)
        return
    metadata = {} if entries is None else {METADATA_KEY: entries.pack()}
    ipython.display.publish_display_data({"text/html": html, "text/plain": plain}, metadata)


def show(
    table: pd.DataFrame | pd.Series | Mapping,
    decimals: int | Mapping[str, int] = 0,
    caption: str = "",
    *,
    fold: bool | None = None,
) -> None:
    """Show a table of our own results, rounded, with no row hidden.

    Parameters
    ----------
    table
        Numbers or words. Text between dollar signs is maths, and a missing value is a dash.
    decimals
        Places for every number, or by column (by row, for a series). The default is none.
    fold
        Whether the table starts folded away. By default a long one does.
    """
    frame = table if isinstance(table, pd.DataFrame) else pd.Series(table).to_frame("")
    by_label = decimals if isinstance(decimals, Mapping) else {}
    default = 0 if isinstance(decimals, Mapping) else decimals
    if unknown := set(by_label) - {*frame.columns, *frame.index}:
        raise ValueError(f"decimals names {unknown.pop()!r}, which is no column or row")
    rows = [
        [
            _cell(value, by_label.get(column, by_label.get(row, default)))
            for column, value in zip(frame.columns, values, strict=True)
        ]
        for row, *values in frame.itertuples(name=None)
    ]
    labels = markup.row_labels([_joined(row, ", ") for row in frame.index])
    stub = ", ".join(str(name) for name in frame.index.names if name)
    headings = [stub, *(_joined(column, " / ") for column in frame.columns)]
    body = markup.folded(markup.grid(headings, zip(labels, rows, strict=True)), len(frame), fold)
    title = markup.title(markup.text(caption)) + "\n" if caption else ""
    publish(markup.exhibit(title + body), caption or f"A table of {len(frame)} rows")


def show_formula(name: str, expression: sp.Basic) -> None:
    """Show ``name`` (TeX) as equal to a sympy expression, with no verdict."""
    tex = f"{name} = {sp.latex(expression)}"
    publish(markup.maths(tex), tex)


def _cell(value: object, places: int) -> str:
    if pd.isna(value):
        return "<td>—</td>"
    if isinstance(value, bool):
        return f"<td>{'yes' if value else 'no'}</td>"
    if isinstance(value, numbers.Real):
        infinite = {float("inf"): "∞", float("-inf"): "−∞"}.get(float(value))
        return f"<td>{infinite or markup.number(fixed(float(value), places))}</td>"
    return f'<td class="words">{markup.text(value)}</td>'


def _joined(label: object, separator: str) -> str:
    return separator.join(map(label_text, label if isinstance(label, tuple) else [label]))
