"""However an office saves the file, it reads the same."""

import re

import numpy as np
import pytest

from actulib import files
from actulib.files._cells import source

CLEAN = """\
policy,plan,entry_age,term,premium_term,duration,sum_assured,client
007,whole_life,30,,,2.5,1250.5,Zoë Müller
008,endowment,41,20,10,3,1000000,Léa
"""
HEADER, FIRST, SECOND = CLEAN.splitlines()
SEMICOLONS = CLEAN.replace(",", ";")
QUOTED = re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN)

VARIANTS = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-16 unmarked, with wide spaces": f"In force\u3000\u30002025\n{CLEAN}".encode("utf-16-be"),
    "zeros for empty cells": f"In force,\0,\0,\0\n{CLEAN}",
    "utf-32": CLEAN.encode("utf-32"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "bars": CLEAN.replace(",", "|"),
    "french": SEMICOLONS.replace("1250.5", "1\u202f250,5").replace("2.5", "2,5"),
    "german": SEMICOLONS.replace("1250.5", "1.250,50").replace("1000000", "1.000.000"),
    "swiss": SEMICOLONS.replace("1250.5", "1'250.50").replace("1000000", "1’000’000.–"),
    "english": CLEAN.replace("1250.5", '"1,250.50"').replace("1000000", '"1,000,000"'),
    "quoted": QUOTED,
    "spaces before quotes": QUOTED.replace(",", ", "),
    "spaces": CLEAN.replace(",", " ,\u00a0"),
    "title": "Bestand, per 31.12.2025\n\nPolicy list;;\n" + SEMICOLONS,
    "title of two lines": '"In force\nat year end",,\n' + CLEAN,
    "separator line": "sep=;\n" + SEMICOLONS,
    "empty rows": f"\n{HEADER}\n\n{FIRST}\n,,,,,,,\n  \n{SECOND}\n,,\n\n",
    "case": CLEAN.replace("entry_age", "Entry Age").replace("whole_life", "WHOLE-LIFE"),
    "every row ends with a separator": CLEAN.replace("\n", ",\n"),
    "only the data does": f"{HEADER}\n{FIRST},\n{SECOND},\n",
    "only the header does": f"{HEADER},\n{FIRST}\n{SECOND}\n",
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
}


def assert_clean(book):
    assert list(book) == HEADER.split(",")
    assert book.policy.tolist() == ["007", "008"]
    assert book.plan.tolist() == ["whole_life", "endowment"]
    assert book.client.tolist() == ["Zoë Müller", "Léa"]
    expected = [[30, np.nan, np.nan, 2.5, 1250.5], [41, 20, 10, 3, 1e6]]
    np.testing.assert_array_equal(book.iloc[:, 2:7], expected)


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_reads_as_the_clean_file(saved, name):
    assert_clean(files.read_policies(saved(VARIANTS[name])))


def test_the_western_code_page_is_assumed_aloud(saved):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert_clean(files.read_policies(saved(CLEAN.encode("cp1252"))))


def test_another_code_page_must_be_named(saved, refusal):
    path = saved(CLEAN.encode("cp850"))
    assert re.search("row 2.*--encoding", refusal(files.read_policies, path))
    assert_clean(files.read_policies(path, encoding="cp850"))
    assert "unknown encoding" in refusal(files.read_policies, path, encoding="swiss")


def test_a_mixture_of_encodings_is_refused(saved, refusal):
    mixed = CLEAN.encode().replace("é".encode(), b"\xe9")
    assert "row 3: the byte 0xE9" in refusal(files.read_policies, saved(mixed))


@pytest.mark.parametrize("gap", ["\n", "  \n"], ids=["regular", "ragged"])
def test_rows_are_numbered_as_a_spreadsheet_shows_them(saved, gap):
    book = files.read_policies(saved(f"Title\n\n{HEADER}\n{FIRST}\n{gap}{SECOND}\n"))
    assert book.index.tolist() == [4, 6]


def test_a_cell_may_have_several_lines(saved):
    book = files.read_policies(saved(CLEAN.replace("Zoë Müller", '"Zoë\nBerne, CH"')))
    assert book.client.tolist() == ["Zoë\nBerne, CH", "Léa"]


def test_unnamed_and_repeated_extra_columns_are_kept(saved):
    book = files.read_portfolio(saved("sum_assured,note,,note\n5,a,b,c\n"))
    assert book.loc[2, ["note", "column_3", "note_again"]].tolist() == ["a", "b", "c"]


def test_in_a_single_column_a_comma_is_part_of_the_number(saved):
    assert files.read_claims(saved("Amount\n12,5\n\n300\n")).amount.tolist() == [12.5, 300]


def test_a_misspelt_optional_column_is_pointed_out(saved):
    with pytest.warns(UserWarning, match="'Counts' is not used"):
        files.read_portfolio(saved("sum_assured,Counts\n5,2\n"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows below its header"),
        (FIRST, "has no header"),
        (CLEAN.replace("duration", "durée"), "row 1: no column duration.*'durée'"),
        (CLEAN.replace("client", "Term"), "more than one column called term"),
        (f"{FIRST}\n{HEADER}\n{SECOND}\n", "row 1: data above the header"),
        (CLEAN.replace("1000000", "1,000,000"), "row 3: .* should have 8 cells, not 10"),
        (CLEAN.replace(",10,3", ",3"), "row 3: .* should have 8 cells, not 7"),
        (CLEAN.replace("Zoë", '"Zoë'), "row 2: a quotation mark is unclosed"),
        (CLEAN.replace("Zoë Müller", '"').replace("Léa", '"'), "row 2: .* joins several rows"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old or password-protected Excel"),
        (b"PK\x03\x04 cut short", "is damaged"),
    ],
)
def test_a_broken_layout_is_named(saved, refusal, content, message):
    assert re.search("input.csv.*" + message, refusal(files.read_policies, saved(content)))


def test_a_missing_file_and_a_folder_are_named(tmp_path, refusal):
    assert "cannot read" in refusal(files.read_policies, tmp_path / "absent.csv")
    assert "cannot read" in refusal(files.read_policies, tmp_path)


def test_too_large_a_file_is_refused_unread(saved, refusal):
    path = saved(CLEAN)
    with path.open("r+b") as file:
        file.truncate(source.MAX_BYTES + 1)  # Sparse, so it takes no room.
    assert "limit of 4 000 MB" in refusal(files.read_policies, path)
    path.unlink()


def test_too_many_rows_are_refused(saved, refusal, monkeypatch):
    monkeypatch.setattr(source, "MAX_ROWS", 2)
    assert len(files.read_policies(saved(CLEAN))) == 2
    assert "limit of 2 rows" in refusal(files.read_policies, saved(CLEAN + FIRST + "\n"))
