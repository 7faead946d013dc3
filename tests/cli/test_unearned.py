from pathlib import Path

import pandas as pd
import pytest

COVERS = """policy;start;end;premium;pattern
01;01/10/2025;30/09/2026;365;
02;01/01/2025;31/12/2025;100;uniform
03;01/01/2026;01/01/2026;40;falling
04;30/12/2025;02/01/2026;80;rising
"""


@pytest.mark.parametrize("at", ["2025-12-31", "31.12.2025", "12/31/2025"])
def test_unearned_worked_by_hand(actulib, at):
    Path("c.csv").write_text(COVERS)
    result = actulib.json(f"unearned c.csv --at {at} --output out.csv")
    out = pd.read_csv("out.csv", dtype={"policy": str})
    # A risk that rises from nothing has three quarters of its area in its second half.
    assert out.unearned.tolist() == pytest.approx([273, 0, 40, 60])
    assert out.loc[0, ["policy", "start"]].tolist() == ["01", "2025-10-01"]
    assert result["total"] == pytest.approx({"policies": 4, "premium": 585, "unearned": 373})


def test_the_closing_date_is_never_guessed(actulib):
    assert "--dates" in actulib.refusal("unearned covers.csv --at 03/04/2025")
    assert "is not a date" in actulib.refusal("unearned covers.csv --at 2025-12")
    assert actulib.json("unearned covers.csv --at 03/04/2025 --dates dmy")["at"] == "2025-04-03"


def test_the_input_is_never_overwritten(actulib):
    line = "unearned covers.csv --at 2025-12-31 --output covers.csv"
    assert "would overwrite" in actulib.refusal(line)
