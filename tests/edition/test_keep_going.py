"""What a student sees on changing the data or a step, and what there is to pick up."""

import sys

import pandas as pd
import pytest
import sympy as sp
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from actulib.edition import Checks, DriftError, EditionError, Paper, ProofError, Step, notation
from actulib.edition.display import collecting

i, x, y = sp.symbols("i x y", positive=True)
loss = notation("L_{#1}")
mean = notation(r"\bar X")
COSTS = pd.DataFrame({"cost": [8000, 11000, 20000]}, [30, 40, 50])


@pytest.fixture
def shown(monkeypatch):
    pages = []
    publish = "actulib.edition.display.publish_bundle"
    monkeypatch.setattr(publish, lambda forms, _: pages.append(forms["text/html"]))
    return pages


@pytest.fixture
def paper(small):
    return Paper("author", keep_going=True)


def test_a_table_that_has_moved_is_shown_with_both_figures(paper, shown):
    assert paper.compare("costs", COSTS / 2) is None
    reading = shown[0].partition("<details")[0]
    assert "Your figures no longer agree with the printed ones, in 3 of 3 places." in reading
    assert "8\u202f000<br><strong>yours\u00a04\u202f000<" in reading
    assert "A 1 has become a 4" not in shown[0]


def test_the_last_cell_raises_with_the_list(paper):
    paper.compare("costs", COSTS / 2)
    paper.prove("(1)", "", "Derivative(x**2, x)", "3 * x")
    paper.confirm("two is three", 2, 3)
    with pytest.raises(DriftError) as raised:
        paper.tally()
    headline, comfort, *failures = str(raised.value).splitlines()
    assert headline == "3 checks no longer hold."
    assert "nothing is broken" in comfort
    assert failures == [
        "  table “costs”: data/printed/author/costs.toml does not match what was recomputed, in 3"
        " of 3 places.",
        "  formula “(1)”: the derived and stated forms differ by -x",
        "  cross-check “two is three”: 2 against the expected 3.",
    ]


def test_a_later_success_under_the_same_name_hides_no_failure():
    checks = Checks()
    for found in (1, 2):
        checks.confirm("it is two", found, 2)
    with pytest.raises(EditionError, match="1 check no longer holds"):
        checks.finish()


def test_without_keep_going_a_cross_check_raises_at_once(small):
    with pytest.raises(EditionError, match="2 against the expected 3"):
        Paper("author").confirm("two is three", 2, 3)


def test_a_wrong_step_is_told_in_the_notebooks_symbols(paper, shown):
    steps = Step("loss(i) * (1 + mean)"), Step("loss(i) + mean")
    with collecting() as ledger:
        paper.derive("(2)", "", *steps)
    assert ledger.formulas == []
    assert (
        "step 2, loss(i) + mean, does not follow: the two differ by mean*(loss(i) - 1)" in shown[0]
    )
    with pytest.raises(ProofError, match=r"differ by mean\*\(loss\(i\) - 1\)"):
        Paper("author").derive("(2)", "", *steps)


def test_a_notation_prints_with_its_argument():
    assert str(2 * loss(i)) == "2*L_{i}"


def test_a_table_can_be_picked_up(paper):
    with pytest.raises(ValueError, match="not been compared yet"):
        paper.table("costs")
    paper.compare("costs", COSTS)
    table = paper.table("costs")
    assert list(table) == ["row", "column", "printed", "recomputed", "verdict"]
    assert table.iloc[3].tolist() == [40, "cost", 14000, 11000, "erratum"]
    assert table["recomputed"].isna().tolist() == (table["verdict"] == "input").tolist()
    paper.compare("costs", COSTS + 100)
    assert paper.table("costs").iloc[3].tolist() == [40, "cost", 14000, 11100, "differs"]


def test_a_formula_can_be_picked_up(paper, shown):
    paper.prove("a", "", "Derivative(x**2, x)", "2 * x")
    paper.derive("b", "", Step("x * y = i"), Step("x = i / y"))
    paper.refute("c", "", "Derivative(x**3, x)", "x**2", corrected="3 * x**2", at={x: 1})
    paper.hold("d", "", sp.integrate(x, x), "x**2 / 2")
    assert [paper.formula(label) for label in "abcd"] == [2 * x, i / y, 3 * x**2, x**2 / 2]
    assert len(shown) == 4
    paper.define("e", "", "x = y")
    with pytest.raises(ValueError, match=r"proved as 'e'; so far there are \['a', 'b'"):
        paper.formula("e")


def test_a_formula_that_failed_is_handed_over_only_with_a_notice(paper, shown):
    paper.prove("a", "", "Derivative(x**2, x)", "3 * x")
    assert paper.formula("a") == 3 * x
    assert "a has not been proved in this run" in shown[-1]


@pytest.mark.parametrize(
    ("found", "message"),
    [(x**2, r"sympy found x\*\*2, but the formula is x\*\*2/2"), ([x, -x], "not one expression")],
)
def test_what_sympy_found_is_held_to_the_formula(small, found, message):
    with pytest.raises(ProofError, match=message):
        Paper("author").hold("a", "", found, "x**2 / 2")


@pytest.fixture
def run_cell(small, tmp_path, monkeypatch):
    """Runs code as an editor does, and gives the error that it ends in."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.run_cell('from actulib.edition import Paper; paper = Paper("author", keep_going=True)')
    yield lambda code, cell: shell.run_cell(code, cell_id=cell).error_in_exec
    InteractiveShell.clear_instance()


def test_a_cell_that_is_mended_and_run_again_is_forgiven(run_cell):
    run_cell('paper.confirm("first", False)', "a")
    run_cell('paper.confirm("second", False)', "b")
    run_cell('paper.confirm("first", True)', "a")
    said = str(run_cell("paper.finish()", "z"))
    assert "“second”" in said
    assert "“first”" not in said
    run_cell("pass", "b")
    assert run_cell("paper.finish()", "z") is None


def test_tables_that_a_crash_kept_from_running_are_not_called_never_compared(run_cell):
    run_cell('paper.compare("costs", missing)', "a")
    said = str(run_cell("paper.tally()", "z"))
    assert "an earlier cell stopped with NameError, and these tables were not reached" in said
    run_cell("pass", "a")
    assert "never compared: costs, total" in str(run_cell("paper.tally()", "z"))
