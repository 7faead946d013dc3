"""How a figure is at odds with its record in ``data/printed``, and the edit that would agree."""

import json
from decimal import Decimal

from actulib.edition.ledger import DIFFERS, DISCREPANCIES, Figure
from actulib.edition.printed import Record


def drift_from_record(found: Figure, record: Record) -> str:
    """In words, or empty if the record stands."""
    place = f"Row {found.row}, column {found.column}"
    if found.verdict == "input":
        return ""
    if not found.recomputed:
        return f"{place}: printed {found.printed}, but nothing was recomputed."
    if fault := _fault(found, record):
        comparison = f"{place} is {found.recomputed} against the printed {found.printed}"
        return f"{comparison}: {fault}. If that is right, {_remedy(found, record)}."
    return ""


def _fault(found: Figure, record: Record) -> str:
    faults = []
    if found.verdict != (DIFFERS if record.verdict in DISCREPANCIES else record.verdict):
        faults.append(f"{found.verdict}, but recorded as {record.verdict}")
    elif found.verdict == DIFFERS and Decimal(record.recomputed) != Decimal(found.recomputed):
        faults.append(f"the recomputed value on file is {record.recomputed}")
    if record.reading and record.reading != found.printed:
        faults.append(f"its [[{record.verdict}]] was written about the reading {record.reading}")
    return "; ".join(faults)


def _remedy(found: Figure, record: Record) -> str:
    row = int(found.row) if found.row.isdigit() and found.row[0] != "0" else found.row
    entry = _toml([row, found.column, found.recomputed, found.printed])
    listed = f"{_toml(found.column)} = [{_toml(row)}]"
    if found.verdict == DIFFERS and record.verdict in DISCREPANCIES:
        rewrite = f"change its entry to {entry}, and rewrite the note"
        if record.verdict == "unexplained":
            return rewrite
        move = ", and ".join(["move the entry to an [[unexplained]]", *_orphan(found, record)])
        return f"{rewrite}. If no note can explain it, {move}"
    edits = []
    if record.verdict in DISCREPANCIES:
        edits.append(f"delete its entry from the cells of the [[{record.verdict}]]")
    if record.verdict == "rounding":
        edits.append("take its row out of [rounding]")
    if found.verdict == "rounding":
        edits.append(f"list it under [rounding], as {listed}")
    if found.verdict == DIFFERS:
        edits.append(f"add {entry} to the cells of an [[erratum]] or an [[unexplained]]")
    return ", and ".join([*edits, *_orphan(found, record)])


def _orphan(found: Figure, record: Record) -> list[str]:
    if not record.mistake:
        return []
    file = f"data/mistakes/{found.paper}.toml"
    return [f"delete {record.mistake!r} from {file} if nothing else names it"]


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
