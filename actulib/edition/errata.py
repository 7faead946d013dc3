"""The errata as HTML: each mistake, what follows from it, and the figures that it spoils."""

import re
from collections.abc import Iterable, Sequence

from actulib.edition import markup
from actulib.edition.ledger import Figure, Formula, Ledger, anchor, grouped
from actulib.edition.links import cell_anchor, permalink
from actulib.edition.mistakes import Mistake, roots
from actulib.edition.printed import PrintedTable
from actulib.edition.verdicts import fixed

#: The lesser mistakes stand in a table for each `Mistake.standing`.
_TITLES = {
    "author": "The author’s mistakes that leave his claims standing",
    "in print": "Mistakes seen in print, the author’s or the printer’s",
    "": "Mistakes that leave the author’s claims standing",
    "doubtful": "Doubtful readings of our copy",
}


def overview(ledger: Ledger, mistakes: Sequence[Mistake]) -> str:
    """The authors' mistakes and the doubtful readings by paper, and the figures that they spoil."""
    columns: dict[str, Sequence[Mistake | Figure]] = {
        "The author’s mistakes": [each for each in mistakes if each.standing == "author"],
        "Making a claim false": [each for each in mistakes if each.changes_conclusion],
    }
    for heading, standing in (("Others seen in print", "in print"), ("Of unstated origin", "")):
        if found := [each for each in mistakes if each.standing == standing]:
            columns[heading] = found
    columns |= {
        "Doubtful readings": [each for each in mistakes if each.standing == "doubtful"],
        "Figures / spoilt": [each for each in ledger.figures if each.verdict == "erratum"],
        "Figures / unexplained": [each for each in ledger.figures if each.verdict == "unexplained"],
        "Figures / all": ledger.figures,
    }

    def row(papers: Iterable[str]) -> list[str]:
        counts = (sum(each.paper in papers for each in found) for found in columns.values())
        return [f"<td>{markup.number(str(count))}</td>" for count in counts]

    papers = list(dict.fromkeys(entry.paper for entry in ledger.figures))
    rows = [(paper.title(), row([paper])) for paper in papers]
    rows.append(("<strong>All</strong>", row(papers)))
    return markup.exhibit(markup.grid(["Paper", *columns], rows))


def errata(
    ledger: Ledger, tables: dict[str, PrintedTable], mistakes: Iterable[Mistake] = ()
) -> str:
    """One paper's mistakes: in prose if they make a stated claim false, and otherwise in tables."""
    mistakes = list(mistakes)
    parts = [_weighty(each, ledger, tables) for each in mistakes if each.changes_conclusion]
    slight = [each for each in mistakes if not each.changes_conclusion]
    for standing, heading in _TITLES.items():
        if alike := [each for each in slight if each.standing == standing]:
            parts.append(_slight(heading, alike, ledger, tables))
    rootless = [entry for entry in ledger.figures if not entry.mistake]
    others = [
        *(_formula(entry) for entry in ledger.formulas if entry.corrected and not entry.mistake),
        *_tables([entry for entry in rootless if entry.verdict == "erratum"], tables),
    ]
    parts += map(markup.exhibit, others)
    if puzzles := [entry for entry in rootless if entry.verdict == "unexplained"]:
        title = markup.title(f"{markup.counted(len(puzzles), 'figure')} that we cannot explain")
        tried = markup.details(
            "What differs, and what we tried", "\n".join(_tables(puzzles, tables))
        )
        parts.append(markup.exhibit(title + tried, anchor(puzzles[0].paper, "unexplained")))
    return "\n".join(parts) or "<p>We find no mistake, and no figure differs.</p>"


def _weighty(mistake: Mistake, ledger: Ledger, tables: dict[str, PrintedTable]) -> str:
    spoilt = _spoilt_by(mistake, ledger)
    counts = {"formula": len(spoilt.formulas), "figure": len(spoilt.figures)}
    reach = " and ".join(markup.counted(count, thing) for thing, count in counts.items() if count)
    doubt = " It is a doubtful reading of our copy." if mistake.standing == "doubtful" else ""
    if mistake.in_print:
        doubt = f" {markup.seen_in_print(mistake)}"
    parts = [
        markup.title(markup.text(mistake.title)),
        f"<p>{markup.text(mistake.effect)}{doubt}</p>",
        markup.details(f"The evidence: {reach}", _evidence(mistake, spoilt, tables)),
    ]
    return markup.exhibit("\n".join(parts), mistake.anchor, "mistake weighty")


def _slight(
    heading: str, mistakes: list[Mistake], ledger: Ledger, tables: dict[str, PrintedTable]
) -> str:
    """A formula is too wide for a column, so it stands beneath its mistake, in a second table."""
    figures, formulas, evidence = [], [], []
    for mistake in mistakes:
        spoilt, title = _spoilt_by(mistake, ledger), markup.text(mistake.title)
        label = f'<span id="{mistake.anchor}">{title}</span> {permalink(mistake.anchor)}'
        if mistake.in_print:
            label += f"<br><small>{markup.seen_in_print(mistake)}</small>"
        if spoilt.formulas:
            first = spoilt.formulas[0]
            forms = (f"printed: ${first.stated}$", f"ours: ${first.corrected}$")
            both = " ".join(f'<span class="form">{markup.text(form)}</span>' for form in forms)
            place = f'<td class="words">{markup.link(first, first.label)}</td>'
            formulas.append((f"{label}<br>{both}", [place]))
        else:
            figures.append((label, _first_figure(spoilt.figures, tables)))
        effect = f"<p>{markup.text(mistake.effect)}</p>" if mistake.effect else ""
        body = f"{markup.title(title)}{effect}\n{_evidence(mistake, spoilt, tables)}"
        evidence.append(markup.exhibit(body))
    parts = [markup.title(heading)]
    if figures:
        parts.append(markup.grid(["In a figure", "Place", "Printed", "Ours"], figures))
    if formulas:
        parts.append(markup.grid(["In a formula", "Place"], formulas))
    parts.append(
        markup.details("The evidence for each, with every figure spoilt", "\n".join(evidence))
    )
    return markup.exhibit("\n".join(parts), kind="slight")


def _spoilt_by(mistake: Mistake, ledger: Ledger) -> Ledger:
    return Ledger(
        [entry for entry in ledger.figures if mistake.name in roots(entry)],
        [entry for entry in ledger.formulas if mistake.name in roots(entry)],
    )


def _evidence(mistake: Mistake, spoilt: Ledger, tables: dict[str, PrintedTable]) -> str:
    return "\n".join([*map(_formula, spoilt.formulas), *_tables(spoilt.figures, tables, [mistake])])


def _first_figure(figures: list[Figure], tables: dict[str, PrintedTable]) -> list[str]:
    """The place of a mistake, what is printed there, and what we find."""
    if not figures:  # The notebook has not been run since the mistake was described.
        return ['<td class="words">—</td>', "<td>—</td>", "<td>—</td>"]
    entry = min(figures, key=lambda each: (each.kind == "carried", len(roots(each))))
    table = tables[entry.table]
    numbered = re.match(r"Table \w+", table.caption)
    place = numbered[0] if numbered else re.split("[;,]", table.place)[0]
    if numbered and (entry.row.isdigit() or entry.row == "total"):
        place += f", {markup.row_labels(table.rows)[table.rows.index(entry.row)]}"
    more = f" and {len(figures) - 1}\u00a0more" if len(figures) > 1 else ""
    places = len(entry.printed.partition(".")[2])
    rounded = fixed(float(entry.recomputed), places)
    # The ledger has two more places, and an ending in 50 does not say which way to round.
    unclear = rounded == entry.printed or entry.recomputed.endswith("50")
    ours = markup.recomputed(entry) if unclear else markup.number(rounded)
    return [
        f'<td class="words">{_link_to_cell(table, entry, markup.text(place))}{more}</td>',
        f"<td>{markup.number(entry.printed)}</td>",
        f"<td>{ours}</td>",
    ]


def _formula(entry: Formula) -> str:
    return markup.proof_body(entry, markup.link(entry, entry.label))


def _tables(
    figures: list[Figure], tables: dict[str, PrintedTable], mistakes: Sequence[Mistake] = ()
) -> list[str]:
    parts = []
    for name, entries in grouped(figures, lambda entry: entry.table).items():
        table = tables[name]
        body = [markup.title(markup.link(entries[0], table.caption), markup.place_and_units(table))]
        for finding, alike in grouped(entries, lambda each: markup.finding(each, mistakes)).items():
            rows = [
                (_link_to_cell(table, entry, _position(table, entry)), _both_values(entry))
                for entry in alike
            ]
            grid = markup.grid(["", "Printed", "Recomputed"], rows)
            body.append(f"<p>{markup.MARKS[alike[0].verdict]} {finding}</p>")
            body.append(markup.folded(grid, len(rows), None))
        parts.append("\n".join(body))
    return parts


def _link_to_cell(table: PrintedTable, entry: Figure, html: str) -> str:
    row, column = table.rows.index(entry.row), table.columns.index(entry.column)
    address = markup.address(entry).removesuffix(entry.anchor)
    return f'<a href="{address}{cell_anchor(entry.anchor, row, column)}">{html}</a>'


def _both_values(entry: Figure) -> list[str]:
    return [f"<td>{markup.number(entry.printed)}</td>", f"<td>{markup.recomputed(entry)}</td>"]


def _position(table: PrintedTable, entry: Figure) -> str:
    stub, column = (table.headings.get(name, name) for name in (table.stub, entry.column))
    labels = markup.row_labels([table.headings.get(row, row) for row in table.rows])
    row = labels[table.rows.index(entry.row)]
    if entry.row[0].isdigit() and entry.row not in table.headings:
        row = f"{markup.text(stub.replace(' / ', ', '))}: {row}"
    return row if len(table.columns) == 1 else f"{row}; {markup.text(column.replace(' / ', ', '))}"
