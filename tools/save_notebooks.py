"""Rerun and save the notebooks: ``python -m tools.save_notebooks [NAME ...]``.

It also renews the README, and lists the sentences that no longer hold or may not. Nothing that
differs between two runs is stored, so an unchanged notebook leaves no diff.
"""

import json
import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from actulib._shared.atomic import atomic_path
from actulib._shared.paths import edition_root
from actulib.edition.failures import failures_shown
from actulib.edition.ledger import notebook_path, stored_ledger
from actulib.edition.sphinx.kernel import KERNEL
from tools import chapters, prose, readme
from tools.folds import set_folds
from tools.reread import sentences_about_corrections

METADATA = {
    "kernelspec": KERNEL,
    "language_info": {"file_extension": ".py", "name": "python", "pygments_lexer": "ipython3"},
}
# A last cell that is never stored: one run then serves the outputs and the numbers in the text.
_EVALUATE = """
import json as _json, runpy as _runpy
_evaluate = _runpy.run_path({prose!r})["evaluate"]
print(_json.dumps({{each: _evaluate(each, globals()) for each in {expressions!r}}}))
"""
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


@dataclass
class Run:
    """A notebook with fresh outputs, and the value of each expression that a text asks of it."""

    notebook: nbformat.NotebookNode
    errors: list[str]
    values: dict[str, Any] = field(default_factory=dict)


def execute(notebook: nbformat.NotebookNode, folder: Path, allow_errors: bool = False) -> None:
    NotebookClient(
        notebook,
        kernel_name=KERNEL["name"],
        timeout=900,
        record_timing=False,
        coalesce_streams=True,
        allow_errors=allow_errors,
        resources={"metadata": {"path": folder}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for left_by_jupyterlab in ("execution", "trusted", "scrolled", "collapsed"):
            cell.metadata.pop(left_by_jupyterlab, None)


def store(notebook: nbformat.NotebookNode, path: Path) -> str:
    text = nbformat.writes(notebook) + "\n"
    if path.is_file() and text == path.read_text(encoding="utf-8"):
        return "unchanged"
    with atomic_path(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")
    return "saved"


def run(path: Path) -> Run:
    notebook = nbformat.read(path, as_version=4)
    expressions = chapters.asked_of(path.parents[1], path.stem, notebook.cells)
    evaluation = _EVALUATE.format(prose=prose.__file__, expressions=expressions)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = []  # A run that stops must not show the last one's failures as its own.
    notebook.cells.append(nbformat.v4.new_code_cell(evaluation))
    if errors := _errors_of_running(notebook, path.parent):
        return Run(notebook, errors)
    printed = [out.text for out in notebook.cells.pop().outputs if out.get("name") == "stdout"]
    set_folds(notebook)
    return Run(notebook, [], json.loads("".join(printed).splitlines()[-1]))


def save(found: Run, path: Path) -> list[str]:
    """Returns the sentences to reread."""
    root = path.parents[1]
    before = stored_ledger(root, [path.stem])
    print(f"{path.name}: {store(found.notebook, path)}")
    return [
        *chapters.faults_given(root, path.stem, found.notebook.cells, found.values),
        *sentences_about_corrections(root, before, stored_ledger(root, [path.stem])),
    ]


def _errors_of_running(notebook: nbformat.NotebookNode, folder: Path) -> list[str]:
    raised = []
    try:
        execute(notebook, folder)
    except CellExecutionError as error:
        raised = [_COLOUR.sub("", str(error)).strip()]
        if error.ename in ("DriftError", "ProofError", "EditionError"):
            raised = [error.evalue]
    shown = [failure.in_full for failure in failures_shown(notebook.cells)]
    only_lists_them = raised and re.match(r"\d+ checks? no longer hold", raised[0])
    return shown if shown and only_lists_them else [*shown, *raised]


def main(names: list[str]) -> int:
    root = edition_root()
    paths = [notebook_path(root, name) for name in names] or sorted(root.glob("notebooks/*.ipynb"))
    if missing := [path.name for path in paths if not path.is_file()]:
        sys.exit(f"there is no notebook {missing[0]}")
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        runs = dict(zip(paths, pool.map(run, paths), strict=True))
    # All or none, or the sentences of one notebook would be listed while another still fails.
    if failed := {path: found.errors for path, found in runs.items() if found.errors}:
        for path, errors in failed.items():
            print(f"{path.name} fails:", *errors, "", sep="\n")
        print("Nothing was saved. Make the edits above, and run this again.")
        return 1
    sentences = [sentence for path, found in runs.items() for sentence in save(found, path)]
    for file in readme.renew(root):
        print(f"{file}: renewed")
    if sentences := sentences + chapters.faults_of(root, chapters.COUNTS):
        print("\nSentences to reread:", *sentences, sep="\n  ")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
