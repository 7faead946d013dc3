"""A downloaded notebook in real JupyterLab, which is served on the loopback address alone."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from actulib._shared.paths import BUNDLED

NOTEBOOK = "sousselier.ipynb"
PATIENCE = 180_000  # milliseconds
OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture
def lab(tmp_path):
    """The address of the notebook, in a JupyterLab that has none of the user's settings."""
    shutil.copy(BUNDLED / "notebooks" / NOTEBOOK, tmp_path)
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token = secrets.token_hex()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", *OFFLINE]
    command += ["--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"]
    environment = os.environ | {name: str(tmp_path / f".{name}") for name in folders}
    with subprocess.Popen(command, cwd=tmp_path, env=environment | {"JUPYTER_TOKEN": token}) as run:
        try:
            yield f"{address_of(run, tmp_path)}lab/tree/{NOTEBOOK}?token={token}"
        finally:
            run.terminate()


def address_of(run, folder):
    while run.poll() is None:
        for file in folder.glob(".JUPYTER_RUNTIME_DIR/jpserver-*.json"):
            if (text := file.read_text()).endswith("}"):
                return json.loads(text)["url"]
        time.sleep(0.2)
    pytest.fail("JupyterLab did not start")


@pytest.fixture
def page(launched, lab):
    with launched.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.goto(lab)
        yield page


def of_the_notebook(page, script):
    panel = "const panel = jupyterapp.shell.currentWidget, cells = panel.content.widgets;"
    return page.evaluate(f"async () => {{ {panel} {script} }}")


def test_a_notebook_opens_on_its_essay_runs_and_has_sliders_that_move(page):
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Sousselier", timeout=PATIENCE)
    of_the_notebook(page, "await panel.context.ready; await panel.sessionContext.ready")
    cells = of_the_notebook(
        page,
        """return cells.map(cell => ({
          text: cell.model.sharedModel.source, tags: cell.model.metadata.tags ?? [],
          folded: cell.inputHidden }))""",
    )
    solutions = [cell["folded"] for cell in cells if "solution" in cell["tags"]]
    assert set(solutions) == {True}
    assert {cell["folded"] for cell in cells if "import sympy" in cell["text"]} == {True}
    assert {cell["folded"] for cell in cells if "paper.hold(" in cell["text"]} == {False}

    of_the_notebook(page, "await jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    of_the_notebook(page, "await jupyterapp.commands.execute('notebook:run-all-cells')")
    outputs = of_the_notebook(page, "return cells.flatMap(c => c.model.outputs?.toJSON() ?? [])")
    assert [output for output in outputs if output["output_type"] == "error"] == []
    assert "The verdicts of this chapter" in str(outputs[-1]["data"]["text/html"])

    explorer = next(at for at, cell in enumerate(cells) if re.search(r"\bexplore\(", cell["text"]))
    of_the_notebook(page, f"await panel.content.scrollToItem({explorer}, 'start')")
    chart = page.locator(".jp-Notebook .vega-embed").first
    slider = chart.locator("input[type=range]").first
    slider.focus()
    before = chart.locator("canvas, svg.marks").first.screenshot()
    start = slider.input_value()
    slider.press("End")
    assert slider.input_value() != start
    assert chart.locator("canvas, svg.marks").first.screenshot() != before
