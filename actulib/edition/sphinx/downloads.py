"""What a reader can take away: the ledger, each printed table, and each notebook."""

import base64
import codecs
import json
from pathlib import Path
from typing import Any

import pandas as pd

from actulib import files
from actulib.edition.ledger import Figure, grouped, papers_in, printed_files, stored_ledger
from actulib.edition.printed import read_printed

_COLUMNS = ["row", "column", "printed", "recomputed", "verdict", "kind", "flag", "note"]


def table_file(anchor: str) -> str:
    """Where a printed table's CSV is, from the root of the built book."""
    return f"tables/{anchor}.csv"


def write_downloads(app: Any, error: Exception | None) -> None:
    if error is not None:
        return
    root, folder = Path(app.srcdir), Path(app.outdir)
    ledger = stored_ledger(root)
    # The byte-order mark lets a spreadsheet read the notes' symbols.
    (folder / "ledger.csv").write_text(ledger.figures_csv(), encoding="utf-8-sig")
    (folder / "formulas.csv").write_text(ledger.formulas_csv(), encoding="utf-8-sig")
    sources = {paper: printed_files(root, paper) for paper in papers_in(root)}
    for anchor, figures in grouped(ledger.figures, lambda entry: entry.anchor).items():
        table = read_printed(sources[figures[0].paper][figures[0].table])
        write_table(figures, table.headings, folder / table_file(anchor))
    for notebook in folder.glob("_sources/**/*.ipynb"):
        _write_as_script(notebook)


def write_table(figures: list[Figure], headings: dict[str, str], path: Path) -> None:
    """A line for each figure. Its row and column are the ledger's, and then the page's."""
    frame = pd.DataFrame(map(vars, figures))[_COLUMNS]
    for side in ("row", "column"):
        frame[f"{side}_heading"] = [headings.get(name, name) for name in frame[side]]
    path.parent.mkdir(exist_ok=True)
    files.write(frame, path)
    path.write_bytes(codecs.BOM_UTF8 + path.read_bytes())


def _write_as_script(file: Path) -> None:
    """For download.js. A page opened from disk may run a script, but may not read a file."""
    packed = json.dumps(base64.b64encode(file.read_bytes()).decode())
    script = f"saveFile({json.dumps(file.name)}, {packed});\n"
    file.with_name(f"{file.name}.js").write_text(script, encoding="ascii")
