"""XTbML, the format of the Society of Actuaries' collection, and the same laid out in rows.

It states its own structure, so nothing has to be found.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from actulib._shared.vocabulary import key
from actulib.files._cells.grid import Grid
from actulib.files._cells.notation import is_year
from actulib.files._tables.candidate import Candidate, without_gaps
from actulib.files._tables.finding.numeric_clues import falls, living
from actulib.files._tables.finding.select_layout import rows_said, settle_layout
from actulib.files._tables.finding.vocabulary import names_age
from actulib.files._tables.reading import Cell, Line, Place

# Each ContentType that we read, by its code and by its name. A generational table may hold q or l.
_CONTENTS = {
    name: kind
    for *names, kind in [
        ("1", "healthylivesmortality", "q"),
        ("2", "disabledlivesmortality", "q"),
        ("3", "generationalmortality", ""),
        ("4", "insuredlivesmortality", "q"),
        ("57", "lifetable", "l"),
        ("78", "annuitantmortality", "q"),
        ("83", "grouplife", "q"),
        ("84", "populationmortality", "q"),
        ("85", "csocet", "q"),
    ]
    for name in names
}


@dataclass
class Part:
    """One ``Table``. Each of ``cells`` has a place on each of two axes, and a figure."""

    fields: dict[str, str]
    axes: list[str]
    cells: list[tuple[Cell, Cell, Cell]]

    def __post_init__(self) -> None:
        """Put the ages on the first axis. Years are known by their size, whatever the names."""
        outer, inner = (cell.text for cell in self.cells[0][:2]) if self.cells else ("", "")
        if len(self.axes) == 2 and is_year(inner):
            self.axes = ["Age", "Year"]
        elif len(self.axes) == 2 and inner and (is_year(outer) or self.axes[0].startswith("Du")):
            self.axes.reverse()
            self.cells = [(inner, outer, figure) for outer, inner, figure in self.cells]

    @property
    def description(self) -> str:
        return self.fields.get("tabledescription", "")

    @property
    def title(self) -> str:
        limits = r"(?s)\W*\b(Minimum|Maximum) (\w+ )?Age\b.*"
        return " ".join(re.sub(limits, "", self.description).split())

    @property
    def ages(self) -> list[int]:
        return sorted(int(age) for age in {cell[0].text for cell in self.cells} if age.isdecimal())

    @property
    def has_steps(self) -> bool:
        return sum(later - first > 1 for first, later in pairwise(self.ages)) > 1


@dataclass
class Document:
    grid: Grid
    fields: dict[str, str]
    parts: list[Part]

    @property
    def name(self) -> str:
        return self.fields.get("tablename") or self.grid.source

    def candidates(self, select_by: str | None) -> Iterator[Candidate]:
        source, content = self.grid.source, self.fields.get("contenttype", "")
        kind = _CONTENTS.get(self.fields.get("tc", key(content) or "3"))
        if kind is None:
            raise ValueError(f"{source} holds a table of {content!r}, not of q or l by age")
        if scales := {part.fields.get("scalingfactor", "") for part in self.parts} - {"", "0"}:
            raise ValueError(f"{source} has a ScalingFactor of {min(scales)}: only 0 is read")
        parts = [(part, self._lines(part, kind)) for part in _joined(self.parts)]
        while parts:
            part, lines = parts.pop(0)
            if parts and _is_select(part, parts[0][0]):
                yield from self._select(part, lines, parts.pop(0)[1], select_by)
            elif lines and (list(lines) == [""] or all(map(is_year, lines))):
                for year, line in lines.items():
                    labels = tuple(filter(None, (part.title, year)))
                    yield Candidate((self.name,), labels, *without_gaps(line))
            else:
                yield self._refused(part, _why_unread(part))

    def _refused(self, part: Part, reason: str) -> Candidate:
        return Candidate((self.name,), (part.title,), fault=f"{self.grid.source} {reason}")

    def _lines(self, part: Part, kind: str) -> dict[str, Line]:
        """The lines that have figures, by their place on the second axis."""
        places: dict[str, list[tuple[Cell, Cell]]] = {}
        for age, place, figure in part.cells if names_age("".join(part.axes[:1])) else []:
            places.setdefault(place.text, []).append((age, figure))
        return {
            place: replace(
                line, kind=kind or ("l" if falls(living(line)) and living(line)[0] >= 1 else "q")
            )
            for place, pairs in places.items()
            if (line := Line.of(self.grid, pairs)).trimmed.pairs
        }

    def _select(
        self, part: Part, lines: dict[str, Line], later: dict[str, Line], select_by: str | None
    ) -> list[Candidate]:
        # A period of one year has no axis of durations.
        years = {place or "1": line for place, line in lines.items()}
        durations = [str(year + ("0" not in years)) for year in range(len(years))]
        if not later or not years or set(years) != set(durations):
            return [
                self._refused(part, "needs durations from 0 or 1, and ultimate rates after them")
            ]
        about = f"{part.description} {self.fields.get('tabledescription', '')}"
        place, unsettled = settle_layout(
            Place(next(iter(later.values())), tuple(years[duration] for duration in durations)),
            (0,),
            select_by or rows_said("", part.axes[0], about),
            # The format means age at entry, and only British tables are known to depart from it.
            presumed=part.fields.get("nation") != "United Kingdom",
        )
        if not part.has_steps:
            return [Candidate((self.name,), (part.title,), place, [unsettled])]
        # Select rates for groups of ages will be refused, but the ultimate ones may serve.
        return [
            Candidate((self.name,), ("select",), place),
            Candidate((self.name,), ("ultimate",), *without_gaps(place.line)),
        ]


def _why_unread(part: Part) -> str:
    held = f"a table by {' and '.join(part.axes) or 'nothing'}"
    if not part.cells:
        held += " with no figures"
    return (
        f"holds {held}. We read figures by age, by age and calendar year, or by age and duration "
        "if an ultimate table follows"
    )


def _joined(parts: list[Part]) -> list[Part]:
    """Put together the parts of one table, which an abridged one has for each size of step."""
    whole = parts[:1]
    for part in parts[1:]:
        before, after = whole[-1].ages, part.ages
        follows = before and after and before[-1] < after[0] and whole[-1].axes == part.axes
        if follows and (whole[-1].title == part.title or (len(before) < 12 and part.has_steps)):
            whole[-1].cells += part.cells
        else:
            whole.append(part)
    return whole


def _is_select(part: Part, later: Part) -> bool:
    """Whether a part holds select rates and the next their ultimate ones."""
    by_age = all(names_age("".join(either.axes[:1])) for either in (part, later))
    first, second = part.description.casefold(), later.description.casefold()
    said = "select" in first and "ultimate" in second and "ultimate" not in first
    by_duration = len(part.axes) == 2 and part.axes[1].startswith("Du")
    return by_age and (by_duration or said) and len({cell[1].text for cell in later.cells}) < 2


def is_xml(data: bytes) -> bool:
    # Past any byte-order mark, and the zeros of UTF-16.
    return data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def documents_in(source: str, data: bytes, grids: list[Grid]) -> list[Document]:
    """The documents exported to a file's sheets or, if it has none, the one in its XML."""
    if grids:
        return list(filter(None, map(_exported, [x for x in grids if not x.hidden] or grids)))
    try:
        root = fromstring(data.lstrip())
    except (ParseError, LookupError, ValueError) as error:
        raise ValueError(f"{source} is not XML that can be read: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    content = root.find("ContentClassification/ContentType")
    if root.tag != "XTbML" or content is None or root.find("Table") is None:
        raise ValueError(f"{source} is XML or HTML, but not XTbML with a ContentType and a Table")
    fields = _children(root, "ContentClassification/*") | {"tc": content.get("tc", "")}
    return [Document(Grid("", source), fields, list(map(_part, root.iterfind("Table"))))]


def _children(element: Element, path: str) -> dict[str, str]:
    return {key(child.tag): (child.text or "").strip() for child in element.iterfind(path)}


def _part(table: Element) -> Part:
    nested = table.find("Values/Axis/Axis") is not None
    texts = (
        (row.get("t"), y.get("t"), y.text) if nested else (y.get("t"), "", y.text)
        for row in table.iterfind("Values/Axis")
        for y in row.iter("Y")
    )
    return Part(
        _children(table, "MetaData/*"),
        [(name.text or "").strip() for name in table.iterfind("MetaData/AxisDef/AxisName")],
        [(_cell(outer), _cell(inner), _cell(figure)) for outer, inner, figure in texts],
    )


def _cell(text: str | None) -> Cell:
    return Cell((text or "").strip())


def _exported(grid: Grid) -> Document | None:
    """The document in a sheet with XTbML's fields as rows, and each part under ``Row\\Column``."""
    head: dict[str, str] = {}
    fields: dict[str, str] = {}
    parts: list[tuple[dict[str, str], list[int]]] = []
    for row, cells in grid.cells.items():
        label = cells.get(0, "")
        if _heads_a_part(cells):
            parts.append((fields, [row]))
            fields = {}
        elif parts and not fields and not _is_field(grid, row):
            parts[-1][1].append(row)
        elif parts or row < 200:
            name = key(label.rpartition(">")[2])
            fields[name] = ", ".join(text for column, text in cells.items() if column)
            head.setdefault(name, fields[name])  # The document's own fields come before a part's.
    return Document(grid, head, [_exported_part(grid, *part) for part in parts]) if parts else None


def _heads_a_part(cells: dict[int, str]) -> bool:
    label = cells.get(0, "")
    return label[:3].lower() == "row" and key(label) == "rowcolumn" and len(cells) > 1


def _is_field(grid: Grid, row: int) -> bool:
    """Whether a row below some figures begins the next part's fields, as "Table # 2" does.

    One with a figure and a word for its age is still the part's, to have it reported.
    """
    label = grid.at(row, 0)
    if not label[:1].isalpha():
        return False
    return ":" in label or "#" in label or row - 1 not in grid.cells or len(grid.cells[row]) == 1


def _exported_part(grid: Grid, fields: dict[str, str], rows: list[int]) -> Part:
    places = [Cell(text, rows[0], c) for c, text in grid.cells[rows[0]].items() if c]
    cells = []
    for row in rows[1:]:
        # Anything beyond the last column is kept with it, so that it is reported.
        rest = [text for c, text in grid.cells[row].items() if c >= places[-1].column]
        texts = grid.cells[row] | ({places[-1].column: ", ".join(rest)} if len(rest) > 1 else {})
        cells += [
            (
                Cell(texts.get(0, ""), row, 0),
                place if len(places) > 1 else Cell(""),
                Cell(texts.get(place.column, ""), row, place.column),
            )
            for place in places
        ]
    axes = fields.get("axisname") or ("Age, Duration" if len(places) > 1 else "Age")
    return Part(fields, axes.split(", "), cells)
