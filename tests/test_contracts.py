import numpy as np
import pandas as pd
import pytest

from actulib import contracts, mortality
from actulib.basis import Basis
from actulib.contracts import PLANS, Policies

HM = Basis(mortality.bundled("hm"), 0.04)
NAMES = ["term", "fixed_term", "endowment"]


@pytest.mark.parametrize(
    "plan",
    [
        np.array(NAMES),
        pd.Series(NAMES),
        pd.Categorical(NAMES),
        pd.Series(NAMES, dtype="category"),
        np.array([PLANS.index(name) for name in NAMES], dtype=np.uint8),
    ],
)
def test_plans_may_be_names_categories_or_codes(plan):
    singles = [HM.assurance(30, 20), 1.04**-20, HM.endowment(30, 20)]
    assert contracts.premium(HM, Policies(plan, 30, 20, 1)) == pytest.approx(singles)


@pytest.mark.parametrize(
    "plan", [["term", None], pd.Categorical(["term", None]), [2, 258], [2, -2]]
)
def test_a_missing_or_unknown_plan_is_a_fault(plan):
    (fault,) = contracts.faults(HM, Policies(plan, 30, 20))
    assert (fault.column, fault.mask.tolist()) == ("plan", [False, True])


def test_fields_broadcast_and_may_be_empty():
    assert contracts.premium(HM, Policies("term", [[30], [40]], [5, 10, 15])).shape == (2, 3)
    assert contracts.premium(HM, Policies([], [], [])).shape == (0,)


def test_narrow_integers_and_missing_terms_are_understood():
    terms = pd.array([None, 20], dtype="Int8")
    narrow = Policies(["whole_life", "term"], np.array([90, 70], dtype=np.int8), terms)
    expected = [HM.assurance(90), HM.assurance(70, 20)]
    assert contracts.benefits(HM, narrow) == pytest.approx(expected)


def test_the_premium_annuity_ignores_the_sum():
    policy = Policies("endowment", 30, 20, 10, sum_assured=500)
    assert contracts.premium_annuity(HM, policy, [4, 10]) == pytest.approx(
        [HM.annuity_due(34, 6), 0]
    )


@pytest.mark.parametrize(
    ("change", "column", "shown"),
    [
        ({"plan": "tontine"}, "plan", "tontine"),
        ({"entry_age": 9}, "entry_age", "9"),
        ({"entry_age": 120}, "entry_age", "120"),
        ({"entry_age": 30.5}, "entry_age", "30.5"),
        ({"entry_age": np.nan}, "entry_age", "nan"),
        ({"plan": "whole_life"}, "term", "20"),
        ({"term": None}, "term", "None"),
        ({"term": 0, "duration": 0}, "term", "0"),
        ({"term": 69}, "term", "69"),
        ({"term": np.inf}, "term", "inf"),
        ({"premium_term": 21}, "premium_term", "21"),
        ({"premium_term": 2.5}, "premium_term", "2.5"),
        ({"plan": "whole_life", "term": None, "premium_term": 69}, "premium_term", "69"),
        ({"plan": "immediate_annuity", "premium_term": 2}, "premium_term", "2"),
        ({"duration": -1}, "duration", "-1"),
        ({"duration": np.nan}, "duration", "nan"),
        ({"duration": 20.5}, "duration", "20.5"),
        ({"plan": "deferred_annuity", "duration": 68}, "duration", "68"),
        ({"sum_assured": -1}, "sum_assured", "-1"),
        ({"sum_assured": np.nan}, "sum_assured", "nan"),
    ],
)
def test_each_fault_is_found_once_and_stops_a_valuation(change, column, shown):
    fields = {"plan": "endowment", "entry_age": 30, "term": 20, "duration": 5} | change
    duration = fields.pop("duration")
    assert [fault.column for fault in contracts.faults(HM, Policies(**fields), duration)] == [
        column
    ]
    with pytest.raises(ValueError, match=f"^{column} .*, not {shown}$"):
        contracts.benefits(HM, Policies(**fields), duration)


def test_a_fault_deep_in_a_portfolio_has_its_position():
    ages = np.full(100_000, 30)
    ages[77_777] = 3
    with pytest.raises(ValueError, match=r"not 3 \(at position 77777\)"):
        contracts.premium(HM, Policies("whole_life", ages))


def test_fields_that_cannot_be_used_are_named():
    with pytest.raises(ValueError, match=r"entry_age \(2,\), term \(3,\)"):
        contracts.premium(HM, Policies("term", [30, 40], [1, 2, 3]))
    with pytest.raises(ValueError, match="entry_age must be numeric"):
        contracts.premium(HM, Policies("whole_life", "thirty"))


def test_premiums_that_cost_more_to_return_than_they_bring_are_refused():
    with pytest.raises(ValueError, match="no premium can pay"):
        contracts.premium(Basis(HM.table, -0.1), Policies("pure_endowment_with_return", 60, 30))
