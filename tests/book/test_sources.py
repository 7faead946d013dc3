"""What can be checked in the notebooks and pages without building them."""

import ast
import json
import re
import tomllib

import nbformat
import pytest
import yaml

import actulib
from actulib._shared.paths import BUNDLED
from actulib.edition.explorer.vega import MEDIA_TYPE
from actulib.edition.facts import attribution
from actulib.edition.ledger import (
    DISCREPANCIES,
    FAULTY,
    code_cells,
    notebook_path,
    papers_in,
    printed_files,
    stored_ledger,
)
from actulib.edition.mistakes import mistakes_in, read_mistakes, roots
from actulib.edition.printed import read_printed
from actulib.edition.verify import storage_faults
from tools.folds import folds_of

NOTEBOOKS = sorted(path.stem for path in (BUNDLED / "notebooks").glob("*.ipynb"))
# A paper that someone adds need not have all that these have.
OUR_CHAPTERS = ["amsler", "ivanoff", "one_company", "robert", "rosselet", "sousselier"]
OUR_PAPERS = [name for name in OUR_CHAPTERS if name in papers_in(BUNDLED)]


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
        assert not re.search(r"plt\.(?!show|close)[a-z_]+\(", "".join(cell["source"]))
        if any("image/png" in output.get("data", {}) for output in cell["outputs"]):
            assert len(cell["metadata"]["mystnb"]["image"]["alt"].split()) >= 8


@pytest.mark.parametrize("name", OUR_CHAPTERS)
def test_a_chapter_has_parameters_an_explorer_and_exercises(name):
    cells = json.loads(read(f"notebooks/{name}.ipynb"))["cells"]
    tagged = [(tag, "".join(c["source"])) for c in cells for tag in c["metadata"].get("tags", [])]
    (parameters,) = (source for tag, source in tagged if tag == "parameters")
    for statement in ast.parse(parameters).body:
        # papermill looks for one name and one plain value on a line
        assert [type(target) for target in statement.targets] == [ast.Name]
        ast.literal_eval(statement.value)
    assert sum(tag == "solution" and "**Solution" in source for tag, source in tagged) >= 3
    assert len(tomllib.loads(read(f"tests/book/what_if/{name}.toml"))["case"]) >= 3
    assert any(MEDIA_TYPE in output.get("data", {}) for output in outputs_of(name))


@pytest.mark.parametrize("name", OUR_CHAPTERS)
def test_a_chapter_goes_on_past_a_failure_and_raises_in_its_last_cell(name):
    sources = ["".join(cell["source"]) for cell in code_cells(notebook_path(BUNDLED, name))]
    assert re.search(r"keep_going=True|Checks\(\)", "\n".join(sources))
    assert not re.search(r"(?<![.\w])confirm\(", "\n".join(sources))
    assert sources[-1].endswith((".tally()", ".finish()"))


@pytest.mark.parametrize("name", OUR_CHAPTERS)
def test_a_downloaded_chapter_says_how_to_get_the_package(name):
    opening = json.loads(read(f"notebooks/{name}.ipynb"))["cells"][:4]
    assert any("pip install ." in "".join(cell["source"]) for cell in opening)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_jupyterlabs_folds_follow_the_tags(name):
    for cell in nbformat.read(notebook_path(BUNDLED, name), as_version=4).cells:
        assert cell.metadata.get("jupyter", {}) == folds_of(cell), "run make notebooks"


@pytest.mark.parametrize("paper", OUR_PAPERS)
def test_every_fact_that_a_proof_rests_on_has_a_source(paper):
    formulas = stored_ledger(BUNDLED, [paper]).formulas
    assert [entry.label for entry in formulas if attribution("") in entry.given] == []


@pytest.mark.parametrize("paper", OUR_PAPERS)
def test_every_note_holds_the_reading_that_it_is_about(paper):
    for path in printed_files(BUNDLED, paper).values():
        for cell, record in read_printed(path).records.items():
            assert record.reading or record.verdict not in DISCREPANCIES, (path.name, cell)


def test_the_mistakes_that_make_a_claim_false_are_the_authors_as_the_front_page_says():
    weighty = [each for each in mistakes_in(BUNDLED, OUR_PAPERS) if each.changes_conclusion]
    assert {each.origin for each in weighty} == {"author"}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_suits_jupyterlab_and_any_folder(name):
    for cell in json.loads(read(f"notebooks/{name}.ipynb"))["cells"]:
        myst, unexplained_failure = r"```\{|:::|\{\w+\}`", r"^\s*assert |\.\./data/"
        unwanted = myst if cell["cell_type"] == "markdown" else unexplained_failure
        assert not re.search(unwanted, "".join(cell["source"]), re.M), cell["source"]


@pytest.mark.parametrize("paper", papers_in(BUNDLED))
def test_every_stored_erratum_names_its_mistake(paper):
    ledger = stored_ledger(BUNDLED, [paper])
    wrong = [entry for entry in (*ledger.figures, *ledger.formulas) if entry.verdict in FAULTY]
    assert all(entry.mistake for entry in wrong)
    assert {root for entry in wrong for root in roots(entry)} == set(read_mistakes(BUNDLED, paper))


@pytest.mark.parametrize("paper", papers_in(BUNDLED))
def test_every_mistake_has_an_origin_and_a_weighty_one_its_effect(paper):
    for mistake in read_mistakes(BUNDLED, paper).values():
        assert mistake.origin, mistake.name
        assert mistake.effect or not mistake.changes_conclusion, mistake.name


def test_the_citation_names_the_book_and_its_version():
    citation, book = (yaml.safe_load(read(name)) for name in ("CITATION.cff", "_config.yml"))
    assert (citation["title"], citation["authors"]) == (book["title"], [{"name": book["author"]}])
    assert citation["version"] == actulib.__version__


def test_the_examples_of_extending_the_edition_run(tmp_path, monkeypatch, capsys):
    page = read("book/extending.md")
    files = ("data/printed/author/table-x.toml", "data/mistakes/author.toml")
    for file, text in zip(files, re.findall(r"```toml\n(.*?)```", page, re.S), strict=True):
        (tmp_path / file).parent.mkdir(parents=True)
        (tmp_path / file).write_text(text, encoding="utf-8")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path)
    exec("\n".join([*re.findall(r"```python\n(.*?)```", page, re.S), "paper.tally()"]), {})
    table, formula, explorer, _ = capsys.readouterr().out.splitlines()
    assert table == "Table X. Cost of a year's cover: 2 input, 2 exact, 1 rounding, 1 erratum"
    assert formula == "(1): proved"
    assert explorer.startswith("The risk of one policy: 3 settings")
