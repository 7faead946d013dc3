"""The counts of the ledger, and the scoreboard as HTML."""

from collections import Counter
from collections.abc import Iterable, Sequence

from actulib.edition import markup
from actulib.edition.errata import errata
from actulib.edition.ledger import (
    BY_CONSTRUCTION,
    FAULTY,
    FIGURE_VERDICTS,
    FORMULA_VERDICTS,
    Entry,
    Formula,
    Ledger,
    grouped,
)
from actulib.edition.mistakes import Mistake
from actulib.edition.printed import PrintedTable

__all__ = ["Entry", "errata", "headline_counts", "scoreboard", "totals"]


def headline_counts(ledger: Ledger, mistakes: Iterable[Mistake] = ()) -> dict[str, int]:
    """Every count that a page may quote. Formulas are the authors' only.

    ``confirmed`` are the figures that agree, less those that do so by construction.
    ``mistakes`` are of three kinds: ``authors`` are surely the author's, ``in_print`` are others
    that have been seen on the page, and ``doubtful`` may be only our copy's.
    """
    mistakes = list(mistakes)
    weights = [mistake.changes_conclusion for mistake in mistakes]
    agreeing = [entry.flag for entry in ledger.figures if entry.verdict in ("exact", "rounding")]
    formulas = _authors(ledger.formulas)
    verdicts = Counter(entry.verdict for entries in (ledger.figures, formulas) for entry in entries)
    return {
        "figures": len(ledger.figures),
        "formulas": len(formulas),
        "mistakes": len(weights),
        "authors": sum(mistake.origin == "author" for mistake in mistakes),
        "in_print": sum(mistake.standing == "in print" for mistake in mistakes),
        "doubtful": sum(mistake.standing == "doubtful" for mistake in mistakes),
        "consequential": sum(weights),
        "confirmed": agreeing.count(""),
        "constructed": agreeing.count(BY_CONSTRUCTION),
        **{verdict: verdicts[verdict] for verdict in FIGURE_VERDICTS + FORMULA_VERDICTS},
    }


def totals(ledger: Ledger) -> str:
    """Verdicts by paper."""
    parts = []
    for title, entries, verdicts in (
        ("Printed figures", ledger.figures, FIGURE_VERDICTS),
        ("The authors’ formulas", _authors(ledger.formulas), FORMULA_VERDICTS),
        (
            "Our own results",
            [e for e in ledger.formulas if e.source == "ours"],
            [verdict for verdict in FORMULA_VERDICTS if verdict not in FAULTY],
        ),
    ):
        rows: dict[str, list[str]] = {}
        for entry in entries:
            rows.setdefault(entry.paper.title(), []).append(entry.verdict)
        rows["<strong>All</strong>"] = [entry.verdict for entry in entries]
        parts.append(_titled(title, _count_table("Paper", rows, verdicts)))
    return "\n".join(parts)


def scoreboard(ledger: Ledger, tables: dict[str, PrintedTable]) -> str:
    """One paper's verdicts, by table and by formula."""
    rows = {
        markup.link(entries[0], tables[name].caption): [entry.verdict for entry in entries]
        for name, entries in grouped(ledger.figures, lambda entry: entry.table).items()
    }
    formulas = [
        (
            markup.link(entry, entry.label) + (" (ours)" if entry.source == "ours" else ""),
            [
                f"<td>{markup.badge(entry.verdict)}</td>",
                f'<td class="words">{markup.text(entry.claim)}</td>',
            ],
        )
        for entry in ledger.formulas
    ]
    by_table = _count_table("Table", rows, FIGURE_VERDICTS)
    by_formula = markup.grid(["Formula", "Verdict", "Claim"], formulas)
    return _titled("Figures", by_table) + _titled(
        "Formulas", markup.folded(by_formula, len(formulas), True)
    )


def _authors(formulas: Iterable[Formula]) -> list[Formula]:
    return [entry for entry in formulas if entry.source == "paper"]


def _count_table(stub: str, rows: dict[str, list[str]], verdicts: Sequence[str]) -> str:
    def cells(found: list[str]) -> list[str]:
        counts = [*(found.count(verdict) for verdict in verdicts), len(found)]
        return [f"<td>{markup.number(str(count))}</td>" for count in counts]

    headings = [stub, *(f"{markup.MARKS[verdict]}\u00a0{verdict}" for verdict in verdicts), "all"]
    return markup.grid(headings, ((label, cells(found)) for label, found in rows.items()))


def _titled(title: str, body: str) -> str:
    return markup.exhibit(f"{markup.title(title)}\n{body}")
