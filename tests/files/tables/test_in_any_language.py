"""Rules that go by numbers, signs and places, and so must hold whatever the words."""

import warnings

import numpy as np
import pytest

from actulib import files

AGES = range(20, 106)


def rate(age, share=1.0):
    return 1 if age >= 105 else round(share * (0.0005 + 5e-5 * 1.1**age / 2), 6)


def text(*rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def noted(reader, *arguments, **options):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        return reader(*arguments, **options), " ".join(str(note.message) for note in notes)


def cut_at_80(label):
    return text(["age", "qx"], *([x, rate(x)] for x in range(60, 80)), [label, 1])


@pytest.mark.parametrize("label", ["80+", "80", "80 ou mais", "80 и старше", "80歳以上", "od 80"])
def test_q_of_1_that_kills_many_is_an_open_group(saved, label):
    share = 100 * np.prod([1 - rate(x) for x in range(60, 80)])
    table, notes = noted(files.read_table, saved(cut_at_80(label)))
    assert table.last_age == 80
    assert (
        f"open group 80 and over: the {share:.1f}% of those alive at 60 who reach it are taken to "
        "die at 80"
    ) in notes
    assert noted(files.read_table, saved(cut_at_80(label)), close=True)[1] == ""


@pytest.mark.parametrize(("last", "is_noted"), [(11, True), (9, False)])
def test_many_is_more_than_one_life_in_a_hundred(saved, last, is_noted):
    path = saved(text(["age", "lx"], [90, 1000], [91, 300], [92, last], [93, 0]))
    assert ("taken to die at 92" in noted(files.read_table, path)[1]) is is_noted


@pytest.mark.parametrize(("q", "said"), [(0.95, ""), (0.5, "the 25.0% of those alive at 90")])
def test_select_lives_are_counted_from_entry(saved, q, said):
    # The ultimate table has one age, at which all who are in it die.
    path = saved(text(["[x]", "q[x]", "q[x]+1", "qx+2"], [90, q, q, 1], [91, q, 1, ""]))
    notes = noted(files.read_table, path)[1]
    assert said in notes and ("open group" in notes) is bool(said)


def select_rates(entry, share=1.0):
    return [rate(entry, 0.6 * share), rate(entry + 1, 0.8 * share), rate(entry + 2, share)]


def select_table(headings):
    return text(headings.split(";"), *([x, *select_rates(x)] for x in range(20, 104)))


@pytest.mark.parametrize(
    ("headings", "is_guessed"),
    [
        ("Age at entry;Duration 0;Duration 1;Duration >= 2", False),
        ("Age at entry;Year 1;Year 2;Year > 2", False),
        ("Age at entry;0;1;≥2", False),
        ("Eintrittsalter;Dauer 0;Dauer 1;Dauer ≥ 2", False),
        ("[x];q[x];q[x]+1;Ultimate (x+2)", False),
        ("[x];q[x];q[x]+1;Ultimate, all offices", False),
        ("[x];q[x];q[x]+1;Slutlig (x + 2)", False),
        ("[x];q[x];q[x]+1;終局 x+2", False),
        ("Age at entry;Duration 0;Duration 1;Duration 2 onwards", True),
        ("Idade;Duração 0;Duração 1;Duração 2 ou mais", True),
        ("Leeftijd;Duur 0;Duur 1;Duur >= 2", True),
        ("x;0 lat;1 lat;2+ lat", True),
        ("x;Год 0;Год 1;Год 2 и далее", True),
    ],
)
def test_the_ultimate_column_is_known_by_its_number(saved, headings, is_guessed):
    tables = files.read_tables(saved(select_table(headings)))
    (table,), notes = noted(list, tables.values())
    assert table.select_period == 2
    assert table.entered_at(40).q[:4].tolist() == [*select_rates(40), rate(43)]
    assert ("for the ultimate rates" in notes) is is_guessed


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("layout", ["keyed", "side by side", "long"])
def test_each_class_keeps_its_own_ultimate_column(saved, layout):
    years, entries = ["Duration 0", "Duration 1", "Duration >= 2"], range(20, 104)
    shares = {"Men and women": 0.8, "Men": 1.0}
    cells = [(who, x, select_rates(x, share)) for who, share in shares.items() for x in entries]
    rows = {
        "keyed": [["group", "issue age", *years], *([who, x, *q] for who, x, q in cells)],
        "side by side": [
            ["", "Men and women", "", "", "Men"],
            ["issue age", *years, *years],
            *([x, *select_rates(x, 0.8), *select_rates(x)] for x in entries),
        ],
        "long": [
            ["group", "issue age", "duration", "qx"],
            *([who, x, t, q[n]] for who, x, q in cells for n, t in enumerate([0, 1, ">= 2"])),
        ],
    }
    path = saved(text(*rows[layout]))
    for who, share in shares.items():
        table = files.read_table(path, pick=who)
        assert table.entered_at(40).q[:3].tolist() == select_rates(40, share)


@pytest.mark.parametrize(
    "headings",
    ["x;Kinderen 1;Kinderen 2;Kinderen 3+", "x;Class 0;Class 1;Class 2+", "x;Plan 0;Plan 1;Plan 2"],
)
def test_other_numbered_columns_stay_separate_tables(saved, headings):
    assert list(files.read_tables(saved(select_table(headings)))) == headings.split(";")[1:]


def test_an_empty_ultimate_column_is_a_fault(saved, refusal):
    rows = ([x, *select_rates(x)[:2], ""] for x in range(20, 104))
    path = saved(text(["x", "Duration 0", "Duration 1", "Duration >= 2"], *rows))
    assert "the column 'Duration >= 2' has no rates" in refusal(files.read_table, path)


def test_an_ultimate_column_of_other_lives_is_not_taken_nor_called_empty(saved):
    path = saved(select_table("[x];Men q[x];Men q[x]+1;Women ultimate"))
    assert "'Women ultimate' is not labelled like" in noted(files.read_tables, path)[1]


@pytest.mark.parametrize("remarked", [[50], [20], [105], [50, 51, 70], range(80, 106)])
@pytest.mark.parametrize("whose", ["M", "K", "MK"])
def test_a_remark_does_not_split_a_table(saved, remarked, whose):
    def source(sex, age):
        return f"Korekta {sex}" if sex in whose and age in remarked else f"Model {sex}"

    shares = {"M": 1.0, "K": 0.7}
    rows = ([s, x, rate(x, share), source(s, x)] for s, share in shares.items() for x in AGES)
    tables = files.read_tables(saved(text(["płeć", "x", "qx", "źródło"], *rows)), close=True)
    if whose == "MK" and len(remarked) > 20:
        # Cut alike for both sexes, they are as employees and pensioners are: tables of their own.
        assert [table.first_age for table in tables.values()] == [20, 80, 20, 80]
        return
    assert {name: table.q.tolist() for name, table in tables.items()} == {
        f"płeć {sex}": [rate(x, share) for x in AGES] for sex, share in shares.items()
    }


def by_group(groups):
    rows = (
        [year, group, basis, x, rate(x, share)]
        for year, basis in ((2030, "census"), (2031, "register"))
        for group, share in groups.items()
        for x in AGES
    )
    return text(["year", "group", "basis", "age", "qx"], *rows)


@pytest.mark.parametrize(
    ("men", "both"), [("Men", "Men and women"), ("Hombres", "Mujeres y hombres")]
)
def test_a_whole_label_beats_part_of_a_longer_one(saved, refusal, men, both):
    path = saved(by_group({both: 0.8, men: 1.0}))
    assert files.read_table(path, pick=f"2030 {men}").name == f"2030, {men}, census"
    assert "fits 4 tables" in refusal(files.read_table, path, pick=men)
    # Words that say nothing of the group must not choose one.
    assert "give the full name of one" in refusal(files.read_table, path, pick="2030 census")


def test_a_whole_label_does_not_decide_what_the_pick_left_open(saved, refusal):
    rows = ([x, rate(x), rate(x, 0.9)] for x in AGES)
    path = saved(text(["", 2020, 2021], ["x", "Men", "Men insured"], *rows))
    assert "add a word" in refusal(files.read_table, path, pick="men")
