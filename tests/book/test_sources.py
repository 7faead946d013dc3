"""What can be checked in the notebooks and pages without building them."""

import html
import re

import pytest

from actulib._paths import BUNDLED
from actulib.edition.ledger import code_cells, notebook_path, papers_in, stored_ledger
from actulib.edition.summary import headline_counts
from actulib.edition.verify import storage_faults

NOTEBOOKS = sorted(path.stem for path in (BUNDLED / "notebooks").glob("*.ipynb"))


def read(name):
    return (BUNDLED / name).read_text(encoding="utf-8")


def outputs_of(name):
    return [out for cell in code_cells(notebook_path(BUNDLED, name)) for out in cell["outputs"]]


@pytest.mark.parametrize("name", sorted({*NOTEBOOKS, *papers_in(BUNDLED)}))
def test_a_notebook_is_stored_whole_and_is_in_the_book(name):
    assert storage_faults(BUNDLED, name) == []
    assert outputs_of(name)
    assert f"file: notebooks/{name}\n" in read("_toc.yml")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_figure_is_in_the_books_style_and_has_alt_text(name):
    for cell in code_cells(notebook_path(BUNDLED, name)):
        if any("image/png" in output.get("data", {}) for output in cell["outputs"]):
            assert "= figure(" in "".join(cell["source"])
            assert len(cell["metadata"]["mystnb"]["image"]["alt"].split()) >= 8


def test_the_readme_has_the_ledgers_counts():
    counts = {
        name: f"{n:,}".replace(",", " ")
        for name, n in headline_counts(stored_ledger(BUNDLED)).items()
    }
    expected = (
        "Of {figures} printed figures, {exact} are exact, {rounding} are within the author's "
        "rounding, {erratum} are errata, {unexplained} are unexplained and {input} are the "
        "authors' own data. Of {formulas} formulas, {proved} are proved, {checked} checked in "
        "particular cases and {refuted} refuted."
    ).format(**counts)
    assert expected in " ".join(read("README.md").split()), f"README.md should say: {expected}"


def test_each_figure_among_the_front_pages_findings_is_an_output_of_its_chapter():
    findings = re.findall(r"^\d\. (.*?)\(\.\./notebooks/(\w+)", read("book/index.md"), re.M | re.S)
    assert sorted(paper for _, paper in findings) == sorted(papers_in(BUNDLED))
    for words, paper in findings:
        shown = "".join(
            "".join(out.get("data", {}).get("text/html", [])) for out in outputs_of(paper)
        )
        values = [float(x) for x in re.findall(r"<td>([\d.]+)</td>", html.unescape(shown))]
        for figure in re.findall(r"\d+(?:\.\d+)?", words):
            places = len(figure.partition(".")[2])
            assert figure in {f"{value:.{places}f}" for value in values}, (paper, figure)


def test_the_examples_on_the_method_page_run(tmp_path, monkeypatch, capsys):
    page = read("book/method.md")
    table = tmp_path / "data" / "printed" / "author" / "table-x.toml"
    table.parent.mkdir(parents=True)
    table.write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1], encoding="utf-8")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)), {})
    assert capsys.readouterr().out.splitlines() == [
        "Table X. Cost of a year's cover: 2 input, 2 exact, 1 rounding, 1 erratum",
        "(1): proved",
    ]
