"""HTML for tables and verdicts. It is legible without the book's style sheet, as in JupyterLab."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from itertools import groupby, zip_longest

from actulib.edition.ledger import DISCREPANCIES, Figure, Formula, anchor
from actulib.edition.printed import ERRATUM_KINDS, PrintedTable

MARKS = {
    "exact": "✓",
    "rounding": "≈",
    "erratum": "✗",
    "unexplained": "?",
    "input": "○",
    "proved": "✓",
    "checked": "≈",
    "refuted": "✗",
}
_FOLD_ABOVE_ROWS = 13


def text(words: object) -> str:
    """Escape ``words``, keeping ``$...$`` as maths."""
    return re.sub(r"\$(.+?)\$", r"\\(\1\\)", unbroken(escape(str(words), quote=False)))


def unbroken(words: str) -> str:
    """Keep each number with spaced thousands on one line."""
    return re.sub(r"(?<=\d) (?=\d{3}\b)", "\u00a0", words)


def number(decimal: str) -> str:
    whole, point, fraction = decimal.partition(".")
    return re.sub(r"\B(?=(\d{3})+$)", "\u202f", whole).replace("-", "−") + point + fraction


def row_labels(labels: Sequence[str]) -> list[str]:
    """Thousands are spaced only where some label is too long for a year, and none is a code."""
    digits = [label for label in labels if label.isdigit()]
    codes = any(label != str(int(label)) for label in digits)
    amounts = not codes and any(len(label) > 4 for label in digits)
    return [number(label) if amounts and label.isdigit() else text(label) for label in labels]


def badge(verdict: str, words: str = "") -> str:
    return f'<span class="verdict {verdict}">{MARKS[verdict]}\u00a0{words or verdict}</span>'


def tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    return " ".join(badge(name, f"{counts[name]}\u00a0{name}") for name in MARKS if counts[name])


def grid(headings: Sequence[str], rows: Iterable[tuple[str, Sequence[str]]]) -> str:
    """A table from plain headings and rows of (label, ``<td>`` cells) already in HTML."""
    rows = list(rows)
    worded = [False, *('"words"' in cell for _, cells in rows[:1] for cell in cells)]
    body = "\n".join(
        f'<tr><th scope="row">{label}</th>{"".join(cells)}</tr>' for label, cells in rows
    )
    return (
        f'<div class="scroll" tabindex="0"><table>\n<thead>{_header(headings, worded)}</thead>\n'
        f"<tbody>\n{body}\n</tbody></table></div>"
    )


def folded(table: str, rows: int, fold: bool | None) -> str:
    if fold or (fold is None and rows > _FOLD_ABOVE_ROWS):
        return f"<details><summary>Show all {rows} rows</summary>\n{table}</details>"
    return table


def comparison(table: PrintedTable, entries: list[Figure], fold: bool | None) -> str:
    """The printed table with each recomputed figure beside its own, then the notes."""
    notes = list(
        dict.fromkeys(finding(entry) for entry in entries if entry.verdict in DISCREPANCIES)
    )
    by_cell = {(entry.row, entry.column): entry for entry in entries}
    labels = row_labels([table.headings.get(row, row) for row in table.rows])
    headings = [table.headings.get(name, name) for name in (table.stub, *table.columns)]
    about = place_and_units(table)
    if len(table.columns) == 1:
        headings[1:] = ["Printed", "Recomputed", "Verdict"]
        cells = [_side_by_side(by_cell.get((row, table.columns[0])), notes) for row in table.rows]
    else:
        about += " In each cell the printed figure stands above ours."
        cells = [
            [_stacked(by_cell.get((row, column)), notes) for column in table.columns]
            for row in table.rows
        ]
    parts = [
        title(text(table.caption), about),
        f"<p>{tally(entry.verdict for entry in entries)}</p>",
        folded(grid(headings, zip(labels, cells, strict=True)), len(table.rows), fold),
    ]
    if notes:
        parts.append("<ol>" + "\n".join(f"<li>{note}</li>" for note in notes) + "</ol>")
    reasons = dict.fromkeys(rule.reason for rule in table.precision.values())
    if reasons:
        parts.append(f"<p><small>Working precision: {text(' '.join(reasons))}</small></p>")
    if table.remark:
        parts.append(f"<p><small>{text(table.remark)}</small></p>")
    return exhibit("\n".join(parts), anchor(table.paper, table.name))


def proof(entry: Formula) -> str:
    return exhibit(proof_body(entry, text(entry.label)), entry.anchor)


def proof_body(entry: Formula, label: str) -> str:
    ours = " (our result)" if entry.source == "ours" else ""
    heading = f"{badge(entry.verdict)} <strong>{label}</strong>{ours}: {text(entry.claim)}"
    parts = [f'<p class="title">{heading}</p>']
    if entry.verdict == "refuted":
        parts += [
            "<p>As stated:</p>",
            maths(entry.stated),
            "<p>Corrected:</p>",
            maths(entry.corrected),
        ]
    elif entry.stated:
        parts.append(maths(entry.stated))
    if entry.note:
        parts.append(f"<p><small>{text(entry.note)}</small></p>")
    return "\n".join(parts)


def maths(tex: str) -> str:
    return f'<div class="scroll">\\[{escape(tex, quote=False)}\\]</div>'


def exhibit(body: str, identifier: str = "") -> str:
    attribute = f' id="{identifier}"' if identifier else ""
    return f'<div class="exhibit"{attribute}>\n{body}\n</div>'


def title(html: str, subtitle: str = "") -> str:
    small = f"<br><small>{text(subtitle)}</small>" if subtitle else ""
    return f'<p class="title"><strong>{html}</strong>{small}</p>'


def place_and_units(table: PrintedTable) -> str:
    return f"{table.place}. Units: {table.units}."


def finding(entry: Figure) -> str:
    verdict = f"Erratum, {ERRATUM_KINDS[entry.kind]}" if entry.kind else entry.verdict.capitalize()
    return f"<strong>{verdict}.</strong> {text(entry.note)}"


def recomputed(entry: Figure) -> str:
    """The recomputed figure, without the ledger's two extra places where they are zeros."""
    return number(entry.recomputed.removesuffix("00").removesuffix("."))


def _header(headings: Sequence[str], worded: Sequence[bool]) -> str:
    """Headings written "Group / name" share a cell in a second row above them."""
    if not any(headings):
        return ""
    split = [heading.rpartition(" / ") for heading in headings]
    starts = ('<th scope="col">', '<th scope="col" class="words">')
    names = "".join(
        f"{starts[bool(words)]}{text(name)}</th>"
        for (_, _, name), words in zip_longest(split, worded)
    )
    if not any(group for group, _, _ in split):
        return f"<tr>{names}</tr>"
    groups = "".join(
        f'<th class="group" colspan="{len(list(members))}">{text(group)}</th>'
        for group, members in groupby(group for group, _, _ in split)
    )
    return f"<tr>{groups}</tr>\n<tr>{names}</tr>"


def _note_mark(entry: Figure, notes: list[str]) -> str:
    if entry.verdict not in DISCREPANCIES:
        return ""
    return f"<sup>[{notes.index(finding(entry)) + 1}]</sup>"


def _stacked(entry: Figure | None, notes: list[str]) -> str:
    if entry is None:
        return "<td>—</td>"
    printed = number(entry.printed)
    if entry.verdict in DISCREPANCIES:
        printed = f"{_note_mark(entry, notes)} <strong>{printed}</strong>"
    ours = f"<small>{badge(entry.verdict, recomputed(entry))}</small>"
    return f'<td class="{entry.verdict}" title="{entry.verdict}">{printed}<br>{ours}</td>'


def _side_by_side(entry: Figure | None, notes: list[str]) -> list[str]:
    if entry is None:
        return ["<td>—</td>"] * 3
    verdict = badge(entry.verdict) + _note_mark(entry, notes)
    cells = (number(entry.printed), recomputed(entry), verdict)
    return [f'<td class="{entry.verdict}">{cell}</td>' for cell in cells]
