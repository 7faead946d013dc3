import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from actulib.contingency import (
    Contingencies,
    compound_variance,
    count_share,
    safety_reserve,
    years_to_build,
    years_to_exhaust,
)

histories = st.lists(st.integers(-50, 50), min_size=1, max_size=30)


@pytest.mark.parametrize(
    ("counts", "structure_variance"), [(stats.poisson(12), 0), (stats.nbinom(4, 4 / 16), 1 / 4)]
)
def test_compound_variance_against_summing_over_the_counts(counts, structure_variance):
    number = np.arange(400)
    square = counts.pmf(number) @ (number * 9 + (number * -5) ** 2)
    assert compound_variance(12, -5, 9, structure_variance) == pytest.approx(square - 60**2)


@given(st.floats(0.01, 3), st.floats(0.1, 100))
def test_count_share_recovers_the_share(rise, amount_variance):
    before = compound_variance(50, 4, amount_variance)
    after = compound_variance(50, 4, amount_variance, ((1 + rise) ** 2 - 1) / 50)
    share = count_share(rise, np.sqrt(after / before) - 1)
    assert share == pytest.approx(16 / (16 + amount_variance))


def test_variances_add_and_deviations_do_not():
    assert safety_reserve([25, 144], multiple=3, revision=0.5) == 13 * 4.5
    assert safety_reserve(169) == 13 * 8


@pytest.mark.parametrize(
    ("extra", "mean", "variance"),
    [
        ({}, 100, 100),
        ({"amplitude": 0.3}, 100, (100**2 + 100) * (1 + 0.3**2 / 2) - 100**2),
        ({"catastrophe_rate": 0.2, "catastrophe_cost": 50}, 110, 100 + 0.2 * 2 * 50**2),
    ],
)
def test_simulated_moments(extra, mean, variance):
    claims = Contingencies(100, 10, **extra).simulate(6, 50_000, seed=2)
    assert claims.mean() == pytest.approx(mean, rel=0.003)
    assert claims.var() == pytest.approx(variance, rel=0.03)


def test_a_cycle_repeats_and_cancels():
    claims = Contingencies(100, 0, amplitude=0.5, period=4).simulate(8, 5, seed=1)
    assert claims[:, :4] == pytest.approx(claims[:, 4:])
    assert claims[:, 0] + claims[:, 2] == pytest.approx(200)
    assert claims.std() > 30


def test_models_share_their_ordinary_years():
    plain = Contingencies(100, 10).simulate(3, 4, seed=5)
    drifting = Contingencies(100, 10, trend=0.5, revision_delay=2).simulate(3, 4, seed=5)
    assert drifting == pytest.approx(plain * [1.5, 2.25, 1])


def test_first_year_failure_is_the_gamma_tail():
    results = 105 - Contingencies(100, 20).simulate(1, 200_000, seed=3)
    failed = np.isfinite(years_to_exhaust(results, 30)).mean()
    assert failed == pytest.approx(stats.gamma.sf(135, 25, scale=4), rel=0.03)


@given(histories, st.integers(0, 80), st.booleans())
def test_exhaustion_against_keeping_the_account(results, reserve, capped):
    fund, expected = reserve, np.inf
    for year, result in enumerate(results, 1):
        fund = min(fund + result, reserve) if capped else fund + result
        if fund < 0:
            expected = year
            break
    assert years_to_exhaust(results, reserve, capped=capped) == expected


@given(histories, st.integers(1, 80))
def test_building_against_keeping_the_account(results, reserve):
    reached = [year for year in range(1, len(results) + 1) if sum(results[:year]) >= reserve]
    assert years_to_build(results, reserve) == min(reached, default=np.inf)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: compound_variance(-1, 1), "count must be at least 0"),
        (lambda: count_share(0.1, 0.2), "at most 1, not 2"),
        (lambda: safety_reserve([1, -4]), "variance must be at least 0, not -4"),
        (lambda: Contingencies(1, 1, trend=15), "trend, a fraction, must be below 1"),
        (lambda: Contingencies(1, 1).simulate(2.5, 1, 1), "years must be a whole number"),
        (lambda: safety_reserve([]), "one number or a list"),
        (lambda: safety_reserve([[1, 2], [3, 4]]), "one number or a list"),
        (lambda: safety_reserve(4, multiple=[4, 8]), "multiple must be a single number"),
        (lambda: years_to_exhaust([[-5, -5]] * 2, [1, 99]), "reserve must be a single number"),
        (lambda: years_to_build([[5, 5]] * 2, [1, 99]), "reserve must be a single number"),
        (lambda: years_to_build([], 1), "at least one year"),
        (lambda: years_to_exhaust([1, np.nan], 1), "results must be a finite number"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
