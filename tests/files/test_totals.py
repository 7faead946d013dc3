"""A row is a total only if it behaves like one."""

import re
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib import files


def refused_rows(reader, path, **options):
    with pytest.raises(ValueError) as caught:
        reader(path, **options)
    return [int(row) for row in re.findall(r"row (\d+): .* totals row", str(caught.value))]


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        ("a,10 b,25 TOTAL:,99", [4]),
        ("a,10 b,25 Sous-total,35 c,7", [4]),
        ("a,10.004 b,25.004 Total,35.01", [4]),
        ("a,1 b,2 Subtotal,3 Total,3", [4, 5]),
        ("Total,35 a,10 b,25", [2]),
        ("a,1 b,2 Kent_Total,3 c,4 d,5 Essex_Total,9 Total,12", [4, 7, 8]),
        ("Partial,100 Total,9000 Partial,250 Total,12000 Total,21350", [6]),
        ("a,10 b,25 ,35", [4]),
        ("a,10 b,25 ,35 c,4 d,7 ,11", [4, 7]),
        ("a,10 b,25 Summe_Kasko,35 c,4 d,7 Summe_Feuer,11", [4, 7]),
        ("fire,10 theft,25 fire,4 theft,7 Total_fire,14 Total_theft,32", [6, 7]),
        ("fire,10 theft,25 fire,4 theft,7 Total_fire,14 Total_theft,32 Insgesamt,46", [6, 7, 8]),
    ],
)
def test_a_total_does_not_pass_for_a_claim(saved, rows, totals):
    path = saved("kind,amount\n" + rows.replace(" ", "\n").replace("_", " "))
    assert refused_rows(files.read_claims, path) == totals


@pytest.mark.parametrize(
    "text",
    [
        "sum_assured,band\n10,a\n25,b\n35,Summe\n",
        "sum_assured,count\n10,2\n25,3\n95,5\n",
        "sum_assured,count\n10,2\n25,3\nTotal,5\n",
        "band,sum_assured,count\na,10,2\nb,25,3\nSubtotal,95,5\nc,1,1\n",
        "band,agent,sum_assured\na,x,10\nb,y,25\nTotal,,40\n",
    ],
)
def test_nor_for_a_sum_assured(saved, text):
    assert refused_rows(files.read_portfolio, saved(text)) == [4]


def test_nor_for_a_cover(saved):
    rows = [f"{name},2025-01-01,2025-12-31,{n}" for name, n in (("a", 1), ("b", 2), ("Total", 3))]
    text = "\n".join(["policy,start,end,premium", *rows])
    assert refused_rows(files.read_covers, saved(text)) == [4]
    assert len(files.read_covers(saved(text.replace("Total", "c")))) == 3


def test_a_whole_policy_is_no_total_whatever_its_name_or_kind(saved):
    path = saved(
        "policy,plan,entry_age,term,duration,sum_assured,disability\n1,term,30,9,2,100,Partial\n"
        "2,term,30,9,2,150,Partial\nTotal Oil,whole_life,30,,2,250,Total\n"
    )
    assert len(files.read_policies(path)) == 3


@pytest.mark.filterwarnings("ignore:.*left out")
def test_a_total_is_known_though_some_of_its_parts_are_left_out(saved):
    path = saved("kind,amount\na,10\nb,25\nc,4\nTotal,39\n")
    assert refused_rows(files.read_claims, path, where="kind!=a") == [5]
    assert files.read_claims(path, where="kind!=Total").amount.sum() == 39


def test_a_bare_total_under_many_claims_is_refused(saved, refusal):
    path = saved("amount\n" + "".join(f"{n}\n" for n in [*range(1, 11), 55]))
    assert "row 12: '55' adds up the rows above" in refusal(files.read_claims, path)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    "text",
    [
        "kind,amount\nPartial,100\nTotal,9000\nPartial,250\nTotal,12000\nPartial,75\n",
        "kind,amount\nPartial,100\nTotal,100\nPartial,250\nTotal,12000\n",
        "kind,amount,repair\nPartial,100,90\nTotal,9000,\nPartial,250,200\nTotal,12000,\n",
        "kind,amount,repair\nPartial,900,800\nPartial,700,600\nTotal loss,1000,\n",
        "kind,amount\nPartial,500\nTotal,500\nPartial,700\nTotal,700\n",
        "kind,amount\nPartial,600\nPartial,400\nTotal loss,1010\nPartial,5\n",
        "name,amount\nMeier,5\nTotal Oil SA,7\n",
    ],
)
def test_total_is_also_a_kind_of_loss_and_a_name(saved, text):
    assert len(files.read_claims(saved(text))) == text.count("\n") - 1


@pytest.mark.parametrize(
    ("text", "remark"),
    [("amount\n10\n20\n30\n", "equals the sum"), ("k,amount\na,1\nb,2\nTotal,9\n", "says total")],
)
def test_a_row_that_may_be_a_total_is_kept_aloud(saved, text, remark):
    with pytest.warns(UserWarning, match=f"row 4: .* {remark}"):
        assert len(files.read_claims(saved(text))) == 3


@given(
    st.lists(st.lists(st.integers(1, 999), min_size=1, max_size=3), min_size=1, max_size=4),
    st.booleans(),
    st.booleans(),
)
def test_subtotals_are_refused_and_total_losses_kept(tmp_path_factory, groups, adding, label_first):
    groups = [[1000, 2000], *groups]
    # A total loss is larger than all the partial ones together, and no sum of others.
    last = [sum(group) if adding else 50_000 * 10**at for at, group in enumerate(groups)]
    rows = [
        *chain(
            *([*(("Part", n) for n in g), ("Total", n)] for g, n in zip(groups, last, strict=True))
        )
    ]
    path = tmp_path_factory.mktemp("totals") / "claims.csv"
    line = "{0},{1}\n" if label_first else "{1},{0}\n"
    path.write_text("".join(line.format(*row) for row in [("kind", "amount"), *rows]))
    if adding:
        labelled = [at for at, (kind, _) in enumerate(rows, 2) if kind == "Total"]
        assert refused_rows(files.read_claims, path) == labelled
    else:
        assert files.read_claims(path).amount.tolist() == [amount for _, amount in rows]
