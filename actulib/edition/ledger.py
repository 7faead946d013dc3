"""The ledger: an entry for each printed figure and formula, kept in the notebooks' outputs."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass, field, fields
from pathlib import Path
from typing import TypeVar

FIGURE_VERDICTS = ("exact", "rounding", "erratum", "unexplained", "input")
FORMULA_VERDICTS = ("proved", "checked", "refuted", "misprinted", "definition", "assumed")
BY_CONSTRUCTION = "by construction"
BY_SUBSTITUTION = "by substitution"
#: The verdict of a figure that is not the printed one, and has no record to say why. Never stored.
DIFFERS = "differs"
DISCREPANCIES = ("erratum", "unexplained")
FAULTY = ("erratum", "refuted", "misprinted")
METADATA_KEY = "actulib"


@dataclass(frozen=True)
class Figure:
    """``within`` is the width of its rule of precision; ``flag`` may be "by construction"."""

    paper: str
    table: str
    row: str
    column: str
    printed: str
    recomputed: str
    verdict: str
    note: str
    kind: str
    mistake: str = ""
    flag: str = ""
    within: str = ""

    @property
    def anchor(self) -> str:
        return anchor(self.paper, self.table)


@dataclass(frozen=True)
class Formula:
    """``source`` is "paper" or "ours"; ``stated`` and ``corrected`` are TeX.

    ``given`` has the facts that a proof rests on, and ``flag`` may be "by substitution".
    """

    paper: str
    label: str
    claim: str
    source: str
    verdict: str
    stated: str
    corrected: str
    note: str
    mistake: str = ""
    given: str = ""
    flag: str = ""

    @property
    def anchor(self) -> str:
        return anchor(self.paper, f"formula {self.label}")


@dataclass
class Ledger:
    figures: list[Figure] = field(default_factory=list)
    formulas: list[Formula] = field(default_factory=list)

    def extend(self, other: "Ledger") -> None:
        self.figures += other.figures
        self.formulas += other.formulas

    def pack(self) -> dict[str, list[str]]:
        """One line of CSV an entry, so that a notebook's diff shows what changed."""
        return {"figures": _lines(self.figures), "formulas": _lines(self.formulas)}

    @classmethod
    def unpack(cls, packed: dict[str, list[str]]) -> "Ledger":
        return cls(
            [Figure(*row) for row in csv.reader(packed["figures"])],
            [Formula(*row) for row in csv.reader(packed["formulas"])],
        )

    def figures_csv(self) -> str:
        return _csv(Figure, self.figures)

    def formulas_csv(self) -> str:
        return _csv(Formula, self.formulas)


Entry = TypeVar("Entry", Figure, Formula)


def grouped(entries: Iterable[Entry], key: Callable[[Entry], str]) -> dict[str, list[Entry]]:
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(key(entry), []).append(entry)
    return groups


def anchor(paper: str, name: str) -> str:
    return re.sub(r"\W+", "-", f"{paper} {name}".lower()).strip("-")


def papers_in(root: Path) -> list[str]:
    """The papers that have printed tables, in the order of the book."""
    contents = root / "_toc.yml"
    text = contents.read_text(encoding="utf-8") if contents.is_file() else ""
    names = sorted({path.parent.name for path in root.glob("data/printed/*/*.toml")})
    return sorted(names, key=lambda name: len(text.partition(f"notebooks/{name}")[0]))


def printed_files(root: Path, paper: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((root / "data" / "printed" / paper).glob("*.toml"))}


def notebook_path(root: Path, paper: str) -> Path:
    return root / "notebooks" / f"{paper}.ipynb"


def code_cells(notebook: Path) -> list[dict]:
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def stored_ledger(root: Path, papers: Iterable[str] = ()) -> Ledger:
    """The entries that the notebooks' stored outputs carry."""
    ledger = Ledger()
    for paper in papers or papers_in(root):
        ledger.extend(Ledger.unpack(stored_lines(root, paper)))
    return ledger


def stored_lines(root: Path, paper: str) -> dict[str, list[str]]:
    """A notebook's entries as packed. An earlier release stored fewer columns."""
    lines = Ledger().pack()
    for cell in code_cells(notebook_path(root, paper)):
        for output in cell["outputs"]:
            for kind, entries in output.get("metadata", {}).get(METADATA_KEY, {}).items():
                lines[kind] += entries
    return lines


def _lines(entries: Sequence[Figure | Formula]) -> list[str]:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(astuple, entries))
    return text.getvalue().splitlines()


def _csv(kind: type[Figure | Formula], entries: Sequence[Figure | Formula]) -> str:
    header = ",".join(column.name for column in fields(kind))
    return "\n".join([header, *_lines(entries), ""])
