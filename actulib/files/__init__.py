"""Readers for your own policies, portfolios, claims and mortality tables, and a writer.

A file is CSV or an Excel workbook, as a Swiss, French, German or English office saves it. A bad
one raises a single ``ValueError`` that lists the rows at fault. An assumption that you should know
of, such as a guessed code page, is a ``UserWarning``. The frames are indexed by the row in the
file, and keep any extra columns. A subtotal, or a mean below the list, is a fault or draws a
warning. A lone text below the list is passed over, with a warning.

Policies, portfolios, claims and covers may also have a ``count`` for each row, and a ``currency``.
Their columns may go by the usual English, French or German names: such a column stays as it came,
and what was read from it is added under our name. In the frame's ``attrs``, ``"columns"`` gives
those other names by ours, ``"unused_columns"`` lists the columns that were not read, and
``"rows_left_out"`` counts the rows that ``where`` left out.

A ``count`` that holds no number is left unused. One with gaps, or two candidates for a count or a
currency, does not keep a file from opening: it gives a warning and an entry in
``attrs["unsettled"]``, for which the one-call functions stop. Read it again with ``columns``.

The readers share these options, which are needed only when a message asks for one:

``where``
    Conditions that a row must meet to be kept, on the file's own headers, as
    ``["status=Active", "duration>=0"]``. They apply before the rows are checked.
``columns``
    The file's header for any of our columns, as ``{"sum_assured": "SA"}``. An empty one, as
    in ``{"count": ""}``, says that the file has no such column.
``constants``
    A value for every row, for a column that the file lacks, as ``{"plan": "term"}``.
``decimal``
    ``"point"`` or ``"comma"``, to settle a number such as 1.250.
``dates``
    ``"dmy"`` or ``"mdy"``, to settle a date such as 03/04/2025.
``encoding``
    The code page of a text file, such as ``"cp850"``.
``sheet``
    The name of the sheet in a workbook.
"""

from actulib.files._cells.dates import read_date
from actulib.files._lists.readers import read_claims, read_covers, read_policies, read_portfolio
from actulib.files._output.write import check_format, write
from actulib.files._tables import describe_tables, find_table, read_table, read_tables
from actulib.files._tables.plain import write_table

__all__ = [
    "check_format",
    "describe_tables",
    "find_table",
    "read_claims",
    "read_covers",
    "read_date",
    "read_policies",
    "read_portfolio",
    "read_table",
    "read_tables",
    "write",
    "write_table",
]
