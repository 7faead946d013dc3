"""Rerun the notebooks and save their outputs: ``python -m tools.save_notebooks [NAME ...]``.

Nothing that differs between two runs is stored, so an unchanged notebook leaves no diff.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from actulib._shared.atomic import atomic_path
from actulib._shared.paths import edition_root
from actulib.edition import failures
from actulib.edition.ledger import notebook_path
from actulib.edition.sphinx.kernel import KERNEL
from tools.folds import set_folds

METADATA = {
    "kernelspec": KERNEL,
    "language_info": {"file_extension": ".py", "name": "python", "pygments_lexer": "ipython3"},
}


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


def save(path: Path) -> str:
    notebook = nbformat.read(path, as_version=4)
    try:
        execute(notebook, path.parent)
    except CellExecutionError as error:
        shown = [
            o.metadata[failures.METADATA_KEY]
            for c in notebook.cells
            for o in c.get("outputs", [])
            if failures.METADATA_KEY in o.get("metadata", {})
        ]
        listed = "\n".join(failures.Failure(**each).in_full for each in shown)
        raise SystemExit(f"{path.name} failed, and is left as it was:\n{listed}\n{error}") from None
    set_folds(notebook)
    return f"{path.name}: {store(notebook, path)}"


def main(names: list[str]) -> None:
    root = edition_root()
    paths = [notebook_path(root, name) for name in names] or sorted(root.glob("notebooks/*.ipynb"))
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for outcome in pool.map(save, paths):
            print(outcome)


if __name__ == "__main__":
    main(sys.argv[1:])
