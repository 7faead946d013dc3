"""Each command says which rows it took. The manual's examples show the plain case of each."""

import json
from pathlib import Path

RETENTION = "retention p.csv --mortality 1% --premium 1.1% --reinsurance-premium 1.3%"
RUIN = "ruin c.csv --years 2 --margin 500 --reserve 5000 --target 1%"


def test_a_count_is_said_to_multiply_the_amount(actulib):
    Path("p.csv").write_text("sum_assured,count\n18000,24\n93000,31\n500000,0\n")
    assert actulib.text(RETENTION).splitlines()[:2] == [
        "Took 55 policies from rows 2 to 4: sums assured total 3 315 000, the largest 93 000 in "
        "row 3.",
        "Each sum assured was taken for one policy, and multiplied by its row's count.",
    ]


def test_rows_left_out_are_in_no_figure(actulib):
    Path("c.csv").write_text("Claims\nkind,amount\na,100.5\nb,9000\n\na,700\n")
    assert actulib.text(f"{RUIN} --where kind=a").startswith(
        "Took 2 claims from 2 of rows 3 to 6: amounts total 800.50, the largest 700 in row 6.\n\n"
    )


def test_currencies_are_not_added(actulib):
    Path("p.csv").write_text("sum_assured,currency\n10,EUR\n30,EUR\n70,USD\n")
    assert actulib.text(RETENTION).splitlines()[:2] == [
        "Took 2 policies in EUR from rows 2 to 3: sums assured total 40, the largest 30 in row 3.",
        "Took 1 policy in USD from row 4: sums assured total 70, the largest 70 in row 4.",
    ]


def test_beside_json_it_is_a_note(actulib):
    _, out, err = actulib.run("unearned covers.csv --at 2025-12-31 --json")
    assert json.loads(out)["total"]["policies"] == 12
    assert err.startswith("Note: Took 12 policies from rows 2 to 13: premiums total 188 710.90")
