"""What stands above a list, below it or in its formats is said, and never taken for data."""

import io
import shlex
from zipfile import ZipFile

import openpyxl
import pytest
import xlwt

from actulib import files

HEADER = "policy,plan,entry_age,term,duration,sum_assured"
POLICIES = f"{HEADER}\nP1,endowment,30,20,10,10000\nP2,whole_life,40,,5,20000\n"

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def notes_of(reader, path, **options):
    with pytest.warns(UserWarning) as notes:
        frame = reader(path, **options)
    return frame, "\n".join(str(note.message) for note in notes)


@pytest.mark.parametrize("gap", ["", "\n", ",,,,,\n"])
@pytest.mark.parametrize("cells", ["", ",,,,,"])
@pytest.mark.parametrize(
    "text",
    [
        "Source: admin system",
        "Stand: 31.12.2025",
        "出典：管理システム",
        "* bez storna",
        "管理システムから作成",
        "Uittreksel van 31.12.2025",
    ],
)
def test_a_footnote_is_passed_over_and_quoted(saved, text, cells, gap):
    book, notes = notes_of(files.read_policies, saved(f"{POLICIES}{gap}{text}{cells}\n"))
    assert book.policy.tolist() == ["P1", "P2"] and book.attrs["rows_left_out"] == 0
    assert f"row {4 + len(gap.splitlines())}, below the list: {text!r}" in notes


def test_several_footnotes_with_commas_and_in_any_column(saved):
    texts = ["Confidential", "Fuente: sistema, Madrid, 2025", ",,,,,Importes en euros"]
    path = saved(POLICIES + "\n" + "\n".join(texts))
    book, notes = notes_of(files.read_policies, path, where="duration>=0")
    assert len(book) == 2 and all(repr(text.strip(",")) in notes for text in texts)


@pytest.mark.parametrize("text", ["Stand: 31.12.2025", "\nPage 1 of 2", "\nVertraulich"])
@pytest.mark.parametrize("rows", ["12,5\n300", "CHF 12.50\nCHF 300"])
def test_a_footnote_below_a_single_column(saved, rows, text):
    claims, _ = notes_of(files.read_claims, saved(f"amount\n{rows}\n{text}\n"))
    assert claims.amount.tolist() == [12.5, 300]


@pytest.mark.parametrize(
    "text", ["Source: our system, 30.06.2025", "Bron: tabel 3, 2024", "2025年6月30日現在"]
)
def test_a_footnote_with_a_date_below_two_columns(saved, text):
    claims, notes = notes_of(files.read_claims, saved(f"claim;amount\nC1;70\nC2;5\n;\n{text};\n"))
    assert len(claims) == 2 and repr(text) in notes


def test_a_merged_footnote_beside_a_workbooks_list(tmp_path):
    book = openpyxl.Workbook()
    for row in ([None, "amount"], [None, 70], [None, 5], [], ["Källa: vårt system"]):
        book.active.append(row)
    book.active.merge_cells("A5:C6")
    book.save(tmp_path / "claims.xlsx")
    claims, _ = notes_of(files.read_claims, tmp_path / "claims.xlsx")
    assert claims.to_dict("list") == {"amount": [70, 5]}


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(
    "row",
    [
        "3,,,,,",
        "P3,,,,,",
        "XY-3",
        ",pure endowment,,,,",
        ",,,,,31000",
        ",,,,,#REF!",
        "P3,whole life,,,,",
        "P3 whole life 35 5 10000,,,,,",
        "Meier whole life 35 5 10000,,,,,",
        "P3 lapsed last year,,,,,",
        ",,,,,CHF 40 000 (provisoire)",
        ",,,,,約4万円",
        "Meier AG,term,30",
        "Meier AG;whole life;30;;5;1000",
        "Source: us,,,,,\nP3,term,30,20,10,10000",
    ],
)
def test_what_could_be_a_spoilt_policy_is_a_fault(saved, refusal, row, gap):
    assert f"row {4 + len(gap)}" in refusal(files.read_policies, saved(POLICIES + gap + row))


@pytest.mark.parametrize(
    "text",
    [
        "amount\n70\n5\nnot yet known",
        "amount\n70\n5\n\nca. 5000",
        "claim,amount\nC1,70\nC2,5\n,\n,ca. 180 000 CHF",
        "claim,amount\nC1,70\nC2,5\n,\n,Reserve: 2 500 CHF",
        "claim,amount\nC1,70\nC2,5\nC3 fire at depot,",
        "name,amount\nRoth,70\nMeier,5\nAnna Maria Keller,",
        "name,amount\nMeier AG,70\nRoth,5\n\nKeller und Sohn,",
    ],
)
def test_and_so_is_what_could_be_a_spoilt_claim(saved, refusal, text):
    assert f"row {len(text.splitlines())}, column amount" in refusal(files.read_claims, saved(text))


@pytest.mark.parametrize("unit", ["Months", "Monate", "(meses)", "月"])
def test_a_unit_above_the_header_is_quoted(saved, unit):
    _, notes = notes_of(files.read_policies, saved(f",,Years,{unit},,EUR\n{POLICIES}"))
    assert f"row 1 says {unit!r} above term, but the figures were read as years" in notes
    assert "Years" not in notes and "EUR" not in notes


def test_thousands_above_the_amounts_are_quoted(saved):
    _, notes = notes_of(files.read_claims, saved(",tys. zł\nclaim,amount\na,70\nb,5\n"))
    assert "'tys. zł' above amount" in notes


@pytest.mark.parametrize("above", ["In force", "Run on,,31.12.2025", ",,years,(ans),Jahre,€"])
def test_a_title_a_date_and_our_own_units_need_no_note(saved, above):
    assert len(files.read_policies(saved(f"{above}\n{POLICIES}"))) == 2


@pytest.mark.parametrize("header", ["frequency", "liczba polis", "件数"])
def test_the_advice_for_a_table_of_frequencies_works(saved, header):
    path = saved(f"sum_assured,{header}\n10000,2400\n20000,3100\n")
    _, notes = notes_of(files.read_portfolio, path)
    name, chosen = shlex.split(notes.partition("--column")[2])[0].split("=")
    assert notes_of(files.read_portfolio, path, columns={name: chosen})[0]["count"].sum() == 5500


@pytest.mark.parametrize(
    "rows", ["1,10 2,20 3,40", "2023,10 2021,20 2023,40", "007,10 012,20", "8,10 3,10 5,25"]
)
def test_numbers_years_and_codes_are_not_offered_as_counts(saved, rows):
    assert "count" not in files.read_claims(saved("\n".join(["lp,amount", *rows.split()])))


def as_xlsx(codes):
    book = openpyxl.Workbook()
    book.active.append(["amount", "fee"])
    for row, code in enumerate(codes, 2):
        book.active.cell(row, 1, 70.5 / row).number_format = code
        book.active.cell(row, 2, 0.5).number_format = '0 "¥"'
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def as_xls(codes):
    book = xlwt.Workbook()
    sheet = book.add_sheet("claims")
    sheet.write(0, 0, "amount")
    for row, code in enumerate(codes, 1):
        sheet.write(row, 0, 70.5 / row, xlwt.easyxf(num_format_str=code))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("workbook", [as_xlsx, as_xls])
@pytest.mark.parametrize(
    ("codes", "signs"),
    [
        (["[$€-2] #,##0", "[$$-409]#,##0"], ("€", "$")),
        (['#,##0.00\\ "zł"', '_-* #,##0 "Kč"_-;\\-* #,##0 "Kč"_-'], ("zł", "Kč")),
        (["£0.00", "[$CHF-807] 0.00;[Red]-0.00"], ("£", "CHF")),
    ],
)
def test_two_currencies_in_the_formats_are_named(saved, workbook, codes, signs):
    _, notes = notes_of(files.read_claims, saved(workbook(codes)))
    assert "{} (first in row 2), {} (first in row 3)".format(*signs) in notes


@pytest.mark.parametrize("workbook", [as_xlsx, as_xls])
def test_one_currency_in_several_formats_needs_no_note(saved, workbook):
    codes = ["[$€-407] 0", "0.00 [$€-40C]", '0 "EUR"', "General", "#,##0.00_);(#,##0.00)", "0E+00"]
    assert len(files.read_claims(saved(workbook(codes)))) == 6


def test_two_currencies_in_an_open_document(saved):
    cells = ["><text:p>amount</text:p>"] + [
        f' office:value-type="currency" office:currency="{code}" office:value="5">'
        for code in ("EUR", "USD")
    ]
    rows = "".join(
        f"<table:table-row><table:table-cell{cell}</table:table-cell></table:table-row>"
        for cell in cells
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<table:table {spaces}>{rows}</table:table>")
    _, notes = notes_of(files.read_claims, saved(stream.getvalue()))
    assert "EUR (first in row 2), USD (first in row 3)" in notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "start", ["<html>", "\n<!DOCTYPE html>", "<TABLE border=1>", '<?xml version="1.0"?>\n<html>']
)
def test_a_web_page_is_called_one(saved, refusal, start, encoding):
    path = saved(f"{start}<tr><td>amount</td></tr>".encode(encoding), "export.xls")
    message = refusal(files.read_claims, path)
    assert "is a web page" in message and "save it as a workbook" in message


def test_a_header_may_begin_with_a_bracket(saved):
    assert len(files.read_claims(saved("<id>,amount\na,5\n"))) == 1
