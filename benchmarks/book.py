"""How long it takes to verify the edition, and to build the book from nothing.

Run ``python benchmarks/book.py``. Both work on a new copy, so no cache helps. The yardstick is a
process that only imports what every chapter imports.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

IMPORTS = "import matplotlib.pyplot, pandas, scipy.stats, sympy"
ACTULIB = [sys.executable, "-m", "actulib.cli"]
JUPYTER_BOOK = str(Path(sys.executable).with_name("jupyter-book"))


def seconds(command: list[str], folder: Path) -> float:
    started = time.perf_counter()
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)
    return time.perf_counter() - started


def main() -> None:
    with TemporaryDirectory() as scratch:
        edition = Path(scratch, "edition")
        seconds([*ACTULIB, "copy", str(edition)], Path(scratch))
        yardstick = min(seconds([sys.executable, "-c", IMPORTS], edition) for _ in range(3))
        print(f"Importing the scientific libraries: {yardstick:.1f} s")
        for name, command, target in (
            ("actulib verify", [*ACTULIB, "verify"], 45),
            ("A cold build", [JUPYTER_BOOK, "build", ".", "--warningiserror"], 90),
        ):
            taken = seconds(command, edition)
            print(f"{name}: {taken:.0f} s, {taken / yardstick:.0f} times that; target {target} s")


if __name__ == "__main__":
    main()
