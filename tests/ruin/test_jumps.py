"""Continuous claims under a limit, where a run of capped years can leave exactly nothing."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, stats

from actulib import ruin
from actulib.ruin import Company, Compound, Gamma, Observed

YEAR = stats.gamma(25, scale=4)


def kept_under(claims, income, **treaties):
    company = Company(claims, income - claims.mean, 0)
    for treaty, retention in treaties.items():
        company = ruin.reinsure(company, treaty, retention).kept
    return replace(company, margin=income - company.claims.mean)


def found(company, reserve):
    return ruin.ruin_probability(replace(company, reserve=reserve))


def rounded(law, limit, step):
    """The chances of each multiple of ``step``, for a capped amount rounded to the nearest."""
    return np.diff(law.cdf(step * (np.arange(round(limit / step)) + 0.5)), prepend=0, append=1)


def compounded(one, counts, cells):
    """The chances of each total, one claim at a time; the last is for all that reach it."""
    total, given_count = np.zeros(cells), np.ones(1)
    for chance in counts.pmf(np.arange(50)):
        total[: given_count.size] += chance * given_count
        given_count = np.convolve(given_count, one)[:cells]
    return np.append(total, 1 - total.sum())


def linear_solve(chances, income, states):
    """Ruin from each whole reserve u: ψ(u) = Σ p(k) ψ(u + income − k), and 0 from ``states`` on."""
    chances = np.append(chances, np.zeros(states + income))
    one = np.eye(1, states)[0]
    losses, gains = chances[income:][:states], np.append(chances[income::-1], np.zeros(states))
    at_once = np.cumsum(chances[::-1])[::-1][income + 1 :][:states]
    return linalg.solve_toeplitz((one - losses, one - gains[:states]), at_once)


def assert_matches_lattices(company, chances_of, jumps, coarsest, rel):
    """At each jump and just either side of it, against three lattices extrapolated to no step."""
    income = company.claims.mean + company.margin
    ceiling = max(jumps) + 14 / ruin.adjustment_coefficient(company)
    at = short = 0
    for step, weight in ((coarsest, 1 / 3), (coarsest / 2, -2), (coarsest / 4, 8 / 3)):
        ruined = linear_solve(chances_of(step), round(income / step), round(ceiling / step))
        cells = np.rint(np.array(jumps) / step).astype(int)
        at, short = at + weight * ruined[cells], short + weight * ruined[cells - 1]
    for shift, expected in ((-1e-8, short), (0, at), (1e-8, at)):
        assert [found(company, jump + shift) for jump in jumps] == pytest.approx(expected, rel=rel)


@pytest.mark.parametrize(("limit", "income"), [(130, 110), (105, 100), (92, 90)])
def test_a_stop_loss_matches_a_linear_solve(limit, income):
    company, loss = kept_under(Gamma(100, 400), income, stop_loss=limit), limit - income
    reserves = loss * np.array([0.5, 1, 2, 2.5, 3])
    assert_matches_lattices(
        company, lambda step: rounded(YEAR, limit, step), reserves, loss / 20, rel=3e-4
    )


@pytest.mark.parametrize("years", [1, 2, 3])
@pytest.mark.parametrize("unit", [1, 0.07, 1e-100, 1e100])
def test_the_jump_is_a_run_of_capped_years_and_no_ruin_after(years, unit):
    company = kept_under(Gamma(100 * unit, 400 * unit**2), 110 * unit, stop_loss=130 * unit)
    short, exact, spare = (found(company, (20 * years + d) * unit) for d in (-1e-7, 0, 1e-7))
    assert exact == pytest.approx(spare, rel=1e-7)
    assert short - exact == pytest.approx(YEAR.sf(130) ** years * (1 - found(company, 0)), rel=1e-4)


def test_a_stop_loss_matches_a_simulation():
    random, paths = np.random.default_rng(1), 200_000
    held = lowest = np.full(paths, 40.0)
    for _ in range(25):
        held = held + 110 - np.minimum(random.gamma(25, 4, paths), 130)
        lowest = np.minimum(lowest, held)
    company, error = kept_under(Gamma(100, 400), 110, stop_loss=130), 3 * math.sqrt(0.03 / paths)
    assert found(company, 40) == pytest.approx((lowest < 0).mean(), abs=error)
    assert found(company, 39.999) == pytest.approx((lowest < 0.001).mean(), abs=error)
    assert (lowest == 0).mean() > 2 * error  # so the test can tell whether zero counts


@pytest.mark.parametrize(
    ("count", "mixing", "income", "treaties", "jumps"),
    [
        (2, 0, 2, {"excess_of_loss": 1}, [1, 2]),
        (2, 0.3, 1.5, {"excess_of_loss": 0.6}, [0.3, 0.6, 0.9]),
        (12, 0, 3, {"excess_of_loss": 0.2}, [0.2, 0.4]),
        (1, 0, 1.5, {"stop_loss": 2.5}, [0.5, 1, 2]),  # 0.5 by way of a year without claims
        (12, 0.05, 14, {"stop_loss": 18}, [4, 8]),
        (2, 0, 1.75, {"excess_of_loss": 1, "stop_loss": 2.5}, [0.25, 0.75, 1.5]),
        (2, 0, 1.75, {"excess_of_loss": 1, "stop_loss": 3}, [0.25, 1.25]),
    ],
)
def test_a_compound_year_matches_a_linear_solve(count, mixing, income, treaties, jumps):
    company = kept_under(Compound(count, Gamma(1, 1), mixing), income, **treaties)
    counts = stats.nbinom(1 / mixing, 1 / (1 + mixing * count)) if mixing else stats.poisson(count)

    def chances_of(step):
        one = rounded(stats.expon, treaties.get("excess_of_loss", 30), step)
        return compounded(one, counts, round(treaties.get("stop_loss", 10 * income) / step))

    assert_matches_lattices(company, chances_of, jumps, min(jumps[0], 1) / 10, rel=1e-3)


def test_observed_claims_too_many_to_list_with_some_nil():
    sizes = np.append(stats.expon.ppf((np.arange(3000) + 0.5) / 3000), np.zeros(3000))
    observed = kept_under(Compound(4, Observed(sizes)), 2, excess_of_loss=1)
    continuous = kept_under(Compound(2, Gamma(1, 1)), 2, excess_of_loss=1)
    for reserve in (1 - 1e-9, 1):
        assert found(observed, reserve) == pytest.approx(found(continuous, reserve), rel=1e-3)


def test_a_quota_share_moves_the_jumps_with_it():
    claims = Compound(2, Gamma(1, 1))
    whole = kept_under(claims, 2.5, stop_loss=3.5)
    share = kept_under(claims, 0.75, stop_loss=3.5, quota_share=0.3)
    assert found(share, 0.3) == pytest.approx(found(whole, 1), rel=1e-6)


def test_a_year_at_the_limit_does_not_exceed_it():
    claims = Compound(2, Gamma(1, 1).capped(1))
    one_large_claim = 2 * math.exp(-2) * math.exp(-1)
    assert claims.survival(1 - 1e-9) - claims.survival(1) == pytest.approx(one_large_claim)
