"""How often a summary row is missed, and how often an honest list is taken to have one.

Run ``python benchmarks/summary_rows.py``. The lists of claims are simulated with a fixed seed. The
summary rows are called by a word that the readers do not know, or by none.
"""

import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from actulib import files

Rows = list[tuple[str, float] | None]

LISTS = 300
SIZES = (4, 6, 10, 20, 60, 200)
RANDOM = np.random.default_rng(1915)

AMOUNTS: dict[str, Callable[[int], np.ndarray]] = {
    "to the cent": lambda size: RANDOM.lognormal(7.5, 1.3, size).round(2),
    "in hundreds": lambda size: 100 * np.ceil(RANDOM.lognormal(3, 1.3, size)),
    "five round sums": lambda size: 1000.0 * RANDOM.choice([5, 10, 15, 20, 50], size),
}


def honest(amounts: np.ndarray) -> Rows:
    """Numbered, classed or bare; perhaps sorted, and perhaps with an empty row among them."""
    size = len(amounts)
    labels = [
        [f"C{number}" for number in range(size)],
        RANDOM.choice(["fire", "theft", "write-off"], size, p=[0.6, 0.35, 0.05]).tolist(),
        [""] * size,
    ][RANDOM.integers(3)]
    if RANDOM.random() < 0.25:
        amounts = np.sort(amounts)
    rows: Rows = list(zip(labels, amounts.tolist(), strict=True))
    if RANDOM.random() < 0.25:
        rows.insert(RANDOM.integers(1, size), None)
    return rows


def with_subtotals(amounts: np.ndarray) -> Rows:
    """Two years, each closed by its sum."""
    labelled, rows = RANDOM.random() < 0.75, Rows()
    for year, part in enumerate(np.array_split(amounts, 2), 2023):
        rows += [(str(year) if labelled else "", amount) for amount in part.tolist()]
        rows.append((f"{year} yhteensä" if labelled else "", part.sum()))
    return rows


def with_statistics(amounts: np.ndarray) -> Rows:
    """An empty row, and then one or two of the sum, the mean, the largest and the smallest."""
    statistics = RANDOM.choice([amounts.sum(), amounts.mean(), amounts.max(), amounts.min()], 2)
    labelled = RANDOM.random() < 0.75
    rows: Rows = [(f"C{n}" if labelled else "", amount) for n, amount in enumerate(amounts)]
    return [*rows, None, *(("tilasto" if labelled else "", figure) for figure in set(statistics))]


def outcome(rows: Rows, path: Path) -> str:
    lines = [f"{row[0]},{row[1]:.2f}" if row else "," for row in rows]
    path.write_text("\n".join(["label,amount", *lines]), encoding="utf-8")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        try:
            files.read_claims(path)
        except ValueError:
            return "refused"
    return "noted" if any("was kept" in str(note.message) for note in notes) else "silent"


def main(path: Path) -> None:
    print("| Lists | Amounts | Refused | Noted | Neither |\n|---|---|---:|---:|---:|")
    for make in (honest, with_subtotals, with_statistics):
        for name, draw in AMOUNTS.items():
            sizes = np.resize(SIZES, LISTS).tolist()
            met = Counter(outcome(make(draw(size)), path) for size in sizes)
            shares = (f"{met[each] / LISTS:.1%}" for each in ("refused", "noted", "silent"))
            print("|", " | ".join([make.__name__.replace("_", " "), name, *shares]), "|")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch) / "claims.csv")
