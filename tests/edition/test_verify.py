"""Each way in which the edition could go wrong is tried on a real chapter or a small one."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pandas as pd
import pytest

from actulib._shared.paths import BUNDLED
from actulib.edition.ledger import stored_ledger
from actulib.edition.summary import headline_counts
from actulib.edition.verify import _rerun, storage_faults, verify
from tools import save_notebooks

PRINTED = "data/printed/robert"
NOTEBOOK = "notebooks/robert.ipynb"
SHARED_RUN = []


@pytest.fixture
def edition(tmp_path, monkeypatch):
    for folder in (PRINTED, "data/examples", "data/mistakes"):
        shutil.copytree(BUNDLED / folder, tmp_path / folder)
    (tmp_path / "notebooks").mkdir()
    shutil.copy(BUNDLED / NOTEBOOK, tmp_path / NOTEBOOK)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def one_rerun(monkeypatch):
    """For the tests that leave the code and the data alone: the first one's run serves them all."""

    def rerun(*arguments):
        if not SHARED_RUN:
            SHARED_RUN.extend(_rerun(*arguments))
        return SHARED_RUN

    monkeypatch.setattr("actulib.edition.verify._rerun", rerun)


def replace(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def drift(capsys, edition):
    assert not verify(ledger=edition / "ledger.csv")
    assert not (edition / "ledger.csv").exists()
    return " ".join(capsys.readouterr().err.split())


def test_the_untouched_copy_passes_and_writes_its_ledger(edition, one_rerun):
    assert verify(ledger=edition / "ledger.csv")
    with (edition / "ledger.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    assert ",".join(rows[0][:8]) == "paper,table,row,column,printed,recomputed,verdict,note"
    assert ["robert", "table-ii", "1000", "M", "4888", "4887.74", "exact"] in [r[:7] for r in rows]
    assert len(rows) - 1 == len(stored_ledger(edition).figures)


def test_a_changed_digit_fails(edition, capsys):
    replace(edition / PRINTED / "table-ii.toml", "16023", "16123")
    assert "printed 16123: differs, but recorded as exact" in drift(capsys, edition)


def test_a_changed_digit_that_keeps_its_verdict_fails_here_and_in_nbval(small, capsys):
    """The record is as an earlier release wrote it, without its reading."""
    small.edit(small.costs, ', "14000"]]', "]]")
    assert save_notebooks.main([]) == 0
    small.edit(small.costs, "| 14000", "| 14001")
    assert "row 40, column cost: printed was '14000', and is '14001'" in drift(capsys, small.root)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q"]
    run = subprocess.run([*command, small.notebook], capture_output=True, text=True)
    assert run.returncode == 1
    assert "1 failed" in run.stdout
    assert "mismatch 'text/html'" in run.stdout


def test_a_changed_library_result_fails(edition, capsys, monkeypatch):
    shutil.copytree(BUNDLED / "actulib", edition / "changed" / "actulib")
    treaty = edition / "changed" / "actulib" / "retention" / "treaty.py"
    replace(treaty, "paid - ceded_claims", "1.01 * (paid - ceded_claims)")
    monkeypatch.setenv("PYTHONPATH", str(edition / "changed"), prepend=os.pathsep)
    assert "robert/table-viii:" in drift(capsys, edition)


def test_a_library_that_cannot_be_imported_is_a_crash(small, capsys, monkeypatch):
    (small.root / "broken" / "actulib").mkdir(parents=True)
    (small.root / "broken" / "actulib" / "__init__.py").write_text("import gone")
    monkeypatch.setenv("PYTHONPATH", str(small.root / "broken"), prepend=os.pathsep)
    said = drift(capsys, small.root)
    assert "1 crash" in said
    assert "No module named 'gone'" in said


def test_a_false_identity_fails(small, capsys):
    small.edit(small.notebook, '"2 * q"', '"3 * q"')
    assert "author (1): the derived and stated forms differ by -q" in drift(capsys, small.root)


def test_nbval_runs_on_past_a_failed_check_and_fails_at_the_end(small):
    small.edit(small.notebook, "20_000)", "20_001)")
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", "-q"]
    run = subprocess.run([*command, small.notebook], capture_output=True, text=True)
    assert "1 failed, 5 passed" in run.stdout
    assert "cross-check “the dearest is 20 000”: 20000 against the expected 20001" in run.stdout


def test_a_notebook_that_was_saved_with_a_failed_check_fails(small):
    small.edit(small.notebook, "20_000)", "20_001)")
    notebook = nbformat.read(small.notebook, as_version=4)
    save_notebooks.execute(notebook, small.notebook.parent, allow_errors=True)
    nbformat.write(notebook, small.notebook)
    assert storage_faults(small.root, "author") == [
        "author.ipynb was saved with a failed check in its outputs"
    ]


def test_a_table_that_no_notebook_compares_fails(edition, capsys):
    shutil.copy(edition / PRINTED / "table-ii.toml", edition / PRINTED / "forgotten.toml")
    assert "never compared: forgotten" in drift(capsys, edition)
    assert storage_faults(edition, "robert") == ["no stored comparison of forgotten"]


def test_a_paper_with_no_notebook_fails(edition, capsys):
    (edition / NOTEBOOK).unlink()
    assert "no robert.ipynb" in drift(capsys, edition)


def test_stripped_outputs_fail(edition, capsys, one_rerun):
    notebook = json.loads((edition / NOTEBOOK).read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    (edition / NOTEBOOK).write_text(json.dumps(notebook), encoding="utf-8")
    assert "no stored outputs" in drift(capsys, edition)


def test_bad_arguments_are_refused(edition):
    with pytest.raises(ValueError, match="choose from robert"):
        verify(["robbert"])
    with pytest.raises(ValueError, match="existing folder"):
        verify(ledger=edition / "nowhere" / "ledger.csv")


def test_a_ledger_named_as_a_workbook_is_one(edition, one_rerun):
    assert verify(ledger=edition / "ledger.xlsx")
    sheet = pd.read_excel(edition / "ledger.xlsx", dtype=str, engine="openpyxl")
    assert list(sheet["printed"]) == [entry.printed for entry in stored_ledger(edition).figures]


def test_the_report_counts_formulas_as_the_book_does(edition, capsys, one_rerun):
    assert verify()
    _, formulas = (line for line in capsys.readouterr().out.splitlines() if line[:4] == "all ")
    assert (
        sum(map(int, formulas.split()[1:])) == headline_counts(stored_ledger(edition))["formulas"]
    )


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a group of processes")
@pytest.mark.parametrize("send", ["killpg", "kill"])
def test_ctrl_c_is_an_interruption_and_no_drift(edition, send):
    waiting = "import pathlib, time; pathlib.Path('started').touch(); time.sleep(600)"
    notebook = json.loads((edition / NOTEBOOK).read_text(encoding="utf-8"))
    next(cell for cell in notebook["cells"] if cell["cell_type"] == "code")["source"] = waiting
    (edition / NOTEBOOK).write_text(json.dumps(notebook), encoding="utf-8")
    with subprocess.Popen(
        [sys.executable, "-m", "actulib.cli", "verify"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        while not (edition / "notebooks" / "started").exists() and run.poll() is None:
            time.sleep(0.1)
        getattr(os, send)(run.pid, signal.SIGINT)
        errors = run.communicate(timeout=60)[1]
    assert run.returncode == 130
    assert "interrupted" in errors
    assert "DRIFT" not in errors
