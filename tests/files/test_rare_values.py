"""Values and options that are seldom met."""

import pytest

from actulib import files, mortality


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("header", ["note", "€", "備考"])
def test_unmarked_utf_16_may_begin_with_any_letter(saved, encoding, header):
    claims = files.read_claims(saved(f"{header},amount\né,12\n".encode(encoding)))
    assert claims.to_dict("list") == {header: ["é"], "amount": [12]}


@pytest.mark.parametrize("refund", ["(CHF 365)", "CHF (365)", "(365 CHF)", "CHF 365-", "−CHF 365"])
def test_a_refund_with_its_currency(saved, refund):
    path = saved(f"policy,start,end,premium\na,2025-01-01,2025-12-31,{refund}\n")
    with pytest.warns(UserWarning, match="refunds"):
        assert files.read_covers(path).premium.tolist() == [-365]


def test_a_currency_inside_and_outside_brackets_is_no_number(saved, refusal):
    path = saved("policy,start,end,premium\na,2025-01-01,2025-12-31,(€365)CHF\n")
    assert "is not a number" in refusal(files.read_covers, path)


def test_two_doubtful_marks_settle_nothing_even_in_years(saved, refusal):
    text = "policy;plan;entry_age;term;duration;sum_assured\n"
    text += "a;term;30;20;1.250;9\nb;term;30;20;1,250;9\n"
    assert "is ambiguous" in refusal(files.read_policies, saved(text))


@pytest.mark.parametrize(
    ("reader", "options", "message"),
    [
        (files.read_table, {"select_by": "issue"}, "select_by must be 'entry' or 'attained'"),
        (files.read_policies, {"table": {"M": mortality.bundled("hm")}}, "say by="),
        (files.read_covers, {"dates": "ymd"}, "dates must be 'dmy' or 'mdy'"),
    ],
)
def test_an_option_that_means_nothing(saved, refusal, reader, options, message):
    path = saved("policy,start,end,premium\na,2025-01-01,2025-12-31,1\n")
    assert message in refusal(reader, path, **options)
