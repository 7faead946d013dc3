"""A Sphinx extension that folds the chapters, and fills the summary pages from their ledger."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective, SphinxRole

from actulib.edition import errata, front, markup, summary
from actulib.edition.ledger import notebook_path, papers_in, printed_files, stored_ledger
from actulib.edition.mistakes import mistakes_in
from actulib.edition.printed import PrintedTable, read_printed
from actulib.edition.sphinx import (
    downloads,
    explorers,
    folds,
    freshness,
    kernel,
    permalinks,
    search,
    theme,
)


class _Count(SphinxRole):
    """``{count}`erratum``` is the number of errata."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        root, of_this_page = Path(self.env.srcdir), self.env.temp_data
        if "counts" not in of_this_page:
            mistakes = mistakes_in(root, papers_in(root))
            of_this_page["counts"] = summary.headline_counts(stored_ledger(root), mistakes)
        return [nodes.Text(markup.number(str(of_this_page["counts"][self.text])))], []


class _OpeningPicture(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        return [_html(front.opening_picture(notebook_path(Path(self.env.srcdir), *self.arguments)))]


def _of_the_edition(render: Callable[[Path], str]) -> type:
    class Whole(SphinxDirective):
        def run(self) -> list[nodes.Node]:
            return [_html(render(Path(self.env.srcdir)))]

    return Whole


def _section_per_paper(render: Callable[[Path, str], str]) -> type:
    class Sections(SphinxDirective):
        def run(self) -> list[nodes.Node]:
            root = Path(self.env.srcdir)
            return [
                nodes.section(
                    "",
                    nodes.title(text=paper.title()),
                    _html(render(root, paper)),
                    ids=[f"{self.name}-{paper}"],
                )
                for paper in papers_in(root)
            ]

    return Sections


def _tables(root: Path, paper: str) -> dict[str, PrintedTable]:
    return {name: read_printed(path) for name, path in printed_files(root, paper).items()}


def _totals(root: Path) -> str:
    return summary.totals(stored_ledger(root))


def _mistakes(root: Path) -> str:
    return errata.overview(stored_ledger(root), mistakes_in(root, papers_in(root)))


def _figure_map(root: Path) -> str:
    tables = {paper: _tables(root, paper) for paper in papers_in(root)}
    return front.figure_map(stored_ledger(root), tables)


def _scoreboard(root: Path, paper: str) -> str:
    return summary.scoreboard(stored_ledger(root, [paper]), _tables(root, paper))


def _errata(root: Path, paper: str) -> str:
    mistakes = mistakes_in(root, [paper])
    return errata.errata(stored_ledger(root, [paper]), _tables(root, paper), mistakes)


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def _keep_numbers_whole(_: Sphinx, page: nodes.document) -> None:
    for words in list(page.findall(nodes.Text)):
        if not isinstance(words.parent, nodes.FixedTextElement | nodes.literal | nodes.math):
            words.parent.replace(words, nodes.Text(markup.unbroken(words)))


def setup(app: Sphinx) -> dict[str, Any]:
    # Sphinx loads MathJax only where it sees maths, and cannot see into our HTML.
    app.set_html_assets_policy("always")
    app.add_role("count", _Count())
    app.add_directive("opening-picture", _OpeningPicture)
    app.add_directive("figure-map", _of_the_edition(_figure_map))
    app.add_directive("mistakes", _of_the_edition(_mistakes))
    app.add_directive("totals", _of_the_edition(_totals))
    app.add_directive("scoreboard", _section_per_paper(_scoreboard))
    app.add_directive("errata", _section_per_paper(_errata))
    app.add_domain(search.EditionDomain)
    app.connect("config-inited", theme.set_options)
    app.connect("builder-inited", theme.leave_out_thebe)
    app.connect("env-get-outdated", freshness.outdated_pages)
    app.connect("source-read", kernel.use_this_python)
    app.connect("source-read", folds.fold_source)
    app.connect("doctree-read", folds.add_toolbar)
    app.connect("doctree-read", explorers.gather)
    app.connect("doctree-read", explorers.prepare_script)
    app.connect("html-page-context", explorers.add_script)
    app.connect("html-page-context", theme.mend_page, priority=600)
    app.connect("doctree-read", _keep_numbers_whole)
    app.connect("doctree-read", permalinks.add_permalinks)
    app.connect("html-page-context", search.add_passages)
    app.connect("build-finished", search.write_passages)
    app.connect("build-finished", downloads.write_downloads)
    return {"parallel_read_safe": True}
