"""All the tables of a file by name, and the choice of one."""

from collections import UserDict
from dataclasses import replace
from pathlib import Path
from typing import Any

from actulib._shared.formatting import listed, spaced
from actulib.files._cells.grid import Grid, read_grids
from actulib.files._cells.source import FilePath, load
from actulib.files._tables.candidate import Candidate
from actulib.files._tables.finding.sheets import OFFER, find_candidates
from actulib.files._tables.names import matches, nested, unique_names
from actulib.files._tables.pages import joining_advice
from actulib.files._tables.reading import Reading, place_from_ranges
from actulib.files._tables.xtbml import documents_in, is_xml
from actulib.mortality import LifeTable, SelectTable

_MAX_BYTES = 100_000_000
_LISTED = 8


class Catalogue:
    """The tables that a file holds, whether or not they can be used.

    With ``ranges``, the arguments of ``place_from_ranges``, it is just the table in those cells.
    If ``close`` is None, a table that stops early is let through with a note, to be described.
    """

    def __init__(
        self,
        path: FilePath,
        select_by: str | None,
        encoding: str | None,
        sheet: str | None,
        close: bool | None,
        **ranges: Any,
    ) -> None:
        if select_by not in (None, "entry", "attained"):
            raise ValueError(f"select_by must be 'entry' or 'attained', not {select_by!r}")
        self.source, self._title, self._offer, self._close = str(path), Path(path).name, "", close
        self.left_aside: list[dict[str, str]] = []
        data = load(path, _MAX_BYTES)
        grids = [] if is_xml(data) else read_grids(self.source, data, encoding, sheet)
        if any(given is not None for given in ranges.values()):
            place = place_from_ranges(self._sheet(grids), **ranges, select_by=select_by)
            candidates = [Candidate((), (), place)]
        elif documents := documents_in(self.source, data, grids):
            self._title = documents[0].name
            candidates = [
                candidate for document in documents for candidate in document.candidates(select_by)
            ]
        else:
            self._offer = OFFER
            candidates, self.left_aside = find_candidates(self.source, grids, select_by)
        self.names = unique_names(candidates) if len(candidates) > 1 else [self._title]
        self._candidates = dict(zip(self.names, candidates, strict=True))

    def _sheet(self, grids: list[Grid]) -> Grid:
        """The sheet to which ranges refer."""
        filled = [grid for grid in grids if grid.cells and not grid.hidden] or grids
        if len(filled) != 1:
            raise ValueError(
                f"{self.source} has several sheets: say with --sheet (sheet= in Python) which has "
                f"those cells. They are {listed(grid.name for grid in filled)}"
                if grids
                else f"{self.source} is XML, which has no cells to name"
            )
        return filled[0]

    def _reading(self, name: str, title: str = "") -> Reading:
        """The table of this full name. An error says which it concerns, if there are several."""
        try:
            reading = self._candidates[name].read(title or name)
        except ValueError as error:
            which = f" (in the table {name!r})" if len(self.names) > 1 else ""
            raise ValueError(f"{error}{which}{self._offer}") from None
        if reading.too_short and self._close is False:
            raise ValueError(reading.closing)
        quiet = self._close or (self._close is None and not reading.too_short)
        return replace(reading, closing="") if quiet else reading

    def readings(self) -> tuple[dict[str, Reading], dict[str, str]]:
        """The tables that can be used, and why the others cannot. With none, it is an error."""
        usable, refused = {}, {}
        for name in self.names:
            try:
                usable[name] = self._reading(name)
            except ValueError as error:
                refused[name] = str(error)
        if not usable:
            raise ValueError(refused[self.names[0]])
        return usable, {name: reason.removesuffix(OFFER) for name, reason in refused.items()}

    def choose(self, pick: str | None) -> Reading:
        texts = {name: candidate.text for name, candidate in self._candidates.items()}
        names = self.names if pick is None else matches(pick, texts)
        if len(names) == 1:
            return self._reading(names[0])
        if pick is not None:
            raise self._unclear(pick, names)
        if name := next((name for name in names if self._candidates[name].plain), ""):
            reading = self._reading(name, self._title)
            others = listed((other for other in names if other != name), _LISTED, whole=True)
            said = (
                f"{self.source} was read by its plain headings, as {name!r}. It also holds "
                f"{others}: choose with --pick (pick= in Python)"
            )
            return replace(reading, notes=[said, *reading.notes])
        self.readings()  # If none can be used, that matters more than the choice.
        raise self._ask(
            f"{self.source} holds {spaced(len(names))} tables: choose one with --pick (pick= in "
            "Python), by its name or by words that only it has",
            names,
            self.how_to_join(),
        )

    def how_to_join(self) -> str:
        return joining_advice(self._candidates.values())

    def _unclear(self, pick: str, names: list[str]) -> ValueError:
        """The error for a pick that fits several tables, or none."""
        if not names:
            return self._ask(f"{self.source} has no table {pick!r}", self.names)
        advice = "give the full name of one" if nested(names) else "add a word"
        fits = f"{pick!r} fits {spaced(len(names))} tables of {self.source}"
        return self._ask(f"{fits}: {advice}", names)

    def _ask(self, question: str, names: list[str], advice: str = "") -> ValueError:
        offered = "\n  ".join(names[:_LISTED])
        if (more := len(names) - _LISTED) > 0:
            offered += f"\n  … {spaced(more)} more. To list all: actulib table {self.source}"
        if advice:
            offered += f"\n{advice}"
        return ValueError(
            f"{question}. There {'are' if len(names) > 1 else 'is only'}:\n  {offered}"
        )


class Tables(UserDict[str, Any]):
    """Tables by name. Each gives its notes when it is taken, since a file may hold hundreds."""

    def __getitem__(self, name: str) -> LifeTable | SelectTable:
        return self.data[name].taken()

    def __repr__(self) -> str:
        return f"<life tables: {listed(self, _LISTED, whole=True)}>"
