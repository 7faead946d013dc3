"""A summary row is known by its arithmetic and its place, in any language or in none."""

import re
import warnings
from itertools import combinations

import numpy as np
import pytest

from actulib import files

CLAIMS = [2670, 44110, 1030, 780, 2630, 820, 630, 7570, 280, 640, 4280, 800]
NUMBERED = [f"C{number},{amount}" for number, amount in enumerate(CLAIMS)]  # Rows 2 to 13.
POLICY = "policy,plan,entry_age,term,duration,sum_assured"


def rows_noted(notes):
    said = "\n".join(str(note.message) for note in notes)
    return list(map(int, re.findall(r"row (\d+): .* was kept", said)))


@pytest.fixture
def flagged(saved):
    """The rows that are refused as summaries, and those that draw a note."""

    def flag(rows, header="label,amount", reader=files.read_claims, **options):
        rows = rows.split() if isinstance(rows, str) else rows
        path = saved("\n".join([header, *map(str, rows)]))
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            try:
                frame = reader(path, **options)
            except ValueError as error:
                refused = re.findall(r"row (\d+): .* (?:totals|summary) row", str(error))
                assert refused, error
                return list(map(int, refused)), rows_noted(notes)
        assert set(rows_noted(notes)) <= set(frame.index)
        return [], rows_noted(notes)

    return flag


def by_year(label, *groups):
    rows = []
    for year, group in enumerate(groups, 2021):
        rows += [*(f"{year},{amount}" for amount in group), f"{label.format(year)},{sum(group)}"]
    return rows


@pytest.mark.parametrize("label", ["{} Ergebnis", "Razem {}", "Итого", "小計", "Σ", "", "{}"])
def test_subtotals_and_their_total_whatever_they_are_called(flagged, label):
    rows = [*by_year(label, CLAIMS[:5], CLAIMS[5:]), f"{label.format(2022)},{sum(CLAIMS)}"]
    assert flagged(rows) == ([7, 15, 16], [])


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        (by_year("{} yht.", [2670], CLAIMS[1:4], [820]), [3, 7, 9]),
        (by_year("{} yht.", [10, 20, 30, 40], [50, 50, 70]), [6, 10]),
        (by_year("{} yht.", [2670, 0, 1030], [0, 780, 2630]), [5, 9]),
        ("1,2670 1,1030 Q1,3700 2,780 2,2630 Q2,3410 År,7110 3,820 3,630 Q3,1450", [4, 7, 8, 11]),
        ("1,26704 1,10303 I,37008 2,7805 2,26301 II,34105", [4, 7]),
        ("1,2670 1,1030 1,820 2,780 2,2630 2,7570 Toplam,10980", [8]),
        ("1,2670 1,1030 1,820 Toplam,4000 2,780 2,2630 2,7570 Toplam,10980", [9]),
    ],
    ids=["one row", "round", "nil claims", "nested", "rounded", "last only", "one out of date"],
)
def test_kinds_of_run(flagged, rows, totals):
    assert totals in flagged(rows)


def test_subtotals_of_sums_times_their_counts(flagged):
    rows = "a,5000,12 a,20000,7 Yht.,200000,19 b,8000,3 b,30000,11 Yht.,354000,14"
    assert flagged(rows, "band,sum_assured,count", files.read_portfolio) == ([4, 7], [])


def test_rows_that_are_left_out_still_count_towards_a_subtotal(flagged):
    rows = by_year("Razem", CLAIMS[:5], CLAIMS[5:])
    assert flagged(rows, where="label!=2021") == ([7, 15], [])
    assert flagged(rows, where="label!=Razem") == ([], [])


@pytest.mark.parametrize(("statistic", "figure"), [("mean", 5520), ("sum", 66240)])
def test_a_statistic_below_the_list_is_named(saved, refusal, flagged, statistic, figure):
    assert figure in (np.mean(CLAIMS), sum(CLAIMS))
    path = saved("\n".join(["label,amount", *NUMBERED, ",", f"Wynik,{figure}"]))
    said = "adds up the rows" if statistic == "sum" else f"equals the {statistic} of rows 2 to 13"
    assert f"row 15: 'Wynik' {said}" in refusal(files.read_claims, path)
    assert [15] in flagged([*CLAIMS, "", figure], "amount")


@pytest.mark.parametrize("mean", ["5949.090909090909", "5949.09", "5949.1", "5949"])
def test_a_mean_may_be_rounded_and_need_no_empty_row(flagged, mean):
    assert flagged([*NUMBERED[:11], f"Keskiarvo,{mean}", "Suurin,44110"]) == ([13, 14], [])


def test_statistics_are_known_beside_others_and_below_subtotals(flagged):
    below = [",", "Antal,12", "Medel,5520", "Störst,44110"]
    assert flagged([*NUMBERED, *below]) == ([15, 16, 17], [])
    assert flagged([*by_year("S:a", CLAIMS[:5], CLAIMS[5:]), *below]) == ([7, 15, 17, 18, 19], [])


def test_a_total_of_policies_or_covers_is_one_fault(saved, refusal):
    rows = ["1,term,30,9,2,12500", "2,term,40,9,2,30300", "Razem,,,,,42800"]
    path = saved("\n".join([POLICY, *rows]))
    assert refusal(files.read_policies, path).endswith(
        "row 4: 'Razem' equals the sum of rows 2 to 3, and looks like a totals row: remove it"
    )


def test_a_total_of_round_policies_is_named_too(flagged):
    sums = [10_000, 20_000, 35_000, 60_000]
    rows = [f"P{n},term,30,9,2,{amount}" for n, amount in enumerate(sums)]
    assert flagged([*rows, "Totaal,,,,,125000"], POLICY, files.read_policies) == ([6], [])


def test_a_policy_that_lacks_one_cell_is_not_called_a_summary(saved, refusal):
    rows = ["Abe,term,30,9,2,10000", "Ito,term,31,9,2,20000", "Oda,term,32,9,2,40000"]
    path = saved("\n".join([POLICY, *rows, "Ono,,33,9,2,60000"]))
    assert refusal(files.read_policies, path).endswith("row 5, column plan: is missing")


def test_a_whole_cover_is_noted_and_never_refused(flagged):
    rows = [row.replace(",", ",2025-01-01,2025-12-31,") for row in [*NUMBERED, "Razem,66240"]]
    assert flagged(rows, "policy,start,end,premium", files.read_covers) == ([], [14])


@pytest.mark.parametrize(
    "amounts",
    [
        [10_000] * 30,
        [*[10_000] * 30, "", 10_000],
        [1000, 2000, 3000] * 40,
        [5000, 5000, 10_000] * 40,
        [10_000, 20_000, 30_000, 40_000, 50_000, 100_000],
        [1000, 3000, 2000, 5000, 4000, 3000],
        range(1, 3000),
        [*CLAIMS[:6], "", *CLAIMS[6:]],
        [*CLAIMS, "", 3150],
        [*CLAIMS, 44110],
    ],
)
def test_honest_lists_are_read_in_silence(flagged, amounts):
    assert flagged(amounts, "amount") == ([], [])


def test_a_coincidence_to_the_cent_is_only_a_note(flagged):
    assert flagged([1234.56, 2345.67, 3580.23, 99.1, 720], "amount") == ([], [4])


def test_a_claim_with_a_number_of_its_own_is_never_refused(flagged):
    assert flagged([*NUMBERED, "C12,66240", "C13,75"])[0] == []
    assert flagged([*NUMBERED, ",", "C12,44110"]) == ([], [])


def test_a_total_loss_may_equal_the_losses_above_it(flagged):
    rows = "Teil,600 Teil,400 Wrack,1000 Teil,250 Wrack,9000 Teil,75"
    assert flagged(rows) == ([], [])


def test_no_simulated_list_of_round_claims_is_refused(flagged):
    random = np.random.default_rng(1915)
    for size in [4, 6, 10] * 20:
        amounts = random.choice([5000, 10_000, 15_000, 20_000, 50_000], size)
        kinds = random.choice(["fire", "theft", "wreck"], size)
        assert flagged([f"{k},{amount}" for k, amount in zip(kinds, amounts, strict=True)])[0] == []


@pytest.mark.parametrize(
    ("last", "verdict"),
    [
        ([",", "Medel,5520"], ([15], [])),
        (["Medel,5520"], ([14], [])),
        ([",", "C12,5520"], ([], [15])),
        (["C12,5520"], ([], [])),
    ],
)
def test_the_worked_case_of_the_odds(flagged, last, verdict):
    assert flagged([*NUMBERED, *last]) == verdict


@pytest.mark.parametrize("amount", [max(CLAIMS), min(CLAIMS)])
def test_a_row_that_repeats_an_extreme_is_only_noted(flagged, amount):
    assert flagged([*NUMBERED, ",", f"Director,{amount}"]) == ([], [15])


def test_and_so_is_one_that_repeats_a_round_sum_which_is_the_mean(flagged):
    rows = [f"P{n},{amount}" for n, amount in enumerate([10_000, 50_000, 20_000, 40_000, 30_000])]
    assert flagged([*rows, ",", "Director,30000"]) == ([], [8])


@pytest.mark.parametrize("amount", [5520, 66240])
def test_the_advice_for_keeping_a_true_row_works(saved, refusal, flagged, amount):
    path = saved("\n".join(["label,amount", *NUMBERED, ",", f"Late,{amount}"]))
    assert "name it like the others and move it to the top" in refusal(files.read_claims, path)
    assert flagged([f"C12,{amount}", *NUMBERED]) == ([], [])


def test_no_order_of_removing_sums_and_means_leaves_one_unnamed(flagged):
    summaries = {"Suma A,52040": 6, "Media A,8673.33": 6, "Suma B,14200": 12, "Media B,2366.67": 12}
    for size in range(1, 5):
        for left in combinations(summaries, size):
            rows = list(NUMBERED)
            for summary in reversed(left):
                rows.insert(summaries[summary], summary)
            refused, noted = flagged(rows)
            assert sorted(refused + noted) == [rows.index(summary) + 2 for summary in left]


def test_an_unlabelled_sum_of_a_long_run_that_starts_in_mid_list(flagged):
    assert flagged([1190, 350, 5120, *CLAIMS, sum(CLAIMS), 470], "amount") == ([], [17])


@pytest.mark.parametrize("gap", [[], [","]])
@pytest.mark.parametrize("total", [[], [f"Razem,{sum(CLAIMS)}"]])
@pytest.mark.parametrize("classes", [(CLAIMS[:5], CLAIMS[5:]), (CLAIMS[::2], CLAIMS[1::2])])
def test_a_total_for_each_year_or_currency(flagged, gap, total, classes):
    below = [*(f"Suma,{sum(each)}" for each in classes), *total]
    first = 14 + len(gap)
    assert flagged([*NUMBERED, *gap, *below]) == (list(range(first, first + len(below))), [])


def test_every_row_of_a_block_of_statistics_is_named(saved):
    below = [",", "Mediana,925", "Desviación,12300", "Máximo,44110"]
    with pytest.warns(UserWarning) as notes:
        files.read_claims(saved("\n".join(["label,amount", *NUMBERED, *below])))
    assert [str(note.message).split(": ", 1)[1] for note in notes] == [
        f"{said}, and was kept. If it is a summary, remove it"
        for said in (
            "row 15: 'Mediana' stands with row 17, apart from the list",
            "row 16: 'Desviación' stands with row 17, apart from the list",
            "row 17: 'Máximo' equals the largest of rows 2 to 13",
        )
    ]


def test_true_rows_below_an_empty_one_are_not_named_with_their_total(flagged):
    rows = [*NUMBERED[:9], ",", "Suma,60520", *NUMBERED[9:]]
    assert flagged(rows) == ([12], [])
    assert flagged([*rows, "Suma,5720"]) == ([12, 16], [])
