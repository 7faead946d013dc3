"""Claims with separate values, where ruin may turn on a reserve of exactly zero."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from actulib import ruin
from actulib.ruin import Company, Compound, Observed

POISSON = stats.poisson.pmf(np.arange(40), 2)
EQUAL = Company(Compound(2, Observed([10_000])), margin=10_000, reserve=20_000)


def linear_solve(chances, income, states=400):
    """Ruin from each whole reserve u: ψ(u) = Σ p(k) ψ(u + income − k), with 1 below zero."""
    chances = np.append(chances, np.zeros(states + income))
    reserves = np.arange(states)
    claims = reserves[:, None] + income - reserves  # that lead from each reserve to each other
    moves = np.where(claims >= 0, chances[claims], 0)
    at_once = np.array([chances[reserve + income + 1 :].sum() for reserve in reserves])
    return np.linalg.solve(np.eye(states) - moves, at_once)


def total_chances(sizes, count, structure_variance=0.0):
    """The chances of each whole total, by convolving equally likely whole sizes."""
    counts = stats.poisson(count)
    if structure_variance:
        counts = stats.nbinom(1 / structure_variance, 1 / (1 + structure_variance * count))
    one, total, given_count = np.bincount(sizes) / len(sizes), np.zeros(300), np.eye(300)[0]
    for chance in counts.pmf(np.arange(100)):
        total += chance * given_count
        given_count = np.convolve(given_count, one)[:300]
    return total


def year_by_year(chances, most_claims):
    """Ruin, given the largest accumulated claims that can be met at the end of each year."""
    alive = np.ones(1)
    for most in most_claims:
        alive = np.convolve(alive, chances)[: most + 1]
    return 1 - alive.sum()


def leaving(income):
    """The rule of a treaty that leaves the company this premium."""
    return lambda company, kept: income - kept.mean


def test_a_reserve_of_exactly_zero_is_no_ruin():
    past = pd.DataFrame({"amount": [10_000], "count": [4]})
    study = ruin.study_claims(past, margin=10_000, reserve=20_000, target=0.01, years=2)
    assert study.probability == pytest.approx(linear_solve(POISSON, 3)[2], rel=1e-10)
    assert round(study.probability, 5) == 0.05826


@pytest.mark.parametrize(
    ("reserve", "steps"), [(0, 0), (9_999.99, 0), (19_999.99, 1), (20_000.01, 2), (150_000, 15)]
)
def test_only_whole_steps_of_the_reserve_count(reserve, steps):
    found = ruin.ruin_probability(replace(EQUAL, reserve=reserve))
    assert found == pytest.approx(linear_solve(POISSON, 3)[steps], rel=1e-8)


@given(
    st.lists(st.integers(1, 4), min_size=1, max_size=4),
    st.floats(0.05, 3),
    st.sampled_from([0, 0.2]),
    st.integers(0, 12),
    st.sampled_from([1, 0.1, 0.07, 1234.56, 1 / 3, 1e-100, 1e100]),
    st.sampled_from([None, *ruin.TREATIES]),
)
def test_any_grid_and_treaty_match_a_linear_solve(sizes, count, mixing, reserve, unit, treaty):
    claims = Compound(count, Observed(np.array(sizes) * unit), mixing)
    company = Company(claims, unit, reserve * unit)
    chances = total_chances(
        np.minimum(sizes, 2 if treaty == "excess_of_loss" else 4), count, mixing
    )
    income = math.ceil(1.5 * chances @ np.arange(chances.size))
    if treaty == "stop_loss":
        chances = np.append(chances[: income + 3], chances[income + 3 :].sum())
    if treaty == "quota_share":
        kept = ruin.reinsure(company, treaty, 0.3, rule=leaving(0.3 * income * unit)).kept
        kept = replace(kept, reserve=0.3 * reserve * unit)
    elif treaty:
        retention = 2 if treaty == "excess_of_loss" else income + 3
        kept = ruin.reinsure(company, treaty, retention * unit, rule=leaving(income * unit)).kept
    else:
        kept = replace(company, margin=income * unit - claims.mean)
    expected = linear_solve(chances, income)[reserve]
    assert ruin.ruin_probability(kept) == pytest.approx(expected, rel=1e-8, abs=1e-13)


def test_a_stop_loss_matches_a_simulation():
    kept = ruin.reinsure(EQUAL, "stop_loss", 45_000, rule=leaving(25_000)).kept
    claims = np.minimum(10_000 * np.random.default_rng(1).poisson(2, (20_000, 100)), 45_000)
    lowest = (20_000 + (25_000 - claims).cumsum(axis=1)).min(axis=1)
    error = 3 * (lowest < 0).std() / math.sqrt(lowest.size)
    assert ruin.ruin_probability(kept) == pytest.approx((lowest < 0).mean(), abs=error)
    assert (lowest == 0).mean() > 5 * error  # so the test can tell whether zero counts


def test_the_treaties_of_a_study_meet_the_target_and_are_exact():
    treaties = ruin.study_company(EQUAL, 0.01).treaties
    by_reserve = linear_solve(POISSON, 3)
    share = treaties.retention["quota_share"]
    for treaty in ("quota_share", "excess_of_loss"):  # with equal claims they are one treaty
        assert treaties.probability[treaty] == pytest.approx(by_reserve[int(2 / share)], rel=1e-8)
    ceded = np.maximum(10_000 * np.arange(40) - treaties.retention["stop_loss"], 0)
    assert treaties.pure_premium["stop_loss"] == pytest.approx(POISSON @ ceded, rel=1e-10)
    assert (treaties.probability < 0.01).all()
    enough = replace(EQUAL, reserve=ruin.reserve_needed(EQUAL, 0.01))
    assert ruin.ruin_probability(enough) < 0.01


@pytest.mark.parametrize("cents", [3_000_001, 2_999_999, 3_000_100, 2_718_281])
def test_an_income_on_a_grid_too_fine_to_use(cents):
    expected = year_by_year(POISSON, (2_000_000 + cents * np.arange(1, 400)) // 1_000_000)
    found = ruin.ruin_probability(replace(EQUAL, margin=cents / 100 - 20_000))
    assert found == pytest.approx(expected, rel=1e-9)


def test_claims_on_a_grid_too_fine_to_use():
    # A cent off some claims saves no one, if zero is no ruin and the years are not thousands.
    claims = Compound(1, Observed([10_000, 19_999.99]), structure_variance=0.1)
    found = ruin.ruin_probability(Company(claims, 30_000 - claims.mean, 20_000))
    assert found == pytest.approx(linear_solve(total_chances([1, 2], 1, 0.1), 3)[2], rel=5e-4)


def test_a_stop_loss_off_the_grid():
    kept = ruin.reinsure(EQUAL, "stop_loss", 49_999.99, rule=leaving(30_000)).kept
    expected = linear_solve(np.append(POISSON[:5], POISSON[5:].sum()), 3)[2]
    assert ruin.ruin_probability(kept) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("mixing", [0, 0.3])
@pytest.mark.parametrize("sizes", [[1, 2.5], [1, math.pi]])
def test_the_listed_totals_have_the_moments_of_the_formulas(sizes, mixing):
    claims = Compound(3, Observed(sizes, [3, 1]), mixing)
    listed = claims._tabulated
    assert (listed.mean, listed.variance) == pytest.approx((claims.mean, claims.variance), rel=1e-9)


@pytest.mark.parametrize(("down", "reserve"), [(0.4, 3), (0.499, 0), (0.499, 700), (1e-10, 0)])
def test_gamblers_ruin_from_a_whole_reserve(down, reserve):
    company = Company(Observed([0, 2], [1 - down, down]), 1 - 2 * down, reserve)
    expected = (down / (1 - down)) ** (reserve + 1)
    assert ruin.ruin_probability(company) == pytest.approx(expected, rel=1e-9, abs=0)


def test_many_equal_claims():
    company = Company(Compound(400, Observed([0.1])), margin=2, reserve=3)
    expected = year_by_year(stats.poisson.pmf(np.arange(650), 400), 30 + 420 * np.arange(1, 60))
    assert ruin.ruin_probability(company) == pytest.approx(expected, rel=1e-8)


def test_a_stop_loss_at_the_income_leaves_no_risk():
    company = Company(Compound(2, Observed([0.1])), margin=0.1, reserve=0)
    kept = ruin.reinsure(company, "stop_loss", 0.1 + 0.2, rule=leaving(0.3)).kept
    assert ruin.ruin_probability(kept) == 0


def test_a_total_does_not_exceed_itself():
    found = Compound(2, Observed([0.1])).survival([0, 0.3, 0.7])
    assert found == pytest.approx(stats.poisson.sf([0, 3, 7], 2), rel=1e-11)
