"""Finding a list's header, and which of its columns is which of ours.

The reader's choice comes first, then our own name, then another usual name. A column that goes by
another name stays in the frame as it came, and what we made of it is added under our name.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from actulib._shared.formatting import listed
from actulib._shared.vocabulary import COLUMNS, gist, key
from actulib.files._cells.delimited import TOP_ROWS
from actulib.files._cells.values import Cells

Row = dict[int, str]

# How well a header's cell matches one of our columns.
_USUAL, _OWN, _CHOSEN = 1, 2, 3
# A file may give the first in place of the second.
_STANDS_FOR = {"duration_months": "duration"}
# Unless chosen, or respelt as ours, these are judged by what they hold once the file is read.
_JUDGED_BY_CONTENT = {"count", "currency", "pattern"}
_FIGURE = re.compile(r"-?\d[\d\s.,'’/-]*")

#: These keep the file's spelling, under which programs know them as extra columns.
NOT_RESPELT = frozenset({"count", "currency", "duration_months", "issue_date"})


class _Match(NamedTuple):
    strength: int
    name: str
    place: int


class Header(NamedTuple):
    """A header's row, its cells, and the frame's names for them.

    ``places`` says where our columns are, and ``candidates`` where others may be.
    ``above`` are the two rows before it, which may give units.
    """

    row: int
    cells: Row
    names: Row
    places: dict[str, int]
    candidates: dict[str, list[int]]
    above: Cells


class HeaderMatcher:
    """The columns that a kind of file must have and may have, with the reader's options."""

    def __init__(
        self,
        required: tuple[str, ...],
        optional: tuple[str, ...],
        chosen: Mapping[str, str] | None,
        constants: Mapping[str, object] | None,
        decimal: str | None,
        dates: str | None,
        usual: Mapping[str, set[str]] = COLUMNS,
        not_respelt: frozenset[str] = NOT_RESPELT,
    ) -> None:
        self.required, self.optional = required, (*optional, "count", "currency")
        self.usual, self.not_respelt = usual, not_respelt
        self.chosen, self.constants = chosen or {}, constants or {}
        self.decimal, self.dates = decimal, dates
        own = {name: name for name in self.required + self.optional}
        #: Each name that a column may have here, and the column that it gives.
        self._meaning = own | {name: ours for name, ours in _STANDS_FOR.items() if ours in own}
        self._refuse_unknown_names("--column", self.chosen)
        self._refuse_unknown_names("--set", self.constants)
        self._given = [self._meaning[name] for name in (*self.chosen, *self.constants)]
        self._needed = set(required) - {self._meaning[name] for name in self.constants}
        if twice := [wanted for wanted in self._given if self._given.count(wanted) > 1]:
            raise ValueError(f"{twice[0]} is given twice by --column or --set: keep one")

    def _refuse_unknown_names(self, option: str, names: Iterable[str]) -> None:
        """An option may name only a column that this kind of list has."""
        if unknown := [name for name in names if name not in self._meaning]:
            message = f"{option} {unknown[0]}: the columns read are {', '.join(self._meaning)}"
            if "issue_date" in unknown:
                message += ". An issue date needs --at (at= in Python)"
            raise ValueError(message)

    def _matches(self, row: Row) -> dict[str, list[_Match]]:
        """The cells that match each column, the strongest first."""
        settled = {self._meaning[name] for name in self.chosen}
        free = [name for name, wanted in self._meaning.items() if wanted not in settled]
        matches = [
            _Match(strength, name, place)
            for place, cell in row.items()
            for strength, name in self._names_for(cell, free)
        ]
        matches.sort(key=lambda match: (-match.strength, match.name))
        return {
            wanted: found
            for wanted in self._meaning.values()
            if (found := [match for match in matches if self._meaning[match.name] == wanted])
        }

    def _names_for(self, cell: str, free: list[str]) -> Iterator[tuple[int, str]]:
        """Each name that a cell may stand for, and how strongly. The ``free`` were not chosen."""
        chosen = [name for name, header in self.chosen.items() if same_name(cell, header)]
        yield from ((_CHOSEN, name) for name in chosen)
        # A Duration chosen as the term is no duration, but the term may serve for premiums too.
        if len(cell) >= 100 or _FIGURE.fullmatch(cell) or set(chosen) - {"premium_term"}:
            return
        meaning = gist(cell)
        for name in free:
            if same_name(cell, name):
                yield _OWN, name
            elif not chosen and meaning in self.usual.get(name.casefold(), ()):
                yield _USUAL, name

    def _score(self, row: Row) -> tuple[int, int]:
        """How well a row has all the required names, and how well it has any of ours."""
        best = {name: min(found[0].strength, _OWN) for name, found in self._matches(row).items()}
        complete = min((best.get(name, 0) for name in self._needed), default=int(bool(best)))
        # A policy whose plan is "term" is no header.
        if not complete and any(map(_FIGURE.fullmatch, row.values())):
            return 0, 0
        # premium_term was once required, and a stored workbook must open at the same sheet.
        return complete + (complete == best.get("premium_term") == _OWN), sum(best.values())

    def fit(self, rows: Cells) -> tuple[int, int]:
        """The best score among a file's first rows. Its first part is 0 if a column is lacking."""
        return max(map(self._score, rows.values()), default=(0, 0))

    def comes_near(self, rows: Cells) -> bool:
        """Whether a row names half as many columns as we need, be they for this list or another."""
        known = set().union(*self.usual.values())
        counts = (len(known & set(map(gist, row.values()))) for row in rows.values())
        return self.fit(rows)[0] > 0 or max(counts, default=0) >= max(1, len(self._needed) // 2)

    def find(self, source: str, rows: Cells) -> Header:
        """The header among a file's first rows."""
        if not rows:
            raise ValueError(f"{source} is empty")
        at = max(rows, key=lambda at: self._score(rows[at]))
        if not any(self._score(rows[at])):
            worded = [at for at in rows if not any(map(_FIGURE.fullmatch, rows[at].values()))]
            if not worded:
                raise ValueError(
                    f"{source} has no header: no row among the first {TOP_ROWS} names the columns "
                    f"{', '.join(self.required)}. It begins {next(iter(rows[at].values()))[:60]!r}"
                )
            at = max(worded, key=lambda at: len(rows[at]))
        before = {row: rows[row] for row in (at - 2, at - 1) if row in rows}
        try:
            header = self._settled(Header(at, rows[at], {}, {}, {}, before))
        except ValueError as error:
            raise ValueError(f"{source}, row {at + 1}: {error}") from None
        places = set(header.places.values())
        for above, row in rows.items():
            figures = sum(bool(_FIGURE.fullmatch(row.get(place, ""))) for place in places)
            if above < at and 2 * figures > len(places):
                raise ValueError(
                    f"{source}, row {above + 1}: data above the header in row {at + 1}"
                )
        return header

    def _settled(self, header: Header) -> Header:
        """The header, with the place of each of our columns and a name for each of its own."""
        cells, matches = header.cells.values(), self._matches(header.cells)
        has = f"The header has {listed(cells)}"
        for name, chosen in self.chosen.items():
            if chosen and not any(same_name(cell, chosen) for cell in cells):
                raise ValueError(f"no column {chosen!r} for {name}. {has}")
        for wanted, found in matches.items():
            self._settle(header, wanted, found)
        if missing := [n for n in self.required if n in self._needed and n not in matches]:
            raise ValueError(f"no column {', '.join(missing)}. {has}. {_remedy(missing, header)}")
        self._name_columns(header)
        return header

    def _name_columns(self, header: Header) -> None:
        """``Sum assured`` becomes ``sum_assured`` if it was taken, and must make way if not."""
        sought = [*self.required, *self.optional, *header.places, *self.constants]
        if "issue_date" in self.required:
            sought.append("duration")  # One that we compute needs its name too.
        ours = {key(name): name for name in sought}
        for place, cell in header.cells.items():
            name = ours.get(key(cell), "")
            if header.places.get(name) == place:
                header.names[place] = cell if name in self.not_respelt else name
            else:
                in_the_way = name and place not in header.candidates.get(name, ())
                header.names[place] = f"{cell}_input" if in_the_way else cell

    def _settle(self, header: Header, wanted: str, matches: list[_Match]) -> None:
        """Record where a column is, or may be."""
        strength, name, place = matches[0]
        if wanted in self._given and strength != _CHOSEN:
            if strength == _OWN:
                raise ValueError(
                    f"--set is for a column that the file lacks, and it has {header.cells[place]!r}"
                )
        elif self._is_judged_by_content(wanted, strength):
            header.candidates[wanted] = sorted(match.place for match in matches)
        else:
            best = self._strongest(matches, header.cells)
            if len(best) > 1:
                raise ValueError(_rivalry(wanted, best, header.cells))
            header.places[name] = best[0].place

    def _is_judged_by_content(self, wanted: str, strength: int) -> bool:
        """A column called ``Count`` or ``Devise``, which nobody asked for, may hold anything."""
        unasked = wanted in _JUDGED_BY_CONTENT and wanted not in (*self.required, *self.chosen)
        return unasked and (strength == _USUAL or wanted in self.not_respelt)

    def _strongest(self, matches: list[_Match], cells: Row) -> list[_Match]:
        """The first match and its equals, of which one that is spelt exactly may still win."""
        strength, name, _ = matches[0]
        best = [
            m for m in matches if m.strength == strength and (m.name == name or strength < _OWN)
        ]
        if name in {*self.chosen, *NOT_RESPELT}:
            # Our own output may have both the file's Currency and our currency.
            exact = self.chosen.get(name, name).strip()
            return [match for match in best if cells[match.place] == exact] or best
        return best


def _rivalry(wanted: str, rivals: list[_Match], cells: Row) -> str:
    """What to say when several cells match a column equally well."""
    strength, name, _ = rivals[0]
    if strength > _USUAL:
        return f"there is more than one column called {name}"
    shown = [repr(cells[match.place]) for match in rivals]
    return (
        f"{wanted} could be {' or '.join(shown)}. Choose, as with "
        f"--column {name}={shown[0]} (columns= in Python)"
    )


def _remedy(missing: list[str], header: Header) -> str:
    if COLUMNS["issue_date"] & set(map(gist, header.cells.values())):
        missing = [name for name in missing if name != "duration"]
    if not missing:
        return "To count the durations from the issue dates, say --at DATE (at= in Python)"
    return (
        f"Say which it is with --column {missing[0]}=HEADER, or give every row one value with "
        f"--set {missing[0]}=VALUE (columns= or constants= in Python)"
    )


def same_name(cell: str, name: str) -> bool:
    # A header such as # has no letters to compare.
    return key(cell) == key(name) if key(name) else cell == name.strip()
