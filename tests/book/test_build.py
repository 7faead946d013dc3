"""A build in which a notebook fails."""

import shutil
import subprocess
import sys

import nbformat

from actulib._paths import BUNDLED


def test_a_failing_notebook_stops_the_build_and_shows_its_cause(tmp_path):
    shutil.copy(BUNDLED / "_config.yml", tmp_path)
    shutil.copytree(BUNDLED / "book", tmp_path / "book", ignore=shutil.ignore_patterns("*.md"))
    (tmp_path / "notebooks").mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
    for name, code in {"sound": "1 + 1", "spoilt": "int('a' + ' drift')"}.items():
        cells = [nbformat.v4.new_markdown_cell(f"# {name}"), nbformat.v4.new_code_cell(code)]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata=kernel)
        nbformat.write(notebook, tmp_path / "notebooks" / f"{name}.ipynb")
    for name in "abcd":  # Sphinx reads side by side only from six pages up.
        (tmp_path / f"{name}.md").write_text(f"# {name}")
    pages = ", ".join(f"file: {p}" for p in [*"bcd", "notebooks/sound", "notebooks/spoilt"])
    (tmp_path / "_toc.yml").write_text(f"format: jb-book\nroot: a\nchapters: [{pages}]")

    build = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    run = subprocess.run([*build, tmp_path], capture_output=True, text=True)

    assert run.returncode != 0
    assert "notebooks/spoilt failed to run" in run.stderr
    assert "'a drift'" in run.stderr
