from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from actulib.unearned import PATTERNS, Pattern, unearned_premium

# Written out from the documentation of PATTERNS, to no particular scale.
SHAPES = {
    "uniform": lambda u: 1,
    "rising": lambda u: u,
    "peaking": lambda u: min(2 * u, 1 - u),
    "falling": lambda u: 1 - u,
    "delayed": lambda u: min(max(4 * u - 1, 0), 1),
}
weights = st.lists(st.integers(0, 50), min_size=1, max_size=12).filter(any)


def area(function, start=0, stop=1):
    return quad(function, start, stop, points=[1 / 4, 1 / 3, 1 / 2])[0]


@pytest.mark.parametrize("name", PATTERNS)
@pytest.mark.parametrize("elapsed", [0, 0.1, 0.25, 0.4, 0.9, 1])
def test_named_patterns_against_quadrature(name, elapsed):
    shape, pattern = SHAPES[name], PATTERNS[name]
    assert pattern.unexpired(elapsed) == pytest.approx(area(shape, elapsed) / area(shape))
    assert pattern.intensity(elapsed) == pytest.approx(shape(elapsed) / area(shape))


@pytest.mark.parametrize("name", PATTERNS)
@pytest.mark.parametrize("growth", [-30, -1, -1e-9, 0, 1e-12, 0.4, 25])
def test_weighted_integral_against_quadrature(name, growth):
    shape = SHAPES[name]
    expected = area(lambda u: shape(u) * np.exp(growth * (u - 0.6)), 0.2, 0.9) / area(shape)
    assert PATTERNS[name].weighted(0.2, 0.9, growth, 0.6) == pytest.approx(expected, rel=1e-9)


def test_a_function_against_its_closed_form():
    elapsed = np.linspace(0, 1, 38)
    pattern = Pattern.from_function(lambda u: np.exp(-3 * u))
    expected = (np.exp(-3 * elapsed) - np.exp(-3)) / (1 - np.exp(-3))
    assert pattern.unexpired(elapsed) == pytest.approx(expected, abs=1e-6)


@given(weights)
def test_unexpired_share_falls_from_one_to_nothing(weights):
    share = Pattern.from_weights(weights).unexpired(np.linspace(0, 1, 50))
    assert (share[0], share[-1]) == (1, 0)
    assert (np.diff(share) <= 1e-15).all()


@given(weights, st.dates(date(1990, 1, 1), date(2040, 1, 1)), st.integers(-3, 40))
def test_against_counting_the_days(weights, start, offset):
    risk = {start + timedelta(day): weight for day, weight in enumerate(np.repeat(weights, 3))}
    at = start + timedelta(offset)
    expected = 90 * sum(weight for day, weight in risk.items() if day > at) / sum(risk.values())
    result = unearned_premium(start, max(risk), 90, at, Pattern.from_weights(weights))
    assert result == pytest.approx(expected, abs=1e-10)


def test_first_last_and_leap_days():
    at = ["2023-12-31", "2024-01-01", "2024-02-29", "2024-12-30", "2024-12-31", "2030-01-01"]
    result = unearned_premium("2024-01-01", "2024-12-31", 366, at)
    assert result == pytest.approx([366, 365, 306, 1, 0, 0])


def test_one_day_of_cover_and_a_refund():
    result = unearned_premium("2024-05-05", "2024-05-05", -7, ["2024-05-04", "2024-05-05"])
    assert result.tolist() == [-7, 0]


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pd.Categorical])
def test_each_policy_has_its_own_pattern(column):
    start = pd.Series(pd.to_datetime(["2025-01-01 09:30"] * 3))
    patterns = column(["rising", "falling", "rising"])
    result = unearned_premium(start, "2025-01-10", [100, 100, 200], "2025-01-05", patterns)
    assert result == pytest.approx([75, 25, 150])


def test_no_policies():
    assert unearned_premium([], [], [], "2025-01-05", []).shape == (0,)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"end": "2024-12-31"}, "end 2024-12-31 is before start 2025-01-01"),
        ({"start": ["2025-01-01", None]}, "start is missing at position 1"),
        ({"start": 45000}, "not the number 45000"),
        ({"at": "31/12/2025"}, "at must be a date"),
        ({"at": "2025-12"}, "not 2025-12$"),
        ({"premium": np.nan}, "premium must be a finite number"),
        ({"pattern": "seasonal"}, "unknown pattern 'seasonal'.*uniform, rising"),
        ({"pattern": ["rising", None]}, "unknown pattern"),
    ],
)
def test_bad_policies(change, message):
    policy = {"start": "2025-01-01", "end": "2025-12-31", "premium": 1, "at": "2025-06-30"}
    with pytest.raises(ValueError, match=message):
        unearned_premium(**policy | change)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Pattern.from_weights([0, 0]), "needs some risk"),
        (lambda: Pattern.from_weights([1, -1]), "at least 0, not -1"),
        (lambda: Pattern.from_weights([]), "list of numbers"),
        (lambda: Pattern.from_points([0, 0.5], [1, 1]), "rise from 0 to 1"),
        (lambda: Pattern.from_points([0, 1], [1, 1, 1]), "do not match"),
        (lambda: PATTERNS["rising"].unexpired(1.2), "at most 1, not 1.2"),
        (lambda: PATTERNS["rising"].weighted(0.6, 0.5, 0, 0), "stop less start"),
    ],
)
def test_bad_patterns(make, message):
    with pytest.raises(ValueError, match=message):
        make()
