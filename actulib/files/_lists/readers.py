"""The files that list policies, sums or claims: their columns, and the rules for each."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from actulib import contracts
from actulib._policies import PAST_TERM
from actulib._shared import frames
from actulib._shared.days import as_days, years_since
from actulib._shared.formatting import spaced
from actulib._shared.notices import note, progress
from actulib._shared.types import Floats
from actulib._shared.vocabulary import CLAIM_COLUMNS, key, plan_called
from actulib.basis import Basis
from actulib.files._cells.column import Column, distinct
from actulib.files._cells.dates import read_dates
from actulib.files._cells.numbers import read_numbers
from actulib.files._cells.source import FilePath
from actulib.files._lists import unused_columns
from actulib.files._lists.header_matching import NOT_RESPELT, HeaderMatcher
from actulib.files._lists.list_file import ListFile
from actulib.files._lists.opening import open_list
from actulib.files._lists.summary_rows import check_summary_rows
from actulib.files._lists.units import note_currency_formats, note_headings_above
from actulib.mortality import LifeTable, SelectTable
from actulib.unearned import NO_END, PATTERNS, is_void

Table = LifeTable | SelectTable

_ANY_HUMAN_AGE = LifeTable(np.zeros(130), close=True)


def read_policies(
    path: FilePath,
    table: Table | Mapping[str, Table] | None = None,
    *,
    by: str | None = None,
    at: str | date | None = None,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, object] | None = None,
    where: str | Sequence[str] = (),
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Life policies: ``policy, plan, entry_age, term, premium_term, duration, sum_assured``.

    An empty term, or an empty or absent premium term, becomes NaN. ``duration_months`` may stand
    for ``duration``.

    Parameters
    ----------
    path : str or Path
        A CSV file or a workbook.
    table : LifeTable, SelectTable or dict, optional
        The table that will value them, against which ages and terms are then checked too.
    by : str, optional
        The column, such as ``"sex"``, that will choose each policy's table. ``table`` may then be
        a dict, with a table for each of its values.
    at : str or date, optional
        Take the durations from the column ``issue_date`` to this date.
    columns : dict, optional
        The file's header for any of our columns, as ``{"sum_assured": "SA"}``.
    constants : dict, optional
        A value for every row, for a column that the file lacks.
    where : str or list of str, optional
        Conditions that a row must meet to be kept, as ``"status=Active"``.
    decimal, dates, encoding, sheet : str, optional
        Needed only when a message asks for one: see :mod:`actulib.files`.

    Returns
    -------
    pandas.DataFrame
        Indexed by the row in the file, with any extra columns kept.
        Ages, terms and ``duration`` are in years, and ``sum_assured`` is for one policy.

    Examples
    --------
    >>> from actulib import files
    >>> policies = files.read_policies("data/examples/policies.csv")
    >>> policies[["policy", "plan", "entry_age", "duration"]].head(2)
         policy        plan  entry_age  duration
    row
    2    001042  whole_life         28      31.0
    3    001187   endowment         25      29.5
    """
    if isinstance(table, Mapping) and by is None:
        raise ValueError("with several tables, say by= which column chooses among them")
    elapsed = "duration" if at is None else "issue_date"
    ours = ("policy", "plan", "entry_age", "term", elapsed, "sum_assured")
    required = (*ours, by) if by and by not in ours else ours
    matcher = HeaderMatcher(required, ("premium_term",), columns, constants, decimal, dates)
    file = open_list(path, matcher, where, encoding, sheet)
    marks: set[str] = set()
    # Nobody lives a thousand years, so 1.250 years is not in doubt.
    years = partial(read_numbers, decimal=decimal, ambiguous="decimal", marks=marks)
    values: dict = {"policy": _text(file.take("policy")), "plan": _plans(file)}
    for name in ("entry_age", "term", "premium_term"):
        values[name] = years(file.take(name))
    if at is None:
        elapsed = "duration" if "duration" in file else "duration_months"
        values[elapsed] = years(file.take(elapsed))
        values["duration"] = values[elapsed] if elapsed == "duration" else values[elapsed] / 12
        _refuse_unissued(file, elapsed, values[elapsed] < 0, "is negative", ">=0")
    else:
        day = as_days("at", np.asarray(at))
        (issued,) = read_dates(file.source, [file.take(elapsed)], dates, file.worksheet.day_zero)
        _refuse_unissued(file, elapsed, issued > day, f"is after {day}", f"<={day}")
        values |= {elapsed: issued, "duration": years_since(np.fmin(issued, day), day)}
    values |= _amounts(file, "sum_assured", marks)
    if by and by not in values:
        values[by] = _text(file.take(by))
    _check_policies(file, values, elapsed, table, by)
    frame = file.frame(values, unused_columns.POLICIES)
    frame["entry_age"] = frame["entry_age"].astype(int)
    return frame


def _text(column: Column) -> pd.api.extensions.ExtensionArray:
    return column.require().to_pandas().array


def _choices(
    column: Column, choices: Sequence[str], found: Sequence[str | None], places: np.ndarray
) -> pd.Categorical:
    """A column of keywords, given what each different text stands for, and each cell's place."""
    chosen = pd.Index(choices).get_indexer(found).astype(np.int8)[places]
    column.fault(chosen < 0, f"must be one of {', '.join(choices)}")
    return pd.Categorical.from_codes(chosen, choices)


def _plans(file: ListFile) -> pd.Categorical:
    own, column = {key(plan): plan for plan in contracts.PLANS}, file.take("plan")
    texts, places = distinct(column.require())
    found = {text: own.get(key(text)) or plan_called(text) for text in texts.to_pylist()[:-1]}
    if other := [f"{t!r} as {plan}" for t, plan in found.items() if plan and key(t) not in own]:
        note(f"{file.source}: took plan {', '.join(other)}")
    return _choices(column, contracts.PLANS, [*found.values(), None], places)


def _refuse_unissued(file: ListFile, name: str, early: np.ndarray, sign: str, test: str) -> None:
    header = file.header.cells.get(file.header.places.get(name, -1), name)
    file.take(name).fault(
        early,
        f'{sign}: the policy is not yet issued. Leave such out with --where "{header}{test}" '
        "(where= in Python)",
    )


def _check_policies(
    file: ListFile,
    values: dict,
    elapsed: str,
    table: Table | Mapping[str, Table] | None,
    by: str | None,
) -> None:
    """Check each policy against its table. ``elapsed`` is the column that gave the durations."""
    progress("Checking the policies", len(file.rows))
    for name in ("entry_age", elapsed):
        file.take(name).require()
    fields = ("plan", "entry_age", "term", "premium_term", "sum_assured")
    policies = contracts.Policies(*(values[name] for name in fields))
    tables, chosen = [table if isinstance(table, Table) else _ANY_HUMAN_AGE], np.zeros(1, int)
    if by and isinstance(table, Mapping):
        tables, chosen = list(table.values()), frames.positions(values[by], list(table))
        known = ", ".join(map(str, table))
        file.take(by).fault(chosen < 0, f"has no table: there is one for {known}")
    for place, each in enumerate(tables):
        for name, reason, mask in contracts.faults(Basis(each, 0), policies, values["duration"]):
            if reason.endswith("the term"):  # A term at fault is no measure of anything.
                mask = mask & ~file.take("term").at_fault
            if reason == PAST_TERM:
                reason += ": the policy has ended. Leave it out with --where (where= in Python)"
            if name == "duration" and elapsed != name:
                name, reason = elapsed, f"gives a duration that {reason}"
            file.take(name).fault(mask & (chosen == place), reason)


def read_portfolio(
    path: FilePath,
    *,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, object] | None = None,
    where: str | Sequence[str] = (),
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Sums assured: ``sum_assured`` and ``count``, which is 1 if the file has no such column.

    Parameters
    ----------
    path : str or Path
        A CSV file or a workbook.
    columns : dict, optional
        The file's header for any of our columns, as ``{"sum_assured": "SA"}``.
    constants : dict, optional
        A value for every row, for a column that the file lacks.
    where : str or list of str, optional
        Conditions that a row must meet to be kept, as ``"status=Active"``.
    decimal, dates, encoding, sheet : str, optional
        Needed only when a message asks for one: see :mod:`actulib.files`.

    Returns
    -------
    pandas.DataFrame
        Indexed by the row in the file, with any extra columns kept.
        ``sum_assured`` is for one policy, whatever the row's ``count``.

    Examples
    --------
    >>> from actulib import files
    >>> int(files.read_portfolio("data/examples/portfolio.csv")["count"].sum())
    10506
    """
    spelt = NOT_RESPELT - {"count"}
    matcher = HeaderMatcher(
        ("sum_assured",), (), columns, constants, decimal, dates, not_respelt=spelt
    )
    file = open_list(path, matcher, where, encoding, sheet)
    values = _amounts(file, "sum_assured", set(), risks=True)
    if "count" in file.header.names.values():
        file.take("count").fault(values["count"] % 1 > 0, "must be a whole number")
    values.setdefault("count", np.ones(len(file.rows), dtype=int))
    tallied = unused_columns.is_tally(values["sum_assured"])
    return file.frame(values, unused_columns.PORTFOLIO, tallied=tallied)


def read_claims(
    path: FilePath,
    *,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, object] | None = None,
    where: str | Sequence[str] = (),
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Observed claims, with the size of each in the column ``amount``.

    Parameters
    ----------
    path : str or Path
        A CSV file or a workbook.
    columns : dict, optional
        The file's header for any of our columns, as ``{"amount": "Paid"}``.
    constants : dict, optional
        A value for every row, for a column that the file lacks.
    where : str or list of str, optional
        Conditions that a row must meet to be kept, as ``"status=Active"``.
    decimal, dates, encoding, sheet : str, optional
        Needed only when a message asks for one: see :mod:`actulib.files`.

    Returns
    -------
    pandas.DataFrame
        Indexed by the row in the file, with any extra columns kept.
        ``amount`` is the size of one claim, whatever the row's ``count``.
    """
    matcher = HeaderMatcher(("amount",), (), columns, constants, decimal, dates, CLAIM_COLUMNS)
    file = open_list(path, matcher, where, encoding, sheet)
    values = _amounts(file, "amount", set(), risks=True)
    tallied = unused_columns.is_tally(values["amount"])
    return file.frame(values, unused_columns.CLAIMS, tallied=tallied)


def read_covers(
    path: FilePath,
    *,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, object] | None = None,
    where: str | Sequence[str] = (),
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Periods of cover: ``policy, start, end, premium, pattern``.

    A pattern that is empty or absent is ``uniform``, and a negative premium is a refund.

    Parameters
    ----------
    path : str or Path
        A CSV file or a workbook.
    columns : dict, optional
        The file's header for any of our columns, as ``{"premium": "Written"}``.
    constants : dict, optional
        A value for every row, for a column that the file lacks.
    where : str or list of str, optional
        Conditions that a row must meet to be kept, as ``"status=Active"``.
    decimal, dates, encoding, sheet : str, optional
        Needed only when a message asks for one: see :mod:`actulib.files`.

    Returns
    -------
    pandas.DataFrame
        Indexed by the row in the file, with any extra columns kept.
        ``start`` and ``end`` are dates, and ``premium`` is for the whole period.

    Examples
    --------
    >>> from actulib import files
    >>> files.read_covers("data/examples/covers.csv").head(1)
        policy      start        end  premium  pattern
    row
    2    00311 2025-01-01 2025-12-31   1840.0  uniform
    """
    required = ("policy", "start", "end", "premium")
    matcher = HeaderMatcher(required, ("pattern",), columns, constants, decimal, dates)
    file = open_list(path, matcher, where, encoding, sheet)
    values: dict = {"policy": _text(file.take("policy"))}
    ends = [file.take("start"), file.take("end")]
    start, end = read_dates(file.source, ends, dates, file.worksheet.day_zero)
    uniform = pd.Categorical(["uniform"], list(PATTERNS)).repeat(len(file.rows))
    values |= {"start": start, "end": end, "premium": None, "pattern": uniform}
    values |= file.optional("pattern", _patterns) | _amounts(file, "premium", set())
    ends[1].fault((end < start) & ~is_void(start, end, values["premium"]), "is before the start")
    for rows, remark in (
        (file.rows[values["premium"] < 0], "negative premiums count as refunds"),
        (file.rows[end >= NO_END], "ends such as 9999-12-31 stand for no end date"),
    ):
        if rows.size:
            note(
                f"{file.source}: {remark} ({spaced(rows.size)} of them, the first in row {rows[0]})"
            )
    return file.frame(values, unused_columns.COVERS)


def _patterns(column: Column) -> pd.Categorical:
    column.blank_missing()
    texts, places = distinct(column.cells)
    found = [key(text or "uniform") for text in texts.to_pylist()]
    return _choices(column, list(PATTERNS), found, places)


def _amounts(file: ListFile, name: str, marks: set[str], *, risks: bool = False) -> dict:
    """The column of money, with any count and currency. With ``risks``, a row needs no more."""

    def figures(column: Column, signed: bool = False) -> Floats:
        values = read_numbers(column, file.matcher.decimal, marks=marks)
        column.require()
        column.fault((values < 0) & (not signed), "must not be negative")
        return values

    values = {name: figures(file.take(name), signed=not risks)} | file.optional("count", figures)
    if "count" in values and (values["count"] % 1 == 0).all():
        values["count"] = values["count"].astype(int)
    check_summary_rows(file, values, name, bare=risks)
    values |= file.optional("currency", lambda column: column.cells.to_pandas().array)
    note_headings_above(file, name)
    if "currency" not in values or len(pd.unique(values["currency"])) == 1:
        note_currency_formats(file, name)
    return values
