"""The true probability of ruin, with annual accounts and no horizon."""

import math

import numpy as np

from actulib._shared.types import Floats
from actulib.ruin._company import Company, is_constant, positive_root
from actulib.ruin._lattice import MOST_SUMS, ROUNDING, common_step, merged
from actulib.ruin._observed import is_exact
from actulib.ruin._risk import Risk
from actulib.ruin._spitzer import WINDOW, on_common_grid, smoothed_ruin

_MOST_EXACT_CELLS = 2**20
_MOST_YEARS = 2000


def ruin_probability(company: Company) -> float:
    """The probability that the reserve is negative at the end of some year, however distant.

    A reserve of exactly zero is no ruin. Amsler gives only the bound, :func:`ruin_bound`. This is
    our addition, by Spitzer's identity, and it exists for heavy tails too.

    Parameters
    ----------
    company : Company
        For the probability under a treaty, pass the ``kept`` company of :func:`reinsure`.

    Returns
    -------
    float
        From 0 to 1. It is 1 if the claims vary and the margin is not positive.

    Notes
    -----
    Where the claims and the year's income (their mean plus the margin), net of any treaty, are
    multiples of one step, the result is exact to about 1e-12, for any reserve. It then falls by
    jumps as the reserve grows. The step may be a decimal, but times the
    :func:`adjustment_coefficient` it must reach 0.00012; :class:`Compound` has a limit of its own.
    With a finer step or none, the first years are still followed exactly, if the totals are few.

    The rest is computed on a grid, to about four digits; for :class:`Compound` claims, digits
    beyond 1e-7 then mean nothing.

    A treaty's limit makes the probability jump even for continuous claims, where a run of years
    at the limit, or without claims, leaves exactly nothing. Such runs are followed exactly, so the
    result is on the correct side of a jump, and good to about three digits there. The grid still
    blurs the jumps due to single observed claims, if their totals are too many to list, and those
    due to an excess of loss that several hundred claims reach in a year.

    Examples
    --------
    With exponential claims it is (1 - c) exp(-cR), where c is the adjustment coefficient:

    >>> from actulib.ruin import Gamma
    >>> company = Company(Gamma(1, 1), margin=2 * math.log(2) - 1, reserve=2)  # c = 1/2
    >>> round(ruin_probability(company), 4), round(math.exp(-1) / 2, 4)
    (0.1839, 0.1839)

    With two claims of 10 000 expected in a year, a cent less in reserve is a whole claim less:

    >>> from actulib.ruin import Compound, Observed
    >>> claims = Compound(2, Observed([10_000]))
    >>> [round(ruin_probability(Company(claims, 10_000, R)), 5) for R in (20_000, 19_999.99)]
    [0.05826, 0.12086]
    """
    margin, reserve, claims = company.margin, company.reserve, company.claims
    if margin <= 0:
        return 0.0 if margin == 0 and is_constant(claims) else 1.0
    table, income = claims._tabulated, claims.mean + margin
    if not claims._heavy_tailed:
        coefficient = positive_root(claims, margin)
        return _bounded_tail(table, income, margin, reserve, coefficient)
    # A year far worse than the reserve ruins the company whether it is capped or not, and capping
    # it multiplies the chance of survival from any nearby reserve by the ratio of the margins.
    limit = income + reserve + 40 * (math.sqrt(claims.variance) + margin)
    capped, beyond = table._capped(limit), float(table.excess(limit))
    coefficient = positive_root(capped, margin + beyond)
    within = _bounded_tail(capped, income, margin + beyond, reserve, coefficient)
    return (beyond + margin * within) / (beyond + margin)


def _bounded_tail(
    claims: Risk, income: float, margin: float, reserve: float, coefficient: float
) -> float:
    """The probability of ruin for claims that have an adjustment coefficient.

    ``income`` is given apart because the mean of a table is not exact enough to place a jump.
    """
    if math.isinf(coefficient) or coefficient * reserve > 745:
        return 0.0
    atoms = claims._atoms
    losses = atoms.amounts - income
    tolerance = min(ROUNDING * atoms.amounts.max(initial=0), 1e-6 * math.sqrt(claims.variance))
    if claims._range[1] - income <= tolerance:
        return 0.0
    reserve += tolerance + ROUNDING * reserve  # so that rounding cannot turn zero into ruin
    if is_exact(claims):
        step = common_step(losses, WINDOW / coefficient / _MOST_EXACT_CELLS, tolerance)
        if step is not None:
            return on_common_grid(claims, margin, reserve, coefficient, step)

    # Only an unbroken run of years at atoms can make the probability jump, so these are followed
    # exactly. The grid takes over where a year of another kind breaks a run, or the runs are left.
    ruined, years = _runs(losses, atoms.chances, reserve, coefficient, tolerance)
    reserves, chances = years.pop()
    if is_exact(claims) and not reserves.size:
        return ruined
    smoothed = smoothed_ruin(claims, margin, coefficient)
    if smoothed is None:
        if is_exact(claims):
            return ruined + float(chances @ np.exp(-coefficient * reserves))
        return math.exp(-coefficient * reserve)
    ruined += float(chances @ smoothed.at(reserves))
    if years and not is_exact(claims):
        reserves, chances = np.concatenate(years, axis=1)
        ruined += float(chances @ smoothed.unless_first_year(losses, atoms.chances, reserves))
    return min(max(ruined, 0.0), math.exp(-coefficient * reserve))


def _runs(
    losses: Floats, probabilities: Floats, reserve: float, coefficient: float, tolerance: float
) -> tuple[float, list[tuple[Floats, Floats]]]:
    """Every run of these yearly losses, until the rest cannot matter or there are too many.

    Returns the chance of ruin so far. Also, for the start and the end of each year, the reserves
    that the survivors hold, with their chances.
    """
    ruined, reserves, chances = 0.0, np.array([reserve]), np.ones(1)
    years = [(reserves, chances)]
    if not (losses > 0).any():
        return ruined, years  # no run can end in ruin, so none is worth following
    negligible = 1e-16 * math.exp(-coefficient * reserve)
    sums_left = MOST_SUMS
    for _ in range(_MOST_YEARS):
        sums_left -= reserves.size * losses.size
        if sums_left < 0 or not reserves.size:
            break
        reserves, chances = merged(
            reserves - losses[:, None], chances * probabilities[:, None], tolerance
        )
        first_solvent = reserves.searchsorted(0)
        ruined += float(chances[:first_solvent].sum())
        reserves, chances = reserves[first_solvent:], chances[first_solvent:]
        at_risk = chances * np.exp(-coefficient * reserves) > negligible
        reserves, chances = reserves[at_risk], chances[at_risk]
        years.append((reserves, chances))
    return ruined, years
