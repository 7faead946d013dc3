import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from actulib import laws
from actulib.basis import Basis
from actulib.mortality import LifeTable


def test_de_moivre_spreads_the_deaths_evenly():
    basis = Basis(LifeTable.from_law(laws.de_moivre(86)), 0.05)
    assert basis.assurance(36) == pytest.approx((1 - 1.05**-50) / 0.05 / 50)


def test_gompertz_integrates_its_force():
    hazard = quad(lambda age: 3e-4 * 1.07**age, 0, 70)[0]
    assert laws.gompertz(3e-4, 1.07)(70) == pytest.approx(np.exp(-hazard))


def test_makeham_gives_the_standard_ultimate_life_table():
    # The survival model of Dickson, Hardy and Waters, with its well-known values at 5%.
    table = LifeTable.from_law(laws.Makeham(0.00022, 2.7e-6, 1.124), first_age=20)
    assert table.last_age == 130
    assert Basis(table, 0.05).annuity_due([20, 65]) == pytest.approx([19.9664, 13.5498], abs=5e-5)


@given(st.floats(1e-4, 1e-2), st.floats(1e-5, 2e-4), st.floats(1.07, 1.11))
def test_a_fit_recovers_the_law(accident, ageing, growth):
    ages = np.arange(25, 90)
    q = LifeTable.from_law(laws.Makeham(accident, ageing, growth)).rate(ages)
    fit = laws.fit_makeham(ages, q)
    assert (fit.accident, fit.ageing, fit.growth) == pytest.approx((accident, ageing, growth), 1e-4)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: laws.Makeham(0, 1e-4, 0.9), "growth must be above 1"),
        (lambda: laws.fit_makeham([30, 40], [0.1, 0.2]), "3 ages or more"),
        (lambda: laws.fit_makeham([1, 2, 3], [0.3, 0.2, 0.1]), "must rise"),
    ],
)
def test_bad_laws_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
