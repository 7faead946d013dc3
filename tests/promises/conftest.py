"""The released commits, unpacked from the history, to hold today's library against."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

RELEASES = ("8e61290", "98b7849", "266c7ce")
CHECKOUT = Path(__file__).parents[2]


class Library:
    """Runs Python with the ``actulib`` that lies in ``root``, whichever is installed."""

    def __init__(self, root, commit=None):
        self.root, self.commit = root, commit

    def python(self, *arguments, cwd):
        run = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=cwd,
            env=os.environ | {"PYTHONPATH": str(self.root), "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        assert run.returncode == 0, run.stdout + run.stderr
        return run.stdout

    def command(self, line, cwd):
        return self.python("-m", "actulib.cli", *line.split(), cwd=cwd)


@pytest.fixture(scope="session")
def today():
    return Library(CHECKOUT)


@cache
def unpacked(commit, base):
    folder = base / commit
    archive = folder.with_suffix(".zip")
    try:
        subprocess.run(["git", "archive", "-0", "-o", archive, commit], cwd=CHECKOUT, check=True)
    except (OSError, subprocess.CalledProcessError):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"commit {commit} is not here: clone with the full history")
    shutil.unpack_archive(archive, folder)
    return Library(folder, commit)


@pytest.fixture(scope="session", params=RELEASES)
def released(request, tmp_path_factory):
    return unpacked(request.param, tmp_path_factory.getbasetemp())


@pytest.fixture(scope="session")
def first_release(tmp_path_factory):
    """One release is enough to show that a check can fail."""
    return unpacked(RELEASES[0], tmp_path_factory.getbasetemp())


@pytest.fixture(scope="session")
def old_copy(released, tmp_path_factory):
    """The edition as a reader of a release copied it. It has no library of its own."""
    folder = tmp_path_factory.mktemp("reader")
    released.command("copy edition", cwd=folder)
    return folder / "edition"
