"""Layouts that are seldom met, each of which rests on one rule of the reader."""

import pytest

from actulib import files

Q = [0.1, 0.2, 0.4, 1]


def rows(pattern):
    return "".join(pattern.format(x=x, q=q, half=q / 2) + "\n" for x, q in enumerate(Q, 60))


def rates(path):
    return {name: table.q.tolist() for name, table in files.read_tables(path).items()}


def test_a_title_with_a_comma_is_no_heading(saved):
    text = "Sweden, national tables, final\nx,male,female\n" + rows("{x},{q},{q}")
    assert rates(saved(text)) == {"male": Q, "female": Q}


def test_ages_in_scientific_notation(saved):
    assert files.read_table(saved("age,qx\n" + rows("{x:.2E},{q}"))).first_age == 60


def test_a_lone_age_above_a_table_is_a_parameter(saved):
    assert rates(saved("age,qx\n45,0.003\n\nTable\nage,qx\n" + rows("{x},{q}"))) == {"input.csv": Q}


def test_rates_may_stand_before_each_column_of_ages(saved):
    text = "qx,age,qy,age\n" + "".join(f"{q},{x},{q},{x + 9}\n" for x, q in enumerate(Q, 60))
    tables = files.read_tables(saved(text))
    assert {name: t.first_age for name, t in tables.items()} == {"qx, men": 60, "qy, women": 69}


def test_a_margin_of_error_is_no_table_though_headed_qx(saved):
    described = files.describe_tables(
        saved("x,Estimate,Margin of error\n,qx,qx\n" + rows("{x},{q},{half}"))
    )
    assert [table["cells"]["q"] for table in described["tables"]] == ["B3:B6"]
    assert [column["reason"] for column in described["left_aside"]] == ["margins of error"]


def test_a_key_that_another_makes_needless_splits_no_table(saved):
    sources = {2020: "old old old old", 2021: "old old new new"}
    text = "source,year,age,q\n" + "".join(
        f"{source},{year},{x},{q}\n"
        for year, each in sources.items()
        for x, (source, q) in enumerate(zip(each.split(), Q, strict=True), 60)
    )
    assert rates(saved(text)) == {"2020": Q, "2021": Q}


@pytest.mark.parametrize("period", [2, 5])
@pytest.mark.parametrize("years", ["Dauer", "Versicherungsjahr", "Years since entry", "Ancienneté"])
@pytest.mark.parametrize("order", ["{x},{t},{q}", "{t},{x},{q}", "{x},{q},{t}"])
def test_years_that_count_up_within_each_age_are_a_key(saved, order, years, period):
    def rate(x, t):
        return min(1, round(0.001 * 1.1 ** (x + t - 30) * (1 + t / period) / 2, 6))

    lines = [
        order.format(x=x, t=t if t < period else f"{t}+", q=rate(x, t))
        for x in range(30, 104)
        for t in range(period + 1)
    ]
    path = saved("\n".join([order.format(x="Issue age", t=years, q="q"), *lines]))
    with pytest.warns(UserWarning, match=f"taken to be for age x . {period}"):
        entrant = files.read_table(path).entered_at(40)
    assert entrant.q[: period + 1].tolist() == [rate(40, t) for t in range(period + 1)]


def test_names_that_differ_only_at_their_end_are_offered_whole(saved):
    name = "Mortality of insured lives in group business"
    path = saved(f"age,qx,{name} 2010 qx,{name} 2020 qx\n" + rows("{x},{q},{q},{q}"))
    with pytest.warns(UserWarning, match="business 2010 qx', .*business 2020 qx'"):
        files.read_table(path)


def test_xtbml_with_no_table(saved, refusal):
    kind = "<ContentClassification><ContentType tc='4'/></ContentClassification>"
    assert "and a Table" in refusal(files.read_table, saved(f"<XTbML>{kind}</XTbML>"))


@pytest.mark.parametrize("factors", [(1.02, 1.03, 1.05, 1.04), (0.99, 0.98, 0.97, 0.96)])
def test_factors_are_refused_though_headed_q(saved, refusal, factors):
    text = "Improvement factors\n\nx,q\n" + "".join(f"{x},{f}\n" for x, f in enumerate(factors, 60))
    assert "factors, not a life table" in refusal(files.read_table, saved(text), close=True)


def test_a_long_choice_is_cut_short(saved, refusal):
    years = ",".join(map(str, range(2001, 2013)))
    said = refusal(files.read_table, saved(f"age,{years}\n" + rows("{x}" + ",{q}" * 12)))
    assert "\n  2008\n  … 4 more. To list all: actulib table " in said


def test_one_named_column_keeps_its_cells_whatever_the_select_option(saved):
    path = saved("age,qx\n" + rows("{x},{q}"))
    described = files.describe_tables(path, ages="A2:A5", q="B2:B5", select_by="entry")
    assert described["tables"][0]["cells"] == {
        "sheet": None,
        "ages": "A2:A5",
        "q": "B2:B5",
        "per": 1,
    }
