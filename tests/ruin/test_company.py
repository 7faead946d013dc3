"""The bound and the reserve."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from actulib import ruin
from actulib.ruin import Company, Compound, Gamma, Observed, Pareto


@given(st.floats(0.01, 3), st.floats(0.01, 20))
def test_gamma_bound_matches_the_lambert_function(margin, variance):
    income = 1 + margin
    root = (1 + special.lambertw(-income * math.exp(-income)).real / income) / variance
    bound = ruin.ruin_bound(Company(Gamma(1, variance), margin, 2))
    assert -math.log(bound) / 2 == pytest.approx(root, rel=1e-8)


def test_compound_exponential_bound_has_the_classical_form():
    company = Company(Compound(100, Gamma(2, 4)), margin=50, reserve=30)
    assert ruin.ruin_bound(company) == pytest.approx(math.exp(-30 * 0.25 / (1.25 * 2)), rel=1e-12)


@pytest.mark.parametrize(("variance", "margin"), [(1e-18, 1e-10), (0.02, 1e-12)])
def test_a_thin_margin_gives_the_normal_bound_and_not_the_trivial_root(variance, margin):
    company = Company(Gamma(1, variance), margin, reserve=variance / margin)
    assert ruin.ruin_bound(company) == pytest.approx(math.exp(-2), rel=1e-8)


def test_extreme_means_do_not_overflow():
    assert ruin.ruin_bound(Company(Gamma(1, 0.02), 0.1, 1e300)) == 0
    assert ruin.ruin_bound(Company(Gamma(1, 0.02), 1e9, 0.1)) == pytest.approx(math.exp(-5))
    assert ruin.ruin_bound(Company(Gamma(1, 0.02), 0.1, 0)) == 1


@given(st.floats(1e-12, 0.9))
def test_the_reserve_needed_balances_the_equation(target):
    company = Company(Compound(50, Pareto(1, 5).capped(9), 0.02), margin=6, reserve=0)
    company = replace(company, reserve=ruin.reserve_needed(company, target))
    assert ruin.ruin_bound(company) == pytest.approx(target, rel=1e-9)
    assert ruin.equilibrium(company, target) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("margin", [0, -1])
@pytest.mark.parametrize("claims", [Gamma(1, 1), Pareto(1, 2)])
def test_ruin_is_certain_without_a_margin(claims, margin):
    company = Company(claims, margin, 1e9)
    assert ruin.ruin_bound(company) == ruin.ruin_probability(company) == 1
    with pytest.raises(ValueError, match="ruin is certain"):
        ruin.reserve_needed(company, 0.01)


@pytest.mark.parametrize(("amounts", "margin"), [([1, 3], 1), ([2], 0)])
def test_ruin_is_impossible_if_no_year_can_lose(amounts, margin):
    company = Company(Observed(amounts), margin, 0)
    assert ruin.ruin_bound(company) == ruin.ruin_probability(company) == 0
    assert ruin.reserve_needed(company, 0.01) == 0


def test_a_heavy_tail_has_no_bound():
    with pytest.raises(ruin.NoCumulantError, match="heavy tail"):
        ruin.ruin_bound(Company(Compound(5, Pareto(1, 2)), 1, 1))


@pytest.mark.parametrize("target", [0, 1, 4, math.nan])
def test_the_target_is_a_probability(target):
    with pytest.raises(ValueError, match="target"):
        ruin.reserve_needed(Company(Gamma(1, 1), 1, 1), target)
