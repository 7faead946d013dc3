import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib import mortality, paid_up, reserves
from actulib.basis import Basis
from actulib.contracts import Policies, premium
from actulib.mortality import LifeTable

BASIS = Basis(mortality.bundled("american_men"), 0.035)
IMMORTAL = LifeTable(np.zeros(100), close=True)
ENDOWMENT = Policies("endowment", 35, 20, sum_assured=1000)
plans = st.sampled_from(["whole_life", "endowment", "fixed_term"])


def unit_policy(plan, age, paying=None):
    return Policies(plan, age, None if plan == "whole_life" else 20, paying)


def cost_year_by_year(plan, age, duration, years=200, endowment=1.0, yearly=0.002):
    """Cover of 1 for some years, with its administration and a sum on survival to the term."""
    rates = BASIS.table.entered_at(age).q[duration : None if plan == "whole_life" else 20]
    alive, total, v = 1.0, 0.0, BASIS.discount
    for year, q in enumerate(rates):
        paid_in = len(rates) if plan == "fixed_term" else year + 1
        total += np.clip(years - year, 0, 1) * alive * (q * v**paid_in + yearly * v**year)
        alive *= 1 - q
    return total + endowment * alive * v ** len(rates)


@given(plans, st.integers(20, 60), st.integers(4, 14), st.sampled_from([None, 15]))
def test_each_conversion_costs_the_reserve_that_it_spends(plan, age, duration, paying):
    policy = unit_policy(plan, age, paying)
    fund = max(reserves.zillmer(BASIS, policy, duration, 0.03), 0)
    reduced = paid_up.reduced_sum(BASIS, policy, duration)
    assert reduced * cost_year_by_year(plan, age, duration) == pytest.approx(fund)
    extension = paid_up.extended_term(BASIS, policy, duration)
    assert cost_year_by_year(plan, age, duration, *extension) == pytest.approx(fund)
    assert paid_up.extension_cost(BASIS, policy, duration, extension) == pytest.approx(fund)
    assert extension.pure_endowment == 0 or extension.years == 20 - duration


def test_without_costs_the_sum_follows_from_the_two_premiums():
    then = premium(BASIS, ENDOWMENT) / 1000
    now = BASIS.endowment(43, 12, entry_age=35) / BASIS.annuity_due(43, 12, entry_age=35)
    reduced = paid_up.reduced_sum(BASIS, ENDOWMENT, 8, acquisition=0, administration=0)
    assert reduced == pytest.approx(1000 * (1 - then / now))


def test_pure_saving_without_interest_is_proportional():
    basis, years = Basis(IMMORTAL, 0), [3, 7, 7.5, 19, 20]
    expected = pytest.approx([150, 350, 400, 950, 1000])
    assert paid_up.proportional_sum(basis, ENDOWMENT, years) == expected
    assert paid_up.reduced_sum(basis, ENDOWMENT, years, acquisition=0, administration=0) == expected


def test_between_anniversaries_only_the_later_administration_is_charged():
    reduced = paid_up.reduced_sum(Basis(IMMORTAL, 0), ENDOWMENT, 7.5)
    assert reduced == pytest.approx((400 - 30 * 12 / 20) / (1 + 0.002 * 12))


def test_cover_that_costs_nothing_runs_to_the_term():
    extension = paid_up.extended_term(Basis(IMMORTAL, 0), ENDOWMENT, [5, 9], administration=0)
    assert extension.years.tolist() == [15, 11]
    assert extension.pure_endowment == pytest.approx([250 - 22.5, 450 - 16.5])


@pytest.mark.parametrize("rule", [paid_up.reduced_sum, paid_up.proportional_sum])
def test_the_qualifying_period(rule):
    assert (rule(BASIS, ENDOWMENT, [0, 2, 2.99, 3]) > 0).tolist() == [False, False, False, True]
    assert rule(BASIS, ENDOWMENT, 2, qualifying=2) > 0


def test_a_qualifying_period_may_end_between_anniversaries():
    basis, years = Basis(IMMORTAL, 0), [2.25, 2.5, 2.75]
    # Three premiums of 50 are paid. Seventeen are not, each with 1.5 of the acquisition cost.
    reduced = (150 - 17 * 1.5) / (1 + 17 * 0.002)
    found = paid_up.reduced_sum(basis, ENDOWMENT, years, qualifying=2.5)
    assert found == pytest.approx([0, reduced, reduced])
    found = paid_up.proportional_sum(basis, ENDOWMENT, years, qualifying=2.5)
    assert found == pytest.approx([0, 150, 150])


def test_a_fully_paid_policy_keeps_its_cover():
    single = Policies("endowment", 35, 20, 1, 1000)
    assert paid_up.reduced_sum(BASIS, single, [0, 0.5, 2, 20]).tolist() == [0, 1000, 1000, 1000]
    assert np.array(paid_up.extended_term(BASIS, single, [0, 2])).tolist() == [[0, 18], [0, 1000]]


def test_a_negative_reserve_buys_nothing():
    policy = Policies("whole_life", 20)
    assert reserves.zillmer(BASIS, policy, 3, 0.03) < 0
    assert paid_up.reduced_sum(BASIS, policy, 3) == 0
    assert paid_up.extended_term(BASIS, policy, 3) == (0, 0)


def test_spending_another_value_on_mixed_plans():
    policies = Policies(["fixed_term", "term", "fixed_term"], 35, 20, sum_assured=[1000, 1000, 0])
    sums = paid_up.reduced_sum(BASIS, policies, 10, value=300, administration=0, otherwise=np.nan)
    assert sums == pytest.approx([300 * 1.035**10, np.nan, 0], nan_ok=True)


def test_mixed_plans_at_maturity():
    policies = Policies(["term", "endowment", "immediate_annuity"], 35, 20)
    assert paid_up.reduced_sum(BASIS, policies, 20, otherwise=0).tolist() == [0, 1, 0]


def test_no_policies():
    policies = Policies("endowment", [], 20)
    assert paid_up.reduced_sum(BASIS, policies, 5).size == 0
    assert paid_up.extended_term(BASIS, policies, 5).years.size == 0


def test_a_life_sure_to_die_costs_the_whole_sum():
    dying = Basis(LifeTable([0] * 40 + [1 - 1e-12] * 30, close=True), 0.035)
    extension = paid_up.extended_term(BASIS, ENDOWMENT, 5)
    assert paid_up.extension_cost(dying, ENDOWMENT, 5, extension) == pytest.approx(1000 / 1.035 + 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paid_up.reduced_sum(BASIS, Policies("term", 30, 9), 5), "not term"),
        (lambda: paid_up.extended_term(BASIS, Policies("term", 30, 9), 5), "not term"),
        (lambda: paid_up.reduced_sum(BASIS, ENDOWMENT, 5, acquisition=3), "below 1, not 3"),
        (lambda: paid_up.reduced_sum(BASIS, ENDOWMENT, 5, value=np.nan), "value must be a finite"),
        (lambda: paid_up.extended_term(BASIS, ENDOWMENT, 5.5), "whole number of years, not 5.5"),
        (lambda: paid_up.proportional_sum(BASIS, Policies("whole_life", 30), 5), "premium_term"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("years", [3, 10, 19])
def test_a_paid_up_policy_with_return_costs_just_zillmers_reserve(years):
    basis = Basis(mortality.bundled("hm"), 0.04)
    policy = Policies("pure_endowment_with_return", 30, 20, sum_assured=1000)
    reduced = paid_up.reduced_sum(basis, policy, years)
    cost, returned = reduced, years * reserves.valuation(basis, policy, 0).premium
    for q in reversed(basis.table.q[20 + years : 40]):  # The table starts at age 10.
        cost = 0.002 * reduced + (q * returned + (1 - q) * cost) / 1.04
    assert cost == pytest.approx(reserves.zillmer(basis, policy, years, 0.03))
