import math
from pathlib import Path

import pytest

RATES = "--mortality 1% --premium 1.1% --reinsurance-premium 1.2%"
STAR = "ruin --expected-claims 1e7 --variance 2e12 --margin 1e6 --reserve '3 600 000' --target 1%"
CLAIMS = "--claim-count 5000 --claim-variance 196e6 --structure-variance 0.01"


def test_retention_worked_by_hand(actulib):
    Path("p.csv").write_text("sum_assured,count\n5000,100\n20000,50\n")
    result = actulib.json(f"retention p.csv {RATES}")
    # The profit is 1 500, and each unit ceded on 50 policies hands the reinsurer 0.1 of it.
    assert result["break_even"] == pytest.approx(5000)
    assert result["minimum_retention"] == pytest.approx(12500)
    low, high = result["rows"]
    assert low["ceded_risk"] == pytest.approx(15000 * math.sqrt(50 * 0.01 * 0.99))
    assert (high["retention"], high["ceded_relative_risk"]) == (20000, None)
    assert "no retention suits both" in actulib.text(f"retention p.csv {RATES}")

    Path("p.csv").write_text("sum_assured\n" + "20000\n5000\n5000\n" * 50)
    assert actulib.json(f"retention p.csv {RATES}") == result


def test_many_sums_give_round_retentions(actulib):
    Path("p.csv").write_text("sum_assured\n" + "".join(f"{n * 777}\n" for n in range(40)))
    rows = actulib.json(f"retention p.csv {RATES}")["rows"]
    assert [row["retention"] for row in rows] == [1000, 2000, 5000, 10000, 20000, 39 * 777]


def test_a_limit_that_does_not_exist_is_said_in_words(actulib):
    line = f"retention portfolio.csv {RATES} --premium 0.5%"
    assert actulib.json(line)["break_even"] is None
    assert "Break-even retention: none." in actulib.text(line)


def test_nothing_insured_is_refused(actulib):
    Path("p.csv").write_text("sum_assured,count\n0,5\n100,0\n")
    assert "no policy with a sum" in actulib.refusal(f"retention p.csv {RATES}")


def test_ruin_gives_amslers_published_figures(actulib):
    result = actulib.json(f"{STAR} {CLAIMS}")
    quota, stop, excess = result["treaties"].values()
    assert round(result["bound"], 3) == 0.042
    assert round(quota["retention"], 4) == 0.6884
    assert quota["pure_premium"] == pytest.approx(1e7 * (1 - quota["retention"]))
    assert quota["margin"] == pytest.approx(1e6 * (1 - quota["retention"]))
    assert round(stop["retention"] / 1e7, 4) == 1.2234
    assert round(excess["retention"] / 2000) == 24
    assert "not comparable" not in " ".join(result["assumptions"])
    assert list(actulib.json(STAR)["treaties"]) == ["quota_share", "stop_loss"]


@pytest.mark.parametrize(
    ("options", "words", "ceded"),
    [("--target 10%", "no reinsurance is needed", 0), ("--margin -1e6", "ruin is certain", None)],
)
def test_an_outcome_without_a_retention_is_no_error(actulib, options, words, ceded):
    assert words in actulib.text(f"{STAR} {options}")
    stop = actulib.json(f"{STAR} {options}")["treaties"]["stop_loss"]
    assert (stop["retention"], stop["pure_premium"]) == (None, ceded)


def test_claim_options_that_contradict_the_variance_are_pointed_out(actulib):
    assert "imply a yearly variance of 2e+12" in " ".join(
        actulib.text(f"{STAR} {CLAIMS} --variance 3e12").split()
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--claim-count 5000", "also needs --claim-variance and --structure-variance"),
        (f"{CLAIMS} --claim-variance 4e6", "too small for Pareto"),
        ("--target 1", "write 1% or 0.01"),
        ("--target 0", "--target: must be above 0"),
        ("--variance 0", "--variance: must be above 0"),
        ("--reserve -1", "--reserve: must not be negative"),
        ("--margin 10%", "--margin: '10%' is not a number"),
        ("--margin 1,000", "--margin: '1,000' is not a number"),
    ],
)
def test_bad_figures_for_ruin(actulib, options, message):
    assert message in actulib.refusal(f"{STAR} {options}")
