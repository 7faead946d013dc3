import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actulib.unearned import PATTERNS
from actulib.unexpired import Cover

rates = st.floats(-0.2, 0.3)


def test_against_a_daily_cash_book():
    cover = Cover(
        1000, 700, 5, "rising", acquisition=0.15, expenses=0.08, interest=0.04, trend=0.06
    )
    day = (np.arange(5 * 365) + 0.5) / 365
    outgo = 700 * day / day.sum() * 1.06**day + 80 / day.size
    valued = outgo * 1.04 ** (2 - day)
    assert cover.prospective(2) == pytest.approx(valued[day > 2].sum(), rel=1e-6)
    assert cover.retrospective(2) == pytest.approx(850 * 1.04**2 - valued[day < 2].sum(), rel=1e-6)
    assert cover.shortfall() == pytest.approx(outgo @ 1.04**-day - 850, rel=1e-5)


@given(st.sampled_from(list(PATTERNS)), rates, rates, st.floats(0.1, 12), st.floats(0, 1))
def test_the_methods_differ_by_the_shortfall_with_interest(pattern, interest, trend, term, elapsed):
    cover, time = Cover(100, 80, term, pattern, 0.2, 0.1, interest, trend), term * elapsed
    gap = cover.prospective(time) - cover.retrospective(time)
    assert gap == pytest.approx(cover.shortfall() * (1 + interest) ** time, abs=1e-9)


def test_uniform_risk_and_an_exact_premium_give_pro_rata():
    cover, time = Cover(1000, 700, 2, acquisition=0.2, expenses=0.1), [0, 0.5, 2]
    for reserve in (cover.prospective, cover.retrospective, cover.pro_rata):
        assert reserve(time) == pytest.approx([800, 600, 0], abs=1e-10)
    assert cover.pro_rata(time, gross=True) == pytest.approx([1000, 750, 0])


def test_arrays_of_policies():
    cover = Cover(np.array([10, 20]), np.array([8, 12]), np.array([1, 4]), "falling")
    assert cover.prospective([0.5, 1]) == pytest.approx([8 / 4, 12 * 9 / 16])


@pytest.mark.parametrize("time", [0.5, 2, 4])
def test_unreported_claims_against_simulation(time):
    random = np.random.default_rng(1)
    happens = 2 * np.sqrt(random.random(400_000))
    known = happens + random.exponential(1.5, happens.size)
    expected = np.mean(100 * 1.1**happens * ((happens < time) & (known > time)))
    cover = Cover(120, 100, 2, "rising", trend=0.1)
    assert cover.unreported(time, 1.5) == pytest.approx(expected, abs=0.3)


def test_lists_behave_as_arrays():
    cover = Cover([10, 20], [8, 12], term=[1, 4], expenses=[0.1, 0])
    assert cover.prospective(1) == pytest.approx([0, 9])
    assert cover.shortfall() == pytest.approx([-1, -8])


def test_a_time_that_overshoots_the_term_by_rounding():
    assert Cover(1, 1, term=0.3).prospective(0.1 + 0.2) == 0


def test_a_trend_does_not_overflow_long_after_the_term():
    assert Cover(1, 1, trend=0.5).unreported(3000, 5) == pytest.approx(0)


def test_a_very_short_delay_does_not_overflow():
    assert Cover(1, 365, 1, "delayed").unreported([0.1, 1, 9], 1e-5) == pytest.approx(
        [0, 365 * 1.6e-5, 0]
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cover(1, 1, interest=4), "interest, a fraction, must be below 1, not 4"),
        (lambda: Cover(1, 1, acquisition=20), "acquisition.*at most 1, not 20"),
        (lambda: Cover(1, -1), "claims must be at least 0"),
        (lambda: Cover(1, 1, term=0), "term must be above 0"),
        (lambda: Cover(1, 1, pattern="flat"), "unknown pattern 'flat'"),
        (lambda: Cover(1, 1).prospective(1.5), "share of the term, must be at most 1, not 1.5"),
        (lambda: Cover(1, 1).unreported(1, 0), "mean_delay must be above 0"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()
