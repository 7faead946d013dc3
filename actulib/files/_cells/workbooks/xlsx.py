"""Excel's workbooks since 2007.

We read the markup ourselves, and leave to calamine only a long list that it is sure to get right.
It is quicker, but holds a sheet as a full rectangle, gives an error or a formula with no result as
an empty cell, and drops formats, leading zeros and the day of a date before 1900.
"""

import io
import posixpath
import re
from datetime import datetime
from functools import cached_property, partial
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from actulib.files._cells.address import Span, column_at, letters
from actulib.files._cells.values import DAY_ZERO_1900, DAY_ZERO_1904, NoValue, Value
from actulib.files._cells.workbooks.worksheet import (
    Rows,
    Worksheet,
    currency_of,
    formatted,
    markup,
    meaning,
)

# Errors, rows left open, and tags with a prefix, which the patterns below would miss.
_IRREGULAR = (b't="e"', b"t='", b"</c><row", b"</c></sheetData", b":sheetData")
_NO_RESULT = rb"<f\b[^>]*+>(?:[^<]*+</f>)?+(?!<v>%s[^<]++</v></c>)"
_BEYOND_Z = re.compile(rb'r="([A-Z]{2,})\d')
_ROW_NUMBER = re.compile(rb'<row\b[^>]* r="(\d+)"')
_HIDDEN_ROW = re.compile(rb"""row (?=[^>]*\bhidden=["'][1t])[^>]*\br=["'](\d+)""")
_STYLED_CELL = rb"""[<:]c (?=[^>]*\br=["']%s(\d+))[^>]*\bs=["'](\d+)"""
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([^"']+)""")
_BUILT_IN = {"9": "%", "10": "%", "46": "[h]"} | {str(n): "d" for n in (*range(14, 23), 45, 47)}
_BUILT_IN |= {str(n): "$0" for n in (5, 6, 7, 8, 42, 44)}


class Xlsx:
    def __init__(self, data: bytes, archive: ZipFile) -> None:
        self._data, self._archive = data, archive
        (self._main,) = self._linked("", "officeDocument").values() or ["xl/workbook.xml"]
        book = fromstring(markup(archive, self._main))
        parts = self._linked(self._main, "worksheet")
        self._sheets = {
            sheet.attrib["name"]: (parts[link], sheet.get("state", "visible"))
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for name, link in sheet.items()
            if name.endswith("}id") and link in parts
        }
        self.hidden = {title: state != "visible" for title, (_, state) in self._sheets.items()}
        on = {name for part in book for name, value in part.items() if value in ("1", "true")}
        self._day_zero = DAY_ZERO_1904 if "date1904" in on else DAY_ZERO_1900
        # A program that cannot calculate saves 0 for each formula, and asks Excel to do the work.
        self._uncalculated = "fullCalcOnLoad" in on
        codes = _BUILT_IN | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in self._elements("styles", "{*}numFmts/{*}numFmt")
        }
        #: The number format of each style.
        self._formats = {
            str(at): codes.get(style.get("numFmtId", ""), "")
            for at, style in enumerate(self._elements("styles", "{*}cellXfs/{*}xf"))
        }

    def _linked(self, part: str, kind: str) -> dict[str, str]:
        """The files of one kind to which a file of the archive refers, by the name of the link."""
        folder, name = posixpath.split(part)
        links = posixpath.join(folder, "_rels", f"{name}.rels")
        if not part and links not in self._archive.namelist():  # Some programs omit these.
            return {}
        return {
            link.attrib["Id"]: posixpath.normpath(
                posixpath.join(folder, link.attrib["Target"])
            ).lstrip("/")
            for link in fromstring(markup(self._archive, links))
            if link.attrib["Type"].endswith(f"/{kind}")
        }

    def _elements(self, kind: str, path: str) -> list[Element]:
        parts = set(self._linked(self._main, kind).values()) & set(self._archive.namelist())
        return [e for part in parts for e in fromstring(markup(self._archive, part)).iterfind(path)]

    @cached_property
    def _strings(self) -> list[str]:
        return list(map(_string, self._elements("sharedStrings", "{*}si")))

    @cached_property
    def _calamine(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    def worksheet(self, title: str, quick: bool) -> Worksheet:
        sheet = markup(self._archive, self._sheets[title][0])
        merged = _MERGED.findall(sheet, sheet.rfind(b"sheetData"))
        hidden = _HIDDEN_ROW.findall(sheet) if b"hidden=" in sheet else []
        return Worksheet(
            self._quick_rows(title) if quick and self._is_plain(sheet) else self._rows(sheet),
            [Span.parse(span.decode()) for span in merged],
            {int(number) - 1 for number in hidden},
            self._day_zero,
            partial(self._currencies, title),
        )

    def _currencies(self, title: str, column: int) -> dict[int, str]:
        """The markup is searched again only in a workbook that has formats for two currencies."""
        signs = {at.encode(): s for at, code in self._formats.items() if (s := currency_of(code))}
        if len(set(signs.values())) < 2:
            return {}
        cells = re.findall(
            _STYLED_CELL % letters(column).encode(), markup(self._archive, self._sheets[title][0])
        )
        return {int(row) - 1: signs[style] for row, style in cells if style in signs}

    def _is_plain(self, sheet: bytes) -> bool:
        """Whether a search of the bytes shows that calamine will do, as it mostly does."""
        return (
            _is_compact(sheet)
            and self._calamine_can_open()
            and not any(sign in sheet for sign in (*_IRREGULAR, *self._styles("padded")))
            and not self._has_uncalculated_formula(sheet)
            and not self._has_date_before_1900(sheet)
        )

    def _calamine_can_open(self) -> bool:
        """It needs the archive's own list of links, and reads no UTF-16."""
        names = self._archive.namelist()
        starts = (self._archive.open(name).read(2) for name in names)
        return "_rels/.rels" in names and not any(s in (b"\xff\xfe", b"\xfe\xff") for s in starts)

    def _styles(self, kind: str) -> list[bytes]:
        """The markup by which a cell takes a number format of this meaning."""
        return [
            f' s="{at}"'.encode() for at, code in self._formats.items() if meaning(code) == kind
        ]

    def _has_uncalculated_formula(self, sheet: bytes) -> bool:
        not_zero = b"(?!0<)" if self._uncalculated else b""
        return bool(re.search(_NO_RESULT % not_zero, sheet))

    def _has_date_before_1900(self, sheet: bytes) -> bool:
        dates = self._styles("moment")
        if not dates or b"<v>-" not in sheet:
            return False
        return bool(re.search(b"(%s)[^>]*+><v>-" % b"|".join(dates), sheet))

    def _quick_rows(self, title: str) -> Rows:
        sheet = self._calamine.get_sheet_by_name(title)
        if sheet.start:
            # Calamine starts from the first row, but from the first filled column.
            before: list[Value] = [""] * sheet.start[1]
            yield from enumerate(map(before.__add__, sheet.iter_rows()))

    def _rows(self, sheet: bytes) -> Rows:
        at = -1
        for _, row in iterparse(io.BytesIO(sheet)):
            if row.tag.endswith("}row"):
                # A row or a cell that does not give its place comes next after the last.
                at, column, values = int(row.get("r", at + 2)) - 1, -1, {}
                namespace = row.tag.removesuffix("row")
                for cell in row:
                    name = cell.get("r", "").rstrip("0123456789")
                    column = column_at(name) if name else column + 1
                    if len(cell):
                        values[column] = self._value(cell, namespace)
                row.clear()
                yield at, values

    def _value(self, cell: Element, namespace: str) -> Value:
        kind, text = cell.get("t", "n"), cell.findtext(f"{namespace}v")
        if kind == "inlineStr":
            return "".join(map(_string, cell.findall(f"{namespace}is"))) or text or ""
        if kind == "e":
            return NoValue(text or "#N/A")
        if self._lacks_result(kind, text):
            formula = cell.findtext(f"{namespace}f")
            if formula is not None:
                return NoValue(f"={formula}")
        return self._stored(kind, text, cell.get("s", "0")) if text else ""

    def _lacks_result(self, kind: str, text: str | None) -> bool:
        """Whether a formula with this result was never calculated. An empty text is a result."""
        if text:
            return text == "0" and self._uncalculated
        return (kind, text) != ("str", "")

    def _stored(self, kind: str, text: str, style: str) -> Value:
        """The value that a cell's text stands for, by the cell's type."""
        if kind == "n":
            return formatted(float(text), self._formats.get(style, ""), self._day_zero)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "d":
            return text if text[2] == ":" else datetime.fromisoformat(text.removesuffix("Z"))
        return text if kind == "str" else text in ("1", "true")


def _is_compact(sheet: bytes) -> bool:
    """Whether the sheet may be held as a full rectangle: no stray cell lies far from the rest."""
    last_row = _ROW_NUMBER.match(sheet, sheet.rfind(b"<row ", 0, sheet.rfind(b"</c>")))
    if last_row is None:
        return False
    width = 1 + max(column_at(name.decode()) for name in {b"Z", *_BEYOND_Z.findall(sheet)})
    return int(last_row[1]) <= min(2 * sheet.count(b"<row "), len(sheet) / width)


def _string(item: Element) -> str:
    """Plain text, or runs of it in several fonts. A control character is written as _x000D_."""
    runs = (part if part.tag.endswith("}r") else [part] for part in item)
    text = "".join(each.text or "" for run in runs for each in run if each.tag.endswith("}t"))
    return re.sub("_x(00[0-9A-F]{2})_", lambda found: chr(int(found[1], 16)), text)
