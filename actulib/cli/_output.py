"""Printing results, and writing them beside the rows that they came from."""

import json
import math
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from actulib._atomic import check_writable

if TYPE_CHECKING:
    import pandas as pd

WIDTH = 72


def money(value: float | None, places: int = 2) -> str:
    if value is None or math.isnan(value):
        return "-"
    return f"{value:z,.{places}f}".replace(",", " ")


def places_for(size: float) -> int:
    """Decimals that show an amount of this size to about five figures, whatever the unit."""
    return max(0, 4 - math.floor(math.log10(size))) if size > 0 else 0


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, labels: bool = True) -> str:
    """Aligned columns: figures to the right and, with ``labels``, the first to the left.

    If one heading has two lines, all must.
    """
    headings = list(zip(*(heading.split("\n") for heading in header), strict=True))
    lines: list[Sequence[str]] = [*headings, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(len(headings), ["-" * width for width in widths])
    first = str.ljust if labels else str.rjust
    return "\n".join(
        "  ".join([first(line[0], widths[0]), *map(str.rjust, line[1:], widths[1:])])
        for line in lines
    )


def prose(*paragraphs: str) -> str:
    """Each paragraph on lines of its own, never broken inside a number or an option."""
    lines = (
        textwrap.fill(
            re.sub(r"(?<=\d) (?=\d{3})", "\0", paragraph),
            WIDTH,
            subsequent_indent="  ",
            break_on_hyphens=False,
            break_long_words=False,
        )
        for paragraph in paragraphs
        if paragraph
    )
    return "\n".join(lines).replace("\0", " ")


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(_strict(result), indent=2, allow_nan=False))


def _strict(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def totals(
    groups: "pd.Series", amounts: Mapping[str, Any]
) -> tuple[dict[str, dict[str, float]], dict[str, float]]:
    """The number of policies and the sum of each amount: by category, and in all.

    An amount that a category does not have is NaN there, and adds nothing to the whole.
    """
    import numpy as np

    codes = groups.cat.codes.to_numpy(np.intp)
    counts = np.bincount(codes)
    sums = {name: np.bincount(codes, values) for name, values in amounts.items()}
    by_group = {
        groups.cat.categories[code]: {"policies": int(counts[code])}
        | {name: float(values[code]) for name, values in sums.items()}
        for code in np.flatnonzero(counts)
    }
    whole = {name: float(np.nansum(values)) for name, values in sums.items()}
    return by_group, {"policies": len(codes)} | whole


def totals_table(
    label: str,
    by_group: Mapping[str, Mapping[str, float]],
    whole: Mapping[str, float],
    columns: Sequence[str],
) -> str:
    rows = (
        [group, *(money(sums[name], 0 if name == "policies" else 2) for name in columns)]
        for group, sums in {**by_group, "total": whole}.items()
    )
    return table([label, *columns], rows)


def check_target(output: Path | None, *inputs: Path) -> None:
    """Refuse a file that cannot or must not be written, before any long work."""
    from actulib.files._write import check_format

    if output is None:
        return
    for source in inputs:
        if output.exists() and source.exists() and output.samefile(source):
            raise ValueError(f"--output {output} would overwrite the input {source}")
    check_format(output)
    check_writable(output)


def write_results(frame: "pd.DataFrame", results: Mapping[str, Any], output: Path) -> None:
    """The rows as read, and then the results. A column of the same name is kept, renamed."""
    import pandas as pd

    from actulib import files
    from actulib.files._notices import note

    columns = {}
    for name, values in frame.items():
        kept = name
        while kept.casefold() in results or (kept != name and kept in frame):
            kept += "_input"
        if kept != name:
            note(f"your column {name} is called {kept} in {output}")
        columns[kept] = values
    files.write(pd.DataFrame(columns | dict(results), index=frame.index, copy=False), output)
