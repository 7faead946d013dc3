"""Rerun the notebooks, and hold what they find against what they have stored."""

import os
import signal
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event

import pandas as pd

from actulib import files
from actulib._shared.atomic import atomic_path, check_writable
from actulib._shared.paths import edition_root
from actulib.edition import report
from actulib.edition.failures import Failure, failures_shown
from actulib.edition.findings import Findings, against_stored
from actulib.edition.ledger import (
    FIGURE_VERDICTS,
    FORMULA_VERDICTS,
    Ledger,
    code_cells,
    notebook_path,
    papers_in,
    printed_files,
    stored_ledger,
    stored_lines,
)
from actulib.edition.mistakes import mistakes_in
from actulib.edition.rerun import Run
from actulib.edition.summary import headline_counts

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}  # for each notebook, since every core has its own
# How a process ends on Ctrl-C: by the signal, by the shell's convention, and on Windows.
_INTERRUPTED = (-signal.SIGINT, 128 + signal.SIGINT, 0xC000013A)


def verify(
    papers: Sequence[str] = (), ledger: Path | None = None, *, as_json: bool = False
) -> bool:
    """Print the verdicts by paper, or what has moved. Writes ``ledger`` only if nothing has."""
    root = edition_root()
    known = papers_in(root)
    if unknown := set(papers) - set(known):
        raise ValueError(f"no paper is called {min(unknown)!r}; choose from {', '.join(known)}")
    if ledger is not None:
        check_writable(ledger)
        if ledger.suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods"):
            raise ValueError(f"cannot write {ledger.name}: name a .csv or .xlsx file")
    chosen = [paper for paper in known if paper in papers or not papers]
    results = examine(root, chosen)
    if as_json:
        print(report.as_json(results))
    if not all(found.reproduced for found in results):
        text = report.as_text(results)
        report.add_to_job_summary(text)
        if not as_json:
            print(f"\n{text}", file=sys.stderr)
        return False

    whole = Ledger()
    for found in results:
        whole.extend(found.ledger)
    if not as_json:
        print(_scores(root, whole))
        print("Every verdict is as recorded.")
    if ledger is not None:
        _write(whole, ledger)
    return True


def examine(root: Path, notebooks: Sequence[str]) -> list[Findings]:
    """Rerun the notebooks of these names, side by side."""
    print(f"Rerunning the notebooks in {root / 'notebooks'}", file=sys.stderr, flush=True)
    stopped = Event()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            return list(pool.map(lambda name: _examine(root, name, stopped), notebooks))
        finally:
            stopped.set()


def storage_faults(root: Path, paper: str) -> list[str]:
    """What is wrong with a notebook as stored. nbval passes one whose outputs were stripped."""
    notebook = notebook_path(root, paper)
    if not notebook.is_file():
        return [f"printed tables, but no {notebook.name} to compare them"]
    faults = []
    if any(cell["execution_count"] is None for cell in code_cells(notebook)):
        faults.append(f"{notebook.name} has cells with no stored outputs; run it all and save it")
    if failures_shown(code_cells(notebook)):
        faults.append(f"{notebook.name} was saved with a failed check in its outputs")
    stored = stored_ledger(root, [paper])
    if missed := printed_files(root, paper).keys() - {entry.table for entry in stored.figures}:
        faults.append(f"no stored comparison of {', '.join(sorted(missed))}")
    places = Counter(
        [f"{entry.table} ({entry.row}, {entry.column})" for entry in stored.figures]
        + [entry.anchor for entry in stored.formulas]
    )
    faults += [f"{place} is entered twice" for place, times in places.items() if times > 1][:1]
    return faults


def _write(ledger: Ledger, path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        # The figures stay text, which keeps their trailing zeros.
        files.write(pd.DataFrame(ledger.figures), path)
        return
    with atomic_path(path) as temporary:
        temporary.write_text(ledger.figures_csv(), encoding="utf-8")


def _rerun(notebook: Path, stopped: Event) -> tuple[int, str, str]:
    """The status, output and errors of a process of its own, which ends if we are stopped."""
    with subprocess.Popen(
        [sys.executable, "-m", "actulib.edition.rerun", notebook.name],
        cwd=notebook.parent,
        env={**_ONE_THREAD, **os.environ, "PYTHONIOENCODING": "utf-8", "MPLBACKEND": "agg"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as run:
        while not stopped.is_set():
            with suppress(subprocess.TimeoutExpired):
                output, errors = run.communicate(timeout=0.1)
                if run.returncode in _INTERRUPTED or stopped.is_set():
                    break
                return run.returncode, output, errors
        run.kill()
    raise KeyboardInterrupt


def _examine(root: Path, paper: str, stopped: Event) -> Findings:
    found = Findings(paper)
    notebook = notebook_path(root, paper)
    if notebook.is_file():
        run = _as_run(*_rerun(notebook, stopped))
        found = against_stored(paper, run, stored_lines(root, paper))
    found.failures += [Failure("records", "notebook", each) for each in storage_faults(root, paper)]
    state = "reproduced" if found.reproduced else "DRIFT"
    print(f"  {paper}: {state}\n", end="", file=sys.stderr, flush=True)
    return found


def _as_run(status: int, output: str, errors: str) -> Run:
    if status:  # The library itself could not be imported, or the process was killed.
        last_words = "\n  ".join(errors.strip().splitlines()[-3:])
        crash = Failure("crash", "Python", f"it ended with status {status}\n  {last_words}".strip())
        return Run(Ledger(), [crash], whole=False)
    return Run.from_json(output)


def _scores(root: Path, ledger: Ledger) -> str:
    """As in the book, the formulas are the authors', and our own results are counted apart."""
    lines = []
    for title, entries, verdicts in (
        ("Figures", ledger.figures, FIGURE_VERDICTS),
        ("Formulas", [e for e in ledger.formulas if e.source == "paper"], FORMULA_VERDICTS),
    ):
        counts = Counter((entry.paper, entry.verdict) for entry in entries)
        counts += Counter(("all", entry.verdict) for entry in entries)
        lines.append(f"{title:<11}" + "".join(f" {verdict:>11}" for verdict in verdicts))
        for paper in dict.fromkeys(paper for paper, _ in counts):
            lines.append(f"{paper:<11}" + "".join(f" {counts[paper, v]:>11}" for v in verdicts))
        lines.append("")
    papers = dict.fromkeys(entry.paper for entry in ledger.figures)
    totals = headline_counts(ledger, mistakes_in(root, papers))
    if totals["mistakes"]:
        lines.append(
            "The authors' mistakes: {authors}. Making a stated claim false: {consequential}. "
            "Doubtful readings of our copy: {doubtful}.".format(**totals)
        )
    if others := totals["mistakes"] - totals["authors"] - totals["doubtful"]:
        lines.append(f"Other mistakes, seen in print or of no stated origin: {others}.")
    lines.append(f"Results of our own: {sum(e.source == 'ours' for e in ledger.formulas)}.")
    return "\n".join(lines)
