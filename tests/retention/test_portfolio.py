import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from actulib.retention import Portfolio, claims_distribution, neutral_sum

policy = st.tuples(st.integers(0, 30), st.floats(0, 1), st.sampled_from([0, 0.25, 0.5, -0.25]))
few_policies = st.lists(policy, min_size=1, max_size=6)


def every_outcome(policies):
    for deaths in itertools.product([0, 1], repeat=len(policies)):
        pairs = list(zip(deaths, policies, strict=True))
        chance = math.prod(q if dead else 1 - q for dead, (_, q, _) in pairs)
        yield sum(dead * size * (1 - reserve) for dead, (size, _, reserve) in pairs), chance


def portfolio_of(policies):
    sums, mortality, reserve = zip(*policies, strict=True)
    return Portfolio(sums, mortality, reserve=reserve)


@given(few_policies)
def test_moments_equal_those_of_every_outcome(policies):
    outcomes = list(every_outcome(policies))
    mean = sum(claims * chance for claims, chance in outcomes)
    variance = sum((claims - mean) ** 2 * chance for claims, chance in outcomes)
    portfolio = portfolio_of(policies)
    assert portfolio.expected_claims == pytest.approx(mean, abs=1e-9)
    assert portfolio.mean_risk**2 == pytest.approx(variance, abs=1e-9)


@given(few_policies)
def test_distribution_equals_that_of_every_outcome(policies):
    found = claims_distribution(portfolio_of(policies), step=0.25)
    expected = np.zeros(1000)
    for claims, chance in every_outcome(policies):
        expected[round(4 * claims)] += chance
    assert found.to_numpy() == pytest.approx(expected[: len(found)], abs=1e-12)
    assert found.sum() == pytest.approx(1)


def test_many_equal_policies_are_binomial_far_into_the_tail():
    found = claims_distribution(Portfolio(500, 0.02, count=50_000), step=500)
    assert found[found.index > 500 * 1150].sum() == pytest.approx(
        stats.binom.sf(1150, 50_000, 0.02), rel=1e-4
    )


@given(few_policies, st.floats(0, 40))
def test_retained_and_ceded_make_the_whole(policies, retention):
    whole = portfolio_of(policies)
    kept, ceded = whole.retained(retention), whole.ceded(retention)
    assert kept.expected_claims + ceded.expected_claims == pytest.approx(whole.expected_claims)
    assert kept.sum_assured.max() <= retention


@given(st.lists(st.integers(1, 50), min_size=1, max_size=5), st.integers(1, 20))
def test_the_neutral_sum_leaves_the_relative_risk_unchanged(sums, added):
    before = Portfolio(sums, 0.01, count=100)
    after = Portfolio([*sums, neutral_sum(before, added)], 0.01, [100] * len(sums) + [added])
    assert after.relative_risk == pytest.approx(before.relative_risk)


def test_a_portfolio_does_not_follow_later_changes_to_its_arguments():
    sums = np.array([1.0, 2.0])
    portfolio = Portfolio(sums, 0.1)
    sums[0] = 100
    assert portfolio.total == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Portfolio([1, -2], 0.1), "sum_assured must be at least 0, not -2"),
        (lambda: Portfolio([1, np.nan], 0.1), "finite"),
        (lambda: Portfolio(1, 10.1), "mortality must be at most 1"),
        (lambda: Portfolio(1000, 0.1, reserve=286), "fraction of the sum assured"),
        (lambda: Portfolio([1, 2], [0.1, 0.1, 0.1]), "one for each policy"),
        (lambda: Portfolio([], 0.1), "no policies"),
        (lambda: Portfolio(1, 0.1).retained(-1), "retention"),
        (lambda: Portfolio(1, 0).relative_risk, "no claims"),
        (lambda: neutral_sum(Portfolio(1, 0.1, count=5), 5), "whatever their size"),
        (lambda: neutral_sum(Portfolio([1, 1], [0.1, 0.2])), "one mortality"),
        (lambda: claims_distribution(Portfolio(1500, 0.1), 1000), "1500 is no multiple"),
        (lambda: claims_distribution(Portfolio(1, 0.1, count=1.5), 1), "whole numbers"),
        (lambda: claims_distribution(Portfolio(1e9, 0.1), 1), "larger"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
