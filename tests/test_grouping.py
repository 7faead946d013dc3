import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib import mortality, reserves
from actulib.basis import Basis
from actulib.contracts import Policies
from actulib.grouping import by_attained_age

HM = Basis(mortality.bundled("hm"), 0.04)


@pytest.mark.parametrize(
    ("method", "plans", "deaths"),
    [
        ("prospective", ["whole_life"], "middle"),
        ("annuity_ratio", ["whole_life", "endowment"], "end"),
        ("premium_difference", ["whole_life"], "middle"),
        ("maturity", ["endowment"], "end"),
        ("comparison", ["whole_life", "endowment", "term"], "end"),
        ("comparison", ["whole_life", "endowment", "term"], "middle"),
    ],
)
@given(seed=st.integers(0, 10**6), interest=st.sampled_from([-0.01, 0, 0.04]))
def test_each_group_equals_its_policies(method, plans, deaths, seed, interest):
    random, basis = np.random.default_rng(seed), Basis(HM.table, interest, deaths)
    plan, age, years = (
        random.choice(plans, 200),
        *random.integers([[20], [1]], [[60], [38]], (2, 200)),
    )
    term, duration = np.where(plan == "whole_life", np.nan, years), random.integers(0, years + 1)
    policies = Policies(plan, age, term, sum_assured=random.uniform(0, 1e4, 200))
    expected = (
        pd.Series(reserves.prospective(basis, policies, duration)).groupby(age + duration).sum()
    )
    groups = by_attained_age(basis, policies, duration, method)
    assert groups.reserve.to_dict() == pytest.approx(expected.to_dict(), abs=1e-5)


def test_an_endowment_may_run_to_the_end_of_the_table():
    policy = Policies("endowment", 80, 18)
    expected = reserves.prospective(HM, policy, 5)
    assert by_attained_age(HM, policy, 5, "maturity").reserve[85] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"method": "first"}, "not 'first'"),
        ({"method": "prospective"}, "whole_life, not to endowment"),
        ({"duration": 2.5}, "not 2.5"),
        ({"duration": 21}, "past the term"),
        ({"policies": Policies("endowment", 30, 20, 10)}, "whole term for grouping, not 10"),
        ({"basis": Basis(HM.table, 0.04, "middle")}, "needs deaths='end'"),
        ({"basis": Basis(mortality.bundled("american_men"), 0.04)}, "select"),
    ],
)
def test_a_method_refuses_what_it_cannot_group(change, message):
    usual = {"basis": HM, "policies": Policies("endowment", 30, 20), "duration": 5}
    with pytest.raises(ValueError, match=message):
        by_attained_age(**usual | {"method": "maturity"} | change)
