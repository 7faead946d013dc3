import os
import subprocess
import sys

import pytest
import yaml

from actulib._paths import BUNDLED
from tools.browser import NO_BROWSER, chromium, find_chromium, serving


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)
    with chromium() as found:
        yield found


@pytest.fixture(scope="module")
def built(browser, tmp_path_factory):
    """The book, built from the stored outputs, which nbval holds equal to fresh ones."""
    folder = tmp_path_factory.mktemp("book")
    config = yaml.safe_load((BUNDLED / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (folder / "_config.yml").write_text(yaml.dump(config), encoding="utf-8")
    build = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "-W"]
    options = ["--config", folder / "_config.yml", "--path-output", folder]
    run = subprocess.run([*build, BUNDLED, *options], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return folder / "_build" / "html"


@pytest.fixture(scope="module")
def site(built):
    with serving(built) as url:
        yield url
