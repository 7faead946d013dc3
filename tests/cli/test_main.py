import subprocess
import sys
from pathlib import Path

import pytest

from actulib._shared.paths import BUNDLED
from actulib.cli import _COMMANDS, copy
from actulib.edition import verify


def modules_loaded_by(*arguments):
    code = "import sys, actulib.cli as c; assert not c.main(); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True
    )
    return set(done.stderr.split())


def test_help_loads_no_numerical_library():
    assert not modules_loaded_by("--help") & {"numpy", "pandas", "pyarrow"}


def test_reserves_loads_only_what_it_needs(actulib):
    loaded = modules_loaded_by("reserves", "policies.csv", "--table=hm", "--interest=4%")
    assert not loaded & {"scipy", "sympy", "matplotlib", "openpyxl", "IPython"}


@pytest.mark.parametrize("name", ["reserves", "retention", "ruin", "unearned"])
def test_the_example_in_the_help_runs(actulib, name):
    example = actulib.text(f"{name} --help").split("example:\n  actulib ")[1]
    assert actulib.text(example.replace("\\\n", ""))


def test_no_command_lists_them_and_a_wrong_one_is_one_line(actulib):
    status, _, listing = actulib.run("")
    assert status == 2 and all(name in listing for name in _COMMANDS)
    assert "invalid choice: 'reserve'" in actulib.refusal("reserve")
    assert "--table, --interest" in actulib.refusal("reserves policies.csv")


@pytest.mark.parametrize(("holds", "status"), [(True, 0), (False, 1)])
def test_drift_is_exit_status_one(actulib, monkeypatch, holds, status):
    calls = []
    monkeypatch.setattr(verify, "verify", lambda *given, as_json: calls.append(given) or holds)
    assert actulib.run("verify robert --ledger l.csv")[0] == status
    assert calls == [(["robert"], Path("l.csv"))]


def test_verify_refuses_bad_input_before_it_starts(actulib):
    assert "euler" in actulib.refusal("verify euler")
    assert "no folder" in actulib.refusal("verify --ledger nowhere/ledger.csv")


def test_copy_lays_out_the_edition_once(actulib):
    assert "jupyter lab 'my work/edition'" in actulib.text("copy 'my work/edition'")
    made = Path("my work/edition")
    assert {p.name for p in made.iterdir()} == {
        "_config.yml",
        "_toc.yml",
        "book",
        "data",
        "notebooks",
    }
    table = Path("data", "mortality", "hm.csv")
    assert (made / table).read_bytes() == (BUNDLED / table).read_bytes()
    assert "already has _config.yml" in actulib.refusal("copy 'my work/edition'")


def test_copy_overwrites_nothing(actulib):
    assert "is a file" in actulib.refusal("copy table.csv")
    Path("data").mkdir()
    assert "already has data" in actulib.refusal("copy .")


def test_a_copy_that_cannot_finish_leaves_nothing(actulib, monkeypatch):
    source = actulib.folder / "incomplete"
    source.mkdir()
    (source / "_config.yml").touch()
    monkeypatch.setattr(copy, "BUNDLED", source)
    assert "_toc.yml" in actulib.refusal("copy .")
    assert "inside the edition" in actulib.refusal("copy incomplete/book/mine")
