"""Building and saving a small edition, to see what a change or a failure does."""

import shutil
import subprocess
import sys

import nbformat
from nbformat import v4

from actulib._shared.paths import BUNDLED
from tools import save_notebooks

BUILD = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]


def edition(folder, **notebooks):
    shutil.copy(BUNDLED / "_config.yml", folder)
    shutil.copytree(BUNDLED / "book", folder / "book", ignore=shutil.ignore_patterns("*.md"))
    (folder / "notebooks").mkdir()
    for name, code in notebooks.items():
        cells = [nbformat.v4.new_markdown_cell(f"# {name}"), nbformat.v4.new_code_cell(code)]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata=save_notebooks.METADATA)
        nbformat.write(notebook, folder / "notebooks" / f"{name}.ipynb")
    for name in "abcd":  # Sphinx reads side by side only from six pages up.
        (folder / f"{name}.md").write_text(f"# {name}")
    pages = ", ".join(f"file: {p}" for p in [*"bcd", *(f"notebooks/{n}" for n in notebooks)])
    (folder / "_toc.yml").write_text(f"format: jb-book\nroot: a\nchapters: [{pages}]")


def saved_elsewhere(folder):
    """Two notebooks as a reader may save them: under a kernel that is not here, and under none."""
    own = {"kernelspec": {"name": "my-own-env", "display_name": "Mine", "language": "python"}}
    for name, metadata in (("renamed", own), ("bare", {})):
        notebook = nbformat.read(path := folder / "notebooks" / f"{name}.ipynb", as_version=4)
        notebook.metadata = nbformat.from_dict(metadata)
        nbformat.write(notebook, path)
        yield path


def test_a_notebook_builds_saves_and_is_checked_whatever_its_kernel(tmp_path):
    edition(tmp_path, renamed="print(1234 * 5678)", bare="print(1234 * 5678)")
    paths = list(saved_elsewhere(tmp_path))
    run = subprocess.run([*BUILD, tmp_path, "-W"], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    for path in paths:
        page = tmp_path / "_build" / "html" / "notebooks" / f"{path.stem}.html"
        assert "7006652" in page.read_text(encoding="utf-8")
        save_notebooks.save(save_notebooks.run(path), path)
        assert nbformat.read(path, as_version=4).metadata == save_notebooks.METADATA
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    run = subprocess.run([*nbval, *saved_elsewhere(tmp_path)], cwd=tmp_path, capture_output=True)
    assert b"2 passed" in run.stdout


def test_a_failing_notebook_stops_the_build_and_shows_its_cause(tmp_path):
    edition(tmp_path, sound="1 + 1", spoilt="int('a' + ' drift')")
    run = subprocess.run([*BUILD, tmp_path], capture_output=True, text=True)
    assert run.returncode != 0
    assert "notebooks/spoilt failed to run" in run.stderr
    assert "'a drift'" in run.stderr


def test_a_plain_build_keeps_no_page_that_changed_data_has_outdated(tmp_path):
    edition(tmp_path, reader="print(open('../data/rate.txt').read())")
    (tmp_path / "data").mkdir()
    for rate in ("0.035-first", "0.020-second"):
        (tmp_path / "data" / "rate.txt").write_text(rate)
        subprocess.run([*BUILD, tmp_path], capture_output=True, check=True)
        assert rate in (tmp_path / "_build/html/notebooks/reader.html").read_text(encoding="utf-8")


def test_saving_twice_leaves_no_diff_and_a_failure_leaves_the_file(tmp_path, monkeypatch, capsys):
    drawing = "from actulib.edition import figure\nfig, ax = figure('x', 'y')"
    edition(tmp_path, sound=drawing, spoilt="1 / 0")
    monkeypatch.setattr(save_notebooks, "edition_root", lambda: tmp_path)
    assert [save_notebooks.main(["sound"]), save_notebooks.main(["sound"])] == [0, 0]
    assert capsys.readouterr().out == "sound.ipynb: saved\nsound.ipynb: unchanged\n"
    spoilt = tmp_path / "notebooks" / "spoilt.ipynb"
    before = spoilt.read_bytes()
    assert save_notebooks.main(["spoilt"]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().out
    assert spoilt.read_bytes() == before


def test_what_is_meant_for_jupyterlab_does_not_change_the_page(tmp_path):
    def cells(*lab_tags, **metadata):
        def code(source, tag, *outputs):
            tagged = {"tags": [tag, *lab_tags], **metadata}
            return v4.new_code_cell(source, metadata=tagged, execution_count=1, outputs=[*outputs])

        shown = v4.new_output("stream", text="2")
        return [
            v4.new_markdown_cell("# Title"),
            code("a = 1", "hide-input"),
            code("print(a + 1)", "hide-input", shown),
            code("b = 1", "evidence"),
            code("print(b + 1)", "evidence", shown),
        ]

    for_lab = cells("open-in-lab", jupyter={"source_hidden": True, "outputs_hidden": True})
    for_lab.insert(4, v4.new_markdown_cell("Install it.", metadata={"tags": ["remove-cell"]}))
    edition(tmp_path, plain="", lab="")
    for name, content in (("plain", cells()), ("lab", for_lab)):
        notebook = v4.new_notebook(cells=content, metadata=save_notebooks.METADATA)
        nbformat.write(notebook, tmp_path / "notebooks" / f"{name}.ipynb")
    config = tmp_path / "_config.yml"
    config.write_text(config.read_text().replace("notebooks: force", "notebooks: 'off'"))
    subprocess.run([*BUILD, tmp_path, "-W"], capture_output=True, check=True)
    plain, lab = (
        (tmp_path / f"_build/html/notebooks/{name}.html")
        .read_text(encoding="utf-8")
        .partition("Download the notebook")[2]
        .partition("</article>")[0]
        for name in ("plain", "lab")
    )
    assert plain.count("<details") == 2
    assert lab == plain
