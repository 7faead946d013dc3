"""XTbML, the format of the Society of Actuaries' collection of tables."""

import codecs
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError

import numpy as np
import pyarrow as pa
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from actulib.files._notices import note
from actulib.files._sheet import Sheet
from actulib.mortality import LifeTable, SelectTable

# Codes of ContentType: healthy, disabled and insured lives, annuitants, groups, populations, CSO.
_RATES = {"1", "2", "4", "78", "83", "84", "85"}
_LIFE_TABLE = "57"


class _Entries(Sheet):
    def name_of_row(self, at: int) -> str:
        return f"age {self.cells['age'][at].as_py()}"


@dataclass(frozen=True)
class Content:
    """An aggregate or ultimate table's cells, and any select rates by age at entry."""

    name: str
    ultimate: Sheet
    select: dict[int, list[float]]

    def with_ultimate(self, ultimate: LifeTable) -> LifeTable | SelectTable:
        """The whole table, once the ultimate cells have been checked."""
        if not self.select:
            return ultimate
        source, last = self.ultimate.source, ultimate.last_age
        # Tables by class of risk leave the youngest entrants blank, and some the oldest.
        ages = [
            age
            for age, rates in self.select.items()
            if ultimate.first_age - len(rates) <= age <= last and _complete(rates[: last - age])
        ]
        if not ages or ages != list(range(ages[0], ages[-1] + 1)):
            listed = ", ".join(map(str, ages[:8])) or "none"
            raise ValueError(
                f"{source}: ages at entry must rise by one, each with all its select rates, but "
                f"the complete ones begin: {listed}"
            )
        if len(ages) < len(self.select):
            note(f"{source} has all the rates only for ages at entry {ages[0]} to {ages[-1]}")
        try:
            grid = np.nan_to_num([self.select[age] for age in ages], nan=1)
            return SelectTable(grid, ages[0], ultimate, name=self.name)
        except ValueError as error:
            raise ValueError(f"{source}: {error}") from None


def _complete(rates: list[float]) -> bool:
    """Whether there is a rate for every year that anyone lives to see."""
    return not np.isnan(rates[: rates.index(1)] if 1 in rates else rates).any()


def is_xml(data: bytes) -> bool:
    start = data[:200].lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n")
    return start.startswith(b"<")


def read_xtbml(source: str, data: bytes, select_by: str | None) -> Content:
    try:
        root = fromstring(data.lstrip())
    except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
        raise ValueError(f"{source} is not XML that can be read: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    kind = root.find("ContentClassification/ContentType")
    if root.tag != "XTbML" or kind is None:
        raise ValueError(f"{source} is XML, but not XTbML with a ContentType")
    if kind.get("tc") not in {*_RATES, _LIFE_TABLE}:
        raise ValueError(f"{source} holds a table of {_text(kind)!r}, not of q or l by age")
    tables = root.findall("Table")
    axes = [[_text(name) for name in t.iterfind("MetaData/AxisDef/AxisName")] for t in tables]
    # An ultimate table may name the one duration from which it applies.
    shape = [
        (names[:1] == ["Age"], len(names), _is_grid(t))
        for names, t in zip(axes, tables, strict=True)
    ]
    select = shape[:1] == [(True, 2, True)] and axes[0][1].startswith("Du")
    if shape[select:] not in ([(True, 1, False)], [(True, 1 + select, False)]):
        described = "; ".join(" and ".join(names) for names in axes[:5])
        raise ValueError(
            f"{source} holds {len(tables)} table(s), by {described or 'nothing'}: it must hold one "
            "by age, or a select table by age and duration followed by its ultimate table"
        )
    for scale in root.iterfind("Table/MetaData/ScalingFactor"):
        if _text(scale) not in ("", "0"):
            raise ValueError(f"{source} has a ScalingFactor of {_text(scale)}: only 0 is read")
    name = (root.findtext("ContentClassification/TableName") or source).strip()
    cells = _cells(source, tables[-1], living=kind.get("tc") == _LIFE_TABLE)
    if not select:
        return Content(name, cells, {})
    rates = _select_rates(source, tables[0])
    if select_by == "attained":
        rates = {
            age: [rates[age + t][t] if age + t in rates else np.nan for t in range(len(row))]
            for age, row in rates.items()
        }
    elif select_by is None and tables[0].findtext("MetaData/Nation") == "United Kingdom":
        note(
            f"{source}: each row of select rates was taken to be one age at entry. Some British "
            "tables list them by attained age, and the file does not say which. Check against the "
            "published table, and say --select-by entry or attained (select_by= in Python)"
        )
    return Content(name, cells, rates)


def _text(element: Element) -> str:
    return (element.text or "").strip()


def _is_grid(table: Element) -> bool:
    return table.find("Values/Axis/Axis") is not None


def _cells(source: str, table: Element, *, living: bool) -> Sheet:
    entries = table.findall("Values/Axis/Y")
    while entries and not _text(entries[-1]):
        entries.pop()
    columns = [[entry.get("t") for entry in entries], [_text(entry) for entry in entries]]
    texts = [pa.chunked_array([cells], pa.string()) for cells in columns]
    return _Entries(source, ["age", "lx" if living else "qx"], texts, first_row=1)


def _select_rates(source: str, table: Element) -> dict[int, list[float]]:
    rows = table.findall("Values/Axis")
    try:
        grid = {
            int(row.get("t", "")): {
                int(y.get("t", "")): float(_text(y) or "nan") for y in row.iter("Y")
            }
            for row in rows
        }
    except ValueError as error:
        raise ValueError(f"{source} has a select rate or age that is no number: {error}") from None
    years = sorted({year for rates in grid.values() for year in rates})
    if len(grid) < len(rows) or not years or years[0] > 1 or (np.diff(years) != 1).any():
        raise ValueError(f"{source}: select rates need each age once, and durations from 0 or 1")
    return {age: [rates.get(year, np.nan) for year in years] for age, rates in grid.items()}
