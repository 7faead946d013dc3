"""What the README takes from the ledger: its counts, and the picture of the figure map."""

import hashlib
import re
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from actulib._shared.atomic import atomic_path
from actulib._shared.formatting import spaced
from actulib.edition import front, style
from actulib.edition.ledger import grouped, papers_in, stored_ledger
from actulib.edition.mistakes import mistakes_in
from actulib.edition.summary import headline_counts

PICTURE = "book/_static/figure-map.png"
_COUNT = re.compile(r"\d+(?: \d{3})*(?=<!--= counts: (\w+) -->)")
#: As on the front page: marker, size and colour.
_MARKS = {
    "exact": ("s", 26, "#2f86bd"),
    "rounding": ("s", 26, "#9ad0f0"),
    "erratum": ("D", 19, "#e8660c"),
    "unexplained": ("^", 30, "#a85fc9"),
    "constructed": ("_", 26, "#8b949e"),
    "input": ("s", 4, "#8b949e"),
}
_HIGH, _WIDE = 6, 74  # in marks
_MARGIN, _KEY_HEIGHT, _INCHES_A_MARK = 11, 8, 1 / 12


def renew(root: Path) -> list[str]:
    """Returns the files that changed. A copied edition has no README, and is left alone."""
    if not (root / "README.md").is_file():
        return []
    renewed = []
    text = (root / "README.md").read_text(encoding="utf-8")
    counts = headline_counts(stored_ledger(root), mistakes_in(root, papers_in(root)))
    if (fresh := _COUNT.sub(lambda found: spaced(counts[found[1]]), text)) != text:
        with atomic_path(root / "README.md") as temporary:
            temporary.write_text(fresh, encoding="utf-8", newline="\n")
        renewed.append("README.md")
    if not picture_is_current(root):
        _draw(root)
        renewed.append(PICTURE)
    return renewed


def picture_is_current(root: Path) -> bool:
    """By a digest of what it shows, since its pixels differ a little between machines."""
    if not (root / PICTURE).is_file():
        return False
    with Image.open(root / PICTURE) as picture:
        return picture.info.get("Comment") == _digest(_blocks(root))


def _blocks(root: Path) -> dict[str, list[list[str]]]:
    """For each paper, the kind of each figure of each table."""
    papers = grouped(stored_ledger(root).figures, lambda entry: entry.paper)
    return {
        paper: [
            [front.kind_of(entry) for entry in table]
            for table in grouped(entries, lambda entry: entry.table).values()
        ]
        for paper, entries in papers.items()
    }


def _digest(blocks: dict[str, list[list[str]]]) -> str:
    return hashlib.sha256(repr(blocks).encode()).hexdigest()


def _draw(root: Path) -> None:
    blocks = _blocks(root)
    figure = style.plain_figure(1)
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    height = _plot(axes, blocks) + _KEY_HEIGHT
    axes.set(xlim=(-_MARGIN, _WIDE + 1), ylim=(height, -2))
    axes.set_axis_off()
    axes.legend(loc="lower left", ncols=3, fontsize=9, handletextpad=0.1, frameon=False)
    figure.set_size_inches((_MARGIN + _WIDE + 1) * _INCHES_A_MARK, (height + 2) * _INCHES_A_MARK)
    _save(figure, root / PICTURE, _digest(blocks))


def _plot(axes: Axes, blocks: dict[str, list[list[str]]]) -> int:
    """Lays the tables out in lines, as words are, and returns the height that they take."""
    places: dict[str, list[tuple[int, int]]] = {kind: [] for kind in _MARKS}
    top = 0
    for paper, tables in blocks.items():
        axes.text(1 - _MARGIN, top, paper.title(), va="top", fontsize=10)
        left = 0
        for kinds in tables:
            width = -(-len(kinds) // _HIGH)
            if left and left + width > _WIDE:
                left, top = 0, top + _HIGH + 1
            for at, kind in enumerate(kinds):
                places[kind].append((left + at // _HIGH, top + at % _HIGH))
            left += width + 1
        top += _HIGH + 2
        axes.axhline(top - 1.5, color="#d1d5da", linewidth=0.6)
    for kind, (marker, size, colour) in _MARKS.items():
        if places[kind]:
            x, y = zip(*places[kind], strict=True)
            edge = 2 if marker == "_" else 0
            label = front.KEY[kind][0]
            axes.scatter(x, y, size, colour, marker=marker, linewidths=edge, label=label)
    return top


def _save(figure: Figure, path: Path, digest: str) -> None:
    with atomic_path(path) as temporary:
        figure.savefig(temporary, format="png", metadata={"Comment": digest, "Software": None})
