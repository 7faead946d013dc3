"""Give each table, formula and erratum a link to itself, and each printed table one to its CSV.

They are added as the book is built, since they would lead nowhere in a notebook.
"""

import re
from html import unescape
from pathlib import Path
from typing import Any

from docutils import nodes

from actulib.edition.ledger import DISCREPANCIES, anchor, papers_in, stored_ledger
from actulib.edition.links import cell_anchor, permalink
from actulib.edition.sphinx.downloads import table_file

_NAMED = re.compile(r'<div class="exhibit[^"]*" id="([^"]+)">')
_UNNAMED = '<div class="exhibit">'
_CAPTION = re.compile(r'<p class="title"><strong>(.*?)</strong>')
_DOUBTED_CELLS = tuple(f'<td class="{verdict}"' for verdict in DISCREPANCIES)


def add_permalinks(app: Any, page: nodes.document) -> None:
    root, path = Path(app.srcdir), Path(app.env.doc2path(app.env.docname, base=False))
    blocks = [node for node in page.findall(nodes.raw) if 'class="exhibit' in node.astext()]
    tables = set()
    if path.suffix == ".ipynb" and path.stem in papers_in(root):
        tables = {entry.anchor for entry in stored_ledger(root, [path.stem]).figures}

    def with_links(opening: re.Match[str]) -> str:
        links = permalink(opening[1])
        if opening[1] in tables:
            address = "../" * (len(path.parts) - 1) + table_file(opening[1])
            title = "Download the printed figures, ours and the verdicts"
            links += f' <a href="{address}" download title="{title}">CSV</a>'
        return f'{opening[0]}<span class="links">{links}</span>'

    taken = {place for block in blocks for place in _NAMED.findall(block.astext())}
    for block in blocks:
        html = block.astext()
        if path.suffix == ".ipynb" and html.startswith(_UNNAMED) and "<table" in html:
            place = _new_place(path.stem, _name_of_our_table(block), taken)
            html = f'<div class="exhibit" id="{place}">{html.removeprefix(_UNNAMED)}'
        if (opening := _NAMED.search(html)) and opening[1] in tables:
            html = _with_doubted_cells_named(html, opening[1])
        block[:] = [nodes.Text(_NAMED.sub(with_links, html))]


def _name_of_our_table(block: nodes.raw) -> str:
    """The start of its caption, or else the name of its section."""
    if caption := _CAPTION.search(block.astext()):
        words = unescape(re.sub(r"\\\(.*?\\\)", "", caption[1]))
        return " ".join(words.split()[:8])
    section = block.parent
    while section.parent is not None and not isinstance(section, nodes.section):
        section = section.parent
    return " ".join(section["ids"][:1])


def _new_place(chapter: str, name: str, taken: set[str]) -> str:
    place = first = anchor(chapter, f"our table {name}")
    number = 1
    while place in taken:
        number += 1
        place = f"{first}-{number}"
    taken.add(place)
    return place


def _with_doubted_cells_named(html: str, table: str) -> str:
    """The errata lead to these cells. The first grid of an exhibit is the table as printed."""
    before, opening, rest = html.partition("<tbody>")
    body, closing, after = rest.partition("</tbody>")
    rows = body.split("</tr>")
    for row, line in enumerate(rows):
        label, *cells = re.split(r"(?=<td[ >])", line)
        for column, cell in enumerate(cells):
            if cell.startswith(_DOUBTED_CELLS):
                place = cell_anchor(table, row, column)
                cells[column] = f'<td id="{place}"{cell.removeprefix("<td")}'
        rows[row] = label + "".join(cells)
    return before + opening + "</tr>".join(rows) + closing + after
