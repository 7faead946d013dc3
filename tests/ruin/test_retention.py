"""Treaties, and the search for the largest retention."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from actulib import ruin
from actulib.ruin import Company, Compound, Gamma, Lognormal, Observed, Pareto

STAR = Company(Gamma(1, 0.02), 0.1, 0.36)
BY_CLAIM = Company(Compound(5000, Pareto(1, 49), 0.01), 500, 1800)
LIGHT = Company(Compound(5000, Gamma(1, 49), 0.01), 500, 1800)
CASES = [
    (STAR, "quota_share"),
    (STAR, "stop_loss"),
    (BY_CLAIM, "stop_loss"),
    (BY_CLAIM, "excess_of_loss"),
    (LIGHT, "excess_of_loss"),
    (Company(Compound(80, Lognormal(1, 9)), 12, 40), "excess_of_loss"),
    (Company(Compound(6, Observed([1, 2, 30], [20, 9, 1])), 3, 25), "excess_of_loss"),
]


def bound_at(company, treaty, retention, rule=None):
    return ruin.ruin_bound(ruin.reinsure(company, treaty, retention, rule=rule).kept)


def retention_of(company, treaty, target=0.01, rule=None):
    return ruin.solve_retention(company, treaty, target, rule=rule).cession.retention


def test_the_published_retentions():
    assert retention_of(STAR, "quota_share") == pytest.approx(0.6884, abs=5e-5)
    assert retention_of(STAR, "stop_loss") == pytest.approx(1.2234, abs=5e-5)
    assert retention_of(BY_CLAIM, "excess_of_loss") == pytest.approx(24, abs=0.5)


@pytest.mark.parametrize(("company", "treaty"), CASES)
def test_the_retention_meets_the_target_and_a_larger_one_does_not(company, treaty):
    cession = ruin.solve_retention(company, treaty, 0.01).cession
    assert ruin.ruin_bound(cession.kept) == pytest.approx(0.01, rel=1e-8)
    assert bound_at(company, treaty, cession.retention * 1.0001) > 0.01
    kept = cession.kept.claims.mean + cession.kept.margin
    assert kept + cession.cost == pytest.approx(company.claims.mean + company.margin)


@pytest.mark.parametrize(("company", "treaty"), CASES)
@pytest.mark.parametrize("unit", [1e-120, 1e120])
def test_the_unit_of_money_does_not_matter(company, treaty, unit):
    other = Company(company.claims.scaled(unit), company.margin * unit, company.reserve * unit)
    found = retention_of(other, treaty) / (1 if treaty == "quota_share" else unit)
    assert found == pytest.approx(retention_of(company, treaty), rel=1e-8)


@given(st.floats(1e-6, 1), st.floats(0.01, 0.3), st.floats(1e-9, 0.5))
def test_the_quota_share_is_a_ratio_of_logarithms(variance, margin, target):
    company = Company(Gamma(1, variance), margin, reserve=variance / margin)
    share = min(math.log(ruin.ruin_bound(company)) / math.log(target), 1)
    assert retention_of(company, "quota_share", target) == pytest.approx(share, rel=1e-9)


@pytest.mark.parametrize(
    ("company", "treaty", "loading", "bracket"),
    [
        (STAR, "quota_share", 0.15, (0.4, 0.95)),
        (STAR, "stop_loss", 3, (1.1, 1.5)),
        (LIGHT, "excess_of_loss", 0.2, (30, 300)),
    ],
)
def test_a_bound_that_dips_and_rises(company, treaty, loading, bracket):
    rule = ruin.reinsurer_loading(loading)
    best = optimize.fminbound(lambda m: bound_at(company, treaty, m, rule), *bracket)
    least = bound_at(company, treaty, best, rule)
    assert least < min(bound_at(company, treaty, end, rule) for end in bracket)
    for target in (least * 1.00001, least * 1.05):
        found = retention_of(company, treaty, target, rule)
        assert found > best
        assert bound_at(company, treaty, found, rule) == pytest.approx(target, rel=1e-8)
    missed = ruin.solve_retention(company, treaty, least * 0.9999, rule=rule)
    assert (missed.status, missed.cession) == ("unreachable", None)


@given(
    st.lists(st.floats(0.1, 100), min_size=1, max_size=6),
    st.floats(0.05, 0.6),
    st.floats(0.05, 1),
    st.floats(5, 500),
)
def test_no_retention_on_a_fine_grid_beats_the_solution(amounts, own, loading, reserve):
    amounts, s = np.array(amounts), math.log(100) / reserve
    company = Company(Compound(9, Observed(amounts)), own * 9 * amounts.mean(), reserve)
    grid = np.linspace(0, amounts.max(), 2001)[1:]
    kept = np.minimum(amounts, grid[:, None])
    income = (1 + own) * amounts.mean() - (1 + loading) * (amounts - kept).mean(axis=1)
    enough = grid[np.expm1(s * kept).mean(axis=1) < s * income * (1 - 1e-9)]
    rule = ruin.reinsurer_loading(loading)
    cession = ruin.solve_retention(company, "excess_of_loss", 0.01, rule=rule).cession
    assert (cession.retention if cession else 0) >= enough.max(initial=0)
    assert cession is None or ruin.ruin_bound(cession.kept) <= 0.01 * (1 + 1e-8)


def test_a_tiny_reserve_gives_a_retention_near_zero():
    company = replace(BY_CLAIM, reserve=1e-6)
    # Every claim is then as large as the retention, so the company is a scaled count of claims.
    count = Compound(5000, Observed([1]), 0.01)
    margin = 500 * math.sqrt(count.variance / BY_CLAIM.claims.variance)
    expected = 1e-6 / ruin.reserve_needed(Company(count, margin, 0), 0.01)
    assert retention_of(company, "excess_of_loss") == pytest.approx(expected, rel=1e-6, abs=0)


def test_without_a_reserve_only_a_stop_loss_within_the_income_will_do():
    company = replace(STAR, reserve=0)
    cession = ruin.solve_retention(company, "stop_loss", 0.01).cession
    assert cession.retention == pytest.approx(1.1 - cession.cost)
    assert ruin.ruin_bound(cession.kept) == 0
    assert ruin.solve_retention(company, "quota_share", 0.01).status == "unreachable"


def test_a_tiny_variance_is_a_change_of_origin_and_scale():
    def deviations(deviation):
        company = Company(Gamma(1, deviation**2), 0.5 * deviation, 2 * deviation)
        return (retention_of(company, "stop_loss") - 1) / deviation

    assert deviations(1e-8) == pytest.approx(deviations(4e-3), abs=0.01)


def test_a_huge_reserve_still_needs_a_limit_on_a_heavy_tail():
    company = replace(BY_CLAIM, reserve=1e15)
    found = retention_of(company, "excess_of_loss")
    assert found > 1e15
    assert bound_at(company, "excess_of_loss", found) == pytest.approx(0.01)
    assert "too rarely" in ruin.solve_retention(company, "stop_loss", 0.01).message


@pytest.mark.parametrize("treaty", ruin.TREATIES)
def test_no_reinsurance_is_needed(treaty):
    company = replace(LIGHT, reserve=1e200)
    solution = ruin.solve_retention(company, treaty, 0.01)
    assert (solution.status, solution.message) == ("needless", "no reinsurance is needed")
    assert (solution.cession.cost, solution.cession.kept) == (0, company)


@pytest.mark.parametrize("treaty", ruin.TREATIES)
@pytest.mark.parametrize("margin", [0, -5])
def test_no_treaty_helps_without_a_margin(treaty, margin):
    solution = ruin.solve_retention(replace(LIGHT, margin=margin), treaty, 0.01)
    assert solution.status == "certain_ruin"
    assert "ruin is certain" in solution.message


def test_a_quota_share_leaves_a_heavy_tail_heavy():
    assert ruin.solve_retention(BY_CLAIM, "quota_share", 0.01).status == "no_cumulant"


def test_keeping_nothing_is_no_solution():
    # With the margin shared as the variance is, the bound tends to exp(-2 * 0.1 * 0.36 / 0.02).
    rule = ruin.variance_rule(lambda ratio: ratio)
    assert ruin.solve_retention(STAR, "quota_share", 0.027, rule=rule).status == "unreachable"
    assert ruin.solve_retention(STAR, "quota_share", 0.028, rule=rule).status == "solved"


def test_a_rule_of_ones_own():
    def flat_fee(company, kept):
        return company.margin - 0.01

    assert ruin.solve_retention(STAR, "stop_loss", 0.01, rule=flat_fee).cession.margin == (
        pytest.approx(0.01)
    )


@pytest.mark.parametrize(
    ("treaty", "retention", "words"),
    [
        ("surplus", 1, "treaty must be one of"),
        ("quota_share", 68, "at most 1, not 68"),
        ("stop_loss", 0, "above 0"),
        ("excess_of_loss", 1, "single claims"),
    ],
)
def test_a_bad_treaty_is_named(treaty, retention, words):
    with pytest.raises(ValueError, match=words):
        ruin.reinsure(STAR, treaty, retention)
