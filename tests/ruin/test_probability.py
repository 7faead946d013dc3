"""The true probability of ruin, against closed forms, simulation and year-by-year iteration."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, signal, special, stats

from actulib import ruin
from actulib.ruin import Company, Compound, Gamma, Observed, Pareto

STAR = Company(Gamma(1, 0.02), 0.1, 0.36)


def erlang_ruin(shape, income, reserve):
    """For gamma claims of mean 1 and whole shape: one exponential for each root of the equation."""
    turns = np.exp(2j * np.pi * np.arange(shape) / shape)
    z = -special.lambertw(-income * math.exp(-income) * turns) / income
    roots = shape * (1 - z)
    terms = [
        z[j] ** shape * np.prod(np.delete(roots, j) / np.delete(roots - roots[j], j))
        for j in range(shape)
    ]
    return float((terms @ np.exp(-roots * reserve)).real)


def year_by_year(company, chances, step, states, years):
    """Ruin within so many years, for claims on a grid, with the reserve held below a ceiling."""
    income = (company.claims.mean + company.margin) / step
    whole, part = int(income), income % 1
    chances = np.convolve(chances, [part, 1 - part])  # so that the income is whole + 1 steps
    safe = np.ones(states)
    for _ in range(years):
        padded = np.append(safe, np.full(whole + 1, safe[-1]))
        safe = signal.fftconvolve(padded, chances[: padded.size])[whole + 1 : padded.size]
    return 1 - np.interp(company.reserve / step - 0.5, np.arange(states), safe)


@pytest.mark.parametrize(
    ("shape", "margin", "reserve"),
    [(50, 0.1, 0.36), (50, 0.1, 0), (50, 0.1, 30), (3, 2, 1), (1, 0.002, 900), (2, 1e-6, 1e6)],
)
def test_gamma_claims_match_the_closed_form(shape, margin, reserve):
    found = ruin.ruin_probability(Company(Gamma(1, 1 / shape), margin, reserve))
    assert found == pytest.approx(erlang_ruin(shape, 1 + margin, reserve), rel=3e-4, abs=0)


@pytest.mark.parametrize(("share", "expected"), [(0.6884, 0.00425), (0.846, 0.01)])
def test_star_under_a_quota_share(share, expected):
    found = ruin.ruin_probability(ruin.reinsure(STAR, "quota_share", share).kept)
    assert found == pytest.approx(erlang_ruin(50, 1.1, 0.36 / share), rel=1e-4)
    assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("limit", "expected"), [(1.2234, 0.00544), (1.284, 0.01)])
def test_star_under_a_stop_loss(limit, expected):
    kept, step = ruin.reinsure(STAR, "stop_loss", limit).kept, limit / 2000
    edges = step * (np.arange(2000) + 0.5)
    chances = np.diff(stats.gamma.cdf(edges, 50, scale=0.02), prepend=0, append=1)
    found = ruin.ruin_probability(kept)
    assert found == pytest.approx(year_by_year(kept, chances, step, 4000, 80), rel=1e-3)
    assert found == pytest.approx(expected, rel=0.01)


def simulated_ruin(kept, amounts, chances, paths=3000):
    """Claims drawn from the tilted law, under which ruin is certain, and weighted back."""
    random, income = np.random.default_rng(1978), kept.claims.mean + kept.margin

    def growth(s):
        return 50 * chances @ np.expm1(s * amounts)

    s = optimize.brentq(lambda s: -100 * math.log(1 - growth(s)) - s * income, 1e-3, 4e-3)
    loss = np.zeros(paths)
    while (alive := loss <= kept.reserve).any():
        year = random.gamma(100, 0.01 / (1 - growth(s)), (alive.sum(), 1))
        loss[alive] += (
            random.poisson(year * 5000 * chances * np.exp(s * amounts)) @ amounts - income
        )
    weights = np.exp(-s * loss)
    return weights.mean(), weights.std() / math.sqrt(paths)


@pytest.mark.parametrize(
    ("size", "law", "limit", "expected"),
    [
        (Pareto(1, 49), stats.lomax(49 / 24, scale=25 / 24), 24, 0.0043),
        (Gamma(1, 49), stats.gamma(1 / 49, scale=49), 72.1, 0.01),
    ],
)
def test_star_under_an_excess_of_loss(size, law, limit, expected):
    company = Company(Compound(5000, size, 0.01), 500, 1800)
    kept = ruin.reinsure(company, "excess_of_loss", limit).kept
    # Sixty classes of claims, each at its own mean, and one at the limit.
    fine = limit * np.linspace(0, 1, 6001) ** 3
    mass, middle = -np.diff(law.sf(fine)).reshape(60, -1), (fine[1:] + fine[:-1]) / 2
    amounts = (mass * middle.reshape(60, -1)).sum(axis=1) / mass.sum(axis=1)
    chances = np.append(mass.sum(axis=1), law.sf(limit))
    estimate, error = simulated_ruin(kept, np.append(amounts, limit), chances)
    found = ruin.ruin_probability(kept)
    assert found == pytest.approx(estimate, abs=3 * error)
    assert found == pytest.approx(expected, rel=0.005)


def test_star_with_unlimited_pareto_claims():
    company, step, cells = Company(Compound(5000, Pareto(1, 49), 0.01), 500, 1800), 0.25, 2**20
    layers = -np.diff((1 + step * np.arange(cells + 1) * 24 / 25) ** (-25 / 24)) / step
    one = np.fft.rfft(-np.diff(layers, prepend=1), 2 * cells)
    annual = np.fft.irfft((1 - 50 * (one - 1)) ** -100)[:cells]
    chances = np.roll(annual, 10)[: cells // 20 * 20].reshape(-1, 20).sum(axis=1)
    chances = np.convolve(chances, [0.025, 0.975])[1:]  # each class lies half a fine step low
    # After 300 years the reserve is near 150 000, and only a giant claim can still matter.
    found = year_by_year(company, chances, 20 * step, 2**15, 300)
    later = 5000 * company.claims.size.excess(150_000) / 500
    assert ruin.ruin_probability(company) == pytest.approx(found + later, rel=0.005)
    assert found + later < 0.01


def test_gamblers_ruin():
    company = Company(Observed([0, 2], [0.6, 0.4]), margin=0.2, reserve=3.5)
    assert ruin.ruin_probability(company) == pytest.approx((0.4 / 0.6) ** 4, rel=1e-4)


def test_a_heavy_tail_with_a_huge_reserve_is_ruined_by_one_claim():
    company = Company(Pareto(1, 3), margin=0.5, reserve=1e5)
    expected = company.claims.excess(1e5) / 0.5
    assert ruin.ruin_probability(company) == pytest.approx(expected, rel=1e-3, abs=0)


@pytest.mark.parametrize("unit", [1e-120, 1e120])
def test_the_unit_of_money_does_not_matter(unit):
    def probability(unit):
        claims = Compound(40, Pareto(unit, 5 * unit**2), 0.01)
        return ruin.ruin_probability(Company(claims, 8 * unit, 50 * unit))

    assert probability(unit) == pytest.approx(probability(1), rel=1e-6)


@settings(max_examples=15)
@given(st.floats(0.05, 300), st.floats(0.1, 1), st.floats(0.2, 6))
def test_ruin_lies_between_the_first_year_and_the_bound(count, margin, reserve):
    claims = Compound(count, Gamma(1, 2))
    deviation = math.sqrt(claims.variance)
    company = Company(claims, margin * deviation, reserve * deviation)
    first_year = claims.survival(count + company.margin + company.reserve)
    assert first_year < ruin.ruin_probability(company) < 0.95 * ruin.ruin_bound(company)
