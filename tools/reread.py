"""The sentences that a corrected figure may have made untrue, and that no test can judge."""

import json
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

from actulib.edition.ledger import Figure, Ledger, notebook_path, printed_files
from actulib.edition.printed import read_printed

_EXCERPT = 160


def sentences_about_corrections(root: Path, before: Ledger, after: Ledger) -> Iterator[str]:
    """Each that quotes a figure's old reading, or names a table in which a verdict has changed."""
    stored = {(e.table, e.row, e.column): e for e in before.figures}
    patterns: dict[str, str] = {}
    for now in after.figures:
        was = stored.get((now.table, now.row, now.column), now)
        if was.printed != now.printed:
            patterns[f"quotes the old reading {was.printed}"] = _however_spaced(was.printed)
        if was.verdict != now.verdict and (name := _numbered_name(root, now)):
            patterns[f"names {name}, where a verdict has changed"] = rf"\b{name}\b"
    if not patterns:
        return
    for place, text in _texts(root, after.figures[0].paper):
        plain = " ".join(re.sub(r"<!--.*?-->", "", text, flags=re.S).split())
        for sentence in re.split(r"(?<=[.?!]) (?=[^a-z\d])", plain):
            reasons = [why for why, pattern in patterns.items() if re.search(pattern, sentence)]
            if reasons:
                cut = sentence if len(sentence) <= _EXCERPT else sentence[:_EXCERPT] + "…"
                yield f"{place}, “{cut}”: {reasons[0]}"


def _however_spaced(figure: str) -> str:
    digits = r"(?:\s|\\,)?".join(map(re.escape, figure.lstrip("-")))
    return rf"(?<![\d.])(?<!\d\s){digits}(?!\.?\d|\s\d{{3}}\b)"


def _numbered_name(root: Path, entry: Figure) -> str:
    caption = read_printed(printed_files(root, entry.paper)[entry.table]).caption
    numbered = re.match(r"Table \w+", caption)
    return numbered[0] if numbered else ""


def _texts(root: Path, paper: str) -> Iterator[tuple[str, str]]:
    """The chapter's essay, the texts in its code, its notes and mistakes, each with its place."""
    cells = json.loads(notebook_path(root, paper).read_text(encoding="utf-8"))["cells"]
    for number, cell in enumerate(cells, 1):
        source = "".join(cell["source"])
        texts = [source] if cell["cell_type"] == "markdown" else re.findall(r'"(.* .*)"', source)
        for text in texts:
            yield f"notebooks/{paper}.ipynb, cell {number}", text
    for path in (*printed_files(root, paper).values(), root / "data/mistakes" / f"{paper}.toml"):
        if path.is_file():
            for text in _notes(tomllib.loads(path.read_text(encoding="utf-8-sig"))):
                yield path.relative_to(root).as_posix(), text


def _notes(source: object) -> Iterator[str]:
    if isinstance(source, list):
        for each in source:
            yield from _notes(each)
    elif isinstance(source, dict):
        for key, value in source.items():
            if key in ("note", "remark", "title", "effect") and isinstance(value, str):
                yield value
            else:
                yield from _notes(value)
