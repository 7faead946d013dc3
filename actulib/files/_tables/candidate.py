"""One table of a file: where it lies, and what was assumed in finding it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from actulib.files._tables.finding.vocabulary import Measure, measures
from actulib.files._tables.reading import Line, Place, Reading, read, why_implausible


@dataclass(eq=False)
class Candidate:
    """A table with all that is written about it: its own ``labels``, and the ``titles`` over it.

    ``fault``, if not empty, is why it cannot be used. A ``plain`` one needs no pick.
    """

    titles: tuple[str, ...]
    labels: tuple[str, ...]
    place: Place | None = None
    notes: Sequence[str] = ()
    fault: str = ""
    plain: bool = False

    @property
    def text(self) -> str:
        return " ".join((*self.titles, *self.labels))

    def read(self, name: str) -> Reading:
        if self.fault or not self.place:
            raise ValueError(self.fault)
        grid, values = self.place.line.grid, self.place.line.known[1]
        called = [x for x in measures(self.text) if x in (Measure.FACTOR, Measure.DECREMENT)]
        if called and (values > 1).sum() > 1 and values.max() < 10:
            raise ValueError(f"{grid.source} holds {called[0].value}, not a life table")
        reading = read(self.place, name)
        oddity = why_implausible(reading.table)
        if oddity and called and not self.plain:
            raise ValueError(f"{grid.source} holds {called[0].value}, not a life table: {oddity}")
        reading.notes += [*self.notes, *_what_is_hidden(self.place)]
        if oddity:
            reading.notes.append(f"{grid.source} does not look like human mortality: {oddity}")
        return reading


def _what_is_hidden(place: Place) -> Iterator[str]:
    """Notes of any figures that the reader would not see on opening the workbook."""
    grid, lines = place.line.grid, (*place.years, place.line)
    if grid.hidden:
        yield f"{grid.source}: the sheet is hidden"
    if rows := {c.row for x in lines for _, c in x.pairs if c.row in x.grid.hidden_rows}:
        counted = f"{len(rows)} hidden rows were" if len(rows) > 1 else "1 hidden row was"
        yield f"{grid.source}: {counted} counted, the first being row {min(rows) + 1}"


def without_gaps(line: Line) -> tuple[Place, list[str]]:
    """Where a line has figures, with a note if they start later or stop sooner than its ages."""
    body = line.trimmed if len(line.trimmed.pairs) > 1 else line
    start = line.pairs.index(body.pairs[0])
    stop = start + len(body.pairs)
    is_closed = (0 if line.kind == "l" else 1) in body.values
    gaps = []
    if start > 0:
        gaps.append(f"before age {body.ages[0]:g} (see {line.pairs[start - 1][1]})")
    if stop < len(line.pairs) and not is_closed:
        gaps.append(f"after age {body.ages[-1]:g} (see {line.pairs[stop][1]})")
    notes = [
        f"{line.grid.source} has no figure {gap}, so the table has none either" for gap in gaps
    ]
    return Place(body), notes if line.grid.cells else []
