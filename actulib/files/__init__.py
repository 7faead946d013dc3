"""Readers for your own policies, portfolios, claims and mortality tables, and a writer.

A file is CSV or an Excel workbook, as a Swiss, French, German or English office saves it. A bad
one raises a single ``ValueError`` that lists the rows at fault. An assumption that you should know
of, such as a guessed code page, is a ``UserWarning``. The frames are indexed by the row in the
file, and keep any extra columns.

The readers share these options, which are needed only when a message asks for one:

``decimal``
    ``"point"`` or ``"comma"``, to settle a number such as 1.250.
``dates``
    ``"dmy"`` or ``"mdy"``, to settle a date such as 03/04/2025.
``encoding``
    The code page of a text file, such as ``"cp850"``.
``sheet``
    The name of the sheet in a workbook.
"""

from actulib.files._records import read_claims, read_covers, read_policies, read_portfolio
from actulib.files._tables import read_table
from actulib.files._write import write

__all__ = ["read_claims", "read_covers", "read_policies", "read_portfolio", "read_table", "write"]
