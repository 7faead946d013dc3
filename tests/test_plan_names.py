import numpy as np
import pandas as pd
import pytest

from actulib.contracts import PLANS, Policies

NAMES = [*reversed(PLANS), "term ", "term"]


@pytest.mark.parametrize(
    "held",
    [list, np.array, pd.Series, pd.Index, pd.Categorical, lambda names: np.array(names, object)],
)
def test_plans_have_the_same_codes_however_they_are_held(held):
    assert Policies(held(NAMES), 30).codes.tolist() == [7, 6, 5, 4, 3, 2, 1, 0, -1, 2]


def test_a_missing_plan_is_unknown():
    assert Policies(pd.Series(["term", None]), 30).codes.tolist() == [2, -1]
