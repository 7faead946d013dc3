"""``make notebooks`` as a historian uses it, and the pictures whatever the user's settings."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from actulib._shared.paths import BUNDLED
from actulib.edition.verify import verify
from tools import readme, save_notebooks
from tools.folds import folds_of

ENTRY = '[[erratum]]\nkind = "slip"\nmistake = "four"\nnote = "A 1 has become a 4."\n'
ENTRY += 'cells = [[40, "cost", "11000.00", "14000"]]\n'


def test_a_figure_is_corrected_by_doing_as_the_messages_say(small, capsys):
    (small.root / "book" / "_static").mkdir(parents=True)
    (small.root / "README.md").write_text("It has 1<!--= counts: erratum --> wrong figures.")
    readme.renew(small.root)
    stored = small.notebook.read_bytes()

    small.edit(small.costs, "| 14000", "| 11000")
    assert save_notebooks.main([]) == 1
    said = capsys.readouterr().out
    assert "data/printed/author/costs.toml" in said
    assert "delete its entry from the cells of the [[erratum]], and delete 'four' from" in said
    assert small.notebook.read_bytes() == stored

    small.edit(small.costs, ENTRY, "")
    small.mistakes.write_text("")
    assert save_notebooks.main([]) == 0
    said = capsys.readouterr().out
    assert 'the text says 1, but `paper.counts()["erratum"]` is 0' in said
    assert "“The cost at 40 is printed as 14 000.”: quotes the old reading 14000" in said
    assert "Table I gives the costs.”: names Table I, where a verdict has changed" in said
    assert "Nothing else is odd" not in said.replace("is printed as 14 000. Nothing", "")
    assert (small.root / "README.md").read_text().startswith("It has 0<")
    assert "figure-map.png: renewed" in said
    assert readme.renew(small.root) == []
    assert verify()


def test_a_failed_check_is_not_saved_even_if_no_last_cell_raises(small, capsys):
    small.edit(small.notebook, "paper.tally()", "pass")
    small.edit(small.notebook, "20_000)", "20_001)")
    stored = small.notebook.read_bytes()
    assert save_notebooks.main([]) == 1
    assert "“the dearest is 20 000”: 20000 against the expected 20001." in capsys.readouterr().out
    assert small.notebook.read_bytes() == stored


def test_nothing_is_saved_until_all_runs_so_that_the_last_list_is_whole(small):
    broken = new_notebook(cells=[new_code_cell("1 / 0")])
    nbformat.write(broken, small.notebook.with_name("other.ipynb"))
    stored = small.notebook.read_bytes()
    assert save_notebooks.main([]) == 1
    assert small.notebook.read_bytes() == stored


def test_the_readmes_picture_shows_the_stored_ledger():
    assert readme.picture_is_current(BUNDLED), "run make notebooks"


@pytest.mark.parametrize(
    ("source", "tags", "draws", "hidden"),
    [
        ("import sympy", ["hide-input"], False, ["source_hidden"]),
        ("paper.compare('a', b)", ["hide-input"], False, []),
        ("b = 2 * a", ["hide-input", "open-in-lab"], False, []),
        ("b = 2 * a", ["evidence"], False, []),
        ("figure('x', 'y')", ["evidence"], True, ["source_hidden"]),
        ("rate = 1", ["parameters", "hide-input"], False, []),
        ("paper.prove('a')", ["solution"], False, ["outputs_hidden", "source_hidden"]),
    ],
)
def test_jupyterlab_folds_by_the_tags(source, tags, draws, hidden):
    outputs = [new_output("display_data", {"image/png": ""})] if draws else []
    cell = new_code_cell(source, metadata={"tags": tags}, outputs=outputs)
    assert list(folds_of(cell)) == hidden
    assert folds_of(new_markdown_cell("Words", metadata={"tags": tags})) == (
        {"source_hidden": True} if tags == ["solution"] else {}
    )


def test_a_picture_is_the_same_whatever_the_backend_and_the_matplotlibrc(tmp_path, monkeypatch):
    def outputs():
        draw = "from actulib.edition import figure\nfig, ax = figure('x', 'y')\nax.plot([1, 2]);"
        notebook = new_notebook(cells=[new_code_cell(draw), new_code_cell(draw)])
        save_notebooks.execute(notebook, tmp_path)
        return [cell.outputs for cell in notebook.cells]

    monkeypatch.delenv("MPLBACKEND", raising=False)
    plain = outputs()
    assert all("image/png" in picture.data for (picture,) in plain)
    (tmp_path / "matplotlibrc").write_text("font.family: No Such Font\naxes.facecolor: black\n")
    monkeypatch.setenv("MPLBACKEND", "Agg")
    assert outputs() == plain
