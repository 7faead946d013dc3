"""Put an explorer's chart on the page beside its starting picture, with the script to draw it."""

import json
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes

from actulib._shared.atomic import atomic_path

_SCRIPT = "vega-embed.js"
_VEGA_LITE = "5.21"
# Stands in for the script until its first call. A script element works from disk, as no fetch does.
_ON_DEMAND = """{
  let loading;
  const standIn = (window.vegaEmbed = async (...given) => {
    await (loading ??= new Promise((done) => document.head.append(
      Object.assign(document.createElement("script"), { src: %s, onload: done, onerror: done }))));
    if (vegaEmbed === standIn) throw new Error("The script that draws the explorers did not load.");
    return vegaEmbed(...given);
  });
}"""
_FAILED = (
    '<p class="failed" role="status" hidden>The controls could not be loaded, so this picture '
    "shows only the starting values. Reload the page, or run the chapter’s notebook.</p>"
    '<noscript><p class="failed">The controls need JavaScript, so this picture shows only the '
    "starting values.</p></noscript>"
)
_SAY_THAT_ALL_FAILED = "document.querySelectorAll('.failed').forEach((p) => (p.hidden = false))"


class ExplorerRenderer:
    """A renderer for MyST-NB, which finds it by its entry point in every book that it builds."""

    mime_priority_overrides: ClassVar[list[tuple[str, str, int]]] = []

    @staticmethod
    def handle_mime(_: Any, data: Any, inline: bool) -> list[nodes.Element] | None:
        chart = data.content
        if inline or not isinstance(chart, dict) or "explorer" not in chart.get("usermeta", {}):
            return None
        about = chart["usermeta"]["explorer"]
        packed = json.dumps(chart, ensure_ascii=False, separators=(",", ":")).replace(
            "<", r"\u003c"
        )
        html = (
            f'<p class="title"><strong>{escape(about["title"])}</strong></p>'
            f'<p class="hint">{escape(about["hint"])}</p>{_FAILED}'
            f'<script type="application/json">{packed}</script>'
        )
        return [nodes.raw("", html, format="html", explorer=True)]


def gather(app: Any, page: nodes.document) -> None:
    """MyST-NB keeps one form of an output. Move the chart out, to stay beside the picture."""
    for chart in [node for node in page.findall(nodes.raw) if node.get("explorer")]:
        forms = chart.parent.parent
        forms.remove(chart.parent)
        explorer = nodes.container(classes=["explorer"])
        forms.parent.replace(forms, explorer)
        explorer += [chart, forms]


def prepare_script(app: Any, _: nodes.document) -> None:
    """Once, while the notebooks are running, and not by every process that writes a chapter."""
    if app.builder.name == "singlehtml" or app.env.docname != app.config.root_doc:
        return
    if any(b"vegalite" in path.read_bytes() for path in Path(app.srcdir).glob("notebooks/*.ipynb")):
        _make_script(app)


def add_script(
    app: Any, name: str, template: str, context: Any, page: nodes.document | None
) -> None:
    if app.builder.name == "singlehtml" or page is None:
        return
    if not any(node.get("explorer") for node in page.findall(nodes.raw)):
        return
    _make_script(app)
    address = context["pathto"](f"_static/{_SCRIPT}", resource=True)
    app.add_js_file(None, body=_ON_DEMAND % json.dumps(address))
    app.add_js_file("explorer.js", defer="defer", onerror=_SAY_THAT_ALL_FAILED)


def _make_script(app: Any) -> None:
    """The script is made from the installed package, so that none is stored or fetched."""
    script = Path(app.outdir, "_static", _SCRIPT)
    if script.is_file():
        return
    import vl_convert

    script.parent.mkdir(parents=True, exist_ok=True)
    # It is written as a module, which a page opened from disk may not load: give it a scope.
    module = vl_convert.javascript_bundle(None, _VEGA_LITE)  # type: ignore[arg-type]
    # The bundle pairs this Vega-Lite with a later Vega, and would warn of it at every drawing.
    module = module.replace("schema/vega/v5.json", "schema/vega/v6.json")
    with atomic_path(script) as draft:
        draft.write_text(f'(() => {{"use strict";\n{module}\n}})();', encoding="utf-8")
