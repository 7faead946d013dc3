"""Reading takes a place and gives a life table. It guesses nothing and skips nothing.

``lines`` turns cells into numbers or faults, ``place`` is what is read, ``life_table`` builds the
table, and ``plausibility`` asks whether it looks like human mortality.
"""

from actulib.files._tables.reading.life_table import Reading, by_entry, read
from actulib.files._tables.reading.lines import Cell, Line
from actulib.files._tables.reading.place import ROWS, Place, place_from_ranges, spans
from actulib.files._tables.reading.plausibility import why_implausible, why_rates_implausible

__all__ = [
    "ROWS",
    "Cell",
    "Line",
    "Place",
    "Reading",
    "by_entry",
    "place_from_ranges",
    "read",
    "spans",
    "why_implausible",
    "why_rates_implausible",
]
