"""Rerun the notebooks, and hold what they find against what they have stored."""

import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from actulib._atomic import atomic_path, check_writable
from actulib._paths import edition_root
from actulib.edition.ledger import (
    FIGURE_VERDICTS,
    FORMULA_VERDICTS,
    Ledger,
    code_cells,
    notebook_path,
    papers_in,
    printed_files,
    stored_ledger,
)

_SHOWN_DIFFERENCES = 10


def verify(papers: Sequence[str] = (), ledger: Path | None = None) -> bool:
    """Print the verdicts by paper, or what has drifted. Writes ``ledger`` only if nothing has."""
    root = edition_root()
    known = papers_in(root)
    if unknown := set(papers) - set(known):
        raise ValueError(f"no paper is called {min(unknown)!r}; choose from {', '.join(known)}")
    if ledger is not None:
        check_writable(ledger)
    chosen = [paper for paper in known if paper in papers or not papers]
    print(f"Rerunning the notebooks in {root / 'notebooks'}", file=sys.stderr, flush=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = dict(zip(chosen, pool.map(lambda p: _examine(root, p), chosen), strict=True))

    whole = Ledger()
    for found, _ in results.values():
        whole.extend(found)
    print(_report(whole))
    drift = [f"{paper}: {fault}" for paper, (_, faults) in results.items() for fault in faults]
    if drift:
        print("Not reproduced:", *drift, sep="\n", file=sys.stderr)
        return False
    print("Every verdict is as recorded.")
    if ledger is not None:
        with atomic_path(ledger) as temporary:
            temporary.write_text(whole.figures_csv(), encoding="utf-8")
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


def _examine(root: Path, paper: str) -> tuple[Ledger, list[str]]:
    found, faults = Ledger(), storage_faults(root, paper)
    notebook = notebook_path(root, paper)
    if notebook.is_file():
        run = subprocess.run(
            [sys.executable, "-m", "actulib.edition.rerun", notebook.name],
            cwd=notebook.parent,
            env={**os.environ, "PYTHONIOENCODING": "utf-8", "MPLBACKEND": "agg"},
            capture_output=True,
            encoding="utf-8",
        )
        if run.returncode:
            faults.append(run.stderr.strip() or f"stopped with status {run.returncode}")
        else:
            found = Ledger.unpack(json.loads(run.stdout))
            faults += _differences(stored_ledger(root, [paper]), found)
    print(
        f"  {paper}: {'DRIFT' if faults else 'reproduced'}\n", end="", file=sys.stderr, flush=True
    )
    return found, faults


def _differences(stored: Ledger, found: Ledger) -> list[str]:
    before, after = (
        {line for lines in ledger.pack().values() for line in lines} for ledger in (stored, found)
    )
    changed = [f"found, but not stored: {line}" for line in sorted(after - before)]
    changed += [f"stored, but not found: {line}" for line in sorted(before - after)]
    if (more := len(changed) - _SHOWN_DIFFERENCES) > 0:
        changed[_SHOWN_DIFFERENCES:] = [f"and {more} more differences from the stored outputs"]
    return changed


def _report(ledger: Ledger) -> str:
    lines = []
    for title, entries, verdicts in (
        ("Figures", ledger.figures, FIGURE_VERDICTS),
        ("Formulas", ledger.formulas, FORMULA_VERDICTS),
    ):
        counts = Counter((entry.paper, entry.verdict) for entry in entries)
        counts += Counter(("all", entry.verdict) for entry in entries)
        lines.append(f"{title:<12}" + "".join(f"{verdict:>13}" for verdict in verdicts))
        for paper in dict.fromkeys(paper for paper, _ in counts):
            lines.append(f"{paper:<12}" + "".join(f"{counts[paper, v]:>13}" for v in verdicts))
        lines.append("")
    return "\n".join(lines)
