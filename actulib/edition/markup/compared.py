"""A printed table with its verdicts."""

from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from html import escape

from actulib.edition.ledger import BY_CONSTRUCTION, DIFFERS, DISCREPANCIES, Figure, anchor
from actulib.edition.markup.pieces import (
    badge,
    details,
    exhibit,
    folded,
    grid,
    notice,
    number,
    painted,
    row_labels,
    small,
    tally,
    text,
    title,
)
from actulib.edition.mistakes import Mistake, roots
from actulib.edition.printed import ERRATUM_KINDS, Cell, PrintedTable

#: A slip whose mistake has one of these standings is not our copy's.
_SLIPS = {"author": "a slip of the author’s", "in print": "a slip in print"}


def comparison(
    table: PrintedTable,
    entries: list[Figure],
    fold: bool | None,
    weighty: Collection[str] = (),
    mistakes: Collection[Mistake] = (),
) -> str:
    """The author's table with its differences marked, and the full comparison folded below.

    The notes on the mistakes named in ``weighty`` stay in view.
    """
    differing = [entry for entry in entries if entry.verdict in DISCREPANCIES]
    findings = {entry: finding(entry, mistakes) for entry in differing}
    notes = list(dict.fromkeys(findings.values()))
    marks = {entry: f"<sup>[{notes.index(note) + 1}]</sup>" for entry, note in findings.items()}
    in_view = {findings[entry] for entry in differing if set(roots(entry)) & set(weighty)}
    about = place_and_units(table)
    if differing:
        about += " Where a printed figure is in doubt, ours stands beneath it."
    as_printed = _printed_grid(table, entries, lambda entry: [_as_printed(entry, marks)])
    evidence = [
        _numbered(notes, set(notes) - in_view),
        *(small(rule) for rule in _rules_of_precision(table, entries)),
        small(text(table.remark)) if table.remark else "",
    ]
    label = "Notes"
    if any(entry.recomputed for entry in entries):
        label = "Notes, and our value for every figure" if any(evidence) else "Our values"
        evidence.append(_every_value(table, entries, marks))
    parts = [
        title(text(table.caption), about),
        folded(as_printed, len(table.rows), fold),
        f'<p class="tally">{tally(entry.verdict for entry in entries)}{_constructed(entries)}</p>',
        _numbered(notes, in_view),
        details(label, "\n".join(filter(None, evidence))) if any(evidence) else "",
    ]
    return exhibit("\n".join(filter(None, parts)), anchor(table.paper, table.name), "compared")


def drifted(table: PrintedTable, entries: list[Figure], drift: Mapping[Cell, str]) -> str:
    """A table at odds with its record, with the reader's figures beside the printed ones."""
    moved = sum(entry.verdict == DIFFERS for entry in entries)
    recomputable = sum(entry.verdict != "input" for entry in entries)
    if moved:
        news = f"no longer agree with the printed ones, in {moved} of {recomputable} places"
    else:
        news = f"no longer have the verdict on record, in {len(drift)} of {recomputable} places"
    edits = "".join(f"<li>{escape(fault, quote=False)}</li>" for fault in drift.values())
    file = f"data/printed/{table.paper}/{table.name}.toml"
    parts = [
        title(text(table.caption), place_and_units(table)),
        notice(f"<strong>Your figures {news}.</strong>"),
        _printed_grid(table, entries, lambda entry: [_with_yours(entry, drift)]),
        details(f"To make this the record, edit {text(file)}", f"<ul>{edits}</ul>"),
    ]
    return exhibit("\n".join(parts), anchor(table.paper, table.name), "compared")


def _with_yours(entry: Figure | None, drift: Collection[Cell]) -> str:
    if entry is None:
        return "<td>—</td>"
    if entry.verdict == "input":
        return f"<td>{_printed(entry)}</td>"
    yours = f"yours\u00a0{recomputed(entry) or '—'}"
    if (entry.row, entry.column) not in drift:
        return f"<td>{_printed(entry)}<br><small>{yours}</small></td>"
    return f"<td {painted(DIFFERS)}>{_printed(entry)}<br><strong>{yours}</strong></td>"


def place_and_units(table: PrintedTable) -> str:
    return f"{table.place}. Units: {table.units}."


def finding(entry: Figure, mistakes: Collection[Mistake] = ()) -> str:
    verdict = f"Erratum, {_kind(entry, mistakes)}" if entry.kind else entry.verdict.capitalize()
    return f"<strong>{verdict}.</strong> {text(entry.note)}"


def _kind(entry: Figure, mistakes: Collection[Mistake]) -> str:
    standings = {each.standing for each in mistakes if each.name in roots(entry)}
    if entry.kind == "slip" and len(standings) == 1:
        return _SLIPS.get(standings.pop(), ERRATUM_KINDS["slip"])
    return ERRATUM_KINDS[entry.kind]


def recomputed(entry: Figure) -> str:
    """The recomputed figure, without the ledger's two extra places where they are zeros."""
    return number(entry.recomputed.removesuffix("00").removesuffix("."))


def _numbered(notes: list[str], chosen: Collection[str]) -> str:
    items = [f'<li value="{at}">{note}</li>' for at, note in enumerate(notes, 1) if note in chosen]
    return "<ol>" + "\n".join(items) + "</ol>" if items else ""


def _constructed(entries: list[Figure]) -> str:
    count = sum(entry.flag == BY_CONSTRUCTION for entry in entries)
    return f" <small>† {count} of them by construction: no confirmation</small>" if count else ""


def _rules_of_precision(table: PrintedTable, entries: list[Figure]) -> list[str]:
    widths: dict[str, list[Decimal]] = {}
    for entry in entries:
        if entry.within:
            reason = table.precision[entry.row, entry.column].reason
            widths.setdefault(reason, []).append(Decimal(entry.within).normalize())
    rules = []
    for reason, found in widths.items():
        ends = dict.fromkeys(number(f"{width:f}") for width in (min(found), max(found)))
        rules.append(f"Working precision, ±{' to ±'.join(ends)}: {text(reason)}")
    return rules


def _printed_grid(
    table: PrintedTable,
    entries: list[Figure],
    cells_of: Callable[[Figure | None], list[str]],
    lone_headings: Sequence[str] = ("Printed",),
) -> str:
    by_cell = {(entry.row, entry.column): entry for entry in entries}
    labels = row_labels([table.headings.get(row, row) for row in table.rows])
    headings = [table.headings.get(name, name) for name in (table.stub, *table.columns)]
    if len(table.columns) == 1:
        headings[1:] = lone_headings
    cells = [
        [cell for column in table.columns for cell in cells_of(by_cell.get((row, column)))]
        for row in table.rows
    ]
    return grid(headings, zip(labels, cells, strict=True))


def _every_value(table: PrintedTable, entries: list[Figure], marks: Mapping[Figure, str]) -> str:
    if len(table.columns) == 1:
        headings = ("Printed", "Recomputed", "Verdict")
        return _printed_grid(table, entries, lambda entry: _side_by_side(entry, marks), headings)
    stacked = _printed_grid(table, entries, lambda entry: [_stacked(entry, marks)])
    return small("In each cell the printed figure stands above ours.") + stacked


def _printed(entry: Figure) -> str:
    return ("<sup>†</sup>" if entry.flag else "") + number(entry.printed)


def _as_printed(entry: Figure | None, marks: Mapping[Figure, str]) -> str:
    if entry is None or entry.verdict in DISCREPANCIES:
        return _stacked(entry, marks)
    if entry.verdict == "rounding":
        near = f'<small class="near">≈</small>\u00a0{_printed(entry)}'
        return f'<td title="ours: {recomputed(entry)}">{near}</td>'
    return f"<td>{_printed(entry)}</td>"


def _stacked(entry: Figure | None, marks: Mapping[Figure, str]) -> str:
    if entry is None:
        return "<td>—</td>"
    printed, ours, paint = _printed(entry), badge(entry.verdict, recomputed(entry)), ""
    if entry.verdict in DISCREPANCIES:
        # The cross belongs to the printed figure. Beside ours it would read as a verdict on ours.
        printed = f"{marks[entry]} {badge(entry.verdict, printed)}"
        ours, paint = f"ours\u00a0{recomputed(entry)}", " " + painted(entry.verdict)
    both = f"{printed}<br><small>{ours}</small>"
    return f'<td class="{entry.verdict}" title="{entry.verdict}"{paint}>{both}</td>'


def _side_by_side(entry: Figure | None, marks: Mapping[Figure, str]) -> list[str]:
    if entry is None:
        return ["<td>—</td>"] * 3
    verdict = badge(entry.verdict) + marks.get(entry, "")
    cells = (_printed(entry), recomputed(entry), verdict)
    return [f'<td class="{entry.verdict}">{cell}</td>' for cell in cells]
