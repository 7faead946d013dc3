"""What a maintainer or a historian is told when the edition no longer reproduces."""

import json
from dataclasses import replace

import pytest

from actulib.cli import main
from actulib.edition import report
from actulib.edition.failures import Failure
from actulib.edition.findings import Change, Findings, against_stored
from actulib.edition.ledger import Figure, Ledger
from actulib.edition.rerun import Run, run_through
from tools import report as after_tests


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """test_verify.py starts the real processes."""

    def rerun(notebook, _):
        return 0, run_through(notebook).as_json(), ""

    monkeypatch.setattr("actulib.edition.verify._rerun", rerun)


@pytest.fixture
def told(capsys):
    def verify():
        assert main(["verify"]) == 1
        printed = capsys.readouterr()
        assert printed.out == ""
        return " ".join(printed.err.split())

    return verify


@pytest.fixture
def as_json(capsys):
    def verify(status=1):
        assert main(["verify", "--json"]) == status
        return json.loads(capsys.readouterr().out)

    return verify


def raise_the_sums(small):
    small.edit(small.notebook, "assured = 1_000_000", "assured = 1_002_000")


def test_an_edition_that_reproduces_has_nothing_to_report(small, as_json):
    assert as_json(0) == {"changes": [], "failures": []}


@pytest.mark.parametrize("as_released", [False, True])
def test_every_table_formula_and_cross_check_is_reported(small, told, as_released):
    raise_the_sums(small)
    if as_released:
        small.edit(small.notebook, ", keep_going=True", "")
        small.edit(small.notebook, "paper.confirm", "confirm")
    said = told()
    assert "Not reproduced: 4 figures moved in 2 tables; 1 formula; 1 cross-check." in said
    assert "author/costs: 3 of 6 figures moved" in said
    assert "30, cost 8000 8000.00 8016.00 exact -> differs" in said
    assert "author (1): on the test case the formula gives 1000000, but the library gives" in said
    assert "author the dearest is 20 000: 20040 against the expected 20000." in said
    assert "If it was meant" in said
    assert "That is expected" not in said
    assert "never compared" not in said


def test_the_json_has_every_change_as_the_ledger_writes_it(small, as_json):
    raise_the_sums(small)
    found = as_json()
    assert [list(change.values()) for change in found["changes"]] == [
        ["author", "costs", "30", "cost", "8000", "8000.00", "8016.00"],
        ["author", "costs", "40", "cost", "14000", "11000.00", "11022.00"],
        ["author", "costs", "50", "cost", "20000", "20000.00", "20040.00"],
        ["author", "total", "all", "sum", "39000", "39000.00", "39078.00"],
    ]
    assert ",".join(found["changes"][0]) == "paper,table,row,column,printed,was,now"
    assert [each["what"] for each in found["failures"]] == ["(1)", "the dearest is 20 000"]
    assert ",".join(found["failures"][0]) == "paper,what,message"


def test_a_move_too_small_to_change_a_verdict_still_fails(small, as_json):
    small.edit(small.notebook, 'costs["cost"].sum()', 'costs["cost"].sum() + 0.25')
    found = as_json()
    assert [change["now"] for change in found["changes"]] == ["39000.25"]
    assert found["failures"] == []


def test_a_verdict_that_moves_with_the_working_precision_says_so():
    was = Figure("a", "t", "1", "x", "101", "100.00", "rounding", "", "", within="1.20")
    now = replace(was, verdict="differs", within="0.80")
    failure = Failure("table", "t", "It differs.", [("1", "x", "Add it to an erratum.")])
    found = against_stored("a", Run(Ledger([now]), [failure]), Ledger([was]).pack())
    assert "as its working precision was 1.20, and is 0.80" in report.as_text([found])
    assert found.failures == []


def test_a_crash_is_called_one_and_blames_no_table(small, told):
    small.edit(small.notebook, 'q = sp.Symbol("q")', 'q = paper.inputs("cost")')
    said = told()
    assert "Not reproduced: 1 crash." in said
    assert "code cell 3: ValueError: author has no table 'cost'" in said
    assert 'at: q = paper.inputs("cost") in: actulib/edition/paper.py' in said
    assert "did not reach these tables: total." in said
    assert "never compared" not in said
    assert "not found" not in said


def test_a_failure_is_found_even_if_no_last_cell_raises(small, as_json):
    small.edit(small.notebook, "paper.tally()", "pass")
    small.edit(small.notebook, "20_000)", "20_001)")
    assert [each["what"] for each in as_json()["failures"]] == ["the dearest is 20 000"]


def test_a_proof_that_was_deleted_is_missed(small, told):
    small.edit(small.notebook, "paper.prove(", "# paper.prove(")
    assert "stored, but not found: (1)" in told()


@pytest.mark.parametrize(
    ("reading", "advice"),
    [
        ("11000", "delete its entry from the cells of the [[erratum]], and delete 'four' from"),
        ("11001", 'change its entry to [40, "cost", "11000.00", "11001"], and rewrite the note'),
    ],
)
def test_a_corrected_figure_names_its_file_and_entry(small, told, reading, advice):
    small.edit(small.costs, "| 14000", f"| {reading}")
    said = told()
    assert "data/printed/author/costs.toml Row 40, column cost is 11000.00 against" in said
    assert "its [[erratum]] was written about the reading 14000" in said
    assert advice in said


def test_a_record_of_an_earlier_release_has_no_reading_and_opens_unchanged(small, as_json):
    small.edit(small.costs, ', "14000"]]', "]]")
    assert as_json(0) == {"changes": [], "failures": []}


def test_on_github_the_report_is_added_to_the_jobs_summary(small, told, monkeypatch):
    summary = small.root / "summary.md"
    summary.write_text("Earlier words\n")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(summary))
    raise_the_sums(small)
    told()
    assert summary.read_text().startswith("Earlier words\n## What moved\n\n    Not reproduced: 4")


def test_after_red_tests_the_report_says_whether_anything_moved(small, capsys):
    after_tests.main()
    assert "No printed figure, formula or cross-check has moved" in capsys.readouterr().out
    raise_the_sums(small)
    after_tests.main()
    assert "4 figures moved in 2 tables" in capsys.readouterr().out


def test_a_wide_break_names_every_table_and_label_in_two_screens():
    changes = []
    for table in range(30):
        for row in range(1, 21):
            was = Figure("a", f"t{table}", str(row), "x", "100", "100.00", "exact", "", "")
            changes.append(Change(was, replace(was, recomputed=f"100.{row:02}")))
    failures = [Failure("formula", f"({label})", "it differs. " * 5) for label in range(40)]
    found = Findings("a", Ledger([change.now for change in changes]), changes, failures)
    text = report.as_text([found])
    assert all(f"a/t{table}: 20 of 20" in text for table in range(30))
    assert all(failure.what in text for failure in failures)
    assert text.count("100.20") == 30
    assert len(text.splitlines()) < 100
    assert max(map(len, text.splitlines())) <= 100
