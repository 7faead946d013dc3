"""A printed table and its recorded verdicts, read from a file in ``data/printed``."""

import re
import tomllib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Cell = tuple[str, str]

ERRATUM_KINDS = {
    "slip": "misprinted or mistranscribed",
    "arithmetic": "error of arithmetic",
    "method": "error of method",
    "carried": "carried from another figure",
}
_DECIMAL = re.compile(r"[+-]?\d+(\.\d+)?")
_BLANKS = ("", "—")
_TABLE_KEYS = {"caption", "place", "units", "figures"}
_OPTIONAL_KEYS = {"headings", "remark", "precision", "by_construction"}
_VERDICT_KEYS = {"input", "rounding", "erratum", "unexplained"}


@dataclass(frozen=True)
class Precision:
    """How far the author's way of computing lets a figure stray, and why."""

    reason: str
    within: float | None = None
    relative: float | None = None


@dataclass(frozen=True)
class Record:
    """The verdict on file for one figure.

    ``reading`` is the printed figure that the note was written about. Earlier releases gave none.
    """

    verdict: str
    kind: str = ""
    note: str = ""
    recomputed: str = ""
    mistake: str = ""
    reading: str = ""


@dataclass(frozen=True)
class PrintedTable:
    """Figures as printed, with the verdict on file for each."""

    paper: str
    name: str
    caption: str
    place: str
    units: str
    remark: str
    stub: str
    rows: list[str]
    columns: list[str]
    headings: dict[str, str]
    figures: dict[Cell, str]
    records: dict[Cell, Record]
    precision: dict[Cell, Precision]
    by_construction: frozenset[Cell] = frozenset()


def read_printed(path: Path) -> PrintedTable:
    try:
        return _parse(path, tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path.parent.name}/{path.name}: {error}") from None


def _parse(path: Path, source: dict[str, Any]) -> PrintedTable:
    _require_keys(source, "the table", _TABLE_KEYS, _OPTIONAL_KEYS | _VERDICT_KEYS)
    stub, rows, columns, figures = _parse_grid(source["figures"])
    headings = source.get("headings", {})
    _require_keys(headings, "headings", set(), {stub, *rows, *columns})
    return PrintedTable(
        paper=path.parent.name,
        name=path.stem,
        caption=source["caption"],
        place=source["place"],
        units=source["units"],
        remark=_one_line(source.get("remark", "")),
        stub=stub,
        rows=rows,
        columns=columns,
        headings=headings,
        figures=figures,
        records=_parse_records(source, figures),
        precision=_parse_precision(source.get("precision", []), figures),
        by_construction=frozenset(_listed_cells(source, "by_construction", figures)),
    )


def _parse_grid(grid: str) -> tuple[str, list[str], list[str], dict[Cell, str]]:
    lines = [
        [part.strip() for part in line.split("|")] for line in grid.splitlines() if line.strip()
    ]
    if len(lines) < 2:
        raise ValueError("figures needs a header and at least one row")
    (stub, *columns), *body = lines
    rows = [line[0] for line in body]
    for labels in (rows, columns):
        if repeated := {label for label in labels if labels.count(label) > 1}:
            raise ValueError(f"the label {min(repeated)!r} is used twice")
    figures = {}
    for row, *texts in body:
        if len(texts) != len(columns):
            raise ValueError(f"row {row!r} has {len(texts)} cells for {len(columns)} columns")
        for column, text in zip(columns, texts, strict=True):
            if _DECIMAL.fullmatch(text):
                figures[row, column] = text.removeprefix("+")
            elif text not in _BLANKS:
                raise ValueError(f"{text!r} in row {row!r} is not a plain decimal like 1126.57")
    return stub, rows, columns, figures


def _parse_records(source: dict[str, Any], figures: Collection[Cell]) -> dict[Cell, Record]:
    records: dict[Cell, Record] = {}
    for cell, record in _listed_records(source, figures):
        _require_printed(cell, record.verdict, figures)
        if cell in records:
            raise ValueError(f"{cell} has two verdicts")
        records[cell] = record
    return {cell: records.get(cell, Record("exact")) for cell in figures}


def _listed_records(
    source: dict[str, Any], figures: Collection[Cell]
) -> Iterator[tuple[Cell, Record]]:
    for verdict in ("input", "rounding"):
        for cell in _listed_cells(source, verdict, figures):
            yield cell, Record(verdict)
    for verdict, keys, optional in (
        ("erratum", {"kind", "note", "cells"}, {"mistake"}),
        ("unexplained", {"note", "cells"}, set()),
    ):
        for group in source.get(verdict, []):
            _require_keys(group, verdict, keys, optional)
            roots = group.get("mistake", [])
            mistake = roots if isinstance(roots, str) else "; ".join(roots)
            kind, note = group.get("kind", ""), _one_line(group["note"])
            if verdict == "erratum" and kind not in ERRATUM_KINDS:
                raise ValueError(f"an erratum's kind is one of {list(ERRATUM_KINDS)}, not {kind!r}")
            if not note:
                raise ValueError(f"every {verdict} figure needs a note")
            for entry in group["cells"]:
                cell, recomputed, reading = _parse_entry(entry)
                yield cell, Record(verdict, kind, note, recomputed, mistake, reading)


def _parse_entry(entry: Any) -> tuple[Cell, str, str]:
    if not isinstance(entry, list) or len(entry) not in (3, 4):
        raise ValueError(f'{entry} in cells is not [row, "column", "recomputed", "printed"]')
    row, column, recomputed, *reading = entry
    for what, value in zip(("recomputed", "printed"), entry[2:], strict=False):
        if not isinstance(value, str) or not _DECIMAL.fullmatch(value):
            raise ValueError(f"the {what} value {value!r} is not a plain decimal in quotes")
    return (str(row), column), recomputed, "".join(reading).removeprefix("+")


def _listed_cells(source: dict[str, Any], key: str, figures: Collection[Cell]) -> Iterator[Cell]:
    for column, rows in source.get(key, {}).items():
        if rows == "all":
            rows = [row for row, _ in _select(figures, None, [column])]
        for row in rows:
            _require_printed((str(row), column), key, figures)
            yield str(row), column


def _require_printed(cell: Cell, key: str, figures: Collection[Cell]) -> None:
    if cell not in figures:
        raise ValueError(f"{key} names {cell}, where nothing is printed")


def _parse_precision(
    rules: list[dict[str, Any]], figures: Collection[Cell]
) -> dict[Cell, Precision]:
    precision = {}
    for rule in rules:
        _require_keys(rule, "precision", {"reason"}, {"rows", "columns", "within", "relative"})
        for cell in _select(figures, rule.get("rows"), rule.get("columns")):
            if cell in precision:
                raise ValueError(f"{cell} falls under two rules of precision")
            precision[cell] = Precision(
                _one_line(rule["reason"]), rule.get("within"), rule.get("relative")
            )
    return precision


def _select(
    figures: Collection[Cell], rows: list[str] | None, columns: list[str] | None
) -> list[Cell]:
    cells = list(figures)
    for axis, labels in enumerate((rows, columns)):
        if labels is not None:
            wanted = set(map(str, labels))
            if unknown := wanted - {cell[axis] for cell in figures}:
                raise ValueError(f"nothing is printed under the label {min(unknown)!r}")
            cells = [cell for cell in cells if cell[axis] in wanted]
    return cells


def _require_keys(found: dict[str, Any], what: str, required: set[str], optional: set[str]) -> None:
    if missing := required - found.keys():
        raise ValueError(f"{what} lacks {min(missing)!r}")
    if unknown := found.keys() - required - optional:
        raise ValueError(f"{what} has the unknown key {min(unknown)!r}")


def _one_line(text: str) -> str:
    return " ".join(text.split())
