"""Signs outside a column's cells that its figures are not in the unit that we take them for."""

import pandas as pd

from actulib._shared.notices import note
from actulib._shared.vocabulary import is_usual_unit
from actulib.files._lists.list_file import ListFile

_IN_YEARS = ("entry_age", "term", "premium_term", "duration")
_LONGEST_UNIT = 30
_CODES = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD", "Fr": "CHF", "SFr": "CHF"}


def note_headings_above(file: ListFile, money: str) -> None:
    """Quote a word such as ``Months`` or ``TCHF`` that stands over a header, in any language."""
    for row, cells in file.header.above.items():
        if set(cells) == {min(file.header.cells)}:
            continue  # A title.
        over = {
            name: cells[at]
            for name, at in file.header.places.items()
            if at in cells and _may_be_another_unit(cells[at])
        }
        says = f"{file.source}: row {row + 1} says"
        if years := [f"{over[name]!r} above {name}" for name in _IN_YEARS if name in over]:
            note(
                f"{says} {' and '.join(years)}, but the figures were read as years. If they are "
                "not, convert them. A duration in months is read by --column duration_months=HEADER"
                " (columns= in Python)"
            )
        if money in over:
            note(f"{says} {over[money]!r} above {money}, but the amounts were read as they stand")


def _may_be_another_unit(text: str) -> bool:
    """A short text that is no date, and that we do not know for years or a currency."""
    is_date = sum(map(str.isdigit, text)) >= 4 and "000" not in text
    return len(text) <= _LONGEST_UNIT and not is_date and not is_usual_unit(text)


def note_currency_formats(file: ListFile, money: str) -> None:
    """A workbook's number formats may show one amount in euros and the next in dollars."""
    if money not in file.header.places:
        return
    by_row = file.worksheet.currencies(file.header.places[money])
    if len(set(by_row.values())) < 2:
        return
    shown = pd.Series(by_row, dtype=object)
    shown = shown[(shown.index + 1).isin(file.rows)]
    firsts = shown[~shown.map(lambda sign: _CODES.get(sign, sign)).duplicated()]
    if len(firsts) > 1:
        signs = ", ".join(f"{sign} (first in row {at + 1})" for at, sign in firsts[:5].items())
        note(
            f"{file.source}: the cells' formats show {money} in {len(firsts)} currencies, which "
            f"were added as if they were one: {signs}. To keep them apart, add a column currency"
        )
