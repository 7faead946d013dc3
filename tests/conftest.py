import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

# nbval's kernels start as a build's do: see actulib/edition/parallel.py.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["PYTHONSTARTUP"] = str(
    Path(__file__).parents[1] / "actulib/edition/sphinx/kernel_start.py"
)

# The tests make many reports of their own, which are not for the job's page.
os.environ.pop("GITHUB_STEP_SUMMARY", None)

# The longest come first, so that no core is left alone with one at the end. The first of them
# builds the book, and the second does not wait for it.
LONGEST = (
    "tests/book/test_in_browser.py",
    "tests/book/test_what_if.py",
    "tests/promises/",
    "tests/edition/test_verify.py",
    "tests/book/",
    "notebooks/",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would start with the files of most tests


def pytest_collection_modifyitems(items):
    def turn(item):
        return next((at for at, x in enumerate(LONGEST) if item.nodeid.startswith(x)), len(LONGEST))

    items.sort(key=turn)


@pytest.fixture
def small(tmp_path, monkeypatch):
    """An edition of one invented paper, in the working folder."""
    from tests.small_edition import SmallEdition

    monkeypatch.chdir(tmp_path)
    return SmallEdition(tmp_path).write()
