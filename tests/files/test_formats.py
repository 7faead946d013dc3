"""Each guard on workbooks, in each format."""

import io
import random
from contextlib import suppress
from datetime import date, datetime, time
from zipfile import ZipFile

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from actulib import files
from actulib.files._cells.grid import read_grids
from actulib.files._cells.values import Number, Percent
from actulib.files._cells.workbooks import Workbook

HEADER = ["Policy", "Start", "End", "Premium"]
YEAR = [date(2025, 1, 1), date(2025, 12, 31)]
ERROR, PADDED, SHARE = "#DIV/0!", 42, 0.035  # Saved as an error, as 00042 and as 3.5%.
HIDDEN = "Hidden"  # A sheet whose title begins so is hidden, as is a row that holds it.


def zipped(parts):
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx(sheets, merged=None, mac=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.sheet_state = "hidden" if title.startswith(HIDDEN) else "visible"
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                cell = page.cell(row, column, value)
                if value == PADDED:
                    cell.number_format = "00000"
                elif value == SHARE:
                    cell.number_format = "0.0%"
            page.row_dimensions[row].hidden = HIDDEN in values
        if merged:
            top, left, bottom, right = (place + 1 for place in merged)
            page.merge_cells(None, top, left, bottom, right)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(sheets, merged=None, mac=False):
    book = xlwt.Workbook()
    book.dates_1904 = int(mac)
    formats = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", time: "hh:mm"}
    for title, rows in sheets.items():
        page = book.add_sheet(title, cell_overwrite_ok=True)
        page.visibility = int(title.startswith(HIDDEN))
        for row, values in enumerate(rows):
            page.row(row).hidden = HIDDEN in values
            for column, value in enumerate(values):
                code = {PADDED: "00000", SHARE: "0.0%"}.get(value) or formats.get(
                    type(value), "General"
                )
                if value == ERROR:
                    page.row(row).set_cell_error(column, value)
                else:
                    page.write(row, column, value, xlwt.easyxf(num_format_str=code))
        if merged:
            top, left, bottom, right = merged
            page.merge(top, bottom, left, right)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods_cell(value, span):
    if value is None:
        return f"<table:table-cell {span}/>"
    kind, stored, shown = "string", "", value
    if value == ERROR:
        stored = 'table:formula="of:=1/0" office:string-value=""'
    elif isinstance(value, bool):
        kind, stored = "boolean", f'office:boolean-value="{str(value).lower()}"'
    elif isinstance(value, date):
        kind, stored = "date", f'office:date-value="{value.isoformat()}"'
    elif isinstance(value, time):
        kind, stored = "time", f'office:time-value="{value:PT%HH%MM%SS}"'
    elif not isinstance(value, str):
        kind, stored = "percentage" if value == SHARE else "float", f'office:value="{value}"'
        shown = "00042" if value == PADDED else value
    elif value.startswith("="):
        return f'<table:table-cell table:formula="of:{value}"/>'
    return (
        f'<table:table-cell office:value-type="{kind}" {stored} {span}>'
        f"<text:p>{shown}</text:p></table:table-cell>"
    )


def ods(sheets, merged=(None,) * 4, mac=False):
    top, left, bottom, right = merged
    body = mac * (
        '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/>'
        "</table:calculation-settings>"
    )
    for title, rows in sheets.items():
        body += f'<table:table table:name="{title}" table:style-name="{title[:6]}">'
        for row, values in enumerate(rows):
            visibility = "filter" if HIDDEN in values else "visible"
            body += f'<table:table-row table:visibility="{visibility}">'
            for column, value in enumerate(values):
                span = ""
                if (row, column) == (top, left):
                    span = (
                        f'table:number-rows-spanned="{bottom - top + 1}" '
                        f'table:number-columns-spanned="{right - left + 1}"'
                    )
                body += ods_cell(value, span)
            body += '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
        # LibreOffice writes out the empty remainder of a sheet.
        body += (
            '<table:table-row table:number-rows-repeated="1048000">'
            '<table:table-cell table:number-columns-repeated="1024"/>'
            "</table:table-row></table:table>"
        )
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {names}><office:automatic-styles>"
            f'<style:style style:name="{HIDDEN}"><style:table-properties table:display="false"/>'
            "</style:style></office:automatic-styles><office:body><office:spreadsheet>"
            f"{body}</office:spreadsheet></office:body></office:document-content>",
        }
    )


every_format = pytest.mark.parametrize("workbook", [xlsx, xls, ods])


@every_format
@pytest.mark.parametrize("mac", [False, True])
def test_covers_are_read_from_the_sheet_that_has_them(saved, workbook, mac):
    rows = [[], [None, *HEADER], [None, PADDED, *YEAR, 1.125], [None, 7561234567897, *YEAR, 2]]
    path = saved(workbook({"Notes": [["Nothing"]], "Data": rows, "Empty": []}, mac=mac))
    covers = files.read_covers(path)
    assert covers.policy.to_dict() == {3: "00042", 4: "7561234567897"}
    assert covers.premium.tolist() == [1.125, 2]
    assert set(covers.end.dt.date) == {YEAR[1]}
    day_zero = Workbook("", path.read_bytes(), None).worksheet("Data").day_zero
    assert day_zero == (date(1904, 1, 1) if mac else date(1899, 12, 30))


@pytest.mark.parametrize(
    ("workbook", "value"), [(xlsx, ERROR), (xls, ERROR), (ods, ERROR), (xlsx, "=1"), (ods, "=1")]
)
def test_an_error_or_a_bare_formula_is_not_an_empty_cell(saved, refusal, workbook, value):
    rows = [[*HEADER, "Pattern"], [1, *YEAR, 5, value], [None] * 4 + [value]]
    message = refusal(files.read_covers, saved(workbook({"Data": rows})))
    assert f"row 2, column pattern: {value!r}" in message
    assert f"row 3, column pattern: {value!r}" in message


@every_format
def test_merged_values_are_refused(saved, refusal, workbook):
    rows = [[*HEADER, "Pattern"], [1, *YEAR, 5, "rising"], [2, *YEAR, 6]]
    path = saved(workbook({"Data": rows}, merged=(1, 4, 2, 4)))
    assert "row 2: the cells E2:E3 are merged" in refusal(files.read_covers, path)


@every_format
def test_a_grid_repeats_a_merged_heading(saved, workbook):
    rows = [[], [None, " Men "], ["x", "q", "l"], [60, 0.125, "1 000"]]
    path = saved(workbook({"First": rows, "Second": rows}, merged=(1, 1, 1, 2)))
    first, second = read_grids(str(path), path.read_bytes())
    assert (first.name, second.source) == ("First", f"{path}, sheet Second")
    assert list(first.cells) == [1, 2, 3]
    assert (first.cells[1], first.cells[3]) == (
        {1: "Men", 2: "Men"},
        {0: "60", 1: "0.125", 2: "1 000"},
    )
    assert [type(cell) for cell in first.cells[3].values()] == [Number, Number, str]
    assert list(map(str, first.merged)) == ["B2:C2"]


@every_format
def test_extra_columns_keep_their_kind(saved, workbook):
    mixed = [7.5, "007", datetime(1980, 2, 29, 12), time(6, 30), True, None]
    rows = [[1, *YEAR, 5, date(1980, 2, 29), value] for value in mixed]
    covers = files.read_covers(saved(workbook({"Data": [[*HEADER, "Born", "Mixed"], *rows]})))
    assert set(covers.Born.dt.date) == {date(1980, 2, 29)}
    assert [(type(value), value) for value in covers.Mixed] == [(type(v), v) for v in mixed]


@every_format
def test_damage_anywhere_is_a_plain_refusal(saved, refusal, workbook):
    data = workbook({"Data": [HEADER, [1, *YEAR, 5]]})
    assert "damaged, " in refusal(files.read_covers, saved(data[: len(data) // 3]))
    draw = random.Random(1)
    for _ in range(30):
        at = draw.randrange(8, len(data))
        with suppress(ValueError):
            read_grids("file", data[:at] + draw.randbytes(4) + data[at + 4 :])


def rewritten(data, *changes):
    with ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = "content.xml" if "content.xml" in parts else "xl/worksheets/sheet1.xml"
    for old, new in changes:
        assert old in parts[name]
        parts[name] = parts[name].replace(old, new)
    return zipped(parts)


def test_a_stray_cell_far_away_cannot_exhaust_the_memory(saved, refusal):
    sheets = {"Data": [HEADER, [1, *YEAR, 5]]}
    row = b'<row r="1048576"><c r="XFD1048576"%s</row></sheetData>'
    far = rewritten(xlsx(sheets), (b"</sheetData>", row % b"><v>1</v></c>"))
    assert "row 1048576, column policy: is missing" in refusal(files.read_covers, saved(far))
    only_styled = rewritten(xlsx(sheets), (b"</sheetData>", row % b' s="1"/>'))
    assert len(files.read_covers(saved(only_styled))) == 1
    filled = rewritten(
        ods(sheets), (b'"1024"', b'"1024" office:value-type="float" office:value="1"')
    )
    assert "more than the limit" in refusal(files.read_covers, saved(filled))


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (b'<c r="B1"><f t="shared" si="0"/></c>', "="),
        (b'<c r="B1"><f>A1</f><v></v></c>', "=A1"),
        (b'<c r="B1" t="str"><f>""</f><v></v></c>', ""),
        (b'<c t="e"><v>#N/A</v></c>', "#N/A"),
    ],
)
def test_other_ways_to_write_a_cell_with_no_value(saved, cell, text):
    data = rewritten(
        xlsx({"Data": [["a"], ["b", "c"]]}), (b'</row><row r="2"', cell + b"</row><row")
    )
    (grid,) = read_grids("file", data)
    assert (grid.at(0, 1), grid.cells[1]) == (text, {0: "b", 1: "c"})


@every_format
def test_a_grid_tells_what_is_hidden_and_what_is_a_percentage(saved, workbook):
    shown, hidden = read_grids("file", workbook({"Data": [[SHARE], [HIDDEN]], HIDDEN: [[1]]}))
    assert (shown.hidden, hidden.hidden, set(shown.hidden_rows)) == (False, True, {1})
    assert (shown.at(0, 0), type(shown.at(0, 0))) == ("0.035", Percent)


@every_format
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_hidden_sheet_is_read_only_if_named_or_if_no_other_comes_near(saved, refusal, workbook):
    def book(visible):
        return saved(workbook({HIDDEN: [HEADER, [1, *YEAR, 1]], "Shown": visible}))

    path = book([HEADER, [1, *YEAR, 9]])
    assert files.read_covers(path).premium.tolist() == [9]
    with pytest.warns(UserWarning, match="is hidden"):
        assert files.read_covers(path, sheet=HIDDEN).premium.tolist() == [1]
    message = refusal(files.read_covers, book([["Policy", "Start", "Stop", "P"], [1, *YEAR, 9]]))
    assert "sheet Shown, row 1: no column end, premium" in message
    assert "hidden sheet (Hidden)" in message
    with pytest.warns(UserWarning, match="sheet Hidden: the sheet that was read is hidden"):
        assert files.read_covers(book([["Policy"], ["Read me"]])).premium.tolist() == [1]


@every_format
def test_hidden_rows_are_counted_aloud(saved, workbook):
    path = saved(workbook({"Data": [HEADER, [1, *YEAR, 5], [HIDDEN, *YEAR, 7]]}))
    with pytest.warns(UserWarning, match="hidden rows were counted .1 of them.* row 3"):
        assert files.read_covers(path).premium.sum() == 12


def test_a_far_cell_on_another_sheet_does_no_harm(saved):
    data = ods({"Notes": [], "Data": [HEADER, [1, *YEAR, 5]]})
    empty = b'<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    far = b'<table:table-row><table:table-cell table:number-columns-repeated="16000"/>%s'
    far = (
        empty + far % ods_cell("x", "").encode() + b"</table:table-row></table:table><table:table "
    )
    path = saved(rewritten(data, (empty + b"</table:table><table:table ", far)))
    assert read_grids("file", path.read_bytes())[0].cells == {1_048_000: {16_000: "x"}}
    assert len(files.read_covers(path)) == len(files.read_covers(path, sheet="Data")) == 1
