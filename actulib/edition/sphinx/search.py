"""What Sphinx's search cannot see for itself: the names in the ledger, and text for excerpts."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path
from typing import Any, ClassVar

from sphinx.domains import Domain, ObjType

from actulib.edition.ledger import grouped, papers_in, printed_files, stored_ledger
from actulib.edition.printed import read_printed

_PASSAGES = "passages.js"
_TEX = re.compile(r"\\\((.*?)\\\)|\\\[.*?\\\]", re.S)
_TEX_IN_CODE = re.compile(r'"[^"\n]*\\[A-Za-z][^"\n]*"|\S*\\[A-Za-z]\S*')
_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
_BLOCKS = {*_HEADINGS, "p", "li", "dt", "dd", "tr", "pre", "summary"}
_SEPARATORS = {"br", "td", "th"}
_VOID = {"br", "col", "hr", "img", "input", "wbr"}
_UNREAD_TAGS = {"script", "style", "svg", "button", "noscript"}
_UNREAD_CLASSES = {"headerlink", "links", "permalink", "toolbar", "failed"}


class EditionDomain(Domain):
    """Enters each printed table and each formula in the index, as the API's functions are."""

    name = "edition"
    label = "Edition"
    object_types: ClassVar = {"table": ObjType("table"), "formula": ObjType("formula")}  # type: ignore[misc]

    def get_objects(self) -> Iterator[tuple[str, str, str, str, str, int]]:
        root = Path(self.env.srcdir)
        for paper in papers_in(root):
            page, sources = f"notebooks/{paper}", printed_files(root, paper)
            if page not in self.env.found_docs:
                continue
            ledger = stored_ledger(root, [paper])
            for name, (first, *_) in grouped(ledger.figures, lambda entry: entry.table).items():
                caption = read_printed(sources[name]).caption.replace("$", "")
                yield f"{paper}/{name}", caption, "table", page, first.anchor, 1
            for entry in ledger.formulas:
                label = entry.label.replace("$", "")
                yield f"{paper}/{label}", label, "formula", page, entry.anchor, 1

    def get_type_name(self, type: ObjType, primary: bool = False) -> str:
        return type.lname

    def merge_domaindata(self, *_: Any) -> None:
        """It keeps nothing while the pages are read."""

    def resolve_any_xref(self, *_: Any) -> list[Any]:
        return []


def add_passages(app: Any, name: str, *_: Any) -> None:
    if name == "search":
        app.add_js_file(_PASSAGES)


def write_passages(app: Any, error: Exception | None) -> None:
    """Sphinx fetches each page for its excerpt, which a page opened from disk may not do."""
    if error is not None or app.builder.name != "html":
        return
    pages = {}
    for name in sorted(app.env.found_docs):
        html = Path(app.builder.get_outfilename(name)).read_text(encoding="utf-8")
        pages[name] = passages(html[html.find("<article") : html.rfind("</article>")])
    packed = json.dumps(pages, ensure_ascii=False, separators=(",", ":"))
    script = Path(app.outdir, "_static", _PASSAGES)
    script.write_text(f"window.PASSAGES = {packed};\n", encoding="utf-8")


def passages(html: str) -> list[tuple[str, str, str]]:
    """Each block of text, as the nearest anchor around it, its layer and its words.

    The layers are "heading", "reading", "folded" and "code".
    """
    parser = _PassageParser()
    parser.feed(html)
    found = ((block.anchor, block.layer, _without_tex(block.text)) for block in parser.blocks)
    return list(dict.fromkeys(passage for passage in found if passage[2]))


def _without_tex(pieces: list[str]) -> str:
    """A formula that reads as it is typed stays, and any other becomes an ellipsis."""

    def plain(formula: re.Match[str]) -> str:
        return formula[1] if re.fullmatch(r"[^\\_^{}]+", formula[1] or "") else "…"

    text = _TEX_IN_CODE.sub("…", _TEX.sub(plain, "".join(pieces)))
    return " ".join(text.split())


@dataclass
class _Element:
    tag: str = ""
    anchor: str = ""
    layer: str = "reading"
    unread: bool = False
    text: list[str] = field(default_factory=list)  # shared with the block that holds it


class _PassageParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[_Element] = []
        self._open = [_Element()]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        parent, attributes = self._open[-1], dict(attrs)
        if tag in _SEPARATORS:
            parent.text.append(" ")
        if tag in _VOID:
            return
        classes = set((attributes.get("class") or "").split())
        unread = parent.unread or tag in _UNREAD_TAGS or bool(classes & _UNREAD_CLASSES)
        anchor = attributes.get("id") or parent.anchor
        element = _Element(tag, anchor, parent.layer, unread, parent.text)
        if tag == "pre":
            element.layer = "code"
        elif tag == "details":
            element.layer = "folded"
        elif tag in _HEADINGS and parent.layer == "reading":
            element.layer = "heading"
        if tag in _BLOCKS:
            element.text = []
            self.blocks.append(element)
        self._open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if any(element.tag == tag for element in self._open):
            while self._open.pop().tag != tag:
                pass

    def handle_data(self, data: str) -> None:
        if not self._open[-1].unread:
            self._open[-1].text.append(data)
