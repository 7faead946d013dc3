"""Run a chapter afresh, and report the prose that disagrees with it.

``python -m tools.chapters NAME`` prints the faults of that chapter's text, and of whatever the
front page and the README quote from it.
"""

import json
import re
import sys
from collections.abc import Iterator, Mapping
from itertools import accumulate
from pathlib import Path
from typing import Any

from actulib._shared.paths import edition_root
from actulib.edition.ledger import notebook_path, papers_in, stored_ledger
from actulib.edition.mistakes import mistakes_in
from actulib.edition.rerun import rerun
from actulib.edition.summary import headline_counts
from tools import prose

PAGES = ("README.md", "book/index.md")
COUNTS = "counts"


def chapter_expressions(cells: list[dict]) -> list[str]:
    texts = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    return [expression for text in texts for expression in prose.expressions(text)]


def chapter_faults(cells: list[dict], computed: Mapping[str, Any]) -> Iterator[str]:
    texts = ["".join(cell["source"]) if cell["cell_type"] == "markdown" else "" for cell in cells]
    sections = list(accumulate(bool(re.search(r"^#{1,3} ", text, re.M)) for text in texts))
    shown: dict[int, list[float]] = {}
    for section, cell in zip(sections, cells, strict=True):
        for output in cell.get("outputs", []):
            forms = output.get("data", {})
            words = forms.get("text/html") or output.get("text") or forms.get("text/plain", "")
            if "image/png" not in forms:
                shown.setdefault(section, []).extend(prose.numbers_in("".join(words)))
    for number, (section, text) in enumerate(zip(sections, texts, strict=True), 1):
        for line, fault in prose.faults(text, computed, shown.get(section, [])):
            yield f"cell {number}, {_excerpt(text, line)}: {fault}"


def asked_of(root: Path, source: str, cells: list[dict]) -> list[str]:
    """The expressions that a chapter's own text, the front page and the README want of it."""
    quoted = [each.partition(": ") for _, text in _pages(root) for each in prose.expressions(text)]
    return [*chapter_expressions(cells), *(rest for origin, _, rest in quoted if origin == source)]


def page_faults(root: Path, source: str, values: Mapping[str, Any]) -> Iterator[str]:
    """The faults in what the pages quote from ``source``: a chapter, or the ledger's counts.

    A number with no known source is reported with the counts, so that it is reported once.
    """
    chapters = {path.stem for path in root.glob("notebooks/*.ipynb")}
    for page, text in _pages(root):
        computed: dict[str, Any] = {}
        for expression in prose.expressions(text):
            origin, _, rest = expression.partition(": ")
            computed[expression] = values[rest] if origin == source else "unknown"
        for line, fault in prose.faults(text, computed):
            named = re.search(r"`(\w+): ", fault)
            if (named[1] if named and named[1] in chapters else COUNTS) == source:
                yield f"{page}, line {line}, {_excerpt(text, line)}: {fault}"


def faults_given(
    root: Path, source: str, cells: list[dict], values: Mapping[str, Any]
) -> list[str]:
    """``values`` has the value of each expression that is `asked_of` the source."""
    own = [f"notebooks/{source}.ipynb, {fault}" for fault in chapter_faults(cells, values)]
    return [*own, *page_faults(root, source, values)]


def faults_of(root: Path, source: str) -> list[str]:
    names: dict[str, Any] = {}
    if source == COUNTS:
        cells = []
        names |= headline_counts(stored_ledger(root), mistakes_in(root, papers_in(root)))
    else:
        notebook = notebook_path(root, source)
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        rerun(notebook, namespace=names)
    values = {each: prose.evaluate(each, names) for each in asked_of(root, source, cells)}
    return faults_given(root, source, cells, values)


def _pages(root: Path) -> list[tuple[str, str]]:
    found = [page for page in PAGES if (root / page).is_file()]
    return [(page, (root / page).read_text(encoding="utf-8")) for page in found]


def _excerpt(text: str, line: int) -> str:
    return f"“{re.sub('<!--.*?-->', '', text.splitlines()[line - 1]).strip()[:50]}…”"


if __name__ == "__main__":
    found = faults_of(edition_root(), sys.argv[1])
    sys.exit("\n".join(found) if found else 0)
