"""The pictures of the front page, as HTML made from the ledger and the stored outputs."""

import re
from collections import Counter
from collections.abc import Mapping
from html import escape
from pathlib import Path

from actulib.edition import markup
from actulib.edition.ledger import Figure, Ledger, code_cells, grouped
from actulib.edition.printed import PrintedTable

_MARKS_HIGH = 6
_PITCH = 8
_SQUARE, _DOT = "h7v7h-7z", "m2 2h3v3h-3z"
#: What each mark means, and its shape, so that colour is not the only sign.
KEY = {
    "exact": ("exact", _SQUARE),
    "rounding": ("within the author’s rounding", _SQUARE),
    "erratum": ("wrong in our copy", "m3.5 -1l4.5 4.5l-4.5 4.5l-4.5 -4.5z"),
    "unexplained": ("unexplained", "m3.5 0l4 7h-8z"),
    "constructed": ("agreeing by construction", "m0 2h7v3h-7z"),
    "input": ("the author’s own data", _DOT),
}


def figure_map(ledger: Ledger, tables: Mapping[str, Mapping[str, PrintedTable]]) -> str:
    """Every printed figure as a mark, in a block for each table that links to its place."""
    rows = []
    for paper, entries in grouped(ledger.figures, lambda entry: entry.paper).items():
        blocks = "".join(
            _block(tables[paper][name], figures)
            for name, figures in grouped(entries, lambda entry: entry.table).items()
        )
        rows.append(f'<div class="paper"><span>{paper.title()}</span><div>{blocks}</div></div>')
    counts = Counter(map(kind_of, ledger.figures))
    key = "".join(
        f"<span>{_drawn([kind], 1)} <b>{markup.number(str(counts[kind]))}</b> {meaning}</span>"
        for kind, (meaning, _) in KEY.items()
        if counts[kind]
    )
    return f'<div class="figure-map">{"".join(rows)}<p class="key">{key}</p></div>'


def opening_picture(notebook: Path) -> str:
    """A chapter's first picture, as a link to the chapter."""
    for cell in code_cells(notebook):
        for output in cell["outputs"]:
            if png := output.get("data", {}).get("image/png"):
                alt = cell["metadata"].get("mystnb", {}).get("image", {}).get("alt", "")
                source = "data:image/png;base64," + "".join(png).replace("\n", "")
                image = f'<img src="{source}" alt="{escape(alt)}">'
                return f'<a class="opening" href="../notebooks/{notebook.stem}.html">{image}</a>'
    raise ValueError(f"{notebook.name} has no stored picture")


def kind_of(entry: Figure) -> str:
    return "constructed" if entry.flag and entry.verdict in ("exact", "rounding") else entry.verdict


def _block(table: PrintedTable, entries: list[Figure]) -> str:
    kinds = [kind_of(entry) for entry in entries]
    counts = ", ".join(f"{count} {KEY[kind][0]}" for kind, count in Counter(kinds).most_common())
    label = escape(re.sub(r"[$\\{}]", "", f"{table.caption}: {counts}"))
    link = f'href="{markup.address(entries[0])}" title="{label}" aria-label="{label}"'
    return f"<a {link}>{_drawn(kinds, _MARKS_HIGH)}</a>"


def _drawn(kinds: list[str], high: int) -> str:
    outlines: dict[str, str] = {}
    for at, kind in enumerate(kinds):
        x, y = (_PITCH * place + 1 for place in divmod(at, high))
        outlines[kind] = outlines.get(kind, "") + f"M{x} {y}{KEY[kind][1]}"
    paths = "".join(f'<path class="{kind}" d="{outline}"/>' for kind, outline in outlines.items())
    width, height = _PITCH * -(-len(kinds) // high) + 1, _PITCH * high + 1
    box = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    return f'<svg {box} aria-hidden="true">{paths}</svg>'
