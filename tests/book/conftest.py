import json
import os
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest
import yaml
from filelock import FileLock
from playwright.sync_api import expect

from actulib._shared.paths import BUNDLED
from tools.browser import NO_BROWSER, chromium, find_chromium, serving

expect.set_options(timeout=30_000)  # A long page can take that long on a busy machine.


@pytest.fixture(scope="module")
def launched():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)
    with chromium() as found:
        yield found


@pytest.fixture
def page_errors():
    """Whatever is left in here fails the test."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def browser(launched, page_errors, monkeypatch):
    """A browser whose contexts note every error that a page throws or logs."""
    unwatched = launched.new_context

    def watched(**options):
        context = unwatched(**options)
        context.set_default_navigation_timeout(300_000)
        context.on("weberror", lambda thrown: page_errors.append(str(thrown.error)))
        context.on("console", lambda line: line.type == "error" and page_errors.append(line.text))
        return context

    monkeypatch.setattr(launched, "new_context", watched)
    return launched


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Gives a folder that ``fill`` has filled once, for all the tests and all their processes."""
    base = tmp_path_factory.getbasetemp()

    def filled(name, fill):
        folder = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / name
        with FileLock(folder.with_suffix(".lock")):
            if not (folder / "filled").exists():
                folder.mkdir(exist_ok=True)
                fill(folder)
                (folder / "filled").touch()
        return folder

    return filled


@pytest.fixture(scope="session")
def fresh_run(once):
    """What one run of a chapter gives, for the tests of both its prose and its explorers."""

    def findings(chapter):
        def run(folder):
            script = [sys.executable, Path(__file__).with_name("run_chapter.py"), chapter]
            ended = subprocess.run([*script, folder / "found.json"], cwd=BUNDLED, stderr=PIPE)
            assert ended.returncode == 0, ended.stderr.decode(errors="replace")

        return json.loads((once(f"run-{chapter}", run) / "found.json").read_bytes())

    return findings


@pytest.fixture(scope="module")
def built(launched, once):
    return once("book", build_from_stored_outputs) / "_build" / "html"


def build_from_stored_outputs(folder):
    """nbval holds those equal to fresh ones."""
    config = yaml.safe_load((BUNDLED / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (folder / "_config.yml").write_text(yaml.dump(config), encoding="utf-8")
    build = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "-W"]
    options = ["--config", folder / "_config.yml", "--path-output", folder]
    run = subprocess.run([*build, BUNDLED, *options], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.fixture(scope="module")
def site(built):
    with serving(built) as url:
        yield url
