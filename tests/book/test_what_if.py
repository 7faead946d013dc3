"""A downloaded notebook, in a folder of its own, with the reader's values for its parameters."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from actulib._shared.paths import BUNDLED

# A proof that held in one case is not worked again in the next, if its terms are the very same.
RUN = """
import functools, json, pathlib, sys
from actulib.edition import proofs
from actulib.edition.rerun import rerun
from actulib.edition.sphinx import kernel_start
prove = proofs.require_identity
once = functools.cache(lambda ours, his, given: prove(ours, his, dict(given)))
proofs.require_identity = lambda ours, his, given: once(ours, his, tuple(given.items()))
for case in json.loads(sys.argv[2]):
    print(case, file=sys.stderr)
    rerun(pathlib.Path(sys.argv[1]), case)
"""


def run(notebook, cases, folder):
    shutil.copy(notebook, folder)
    python = [sys.executable, "-W", "error::RuntimeWarning", "-c", RUN]
    command = [*python, notebook.name, json.dumps(cases)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    "listed", sorted(Path(__file__).parent.glob("what_if/*.toml")), ids=lambda path: path.stem
)
def test_other_parameters_run_to_the_end(listed, tmp_path):
    cases = tomllib.loads(listed.read_text(encoding="utf-8"))["case"]
    result = run(BUNDLED / "notebooks" / f"{listed.stem}.ipynb", cases, tmp_path)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("case", "message"), [({"rate": 0}, "ZeroDivisionError"), ({"rat": 1}, "no parameter 'rat'")]
)
def test_the_values_reach_the_notebook(tmp_path, case, message):
    cells = [
        {"cell_type": "code", "metadata": {"tags": ["parameters"]}, "source": "rate = 1"},
        {"cell_type": "code", "metadata": {}, "source": "1 / rate"},
    ]
    (tmp_path / "a.ipynb").write_text(json.dumps({"cells": cells}))
    (tmp_path / "elsewhere").mkdir()
    assert message in run(tmp_path / "a.ipynb", [case], tmp_path / "elsewhere").stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sum_assured,count\n10000,2.5\n", "must be a whole number"),
        ("sum_assured,currency\n10000,CHF\n20000,EUR\n", "in one currency"),
    ],
)
def test_the_closing_chapter_refuses_a_portfolio_that_it_would_misread(tmp_path, text, message):
    portfolio = tmp_path / "portfolio.csv"
    portfolio.write_text(text)
    (tmp_path / "elsewhere").mkdir()
    notebook = Path(__file__).parents[2] / "notebooks" / "one_company.ipynb"
    result = run(notebook, [{"portfolio_file": str(portfolio)}], tmp_path / "elsewhere")
    assert message in result.stderr
