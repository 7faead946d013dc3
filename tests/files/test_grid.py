"""Any file as the cells that hold something."""

import io
import tracemalloc
from datetime import date, datetime, time

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from actulib.files._cells.address import Span, address
from actulib.files._cells.grid import read_grids
from actulib.files._cells.values import NoValue, Number, Percent, PerHundred, filled
from actulib.files._cells.workbooks import Workbook


def written(fill):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        fill(book, book.add_worksheet("Data"))
    return stream.getvalue()


def cells(data):
    return read_grids("file", data if isinstance(data, bytes) else data.encode())[0].cells


@given(st.integers(0, 1_048_575), st.integers(0, 16_383))
def test_addresses_are_a_spreadsheets(row, column):
    name = xlsxwriter.utility.xl_rowcol_to_cell(row, column)
    assert address(row, column) == name
    assert Span.parse(f"{name.lower()}:$A$1") == Span(0, 0, row, column)


@pytest.mark.parametrize("text", ["", "A", "A0", "7", "A1:B", "A1:B2:C3"])
def test_what_is_no_range(text):
    with pytest.raises(ValueError, match="not a range"):
        Span.parse(text)


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Title\n\nx,q\n99,0.5\n100,1", ["100", "1"]),
        ("a, b, c\n\nx;q\n99;0,5\n100;1,0", ["100", "1,0"]),
        ("Title\n\nx\tq\n99\t0,5\n100\t1", ["100", "1"]),
        ("Title\n\nx               l\n99          1 250\n100 and over   7", ["100 and over", "7"]),
        ("\n\nsex,age\t2020\nF,Y99\t0.5\nF,Y100\t1", ["F", "Y100", "1"]),
    ],
)
def test_text_is_split_and_its_rows_counted(text, last):
    found = cells(text)
    assert list(found)[-3:] == [2, 3, 4]
    assert list(found[4].values()) == last and len(found[2]) == len(last)


@pytest.mark.parametrize("mark", ["-", "*", ".."])
def test_a_mark_after_an_age_is_a_cell_of_its_own(mark):
    assert cells(f"x m f\n60 {mark} 0.2\n61 0.1 0.3")[1] == {0: "60", 1: mark, 2: "0.2"}


@pytest.mark.parametrize("last", ["100 and upwards", "100 und höher", ">100"])
def test_a_last_row_in_aligned_text_stays_whole_whatever_its_words(last):
    assert cells(f"x q\n98 0.3\n99 0.4\n{last} 0.5")[3] == {0: last, 1: "0.5"}


def test_a_header_from_r_is_moved_but_not_one_over_decimal_commas():
    assert cells('"x","q"\n"1",60,0.5\n"2",61,1')[0] == {1: "x", 2: "q"}
    assert cells("x,q\n60,0,5\n61,0,7")[0] == {0: "x", 1: "q"}


def test_tabs_beat_blanks_and_keep_an_empty_cell_in_its_place():
    assert cells("x\tm\tf\n60\t0.1\t0.2\n61\t\t0.3")[2] == {0: "61", 2: "0.3"}
    assert read_grids("file", b"x\tq\n60\t0.1")[0].separator == "\t"


def test_a_day_before_excels_false_leap_day():
    day = date(1900, 2, 1)
    data = written(lambda book, page: page.write(0, 0, day, book.add_format({"num_format": 14})))
    assert cells(data)[0][0] == "1900-02-01"


def test_an_unquoted_title_is_one_cell():
    assert cells("Sweden, males\nx,q\n60,0.5\n61,1")[0] == {0: "Sweden, males"}


@pytest.mark.parametrize(
    ("code", "kind"),
    [("0.00%", Percent), ("0.0%;-0.0%", Percent), ('0.0"%"', PerHundred), ("0", Number)],
)
def test_a_cell_gives_what_it_holds_and_whether_it_shows_as_a_percentage(code, kind):
    data = written(lambda book, page: page.write(0, 0, 0.03, book.add_format({"num_format": code})))
    assert (cells(data)[0][0], type(cells(data)[0][0])) == ("0.03", kind)


def test_the_zero_for_an_uncalculated_formula_is_no_value():
    found = cells(written(lambda _, page: page.write_row(0, 0, [0, "=A1+2"])))[0]
    assert [(text, type(text)) for text in found.values()] == [("0", Number), ("=A1+2", NoValue)]


@pytest.mark.parametrize(
    "data",
    [
        ("Title" + "," * 16_383 + "\n" + "60,0.5\n" * 1000).encode(),
        written(lambda _, page: (page.write("A1", 1), page.write("XFD1048576", 2))),
        written(lambda _, page: (page.merge_range("A1:XFD1", "Title"), page.write("A900", 2))),
    ],
    ids=["commas", "stray cell", "merged title"],
)
def test_empty_cells_take_no_room(data):
    tracemalloc.start()
    found = cells(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(found[0]) == 1 and peak < 20e6


VALUES = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-(10**14), 10**14),
    st.floats(-1e6, 1e6).map(lambda number: round(number, 6)),
    st.text("aé<&\r\n _x0", max_size=8),
    st.dates(date(1900, 3, 1), date(2200, 1, 1)),
    st.builds(datetime, st.just(2025), st.just(3), st.just(4), st.integers(1, 23)),
    st.builds(time, st.integers(0, 23), st.integers(0, 59)),
)


@settings(max_examples=40)
@given(st.lists(st.lists(VALUES, max_size=4), min_size=1, max_size=3), st.integers(0, 3))
def test_our_reading_of_a_workbook_is_calamines(rows, left):
    def fill(book, page):
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for at, row in enumerate(rows):
            page.write(at, left, at)
            for column, value in enumerate(row, left + 1):
                page.write(at, column, value, moment if isinstance(value, date | time) else None)

    book = Workbook("file", written(fill), None)
    ours, calamines = (filled(book.worksheet("Data", quick=quick).rows) for quick in (False, True))
    assert "_calamine" in vars(book._book)
    assert ours == calamines
