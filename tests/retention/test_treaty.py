from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib.retention import Limits, Portfolio, accounts, limits

BOOK = Portfolio([5_000, 20_000], mortality=0.01, count=[100, 50])
policy = st.tuples(
    st.integers(1, 100), st.floats(0.002, 0.03), st.integers(1, 400), st.floats(0, 0.9)
)
portfolios = st.lists(policy, min_size=1, max_size=8).map(
    lambda p: Portfolio(*zip(*p, strict=True))
)


def test_accounts_worked_by_hand():
    row = accounts(BOOK, 10_000, premium=0.011, reinsurance_premium=0.013).iloc[0]
    assert row.premium == pytest.approx(16_500)
    assert row.retained_claims == pytest.approx(10_000)
    assert row.reinsurance_premium == pytest.approx(6_500)
    assert row.cedant_result == pytest.approx(0, abs=1e-9)
    assert row.reinsurer_result == pytest.approx(1_500)
    assert row.ceded_relative_risk == pytest.approx((0.99 / (50 * 0.01)) ** 0.5)


@given(portfolios, st.floats(0.005, 0.04), st.floats(0.005, 0.04))
def test_limits_agree_with_a_search_over_retentions(portfolio, premium, reinsurance):
    found = limits(portfolio, premium, reinsurance)
    top = portfolio.sum_assured.max()
    table = accounts(portfolio, np.arange(0, top + 1), premium, reinsurance)
    for limit, gain in (
        (found.break_even, table.cedant_result),
        (found.minimum_retention, table.cedant_result - table.reinsurer_result),
    ):
        if limit is None:
            assert gain.iloc[-1] < 1e-9
        else:
            assert (gain[gain.index >= limit] > -1e-9).all()
            assert limit == 0 or gain[gain.index <= limit].iloc[-1] < 1e-9
    risk = table.ceded_relative_risk.dropna()
    if found.maximum_retention is None:
        assert risk.iloc[0] > 1 - 1e-9
    else:
        assert (risk[risk.index <= found.maximum_retention] < 1 + 1e-9).all()
        if found.maximum_retention < top:
            assert portfolio.ceded(found.maximum_retention).relative_risk == pytest.approx(1)


@given(portfolios, st.sampled_from([1e-6, 1e9]))
def test_limits_do_not_depend_on_the_unit_of_money(portfolio, unit):
    q = portfolio.mortality
    scaled = Portfolio(unit * portfolio.sum_assured, q, portfolio.count, portfolio.reserve)
    expected = [x and unit * x for x in astuple(limits(portfolio, 1.04 * q, 1.2 * q))]
    assert list(astuple(limits(scaled, 1.04 * q, 1.2 * q))) == pytest.approx(expected)


def test_a_losing_tariff_has_no_lower_limits_and_a_tiny_book_no_upper():
    assert limits(Portfolio(1000, 0.01, count=5), 0.009, 0.012) == Limits(None, None, None)


def test_cheap_reinsurance_of_a_large_book_allows_every_retention():
    assert limits(Portfolio(1000, 0.01, count=5000), 0.02, 0.011) == Limits(0, 0, 1000)


def test_classes_with_no_policies_do_not_count():
    padded = Portfolio([1000, 9000], 0.01, count=[5000, 0])
    assert limits(padded, 0.02, 0.011).maximum_retention == 1000


def test_bad_rates_are_named():
    with pytest.raises(ValueError, match="premium has 3 rates for 2 policies"):
        accounts(BOOK, 1, [0.1, 0.1, 0.1], 0.1)
    with pytest.raises(ValueError, match="reinsurance_premium must be at least 0"):
        limits(BOOK, 0.1, -0.1)
    with pytest.raises(ValueError, match="nothing to reinsure"):
        limits(Portfolio(1, 0), 0.1, 0.1)
