from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib import contracts, mortality, reserves
from actulib.basis import Basis
from actulib.contracts import PLANS, Policies

HM = Basis(mortality.bundled("hm"), 0.04)
ENDOWMENT = Policies("endowment", 30, 20, sum_assured=1000)
ON_DEATH = "whole_life", "endowment", "term"

bases = st.builds(
    Basis,
    st.sampled_from([mortality.bundled(name) for name in ("hm", "duvillard", "american_men")]),
    st.sampled_from([-0.005, 0, 0.04, 0.1]),
    st.sampled_from(["end", "middle"]),
)


@st.composite
def cases(draw, plan):
    years = draw(st.integers(1, 25))
    for_life = plan == "whole_life" or (plan == "immediate_annuity" and draw(st.booleans()))
    paying = None if plan == "immediate_annuity" else draw(st.none() | st.integers(1, years))
    policy = Policies(plan, draw(st.integers(20, 55)), None if for_life else years, paying, 100)
    return policy, draw(st.integers(0, years + 10 * (for_life or plan == "deferred_annuity")))


def by_year_of_death(basis, policy, duration):
    """The benefits, the premiums of 1 and their return, as a mean over the ways a life can go."""
    life, v, plan = basis.table.entered_at(policy.entry_age), basis.discount, policy.plan
    term = policy.term or life.q.size
    paying = 1 if plan == "immediate_annuity" else policy.premium_term or term
    values, alive = np.zeros(3), 1.0
    for year in range(duration, life.q.size):
        claim = v ** (year + (1 if basis.deaths == "end" else 0.5)) * (year < term)
        maturity = v**term * (year >= term)
        benefit = {
            "whole_life": claim,
            "term": claim,
            "endowment": claim + maturity,
            "fixed_term": v**term,
            "deferred_annuity": sum(v**k for k in range(max(duration, term), year + 1)),
            "immediate_annuity": sum(v**k for k in range(duration + 1, min(year, term) + 1)),
        }.get(plan, maturity)
        premiums = sum(v**k for k in range(duration, min(year + 1, paying)))
        returned = claim * min(year + 1, paying) * (plan == "pure_endowment_with_return")
        values += alive * life.q[year] * np.array([benefit, premiums, returned])
        alive *= 1 - life.q[year]
    return policy.sum_assured * values[0] / v**duration, (values[1] - values[2]) / v**duration


@pytest.mark.parametrize("plan", PLANS)
@given(basis=bases, data=st.data())
def test_every_method_agrees_with_enumeration(plan, basis, data):
    policy, duration = data.draw(cases(plan))
    premium = np.divide(*by_year_of_death(basis, policy, 0))
    benefits, annuity = by_year_of_death(basis, policy, duration)
    expected = pytest.approx(benefits - premium * annuity, abs=1e-6)
    methods = [reserves.prospective, reserves.retrospective, reserves.by_recurrence]
    methods += [reserves.by_comparison] * (plan in ON_DEATH)
    if contracts.premium_annuity(basis, policy, duration):
        methods.append(reserves.by_premium_difference)
    assert contracts.premium(basis, policy) == pytest.approx(premium)
    for method in methods:
        assert method(basis, policy, duration) == expected, method.__name__


@pytest.mark.parametrize("plan", PLANS)
def test_the_fund_per_survivor_is_the_reserve(plan):
    basis = Basis(mortality.bundled("american_men"), 0.03, "middle")
    policy = Policies(plan, 45, None if plan == "whole_life" else 12, sum_assured=100)
    account = reserves.fund_account(basis, policy, lives=5000).head(30)
    assert len(account) == (30 if plan in ("whole_life", "deferred_annuity") else 12)
    expected = reserves.prospective(basis, policy, account.index)
    assert account.reserve.to_numpy() == pytest.approx(expected, abs=1e-8)


def test_an_extra_premium_accumulates_in_the_fund():
    account = reserves.fund_account(HM, ENDOWMENT, 1, contracts.premium(HM, ENDOWMENT) + 1)
    surplus = HM.annuity_due(30, 20) / HM.pure_endowment(30, 20)
    assert account.reserve[20] == pytest.approx(1000 + surplus)


@pytest.mark.parametrize(
    "method", [reserves.prospective, reserves.retrospective, reserves.by_recurrence]
)
def test_a_mixed_portfolio_is_valued_as_its_policies_are(method):
    terms, durations = [np.nan, 10, 11, 12, 13, 14, 15, 16], [40, 10, 3, 0, 7, 5, 22, 9]
    alone = [
        method(HM, Policies(plan, 30, term), duration)
        for plan, term, duration in zip(PLANS, terms, durations, strict=True)
    ]
    many = Policies(np.tile(np.arange(8), 5000), 30, np.tile(terms, 5000))
    np.testing.assert_allclose(
        method(HM, many, np.tile(durations, 5000)), np.tile(alone, 5000), atol=1e-12
    )


def test_an_endowment_matures_for_its_sum():
    assert reserves.prospective(HM, ENDOWMENT, 20) == 1000


def test_between_anniversaries():
    start, end = reserves.prospective(HM, ENDOWMENT, [7, 8])
    plain, premium = 0.75 * start + 0.25 * end, contracts.premium(HM, ENDOWMENT)
    assert reserves.prospective(HM, ENDOWMENT, 7.25, unearned=False) == pytest.approx(plain)
    with_unearned = reserves.prospective(HM, ENDOWMENT, [7, 7.25])
    assert with_unearned == pytest.approx([start, plain + 0.75 * premium])
    paid_up = replace(ENDOWMENT, premium_term=7)
    ends = reserves.prospective(HM, paid_up, [7, 8])
    assert reserves.prospective(HM, paid_up, 7.5) == pytest.approx(ends.mean())


def test_an_annuity_reserve_drops_by_each_instalment():
    annuities = Policies([["deferred_annuity"], ["immediate_annuity"]], 50, [[5], [None]])
    steps = np.diff(reserves.prospective(HM, annuities, [9 - 1e-9, 9, 9 + 1e-9]))
    assert steps == pytest.approx(np.array([[0, -1], [-1, 0]]), abs=1e-6)


def test_a_whole_life_reserve_rises_to_the_sum_in_the_last_year():
    assert reserves.prospective(HM, Policies("whole_life", 30), 68 - 1e-9) == pytest.approx(1)


@given(st.floats(0, 20), st.floats(0, 0.05))
def test_zillmer_is_the_reserve_on_a_loaded_premium(duration, cost):
    office = contracts.premium(HM, ENDOWMENT) + 1000 * cost / HM.annuity_due(30, 20)
    expected = reserves.loaded(HM, ENDOWMENT, duration, office)
    assert reserves.zillmer(HM, ENDOWMENT, duration, cost) == pytest.approx(expected, abs=1e-9)


def test_zillmer_deducts_a_share_of_the_sum_at_risk():
    _, net, zillmer = reserves.valuation(HM, ENDOWMENT, range(21), acquisition=0.03)
    assert zillmer == pytest.approx(net - 0.03 * (1000 - net))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: reserves.retrospective(HM, ENDOWMENT, 2.5),
            "whole years for this method, not 2.5",
        ),
        (lambda: reserves.by_comparison(HM, Policies("fixed_term", 30, 9), 2), "not to fixed_term"),
        (lambda: reserves.by_premium_difference(HM, ENDOWMENT, 20), "still due, not 20"),
        (lambda: reserves.zillmer(HM, ENDOWMENT, 2, 3), "share of the sum.*not 3"),
        (lambda: reserves.fund_account(HM, Policies("whole_life", [30, 40]), 9), "not 2"),
        (
            lambda: reserves.by_recurrence(Basis(HM.table, 0.5), Policies("whole_life", 20), 70),
            "too few lives reach age 90",
        ),
    ],
)
def test_a_method_refuses_what_it_cannot_value(call, message):
    with pytest.raises(ValueError, match=message):
        call()
