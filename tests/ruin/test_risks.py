"""Moments and cumulant functions, against scipy's laws and high-precision closed forms."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from actulib.ruin import Compound, Gamma, Lognormal, NoCumulantError, Observed, Pareto

LAWS = [
    (Gamma(1, 0.02), stats.gamma(50, scale=0.02)),
    (Gamma(1, 49), stats.gamma(1 / 49, scale=49)),
    (Pareto(1, 49), stats.lomax(49 / 24, scale=25 / 24)),
    (Lognormal(math.exp(0.5), math.e * (math.e - 1)), stats.lognorm(1)),
]


@pytest.mark.parametrize(("risk", "law"), LAWS)
@pytest.mark.parametrize("limit", [0.7, 1.3, 24])
def test_capped_law_matches_adaptive_quadrature(risk, law, limit):
    def integral(slope):
        return integrate.quad(
            lambda x: slope(x) * law.sf(x), 0, limit, points=[0.5], epsabs=0, epsrel=1e-11
        )[0]

    capped, mean = risk.capped(limit), integral(lambda x: 1)
    assert (risk.mean, risk.variance) == pytest.approx(law.stats())
    assert risk.survival(limit) == pytest.approx(law.sf(limit), rel=1e-10)
    assert capped.mean == pytest.approx(mean, rel=1e-9)
    assert risk.excess(limit) == pytest.approx(risk.mean - mean, abs=1e-9)
    assert capped.variance == pytest.approx(integral(lambda x: 2 * x) - mean**2, rel=1e-6)
    growth = integral(lambda x: 2 * math.exp(2 * x))
    assert capped.cumulant(2) == pytest.approx(math.log1p(growth), rel=1e-9)


@pytest.mark.parametrize(
    ("shape", "limit", "s"),
    [(50, 1.2, 5000), (50, 30, 49), (50, 30, 60), (1e-5, 10, 3), (1, 2000, 1.5), (2e5, 1.004, 900)],
)
def test_capped_gamma_cumulant_where_the_exponential_would_overflow(shape, limit, s):
    with mpmath.workdps(40):
        a = mpmath.mpf(shape)
        series = mpmath.hyp1f1(1, a + 1, (a - s) * limit, maxterms=10**6)
        below = (a * limit) ** a / mpmath.gamma(a + 1) * mpmath.exp((s - a) * limit) * series
        above = mpmath.exp(s * limit) * mpmath.gammainc(a, a * limit, regularized=True)
        expected = float(mpmath.log(below + above))
    assert Gamma(1, 1 / shape).capped(limit).cumulant(s) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("law", [Gamma, Lognormal])
def test_a_tiny_variance_gives_the_capped_normal(law):
    capped = law(1, 1e-14).capped(1)
    assert (1 - capped.mean) / 1e-7 == pytest.approx(1 / math.sqrt(2 * math.pi), rel=1e-5)
    assert capped.variance / 1e-14 == pytest.approx(0.5 - 0.5 / math.pi, rel=1e-5)


def test_a_limit_near_zero_keeps_its_digits():
    capped = Gamma(1, 1).capped(1e-9)
    assert capped.mean / 1e-9 == pytest.approx(1 - 0.5e-9, rel=1e-14)
    assert capped.variance / 1e-27 == pytest.approx(1 / 3, rel=1e-5)


@given(st.lists(st.tuples(st.floats(0.01, 50), st.floats(0.01, 1)), min_size=1), st.floats(0.1, 60))
def test_observed_amounts_match_plain_averages(pairs, limit):
    amounts, weights = np.array(pairs).T
    risk, kept = Observed(amounts, weights), np.minimum(amounts, limit)
    assert risk.capped(limit).mean == pytest.approx(np.average(kept, weights=weights))
    assert risk.excess(limit) == pytest.approx(np.average(amounts - kept, weights=weights))
    assert risk.survival(limit) == pytest.approx(np.average(amounts > limit, weights=weights))
    growth = np.average(np.exp(kept / 3), weights=weights)
    assert risk.capped(limit).cumulant(1 / 3) == pytest.approx(math.log(growth))


def test_capping_and_scaling_commute():
    one, other = Pareto(2, 9).capped(5).scaled(3).capped(20), Pareto(6, 81).capped(15)
    assert one.cumulant(0.2) == pytest.approx(other.cumulant(0.2), rel=1e-12)
    assert one.survival([14, 15]) == pytest.approx([Pareto(6, 81).survival(14), 0])


@pytest.mark.parametrize(
    ("count", "mixing"), [(0.01, 0), (3, 0), (3, 2), (5000, 0.01), (1e6, 0), (1e8, 0), (2e5, 0.001)]
)
def test_compound_exponential_matches_its_mixture_of_gammas(count, mixing):
    claims = Compound(count, Gamma(1, 1), mixing)
    law = stats.nbinom(1 / mixing, 1 / (1 + count * mixing)) if mixing else stats.poisson(count)
    n = np.arange(max(law.ppf(1e-14), 1), law.isf(1e-14) + 9)
    chance = law.pmf(n)
    assert claims.variance == pytest.approx(law.mean() + law.var())
    for deviations in (0.3, 4):
        x = count + deviations * math.sqrt(claims.variance)
        excess = chance @ (n * stats.gamma.sf(x, n + 1) - x * stats.gamma.sf(x, n))
        assert claims.excess(x) == pytest.approx(excess, rel=5e-4)
    s = 0.01 / math.sqrt(claims.variance + 1)
    assert claims.cumulant(s) == pytest.approx(
        math.log(law.pmf(0) + chance @ (1 - s) ** -n), rel=1e-6
    )


def test_a_heavy_tailed_total_is_one_large_claim_far_out():
    claims = Compound(5000, Pareto(1, 49), 0.01)
    assert claims.survival(2e6) == pytest.approx(5000 * claims.size.survival(2e6 - 5000), rel=0.01)
    with pytest.raises(ValueError, match="too remote"):
        claims.capped(1e12)


def test_a_total_of_equal_claims_is_poisson():
    n = np.arange(60)
    capped, chance = Compound(4, Observed([10])).capped(65), stats.poisson.pmf(n, 4)
    assert capped.mean == pytest.approx(chance @ np.minimum(10 * n, 65), rel=1e-6)
    growth = chance @ np.exp(0.1 * np.minimum(10 * n, 65))
    assert capped.cumulant(0.1) == pytest.approx(math.log(growth), rel=1e-4)


@pytest.mark.parametrize(
    ("risk", "s", "words"),
    [
        (Pareto(1, 49), 1e-9, "heavy tail"),
        (Compound(9, Lognormal(1, 1)), 1e-9, "heavy tail"),
        (Gamma(1, 0.02), 50, "at s = 50"),
        (Compound(9, Observed([1]), 1), 1, "at s = 1"),
    ],
)
def test_a_missing_cumulant_function_is_named(risk, s, words):
    assert risk.cumulant(0) == 0
    with pytest.raises(NoCumulantError, match=words):
        risk.cumulant(s)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Gamma(0, 1), "mean must be above 0"),
        (lambda: Gamma(1, math.nan), "variance must be a finite"),
        (lambda: Gamma([1, 2], 1), "one number"),
        (lambda: Pareto(2, 4), "exceed the square of its mean"),
        (lambda: Observed([]), "list of numbers"),
        (lambda: Observed([1, -2]), "not -2"),
        (lambda: Observed([1, 2], [1]), "2 amounts but 1 weights"),
        (lambda: Observed([0, 2], [1, 0]), "positive weight"),
        (lambda: Compound(5, [1, 2]), "size must be a risk"),
        (lambda: Compound(5, Gamma(1, 1), -1), "structure_variance"),
        (lambda: Gamma(1, 1).capped(0), "limit must be above 0"),
    ],
)
def test_bad_input_is_named(make, words):
    with pytest.raises(ValueError, match=words):
        make()
