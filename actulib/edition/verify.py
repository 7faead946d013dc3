"""Rerun the notebooks, and hold what they find against what they have stored."""

import csv
import json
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
from actulib.edition.failures import Failure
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
from actulib.edition.summary import headline_counts

_SHOWN_DIFFERENCES = 10
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}  # for each notebook, since every core has its own
# How a process ends on Ctrl-C: by the signal, by the shell's convention, and on Windows.
_INTERRUPTED = (-signal.SIGINT, 128 + signal.SIGINT, 0xC000013A)


def verify(papers: Sequence[str] = (), ledger: Path | None = None) -> bool:
    """Print the verdicts by paper, or what has drifted. Writes ``ledger`` only if nothing has."""
    root = edition_root()
    known = papers_in(root)
    if unknown := set(papers) - set(known):
        raise ValueError(f"no paper is called {min(unknown)!r}; choose from {', '.join(known)}")
    if ledger is not None:
        check_writable(ledger)
        if ledger.suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods"):
            raise ValueError(f"cannot write {ledger.name}: name a .csv or .xlsx file")
    chosen = [paper for paper in known if paper in papers or not papers]
    print(f"Rerunning the notebooks in {root / 'notebooks'}", file=sys.stderr, flush=True)
    results = _examine_all(root, chosen)

    whole = Ledger()
    for found, _ in results.values():
        whole.extend(found)
    print(_report(root, whole))
    drift = [f"{paper}: {fault}" for paper, (_, faults) in results.items() for fault in faults]
    if drift:
        print("Not reproduced:", *drift, sep="\n", file=sys.stderr)
        return False
    print("Every verdict is as recorded.")
    if ledger is not None:
        _write(whole, ledger)
    return True


def storage_faults(root: Path, paper: str) -> list[str]:
    """What is wrong with a notebook as stored. nbval passes one whose outputs were stripped."""
    notebook = notebook_path(root, paper)
    if not notebook.is_file():
        return [f"printed tables, but no {notebook.name} to compare them"]
    faults = []
    if any(cell["execution_count"] is None for cell in code_cells(notebook)):
        faults.append(f"{notebook.name} has cells with no stored outputs; run it all and save it")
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


def _examine_all(root: Path, papers: list[str]) -> dict[str, tuple[Ledger, list[str]]]:
    stopped = Event()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            results = pool.map(lambda paper: _examine(root, paper, stopped), papers)
            return dict(zip(papers, results, strict=True))
        finally:
            stopped.set()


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


def _examine(root: Path, paper: str, stopped: Event) -> tuple[Ledger, list[str]]:
    found, faults = Ledger(), storage_faults(root, paper)
    notebook = notebook_path(root, paper)
    if notebook.is_file():
        status, output, errors = _rerun(notebook, stopped)
        if status:
            faults.append(errors.strip() or f"stopped with status {status}")
        else:
            lines = json.loads(output)
            found = Ledger.unpack(lines)
            faults += [Failure(**each).in_full for each in lines["failures"]]
            faults += _differences(stored_lines(root, paper), lines)
    print(
        f"  {paper}: {'DRIFT' if faults else 'reproduced'}\n", end="", file=sys.stderr, flush=True
    )
    return found, faults


def _differences(stored: dict[str, list[str]], found: dict[str, list[str]]) -> list[str]:
    """Only the stored columns count, for an edition saved by an earlier release has fewer."""
    before, after = set(), set()
    for kind, lines in stored.items():
        rows = list(csv.reader(lines))
        width = min(map(len, rows), default=None)
        before |= {",".join(row[:width]) for row in rows}
        after |= {",".join(row[:width]) for row in csv.reader(found[kind])}
    changed = [f"found, but not stored: {line}" for line in sorted(after - before)]
    changed += [f"stored, but not found: {line}" for line in sorted(before - after)]
    if (more := len(changed) - _SHOWN_DIFFERENCES) > 0:
        changed[_SHOWN_DIFFERENCES:] = [f"and {more} more differences from the stored outputs"]
    return changed


def _report(root: Path, ledger: Ledger) -> str:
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
            "Mistakes: {mistakes}. Changing a conclusion: {consequential}.".format(**totals)
        )
    lines.append(f"Results of our own: {sum(e.source == 'ours' for e in ledger.formulas)}.")
    return "\n".join(lines)
