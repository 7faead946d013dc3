"""Fold in JupyterLab what a student need not see at first, by each cell's tags."""

import re

from nbformat import NotebookNode

_VERDICT = re.compile(r"\.(compare|prove|derive|hold|refute|check)\(")


def set_folds(notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        cell.metadata.pop("jupyter", None)
        if folds := folds_of(cell):
            cell.metadata["jupyter"] = folds


def folds_of(cell: NotebookNode) -> dict[str, bool]:
    tags = set(cell.metadata.get("tags", ()))
    if "solution" in tags and cell.cell_type == "code":
        return {"outputs_hidden": True, "source_hidden": True}
    if "solution" in tags:
        return {"source_hidden": True}
    if cell.cell_type != "code" or tags & {"parameters", "open-in-lab"}:
        return {}
    if _VERDICT.search(cell.source):
        return {}
    if "hide-input" in tags or ("evidence" in tags and _draws(cell)):
        return {"source_hidden": True}
    return {}


def _draws(cell: NotebookNode) -> bool:
    return any("image/png" in output.get("data", {}) for output in cell.outputs)
