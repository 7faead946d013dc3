"""Sending tables and formulas to the notebook, or to whoever runs its code without Jupyter."""

import numbers
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from actulib.edition import failures, markup, written
from actulib.edition.failures import Failure
from actulib.edition.ledger import METADATA_KEY, Ledger
from actulib.edition.verdicts import fixed, label_text

_collectors: list[Ledger] = []
_failure_collectors: list[list[Failure]] = []


@contextmanager
def collecting() -> Iterator[Ledger]:
    """Gather the ledger entries of everything published in the block."""
    _collectors.append(Ledger())
    try:
        yield _collectors[-1]
    finally:
        _collectors.pop()


@contextmanager
def collecting_failures() -> Iterator[list[Failure]]:
    """Gather the checks that fail in the block without raising."""
    _failure_collectors.append([])
    try:
        yield _failure_collectors[-1]
    finally:
        _failure_collectors.pop()


def publish_failure(html: str, failure: Failure, entries: Ledger | None = None) -> None:
    """The ``entries`` reach a report, but not the output: they must never be stored as verdicts."""
    if entries is not None and _collectors:
        _collectors[-1].extend(entries)
    if _failure_collectors:
        _failure_collectors[-1].append(failure)
    forms = {"text/html": html, "text/plain": f"No longer holds: {failure.headline}"}
    publish_bundle(forms, {failures.METADATA_KEY: asdict(failure)})


def publish(html: str, plain: str, entries: Ledger | None = None) -> None:
    if entries is not None and _collectors:
        _collectors[-1].extend(entries)
    metadata = {} if entries is None else {METADATA_KEY: entries.pack()}
    publish_bundle({"text/html": html, "text/plain": plain}, metadata)


def in_jupyter() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and ipython.get_ipython() is not None


def publish_bundle(forms: dict[str, Any], metadata: dict[str, Any]) -> None:
    """Send one output in several forms, keyed by media type."""
    if in_jupyter():
        sys.modules["IPython"].display.publish_display_data(forms, metadata)
    else:
        print(forms["text/plain"])


def callers_names() -> dict[str, Any]:
    """The variables of whoever called the function that calls this, for reading a formula."""
    frame = sys._getframe(2)
    return {**frame.f_globals, **frame.f_locals}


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
    if frame.index.name == "policy" or any(isinstance(row, str) for row in frame.index):
        labels = [markup.text(_joined(row, ", ")) for row in frame.index]
    stub = ", ".join(str(name) for name in frame.index.names if name)
    headings = [stub, *(_joined(column, " / ") for column in frame.columns)]
    body = markup.folded(markup.grid(headings, zip(labels, rows, strict=True)), len(frame), fold)
    title = markup.title(markup.text(caption)) + "\n" if caption else ""
    publish(markup.exhibit(title + body), caption or f"A table of {len(frame)} rows")


def show_formula(name: str, expression: sp.Basic | str) -> None:
    """Show ``name`` (TeX) as equal to a sympy expression or a written one, with no verdict."""
    as_written = isinstance(expression, str)
    right = written.as_tex(expression, callers_names()) if as_written else sp.latex(expression)
    tex = f"{name} = {right}"
    publish(markup.maths(tex), tex)


def _cell(value: object, places: int) -> str:
    if pd.isna(value):
        return "<td>—</td>"
    if isinstance(value, bool | np.bool_):
        return f"<td>{'yes' if value else 'no'}</td>"
    if isinstance(value, numbers.Real):
        infinite = {float("inf"): "∞", float("-inf"): "−∞"}.get(float(value))
        return f"<td>{infinite or markup.number(fixed(float(value), places))}</td>"
    return f'<td class="words">{markup.text(value)}</td>'


def _joined(label: object, separator: str) -> str:
    return separator.join(map(label_text, label if isinstance(label, tuple) else [label]))
