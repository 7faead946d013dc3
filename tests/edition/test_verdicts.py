from contextlib import nullcontext
from decimal import Decimal

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib.edition import DriftError, Paper, markup, show
from actulib.edition.display import collecting
from actulib.edition.ledger import Ledger
from actulib.edition.mistakes import read_mistakes
from actulib.edition.printed import read_printed
from actulib.edition.verdicts import assess, fixed, judge

TABLE = '''
caption = "Costs <b>"
place = "Page 1"
units = "francs"
figures = """
age | rate  | cost  | loaded
30  | 0.008 | 80.00 | 88.01
40  | 0.011 | 101.0 | 121.00
50  | 0.020 | —     | 230
"""
input = { rate = "all" }
rounding = { loaded = [30] }
precision = [{ columns = ["loaded"], within = 0.02, reason = "Three rounded terms." }]
erratum = [{ kind = "slip", note = 'A "swap", we think.', cells = [[40, "cost", "110.000"]] }]
unexplained = [{ note = "No loading fits.", cells = [[50, "loaded", "220.00", "230"]] }]
'''
COSTS = pd.DataFrame({"cost": [80, 110, 200], "loaded": [88, 121, 220]}, [30, 40, 50], dtype=float)


@pytest.fixture
def table_file(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    path = tmp_path / "data" / "printed" / "author" / "costs.toml"
    path.parent.mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "notebooks")

    def write(old="", new=""):
        assert old in TABLE
        path.write_text(TABLE.replace(old, new), encoding="utf-8")
        return path

    return write


def test_each_of_the_five_verdicts_reaches_the_ledger(table_file):
    table_file()
    with collecting() as ledger:
        Paper("author").compare("costs", COSTS)
    assert ledger.figures_csv().splitlines() == [
        "paper,table,row,column,printed,recomputed,verdict,note,kind,mistake,flag,within",
        "author,costs,30,rate,0.008,,input,,,,,",
        "author,costs,30,cost,80.00,80.0000,exact,,,,,",
        "author,costs,30,loaded,88.01,88.0000,rounding,Three rounded terms.,,,,0.0200",
        "author,costs,40,rate,0.011,,input,,,,,",
        'author,costs,40,cost,101.0,110.000,erratum,"A ""swap"", we think.",slip,,,',
        "author,costs,40,loaded,121.00,121.0000,exact,,,,,0.0200",
        "author,costs,50,rate,0.020,,input,,,,,",
        "author,costs,50,loaded,230,220.00,unexplained,No loading fits.,,,,0.02",
    ]
    assert Ledger.unpack(ledger.pack()) == ledger


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("80.00", "80.01", "differs, but recorded as exact"),
        ("| 230", "| 231", r"\[\[unexplained\]\] was written about the reading 230"),
        ("121.00", "121.01", "rounding, but recorded as exact"),
        ("88.01", "88.00", "exact, but recorded as rounding"),
        ("88.01", "88.03", "differs, but recorded as rounding"),
        ("101.0", "110.0", "exact, but recorded as erratum"),
        ("| 230", "| 220", "exact, but recorded as unexplained"),
        ("110.000", "110.001", "the recomputed value on file is 110.001"),
    ],
)
def test_a_changed_file_is_drift(table_file, old, new, message):
    with pytest.raises(DriftError, match=message):
        judge(read_printed(table_file(old, new)), COSTS)


@pytest.mark.parametrize(
    ("cost", "verdict"),
    [(80.005, "exact"), (79.995, "exact"), (80.00501, "differs"), (79.99499, "differs")],
)
def test_exact_means_within_half_of_the_last_printed_place(table_file, cost, verdict):
    found = assess(read_printed(table_file()), COSTS.replace(80, cost))
    assert found.entries[1].verdict == verdict


@pytest.mark.parametrize(
    ("described", "label"),
    [
        ('origin = "uncertain"', "misprinted or mistranscribed"),
        ('origin = "author"', "a slip of the author’s"),
        ('origin = "uncertain"\nin_print = "Page 1, seen by A"', "a slip in print"),
    ],
)
def test_a_slip_is_put_down_to_our_copy_only_if_it_may_be(table_file, tmp_path, described, label):
    table = read_printed(table_file('kind = "slip"', 'kind = "slip", mistake = "swap"'))
    (tmp_path / "data" / "mistakes").mkdir()
    entry = f'[swap]\ntitle = "A"\nchanges_conclusion = false\n{described}'
    (tmp_path / "data" / "mistakes" / "author.toml").write_text(entry)
    mistakes = read_mistakes(tmp_path, "author").values()
    assert f"Erratum, {label}." in markup.comparison(table, judge(table, COSTS), None, (), mistakes)


@pytest.mark.parametrize("result", [COSTS.drop(30), COSTS.replace(80, float("nan"))])
def test_a_figure_left_out_is_drift(table_file, result):
    with pytest.raises(DriftError, match="nothing was recomputed"):
        judge(read_printed(table_file()), result)


def test_precision_may_vary_by_cell_but_must_be_given(table_file):
    table = read_printed(table_file("within = 0.02, ", ""))
    assert judge(table, COSTS, within=COSTS / 8000)[2].verdict == "rounding"
    with pytest.raises(DriftError):
        judge(table, COSTS, within=COSTS / 9000)
    with pytest.raises(ValueError, match="no size"):
        judge(table, COSTS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("80.00", "80,00", "not a plain decimal"),
        ("| 88.01", "", "2 cells for 3 columns"),
        ("40  |", "30  |", "used twice"),
        ("[30]", "[35]", "nothing is printed"),
        ("[30]", "[50]", "two verdicts"),
        ('"slip"', '"typo"', "kind is one of"),
        ("No loading fits.", " ", "needs a note"),
        (', reason = "Three rounded terms."', "", "lacks 'reason'"),
        ("rounding =", "roundng =", "unknown key 'roundng'"),
        ('columns = ["loaded"]', 'columns = ["load"]', "label 'load'"),
    ],
)
def test_a_malformed_file_is_named(table_file, old, new, message):
    with pytest.raises(ValueError, match=f"author/costs.toml: .*{message}"):
        read_printed(table_file(old, new))


def test_inputs_hold_back_every_other_figure(table_file):
    table_file()
    assert Paper("author").inputs("costs").to_dict() == {"rate": {30: 0.008, 40: 0.011, 50: 0.02}}


def test_a_table_never_compared_fails_the_tally(table_file):
    table_file()
    with pytest.raises(DriftError, match="never compared: costs"):
        Paper("author").tally()


def test_the_display_has_both_figures_and_marks_beyond_colour(table_file):
    table = read_printed(table_file())
    html = markup.comparison(table, judge(table, COSTS), fold=True)
    assert "✗\u00a0101.0<" in html
    assert "ours\u00a0110.0<" in html
    assert html.index("</details>") < html.index("No loading fits.")
    assert "Costs &lt;b&gt;" in html


def test_a_table_opens_as_printed_with_ours_only_where_it_differs(table_file):
    table = read_printed(table_file('kind = "slip"', 'kind = "slip", mistake = "swap"'))
    html = markup.comparison(table, judge(table, COSTS), None, weighty=["swap"])
    reading, evidence = html.split("<details")
    assert "<td>80.00</td>" in reading
    assert "ours\u00a0110.0<" in reading
    assert "✓\u00a080.00<" not in reading
    assert "✓\u00a080.00<" in evidence
    assert "we think" in reading
    assert "No loading fits." in evidence
    assert "±0.02: Three rounded terms." in evidence


def test_agreement_by_construction_confirms_nothing(table_file):
    table_file("rounding =", "by_construction = { cost = [30] }\nrounding =")
    paper = Paper("author")
    paper.compare("costs", COSTS)
    assert (paper.counts()["confirmed"], paper.counts()["constructed"]) == (2, 1)


@pytest.mark.parametrize(
    ("named", "described", "fault"),
    [
        ('"swap"', ["swap"], None),
        ('["swap", "blot"]', ["swap", "blot"], None),
        ('"swap"', [], "'swap' is not in data/mistakes"),
        ('"swap"', ["swap", "blot"], "no entry names the mistake 'blot'"),
        ("[]", ["swap"], "names no mistake"),
    ],
)
def test_every_erratum_has_a_described_root(table_file, tmp_path, named, described, fault):
    table_file('kind = "slip"', f'kind = "slip", mistake = {named}')
    entry = '[{}]\ntitle = "A"\neffect = "B"\nchanges_conclusion = true\n'
    (tmp_path / "data" / "mistakes").mkdir()
    (tmp_path / "data" / "mistakes" / "author.toml").write_text(
        "".join(map(entry.format, described))
    )
    paper = Paper("author")
    paper.compare("costs", COSTS)
    with pytest.raises(DriftError, match=fault) if fault else nullcontext():
        paper.tally()
    assert paper.counts()["consequential"] == len(described)


def test_changed_data_is_explained_in_one_line_without_a_traceback(table_file):
    table_file()
    with pytest.raises(DriftError) as raised:
        Paper("author").compare("costs", COSTS * 1.1)
    first = raised.value._render_traceback_()[0]
    assert all(words in first for words in ("costs.toml", "That is expected", "'parameters'"))


def test_a_policy_number_is_shown_as_given(monkeypatch):
    shown = []
    monkeypatch.setattr("actulib.edition.display.publish", lambda html, plain: shown.append(html))
    show(pd.DataFrame({"other": ["100235"], "sum": [100236]}, index=["100234"]))
    assert all(f">{cell}<" in shown[0] for cell in ("100234", "100235", "100\u202f236"))


def test_a_long_table_of_ours_keeps_every_row_and_its_text(monkeypatch):
    shown = []
    monkeypatch.setattr("actulib.edition.display.publish", lambda html, plain: shown.append(html))
    show(pd.DataFrame({"policy": ["<script>"] * 200, "sum": -1234.5}), {"sum": 2})
    assert shown[0].count("&lt;script&gt;") == shown[0].count("−1\u202f234.50") == 200


@given(st.integers(-(10**9), 10**9), st.integers(0, 4), st.sampled_from([-2e-16, 0, 2e-16]))
def test_halves_round_the_same_way_despite_noise(whole, places, noise):
    half = (Decimal(whole) + Decimal("0.5")).scaleb(-places)
    away_from_zero = Decimal(whole + (whole >= 0)).scaleb(-places)
    assert Decimal(fixed(float(half) * (1 + noise), places)) == away_from_zero


def test_there_is_no_negative_zero():
    assert fixed(-1e-17, 3) == "0.000"
