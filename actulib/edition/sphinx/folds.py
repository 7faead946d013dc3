"""Turn a notebook's tags into the folds of its page, before MyST-NB reads it."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes

from actulib.edition import markup

_DEFAULT_LABELS = {
    "evidence": "The evidence",
    "solution": "Solution",
    "parameters": "The parameters, to change in the notebook",
    "code": "code",
}
_LABEL = re.compile(r"\s*\*\*((?:(?!\*\*).)+)\*\*[ \t]*(?:\n\s*\n|\n?$)", re.S)
_COMMENT = re.compile(r"<!--\s*(?:=|~|\?|given:).*?-->", re.S)


def fold_source(app: Any, name: str, source: list[str]) -> None:
    """Also drop the comments that tie numbers to results, which the search would index."""
    if Path(app.env.doc2path(name)).suffix != ".ipynb":
        if name == app.config.root_doc:
            source[0] = _COMMENT.sub("", source[0])
        return
    notebook = json.loads(source[0])
    notebook["cells"] = folded(notebook["cells"])
    for number, cell in enumerate(notebook["cells"]):
        if notebook["nbformat_minor"] >= 5:
            cell["id"] = f"cell-{number}"
    source[0] = json.dumps(notebook)


def folded(cells: list[dict]) -> list[dict]:
    """The cells, with a ``details`` element opened and closed around each run of folded ones."""
    result, inside = [], ""
    for cell in _with_set_up_joined(_for_the_book(cells)):
        kind, label = _kind(cell), None
        if cell["cell_type"] == "markdown":
            cell["source"] = _COMMENT.sub("", "".join(cell["source"]))
            if kind and (label := _LABEL.match(cell["source"])):
                cell["source"] = cell["source"][label.end() :]
        if kind != inside or label:
            if inside:
                result.append(_html("</details>"))
            if kind:
                words = _label(label[1]) if label else _DEFAULT_LABELS[kind]
                result.append(_html(f'<details class="fold {kind}"><summary>{words}</summary>'))
        if kind:
            tags = cell["metadata"]["tags"]
            cell["metadata"]["tags"] = [tag for tag in tags if tag != "hide-input"]
        result.append(cell)
        inside = kind
    return [*result, _html("</details>")] if inside else result


def add_toolbar(app: Any, page: nodes.document) -> None:
    """Under the title: the switch, which a script reveals, and the notebook to download."""
    source = Path(app.env.doc2path(app.env.docname, base=False))
    title = page.next_node(nodes.title)
    if title is None or not (source.suffix == ".ipynb" or source.stem in ("errata", "scoreboard")):
        return
    parts = [
        '<button type="button" class="evidence-switch" role="switch" aria-checked="false" hidden>'
        "Show the evidence</button>"
    ]
    if source.suffix == ".ipynb":
        address = "../" * (len(source.parts) - 1) + f"_sources/{source.as_posix()}"
        parts.append(f'<a href="{escape(address)}" download>Download the notebook</a>')
    toolbar = nodes.raw("", f'<div class="toolbar">{"".join(parts)}</div>', format="html")
    title.parent.insert(1, toolbar)


def _for_the_book(cells: list[dict]) -> list[dict]:
    """Without what is meant for JupyterLab alone, which would otherwise part one fold in two."""
    kept = []
    for cell in cells:
        tags = cell["metadata"].get("tags", [])
        if "open-in-lab" in tags:
            tags.remove("open-in-lab")
        if cell["cell_type"] != "markdown" or "remove-cell" not in tags:
            kept.append(cell)
    return kept


def _with_set_up_joined(cells: list[dict]) -> list[dict]:
    """Hidden code with no output joins the hidden code after it, so that one click opens both."""
    joined: list[dict] = []
    for cell in cells:
        hidden = cell["metadata"].get("tags") == ["hide-input"]
        if hidden and joined and _kind(joined[-1]) == "code":
            cell["source"] = "".join([*joined.pop()["source"], "\n\n", *cell["source"]])
        joined.append(cell)
    return joined


def _kind(cell: dict) -> str:
    tags = cell["metadata"].get("tags", ())
    silent = "hide-input" in tags and not cell.get("outputs") and cell.get("execution_count")
    kinds = (kind for kind in ("solution", "evidence", "parameters") if kind in tags)
    return next(kinds, "code" if silent else "")


def _label(words: str) -> str:
    html = markup.text(" ".join(words.split()).removesuffix("."))
    html = re.sub(r"\\\(.*?\\\)", r'<span class="math">\g<0></span>', html)
    return re.sub(r"`(.+?)`", r"<code>\1</code>", re.sub(r"\*(.+?)\*", r"<em>\1</em>", html))


def _html(html: str) -> dict:
    return {"cell_type": "markdown", "metadata": {}, "source": html}
