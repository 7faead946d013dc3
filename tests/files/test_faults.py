"""Bad rows are all named at once, and none is dropped."""

import pytest

from actulib import files, mortality

HEADER = "policy,plan,entry_age,term,premium_term,duration,sum_assured\n"


def test_every_fault_is_named_once_and_in_order(saved, refusal):
    rows = {
        "1,whole_life,8,,,2,100": "column entry_age: '8' must be in the table, from 10 to 97",
        "2,endowment,30,20,,21,100": "column duration: '21' must not be past the term: the policy",
        "3,linked,30,20,,2,100": "column plan: 'linked' must be one of whole_life, endowment",
        "4,term,30,20,,2,-100": "column sum_assured: '-100' must be a number, at least 0",
        "5,term,30,20,,2,": "column sum_assured: is missing",
        "6,term,30,twenty,,2,100": "column term: 'twenty' is not a number",
        "7,term,30,20,#N/A,2,100": "column premium_term: '#N/A' is not a number",
        "8,term,30,20,2,100": "should have 7 cells, not 6",
        ",term,30,20,,2,100": "column policy: is missing",
        "10,term,30.5,20,,2,100": "column entry_age: '30.5' must be a whole number",
    }
    path = saved(HEADER + "\n".join(rows))
    heading, *lines = refusal(files.read_policies, path, mortality.bundled("hm")).splitlines()
    assert heading == f"{path} has 10 faults:"
    for number, (line, fault) in enumerate(zip(lines, rows.values(), strict=True), 2):
        assert line.startswith(f"  row {number}") and fault in line


def test_a_long_list_is_cut_and_counted(saved, refusal):
    lines = refusal(files.read_policies, saved(HEADER + "1,x,30,9,,2,-1\n" * 1000)).splitlines()
    assert len(lines) == 22
    assert lines[-2].startswith("  row 11,") and lines[-1] == "  and 1 980 more"


def test_a_totals_row_of_policies_is_one_fault(saved, refusal):
    path = saved(HEADER + "1,term,30,9,,2,100\nTotal,,,,,,100\n")
    assert refusal(files.read_policies, path).endswith(
        "row 3: 'Total' looks like a totals row: remove it"
    )


def test_counts_are_whole_and_default_to_one(saved, refusal):
    assert files.read_portfolio(saved("sum_assured\n10\n20\n"))["count"].tolist() == [1, 1]
    message = refusal(files.read_portfolio, saved("sum_assured,count\n10,1.5\n20,-1\n7,\n"))
    assert all(words in message for words in ("whole number", "negative", "is missing"))


def test_faults_of_covers(saved, refusal):
    text = """policy,start,end,premium,pattern
        1,2025-02-01,2025-01-31,10,
        2,2025-02-01,,10,Rising
        3,2025-02-01,2025-02-01,10,steep"""
    _, *lines = refusal(files.read_covers, saved(text)).splitlines()
    assert lines[:2] == [
        "  row 2, column end: '2025-01-31' is before the start",
        "  row 3, column end: is missing",
    ]
    assert lines[2].startswith("  row 4, column pattern: 'steep' must be one of uniform")


def test_a_refund_is_kept_and_pointed_out(saved):
    with pytest.warns(UserWarning, match="refunds .* row 2"):
        covers = files.read_covers(saved("policy,start,end,premium\n1,2025-01-01,2025-01-02,-5"))
    assert covers.loc[2, ["premium", "pattern"]].tolist() == [-5, "uniform"]


@pytest.mark.parametrize(
    ("column", "rows", "at"),
    [
        ("duration", ("5", "-0.5"), None),
        ("duration_mth", ("60", "-3"), None),
        ("Issue date", ("31.12.2025", "01.01.2026"), "2025-12-31"),
    ],
)
def test_the_condition_offered_for_future_policies_works(saved, refusal, column, rows, at):
    lines = [f"1,term,40,20,100,{value}" for value in rows]
    path = saved("\n".join([f"policy,plan,entry_age,term,sum_assured,{column}", *lines]))
    message = refusal(files.read_policies, path, at=at)
    assert f"row 3, column {column}" in message and "not yet issued" in message
    with pytest.warns(UserWarning):
        book = files.read_policies(path, at=at, where=message.split('"')[1])
    assert book.index.tolist() == [2]


@pytest.mark.parametrize("plan_and_term", ["whole_life,40,0", "whole_life,40,2", "term,40,0"])
def test_a_term_at_fault_is_not_held_against_the_other_columns(saved, refusal, plan_and_term):
    message = refusal(files.read_policies, saved(f"{HEADER}1,{plan_and_term},3,5,100\n"))
    assert "row 2, column term" in message and "\n" not in message
