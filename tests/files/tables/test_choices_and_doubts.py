import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actulib import files, mortality

US = mortality.bundled("us_2000_male").q[:101]
SEXES = "age,male,female,male smoker\n60,0.1,0.05,0.2\n61,0.2,0.1,0.4\n62,1,1,1\n"


def listed(heading, figures, ages=range(101)):
    return heading + "\n" + "".join(f"{x},{y}\n" for x, y in zip(ages, figures, strict=False))


@pytest.mark.parametrize(("pick", "q"), [("MALE", 0.1), ("female", 0.05), ("Smoker male", 0.2)])
def test_a_pick_is_a_full_name_or_whole_words(saved, pick, q):
    assert files.read_table(saved(SEXES), pick=pick).q[0] == q


@pytest.mark.parametrize(
    ("pick", "message"),
    [(None, "holds 3 tables: choose one with --pick"), ("fem", "no table 'fem'"), ("", "no table")],
)
def test_we_never_choose(saved, refusal, pick, message):
    said = refusal(files.read_table, saved(SEXES), pick=pick)
    assert message in said and "\n  female\n" in said


def test_words_that_fit_two_tables_pick_neither(saved, refusal):
    path = saved(SEXES.replace("age,male", "age,male 2020"))
    assert "fits 2 tables" in refusal(files.read_table, path, pick="male")


def test_a_title_that_names_both_sexes_picks_neither(saved, refusal):
    path = saved("Males and females\n" + SEXES.replace("male,female,male smoker", "A,B,C"))
    assert "fits 3 tables" in refusal(files.read_table, path, pick="males")


def test_plain_headings_are_read_as_ever_with_a_note_of_the_rest(saved):
    path = saved("age,qx,qy\n60,0.1,0.05\n61,1,1\n")
    with pytest.warns(UserWarning, match="as 'qx, men'. It also holds 'qy, women'"):
        table = files.read_table(path)
    assert (table.name, table.q[0]) == ("input.csv", 0.1)
    assert files.read_table(path, pick="women").q[0] == 0.05


def test_a_spoilt_table_does_not_make_its_neighbour_the_only_one(saved, refusal):
    path = saved("age,qx M,qx F\n60,0.1,0.05\n61,oops,0.1\n62,1,1\n")
    assert "holds 2 tables" in refusal(files.read_table, path)
    assert "row 3, column qx: 'oops'" in refusal(files.read_table, path, pick="M")
    with pytest.warns(UserWarning, match="'qx M' is left out"):
        assert list(files.read_tables(path)) == ["qx F"]


def test_q_and_l_of_different_lives_are_two_tables(saved):
    path = saved("x,qx,lx\n60,0.1,1000\n61,0.2,950\n62,0.3,850\n63,1,0\n")
    assert [table.q[0] for table in files.read_tables(path).values()] == [0.1, 0.05]


def test_a_generational_file_offers_each_year(saved):
    cells = "".join(
        f'<Axis t="{x}"><Axis><Y t="1999">{old}</Y><Y t="2000">{new}</Y></Axis></Axis>'
        for x, old, new in ((60, 0.2, 0.1), (61, 0.4, 0.3), (62, 1, 1))
    )
    axes = "".join(f"<AxisDef><AxisName>{name}</AxisName></AxisDef>" for name in ("Age", "Year"))
    path = saved(
        '<XTbML><ContentClassification><ContentType tc="3"/><TableName>1999-2000</TableName>'
        f"</ContentClassification><Table><MetaData>{axes}</MetaData><Values>{cells}</Values>"
        "</Table></XTbML>"
    )
    assert files.read_table(path, pick="2000").q.tolist() == [0.1, 0.3, 1]


def test_small_whole_figures_keep_their_own_ages(saved):
    path = saved("Men,,Women,\nx,lx,y,ly\n60,100,70,100\n61,90,71,50\n62,0,72,0\n")
    table = files.read_table(path, pick="women")
    assert (table.first_age, table.q.tolist()) == (70, [0.5, 1])


def test_zeros_may_follow_the_end(saved):
    assert files.read_table(saved("age,qx\n60,0.5\n61,1\n62,0\n63,0\n")).q.tolist() == [0.5, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,nqx\n<1,0.01\n1-4,0.004\n5-9,0.002\n10-14,0.002\n15+,1", "abridged"),
        (listed("Age,2020", US[::5], range(0, 101, 5)), "abridged"),
        (listed("age,mx", US), "central death rates"),
        (listed("Sweden, Death rates (period 1x1)\n\nAge,Male", US), "central death rates"),
        (listed("Sweden; Death rates;Last modified\nAge;Male", US).replace(",", ";"), "central"),
        (listed("age,mu", US), "central death rates"),
        (listed("Mortality improvement\nAge,2020", US), "improvement"),
        (listed("Life expectancy\nAge,2020", np.linspace(80, 2, 101)), "expectations of life"),
        (listed("Age,2020", np.linspace(80, 2, 101)), "look like neither.*'Age', '2020'"),
        (listed("Age,Dx", np.geomspace(1e5, 1, 101)), "commutation"),
        (listed("Age,GKM", 1000 * US), "per mille"),
        ("when,loss\n2020-01-01,5\n", "headings found are 'when', 'loss'"),
        ("age,qx\n60,0,1\n61,0,2\n62,1\n", "row 2: there are more figures than headings"),
        ("age,qx,ex\n60,0.1,12,5\n61,1,0,5\n", "row 2: there are more figures than headings"),
        ("age,lx\n60,100,000\n61,90,000\n62,0\n", "more figures than headings"),
        ("age,qx\n60,0.1\n6l,0.2\n62,0.3\n63,1\n", "row 3, column age: '6l'"),
        ("age,qx\n60,0.1\n,0.2\n62,0.3\n63,1\n", "row 3, column age"),
        ("age,qx\nsixty,0.1\n61,0.2\n62,1\n", "row 2, column age: 'sixty'"),
        ("age,qx\n60,0.1\n61,0.2\n620,1\n", "row 4, column age: '620'"),
        ("age,qx\n60,0.1\n61,0.2\n61,0.25\n62,1\n", "row 4, column age: '61' follows 61"),
        ("age,qx\n60,0.1\n61,..\n62,1\n", "row 3, column qx"),
        ("age qx lx\n60 0.1 100\n61 90\n62 1 72\n", "row 3|holds 2 tables"),
    ],
)
def test_what_cannot_be_used_is_named(saved, refusal, text, message):
    assert re.search(message, refusal(files.read_table, saved(text)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed("age,qx", np.linspace(0.8, 0.6, 101)), "q is 0.79 at age 5, which is far too high"),
        (listed("age,qx", US / 1000), "at age 60, which is far too low"),
        (listed("age,qx", [0.02] * 101), "does not rise with age"),
        (listed("age,qx", US * np.where(np.arange(101) == 55, 10, 1)), "at age 54 to .* at 55"),
        (listed("age,qx", ["n/a", *US[1:]]), "no figure before age 1"),
        (listed("Edad,qx", US), "'Edad' that counts from 0 was taken for the ages"),
        (listed("Age,Mortality rate", US), "were taken for probabilities of death"),
        (listed("age,qx", [*US[:85], 1], [*range(85), "85+"]), "open group 85 and over"),
        ("age,Lx\n60,9500\n61,8100\n62,0\n", "Lx was taken for lx"),
    ],
)
def test_a_doubt_is_a_warning(saved, text, message):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        files.read_table(saved(text))
    assert re.search(message, " ".join(str(note.message) for note in notes))


@pytest.mark.parametrize(("first", "is_doubted"), [(68, True), (69, False)])
def test_three_rates_over_a_half_are_too_high_up_to_70(saved, first, is_doubted):
    path = saved(listed("age,qx", [0.6, 0.6, 0.6, 1], range(first, 101)))
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        files.read_table(path, close=True)
    assert ["far too high" in str(note.message) for note in notes] == [True] * is_doubted


CELLS = ["", "age", "x", "qx", "lx", "q[x]", "Ultimate", "Men", "2020", "0", "1", "2", "60", "61",
         "62", "63+", "0.1", "0.25", "1000", "900", "-", "‰", '"', "Row\\Column"]  # fmt: skip


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=300, deadline=None)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=7), st.sampled_from(",; "))
def test_any_jumble_is_read_or_refused_by_name(tmp_path_factory, rows, separator):
    path = tmp_path_factory.getbasetemp() / "jumble.csv"
    path.write_text("\n".join(map(separator.join, rows)), encoding="utf-8")
    try:
        assert all(table.q.size for table in files.read_tables(path).values())
    except ValueError as error:
        assert "jumble.csv" in str(error)
