"""Numbers and dates: every common spelling, and no guess."""

import re
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib import files


def claims(*amounts):
    return "amount;name\n" + "".join(f"{amount};x\n" for amount in amounts)


def covers(*periods):
    return "policy;start;end;premium\n" + "".join(f"1;{a};{b};10\n" for a, b in periods)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["1.250", "12.5"], [1.25, 12.5]),
        (["1.250", "12,5"], [1250, 12.5]),
        (["1,250", "12.5"], [1250, 12.5]),
        (["1.250", "1.000.000"], [1250, 1e6]),
        (["1.250", "0.125"], [1.25, 0.125]),
        (["1,250", "1234,567"], [1.25, 1234.567]),
        (["1 250", "1'250"], [1250, 1250]),
        (["1,5E+03", "+7"], [1500, 7]),
        (["CHF 1'250.–", "80.50"], [1250, 80.5]),
        (["1 250,00 €", "3,50 €"], [1250, 3.5]),
    ],
)
def test_the_column_decides(saved, written, meant):
    assert files.read_claims(saved(claims(*written))).amount.tolist() == meant


def test_the_deciding_value_may_be_far_down_a_large_file(saved):
    path = saved(claims(*["1.250"] * 200_000, "7,5"))
    assert files.read_claims(path).amount.sum() == 250_000_007.5


@pytest.mark.parametrize(("text", "point", "comma"), [("1.250", 1.25, 1250), ("20,000", 20000, 20)])
def test_a_doubtful_mark_needs_the_option(saved, refusal, text, point, comma):
    path = saved(claims(500, text, text))
    message = refusal(files.read_claims, path)
    assert re.search(f"row 3, column amount: '{text}' is ambiguous.*--decimal", message)
    assert "\n" not in message
    assert files.read_claims(path, decimal="point").amount[3] == point
    assert files.read_claims(path, decimal="comma").amount[3] == comma


def test_another_column_can_show_a_thousands_mark_but_not_three_decimals(saved, refusal):
    text = "policy;plan;entry_age;term;premium_term;duration;sum_assured\n1;term;30;9;;{};1.250"
    assert files.read_policies(saved(text.format("2,5"))).sum_assured[2] == 1250
    assert "ambiguous" in refusal(files.read_policies, saved(text.format("2.5")))
    assert files.read_policies(saved(text.format("1.125") + ".000")).duration[2] == 1.125


@pytest.mark.parametrize(
    ("written", "options", "message"),
    [
        (["1,5", "2,5", "3.5"], {}, "row 4.*'3.5' must have a decimal comma, like row 2"),
        (["3.5"], {"decimal": "comma"}, "'3.5' must have a decimal comma, as asked"),
        (["5 €", "$5"], {}, r"row 3.*'\$5' is not in €"),
        (["1e300"], {}, "too large"),
        (["inf"], {}, "too large"),
        (["−5"], {}, "must not be negative"),
        (["5"], {"decimal": "dot"}, "decimal must be"),
        *[([text], {}, "is not a number") for text in ("NaN", "12 50", "1.2.3", "5%", "-", "0x10")],
    ],
)
def test_what_is_no_amount_is_refused(saved, refusal, written, options, message):
    assert re.search(message, refusal(files.read_claims, saved(claims(*written)), **options))


@given(
    st.lists(st.integers(1, 10**13), min_size=1, max_size=2),
    st.sampled_from(["", " ", "\u00a0", "'", "other"]),
    st.sampled_from(".,"),
)
def test_any_amount_in_any_locale(tmp_path_factory, cents, thousands, point):
    marks = {",": {".": ",", ",": "."}[point] if thousands == "other" else thousands, ".": point}
    path = tmp_path_factory.mktemp("claims") / "claims.csv"
    written = (f"{amount / 100:,.2f}".translate(str.maketrans(marks)) for amount in cents)
    path.write_text(claims(*written), encoding="utf-8")
    assert files.read_claims(path).amount.tolist() == [amount / 100 for amount in cents]


@pytest.mark.parametrize(
    "text",
    [
        *("2025-03-04", "2025/3/4", "20250304", "2025-03-04T00:00:00", "04.03.2025 23:59"),
        *("4.3.25", "4. 3. 2025", "4 March 2025", "04-Mar-25", "March 4th, 2025", "4 mars 2025"),
        *("4. März 2025", "04. Mrz 25", "04MAR2025"),
    ],
)
def test_spellings_of_a_date(saved, text):
    assert files.read_covers(saved(covers((text, text)))).start[2].date() == date(2025, 3, 4)


@given(st.dates(date(1970, 1, 1), date(2069, 12, 1)), st.sampled_from(["%d/%m/%Y", "%m-%d-%y"]))
def test_one_telling_date_decides_for_both_columns(tmp_path_factory, day, style):
    path = tmp_path_factory.mktemp("covers") / "covers.csv"
    path.write_text(covers((day.strftime(style), date(2069, 12, 31).strftime(style))))
    assert files.read_covers(path).start[2].date() == day


def test_a_doubtful_date_needs_the_option(saved, refusal):
    path = saved(covers(("01/01/2025", "03/04/2025")))
    message = refusal(files.read_covers, path)
    assert re.search("row 2, column end: '03/04/2025' is ambiguous.*--dates", message)
    assert files.read_covers(path, dates="dmy").end[2].date() == date(2025, 4, 3)
    assert files.read_covers(path, dates="mdy").end[2].date() == date(2025, 3, 4)


def test_the_option_governs_dots_too(saved):
    path = saved(covers(("01.01.2025", "03.04.2025")))
    assert files.read_covers(path, dates="mdy").end[2].date() == date(2025, 3, 4)


def test_a_spreadsheets_day_numbers_are_read_aloud(saved):
    with pytest.warns(UserWarning, match="Excel's days"):
        assert files.read_covers(saved(covers((45658, 46022)))).end[2].date() == date(2025, 12, 31)


def test_both_orders_in_one_file_are_refused(saved, refusal):
    path = saved(covers(("13/01/2025", "31/12/2025"), ("01/01/2025", "12/31/2025")))
    assert "row 3, column end: '12/31/2025' must put the day" in refusal(files.read_covers, path)


@pytest.mark.parametrize(
    "text", ["2025-02-29", "31.04.2025", "2025-12", "2025", "1 jui 2025", "2025-01-01T23:00+02:00"]
)
def test_what_is_no_date_is_refused(saved, refusal, text):
    path = saved(covers((text, "2030-01-01")))
    assert f"row 2, column start: '{text}' is not a date" in refusal(files.read_covers, path)
