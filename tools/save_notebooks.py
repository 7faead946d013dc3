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

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from actulib._shared.atomic import atomic_path
from actulib._shared.paths import edition_root
from actulib.edition.failures import failures_shown
from actulib.edition.ledger import notebook_path, stored_ledger
from actulib.edition.sphinx.kernel import KERNEL
from tools import chapters, readme
from tools.folds import set_folds
from tools.reread import sentences_about_corrections

METADATA = {
    "kernelspec": KERNEL,
    "language_info": {"file_extension": ".py", "name": "python", "pygments_lexer": "ipython3"},
}
# A passing last cell, so that one run serves both the outputs and the numbers in the text.
_EVALUATE = """
import json as _json, runpy as _runpy
_evaluate = _runpy.run_path({prose!r})["evaluate"]
print(_json.dumps({{each: _evaluate(each, globals()) for each in {expressions!r}}}))
"""
_COLOUR = re.compile(r"\x1b\[[\d;]*m")


@dataclass
class Outcome:
    """``state`` is "saved", "unchanged" or "failed"."""

    state: str
    errors: list[str] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)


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


def save(path: Path) -> Outcome:
    root, notebook = path.parents[1], nbformat.read(path, as_version=4)
    before = stored_ledger(root, [path.stem])
    expressions = chapters.asked_of(root, path.stem, notebook.cells)
    evaluation = _EVALUATE.format(prose=chapters.prose.__file__, expressions=expressions)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = []  # A run that stops must not show the last one's failures as its own.
    notebook.cells.append(nbformat.v4.new_code_cell(evaluation))
    if errors := _errors_of_running(notebook, path.parent):
        return Outcome("failed", errors)
    printed = [out.text for out in notebook.cells.pop().outputs if out.get("name") == "stdout"]
    computed = json.loads("".join(printed).splitlines()[-1])
    set_folds(notebook)
    state = store(notebook, path)
    faults = chapters.faults_given(root, path.stem, notebook.cells, computed)
    after = stored_ledger(root, [path.stem])
    return Outcome(state, sentences=[*faults, *sentences_about_corrections(root, before, after)])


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
    outcomes = []
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for path, outcome in zip(paths, pool.map(save, paths), strict=True):
            print(f"{path.name}: {outcome.state}", *outcome.errors, sep="\n", flush=True)
            outcomes.append(outcome)
    failed = any(outcome.errors for outcome in outcomes)
    sentences = [sentence for outcome in outcomes for sentence in outcome.sentences]
    if not failed:
        for file in readme.renew(root):
            print(f"{file}: renewed")
        sentences += chapters.faults_of(root, chapters.COUNTS)
    if sentences:
        print("\nSentences to reread:", *sentences, sep="\n  ")
    if failed:
        print("\nWhat failed is left as it was. Make the edits above, and run this again.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
