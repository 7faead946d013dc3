"""Run one notebook's code without Jupyter, and print its ledger entries and failures as JSON."""

import contextlib
import io
import json
import sys
import traceback
import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

from actulib.edition.display import collecting, collecting_failures
from actulib.edition.errors import EditionError
from actulib.edition.failures import Failure
from actulib.edition.ledger import Ledger, code_cells

_CELL = "<cell>"
_PACKAGE = Path(__file__).parents[1]


@dataclass
class Run:
    """What a notebook found. It is ``whole`` if every cell ran to its end."""

    ledger: Ledger
    failures: list[Failure]
    whole: bool = True

    def as_json(self) -> str:
        failures = [asdict(failure) for failure in self.failures]
        return json.dumps({**self.ledger.pack(), "failures": failures, "whole": self.whole})

    @classmethod
    def from_json(cls, text: str) -> "Run":
        found = json.loads(text)
        failures = [Failure(**failure) for failure in found["failures"]]
        return cls(Ledger.unpack(found), failures, found["whole"])


def rerun(
    notebook: Path,
    parameters: Mapping[str, Any] | None = None,
    namespace: dict[str, Any] | None = None,
) -> Ledger:
    """As `run_through`, but exits with the list of failures if there are any."""
    run = run_through(notebook, parameters, namespace)
    if run.failures:
        sys.exit("\n".join(failure.in_full for failure in run.failures))
    return run.ledger


def run_through(
    notebook: Path,
    parameters: Mapping[str, Any] | None = None,
    namespace: dict[str, Any] | None = None,
) -> Run:
    """Go on past each failed check, and stop at any other error.

    ``parameters`` replace values of the cell with that tag, as papermill would. ``namespace`` is
    left holding the notebook's variables.
    """
    plt.switch_backend("agg")
    warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
    names = {} if namespace is None else namespace
    names["__name__"] = "__main__"
    unused = dict(parameters or {})
    with (
        collecting() as ledger,
        collecting_failures() as failures,
        contextlib.redirect_stdout(io.StringIO()),
    ):
        run = Run(ledger, failures)
        for number, cell in enumerate(code_cells(notebook), 1):
            source = "".join(cell["source"])
            try:
                exec(compile(source, _CELL, "exec"), names)
            except EditionError as error:
                _note_raised(run, number, error)
            except (Exception, SystemExit) as error:
                failures.append(_crash(number, source, error))
                run.whole = False
                return run
            if "parameters" in cell["metadata"].get("tags", ()):
                names.update({name: unused.pop(name) for name in unused.keys() & names.keys()})
            plt.close("all")
    if unused:
        sys.exit(f"{notebook.name} has no parameter {min(unused)!r}")
    return run


def _note_raised(run: Run, cell: int, error: EditionError) -> None:
    """A check that raises cuts its cell short, so the tally cannot then know what is missing."""
    if error.repeats_failures and run.failures:
        return
    failure = error.failure or Failure.of("cross-check", f"code cell {cell}", error)
    if run.whole or failure.kind != "records":
        run.failures.append(failure)
    run.ledger.figures += getattr(error, "figures", ())
    run.whole = False


def _crash(cell: int, source: str, error: BaseException) -> Failure:
    frames = traceback.extract_tb(error.__traceback__)
    message = f"{type(error).__name__}: {error}"
    if in_cells := [frame for frame in frames if frame.filename == _CELL]:
        message += f"\n  at: {source.splitlines()[(in_cells[0].lineno or 1) - 1].strip()}"
    if in_library := [frame for frame in frames[1:] if _PACKAGE in Path(frame.filename).parents]:
        last = in_library[-1]
        file = Path(last.filename).relative_to(_PACKAGE.parent).as_posix()
        message += f"\n  in: {file}, line {last.lineno}, {last.name}"
    return Failure("crash", f"code cell {cell}", message)


if __name__ == "__main__":
    from actulib.edition.sphinx import kernel_start  # noqa: F401

    print(run_through(Path(sys.argv[1])).as_json())
