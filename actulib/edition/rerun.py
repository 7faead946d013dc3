"""Run one notebook's code without Jupyter, and print its ledger entries as JSON."""

import contextlib
import io
import json
import sys
import warnings
from pathlib import Path

import matplotlib.pyplot as plt

from actulib.edition.display import collecting
from actulib.edition.ledger import Ledger, code_cells


def rerun(notebook: Path) -> Ledger:
    """Exits with the failing cell's number and error, if one fails."""
    plt.switch_backend("agg")
    warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
    namespace = {"__name__": "__main__"}
    with collecting() as ledger, contextlib.redirect_stdout(io.StringIO()):
        for number, cell in enumerate(code_cells(notebook), 1):
            try:
                exec("".join(cell["source"]), namespace)
            except Exception as error:
                sys.exit(f"code cell {number}: {type(error).__name__}: {error}")
            plt.close("all")
    return ledger


if __name__ == "__main__":
    json.dump(rerun(Path(sys.argv[1])).pack(), sys.stdout)
