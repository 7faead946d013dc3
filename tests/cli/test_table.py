import doctest
import re
from pathlib import Path

import openpyxl
import pytest

from actulib import files, mortality
from actulib._shared.paths import BUNDLED

PAGE = (BUNDLED / "book" / "life-tables.md").read_text(encoding="utf-8")
SEXES = "sex,age,qx\nM,60,0.1\nM,61,0.2\nM,62,1\nF,60,0.05\nF,61,0.1\nF,62,oops\n"
POLICY = "policy,plan,entry_age,term,premium_term,duration,sum_assured\n1,term,60,2,1,0,1000\n"


def test_the_page_gives_the_output_shown(actulib):
    session, python = re.findall(r"^```(?:console|pycon)\n(.*?)^```", PAGE, re.S | re.M)
    for step in re.split(r"^\$ ", session, flags=re.M)[1:]:
        command, _, shown = step.partition("\n")
        if command.startswith("cat "):
            Path(command.split()[2]).write_text(shown.removesuffix("EOF\n"), encoding="utf-8")
        else:
            assert actulib.run(command.removeprefix("actulib ")) == (0, shown, "")
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(python, {}, "", "", 0)
    )
    assert outcome.attempted and not outcome.failed


def test_the_help_and_the_page_name_every_bundled_table(actulib):
    for text in (actulib.text("table --help"), PAGE):
        assert not [name for name in mortality.bundled_names() if name not in text]


def test_a_listing_says_which_tables_cannot_be_used(actulib):
    Path("t.csv").write_text(SEXES)
    result = actulib.json("table t.csv")
    assert [(t["name"], t["first_age"], t["last_age"]) for t in result["tables"]] == [
        ("sex M", 60, 62)
    ]
    assert "row 7, column qx: 'oops'" in result["unusable"][0]["reason"]


def test_a_description_has_the_expectation_of_life(actulib):
    Path("t.csv").write_text(SEXES)
    (table,) = actulib.json("table t.csv --pick m")["tables"]
    expected = {"age": 60, "q": 0.1, "expectation_of_life": 0.5 + 0.9 + 0.9 * 0.8}
    assert table["samples"] == [pytest.approx(expected)]
    assert actulib.json("table american_men")["tables"][0]["select_period"] == 5


def test_what_is_written_is_valued_like_what_was_picked(actulib):
    Path("t.csv").write_text(SEXES)
    Path("p.csv").write_text(POLICY)
    assert "choose one with --pick" in actulib.refusal("table t.csv --output plain.csv")
    assert "would overwrite" in actulib.refusal("table t.csv --pick M --output t.csv")
    actulib.text("table t.csv --pick M --output plain.csv")
    for table in ("plain.csv", "t.csv --pick M"):
        result = actulib.json(f"reserves p.csv --table {table} --interest 0")
        assert result["total"]["premium"] == pytest.approx(1000 * (0.1 + 0.9 * 0.2))


def test_a_short_table_is_described_but_not_closed_unasked(actulib):
    Path("t.csv").write_text("x,q\n60,0.1\n61,0.2\n")
    status, out, err = actulib.run("table t.csv")
    assert status == 0 and "at 61 with lives still in it" in out and "--close-table" in err
    assert "--close-table" in actulib.refusal("table t.csv --output plain.csv")
    actulib.text("table t.csv --close-table --output plain.csv")
    assert files.read_table("plain.csv").q.tolist() == [0.1, 0.2, 1]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda page: page.merge_cells("B2:B3"), "B2:B3 are merged"),
        (lambda page: page.cell(3, 2, "=B2*2"), "row 3, column qx: '=B2*2'"),
    ],
)
def test_a_workbook_whose_rates_cannot_be_trusted(actulib, spoil, message):
    book = openpyxl.Workbook()
    for row in (["x", "qx"], [60, 0.1], [61, 0.2], [62, 1]):
        book.active.append(row)
    spoil(book.active)
    book.save("t.xlsx")
    assert message in actulib.refusal("table t.xlsx")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("年齢,死亡率\n60歳,100\n61歳,200\n62歳,1000\n", "--ages A2:A4 --q B2:B4 --per 1000"),
        ("wiek;60 lat;61 lat;62 lata\nżyjący;1 000;900;720\n", "--ages B1:D1 --l b2:d2"),
        ("62,1,x\n\n61,0.2,y\n60,0.1,z\n", "--ages A1:A4 --q $B$1:$B$4"),
        ("a,b\n60,10%\n61,20%\n62,100%\n", "--ages A2:A9 --q B2:B9"),
    ],
)
def test_named_cells_are_read_in_any_layout_and_written_plainly(actulib, content, options):
    Path("t.csv").write_text(content, encoding="utf-8")
    actulib.text(f"table t.csv {options} --close-table --output plain.csv")
    table = files.read_table("plain.csv")
    assert table.first_age == 60 and table.q == pytest.approx([0.1, 0.2, 1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--ages A2:A4", "one of --q and --l"),
        ("--per 1000", "one of --q and --l"),
        ("--ages A2:A4 --q B2:B4 --l C2:C4", "one of --q and --l"),
        ("--ages A2:A4 --q B2:B3", "one for each age"),
        ("--ages A2:A4 --q A2:A4", "must be other cells"),
        ("--ages A2:A4 --q B2:C4", "--select-by"),
        ("--ages A2:A4 --q B2:B4 --per 0", "above 0"),
        ("--ages A2:A4 --l C2:C4 --per 100", "unit of --q"),
        ("--ages A1:A4 --q B1:B4", "cell A1"),
        ("--ages A2:A4 --q C2:C4", "is missing (cell C2)"),
        ("--ages E2:E4 --q F2:F4", "nothing in those cells"),
        ("--ages A2:A99999 --q B2:B99999", "far larger"),
    ],
)
def test_named_cells_are_never_guessed_at(actulib, options, message):
    Path("t.csv").write_text("x,a,b\n60,0.1,\n61,0.2,0.3\n62,1,1\n")
    assert message in actulib.refusal(f"table t.csv {options}")


@pytest.mark.parametrize(
    "rows",
    [
        [["x", "qx ‰"], [60, 100], [61, 200], [62, 1000]],
        [["Age", 60, 61, 62], ["lx", 1000, 900, 0]],
        [["x", "q[x]", "q[x]+1", "qx+2"], [60, 0.1, 0.2, 0.5], [61, 0.15, 0.3, 1]],
        [
            ["x", "q[x]", "q[x-1]+1", "qx"],
            [60, 0.1],
            [61, 0.15, 0.2],
            [62, None, 0.3, 0.5],
            [63, None, None, 1],
        ],
        [["Age", "Select", "Ultimate"], [60, 0.06, 0.1], [61, 0.12, 0.2], [62, None, 1]],
    ],
)
def test_the_cells_shown_read_the_same_table_again(actulib, rows):
    book = openpyxl.Workbook()
    book.active.append(["Contents"])
    page = book.create_sheet("My rates")
    for row in rows:
        page.append(row)
    book.save("t.xlsx")
    (found,) = actulib.json("table t.xlsx")["tables"]
    options = [f"--{key.replace('_', '-')} '{value}'" for key, value in found["cells"].items()]
    assert actulib.json(f"table t.xlsx {' '.join(options)}")["tables"] == [found]
    assert "--sheet" in actulib.refusal(f"table t.xlsx {' '.join(options[1:])}")


def test_where_no_ranges_hold_a_table_the_text_says_where_it_lies(actulib):
    Path("t.csv").write_text("sex,x,q\nM,60,0.1\nF,60,0.05\nM,61,1\nF,61,1\n")
    assert [table["cells"] for table in actulib.json("table t.csv")["tables"]] == [None, None]
    assert "within C3:C5" in actulib.text("table t.csv --pick F")


def test_a_refusal_offers_to_take_the_cells(actulib):
    Path("t.csv").write_text("a,b\n60,7\n61,5\n")
    assert "--ages RANGE and --q RANGE or --l RANGE" in actulib.refusal("table t.csv")


PAGES = "Tábua (1)\nx,qx\n60,0.1\n61,0.2\n\nNotas:\n\nTábua (2)\nx,qx\n62,0.3\n63,1\n"


def test_commas_join_the_pages_of_a_table_as_advised(actulib):
    Path("t.csv").write_text(PAGES, encoding="utf-8")
    Path("p.csv").write_text(POLICY)
    options = "--ages A3:A4,A10:A11 --q B3:B4,B10:B11"
    for command in ("table t.csv", "reserves p.csv --table t.csv --interest 0"):
        assert options in " ".join(actulib.run(command)[2].split())
    (table,) = actulib.json(f"table t.csv {options} --output plain.csv")["tables"]
    assert table["cells"] == {
        "sheet": None,
        "ages": "A3:A4,A10:A11",
        "q": "B3:B4,B10:B11",
        "per": 1,
    }
    assert "in B3:B4,B10:B11, by the ages in A3:A4,A10:A11" in table["read_from"]
    assert files.read_table("plain.csv", close=True).q.tolist() == [0.1, 0.2, 0.3, 1]


@pytest.mark.parametrize(
    ("content", "cells"),
    [
        ("60,0.1,62,0.3\n61,0.2,63,1\n", {"ages": "A1:A2, C1:C2", "q": "B1:B2, D1:D2"}),
        ("60,61,62\n1000,900,720\n63\n504\n", {"ages": "A1:C1,A3", "l": "A2:C2,A4"}),
        (
            "60,0.1,0.2\n61,0.15,0.3\npage 2\n62,0.25,1\n",
            {"ages": "A1:A2,A4", "q": "B1:C2,B4:C4", "select_by": "entry"},
        ),
    ],
)
def test_joined_ranges_in_python(actulib, content, cells):
    Path("t.csv").write_text(content)
    table = files.read_table("t.csv", close=True, **cells)
    assert table.entered_at(60).q == pytest.approx([0.1, 0.2, 0.3, 1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--ages A3:A4,A10:A11 --q B3:B6", "as many ranges"),
        ("--ages A3:A4,A10:A11 --q B3:B5,B11", "the ages A3:A4 must be"),
        ("--ages A3:A4,A10:A11 --q B3:B4,B10:C11", "as many figures for each age"),
        ("--ages A3:A4, --q B3:B4,", "on each side of a comma"),
        ("--ages A3:A4,A11 --q B3:B4,B11", "'63' follows 61"),
        ("--ages A3:A4,A4 --q B3:B4,B4", "'61' follows 61"),
    ],
)
def test_joined_ranges_must_match_and_run_on(actulib, options, message):
    Path("t.csv").write_text(PAGES, encoding="utf-8")
    assert message in " ".join(actulib.refusal(f"table t.csv {options}").split())


def test_reserves_tell_that_q_of_1_kills_many(actulib):
    Path("t.csv").write_text("age,qx\n60,0.1\n61,0.2\n62 ou mais,1\n")
    Path("p.csv").write_text(POLICY)
    status, _, err = actulib.run("reserves p.csv --table t.csv --interest 0")
    said = "the 72.0% of those alive at 60 who reach it are taken to die at 62"
    assert status == 0 and said in " ".join(err.split())
    assert said in actulib.json("table t.csv")["tables"][0]["closes"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--pick men", "Its heading is 'Men / shock(x)'."),
        ("--ages A3:A5 --q B3:B5", "Its heading is 'shock(x)'."),
        ("--ages A3:A5 --q B3:C5 --select-by entry", "Its headings are 'shock(x)', 'risk'."),
        ("--ages A4:A5 --q B4:B5", "A4:A5. Ages 61"),
    ],
)
def test_a_description_shows_the_heading_that_was_read(actulib, options, said):
    Path("t.csv").write_text(",Men,Women\nx,shock(x),risk\n60,0.1,0.1\n61,0.2,0.3\n62,0.5,1\n")
    assert said in " ".join(actulib.text(f"table t.csv {options}").split())


@pytest.mark.parametrize(("page", "said"), [("B5:B6", "'Men'."), ("C5:C6", "'Men, then Women'.")])
def test_joined_ranges_show_each_heading(actulib, page, said):
    header = "age,Men,Women\n"
    Path("t.csv").write_text(f"{header}60,0.1,0.1\n61,0.2,0.2\n{header}62,0.5,0.4\n63,1,1\n")
    text = actulib.text(f"table t.csv --ages A2:A3,A5:A6 --q B2:B3,{page}")
    assert f"Its heading is {said}" in " ".join(text.split())
