"""The true probability of ruin, with annual accounts and no horizon."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from actulib._shared.types import Floats
from actulib.ruin._company import Company, is_constant, positive_root
from actulib.ruin._lattice import MOST_SUMS, ROUNDING, common_step, merged
from actulib.ruin._numerics import added_variance
from actulib.ruin._observed import Discrete, is_exact
from actulib.ruin._risk import Risk

_CELLS_PER_DEVIATION = 100
_FEWEST_CELLS, _MOST_CELLS = 2**15, 2**19
_MOST_EXACT_CELLS = 2**20
_MOST_YEARS = 2000
# These two are in units of 1 / coefficient: the length of the grid, and the reserve beyond which
# the probability is a constant times the bound.
_WINDOW, _FAR = 120, 24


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
    beyond 1e-7 then mean nothing. The grid blurs a jump, as where a stop loss on continuous claims
    lets a run of capped years leave next to nothing: the result lies between the two sides.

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
    table = claims._tabulated
    if not claims._heavy_tailed:
        coefficient = positive_root(claims, margin)
        return _bounded_tail(table, margin, reserve, coefficient)
    # A year far worse than the reserve ruins the company whether it is capped or not, and capping
    # it multiplies the chance of survival from any nearby reserve by the ratio of the margins.
    limit = claims.mean + margin + reserve + 40 * (math.sqrt(claims.variance) + margin)
    capped, beyond = table._capped(limit), float(table.excess(limit))
    coefficient = positive_root(capped, margin + beyond)
    within = _bounded_tail(capped, margin + beyond, reserve, coefficient)
    return (beyond + margin * within) / (beyond + margin)


def _bounded_tail(claims: Risk, margin: float, reserve: float, coefficient: float) -> float:
    """The probability of ruin for claims that have an adjustment coefficient."""
    if math.isinf(coefficient) or coefficient * reserve > 745:
        return 0.0
    if is_exact(claims):
        return _exact_ruin(claims, margin, reserve, coefficient)
    return float(_smoothed_ruin(claims, margin, reserve, coefficient))


def _exact_ruin(claims: Discrete, margin: float, reserve: float, coefficient: float) -> float:
    """For claims with separate values, where ruin may turn on a reserve of exactly zero."""
    losses = claims.amounts - (claims.mean + margin)
    tolerance = min(ROUNDING * claims._range[1], 1e-6 * math.sqrt(claims.variance))
    if losses[-1] <= tolerance:
        return 0.0
    reserve += tolerance + ROUNDING * reserve  # so that rounding cannot turn zero into ruin
    step = common_step(losses, _WINDOW / coefficient / _MOST_EXACT_CELLS, tolerance)
    if step is not None:
        return _on_common_grid(claims, margin, reserve, coefficient, step)
    ruined, reserves, chances = _first_years(
        losses, claims.probabilities, reserve, coefficient, tolerance
    )
    return ruined + float(chances @ _smoothed_ruin(claims, margin, reserves, coefficient))


def _on_common_grid(
    claims: Discrete, margin: float, reserve: float, coefficient: float, step: float
) -> float:
    """For yearly losses that are multiples of ``step``: only whole steps of the reserve count."""
    decay = coefficient * step
    cells = fft.next_fast_len(math.ceil(_WINDOW / decay) + 3, real=True)
    index = np.arange(-(cells // 2), cells // 2)
    loss_tail = claims._survival(claims.mean + margin + step * (index + 0.5)) - (index < 0)
    tail = _worst_loss(index, loss_tail, cells, decay / 2)
    held = math.floor(reserve / step)
    near = min(held, int(_FAR / decay))
    return max(float(tail[near]), 0.0) * math.exp(-decay * (held - near))


def _first_years(
    losses: Floats, probabilities: Floats, reserve: float, coefficient: float, tolerance: float
) -> tuple[float, Floats, Floats]:
    """Every run of years, followed until the rest cannot matter or there are too many.

    Returns the chance of ruin so far, and the reserves that the survivors hold, with their chances.
    """
    ruined, reserves, chances = 0.0, np.array([reserve]), np.ones(1)
    negligible = 1e-16 * math.exp(-coefficient * reserve)
    sums_left = MOST_SUMS
    for _ in range(_MOST_YEARS):
        sums_left -= reserves.size * losses.size
        if sums_left < 0 or not reserves.size:
            break
        reserves, chances = merged(
            np.add.outer(-losses, reserves), np.outer(probabilities, chances), tolerance
        )
        solvent = reserves >= 0
        ruined += float(chances[~solvent].sum())
        reserves, chances = reserves[solvent], chances[solvent]
        at_risk = chances * np.exp(-coefficient * reserves) > negligible
        reserves, chances = reserves[at_risk], chances[at_risk]
    return ruined, reserves, chances


def _smoothed_ruin(
    claims: Risk, margin: float, reserve: float | Floats, coefficient: float
) -> Floats:
    """The probability of ruin from each reserve, with the claims spread over a fine grid."""
    deviation, window = math.sqrt(claims.variance), _WINDOW / coefficient
    wanted = min(max(_CELLS_PER_DEVIATION * window / deviation, _FEWEST_CELLS), _MOST_CELLS)
    cells = 2 ** math.ceil(math.log2(wanted))
    step = window / cells
    if step > deviation and coefficient * deviation**2 > margin:
        # So thin a margin that the overshoot at ruin is nothing beside 1 / coefficient.
        return np.exp(-coefficient * reserve)
    if isinstance(claims, Discrete) and 0 < claims.step < window / 2048:
        step = claims.step * math.ceil(step / claims.step)  # two grids out of step would beat
        cells = fft.next_fast_len(math.ceil(window / step), real=True)
    index, loss_tail = _spread_loss(claims, margin, step, cells)
    second_moment = (claims.variance + margin * margin) / step / step
    added = added_variance(index, loss_tail, second_moment)
    tail = _worst_loss(index, loss_tail, cells, coefficient * step / 2, added)
    near = np.minimum(reserve, _FAR / coefficient)
    position = near / step - 0.5  # exceeding a grid point stands for exceeding the next midpoint
    cell = np.maximum(position, 0).astype(np.intp)
    value = tail[cell] + (position - cell) * (tail[cell + 1] - tail[cell])
    return np.clip(value, 0, np.exp(-coefficient * near)) * np.exp(-coefficient * (reserve - near))


def _spread_loss(claims: Risk, margin: float, step: float, cells: int) -> tuple[NDArray, Floats]:
    """A year's loss shared between neighbouring grid points, as :func:`_worst_loss` takes it."""
    income = claims.mean + margin
    below = min(math.ceil(income / step), cells // 2)
    index = np.arange(-below, cells // 2 + 1)
    amounts = income + step * index
    excess = claims._excess(np.maximum(amounts, 0)) + np.maximum(-amounts, 0)
    return index[:-1], -np.diff(excess) / step - (index[:-1] < 0)


def _worst_loss(
    index: NDArray, loss_tail: Floats, cells: int, tilt: float, added: float = 0.0
) -> Floats:
    """The probability that the accumulated loss ever exceeds each grid point.

    ``loss_tail`` is the chance that a year's loss exceeds each point of ``index``, less 1 at the
    negative ones. ``added`` is the variance that the grid has added to it, to be taken out again.

    By Spitzer's identity, if f is the generating function of a year's loss, the logarithm of that
    of the worst accumulated loss is the part of -ln(1 - f) in positive powers. The series is read
    on a circle halfway between the two real roots of 1 - f, where it converges fastest.
    """
    wrapped = np.zeros(cells)
    wrapped[index] = loss_tail * np.exp(tilt * index)
    z_less_one = np.expm1(tilt - 2j * np.pi * fft.rfftfreq(cells))
    f_less_one = z_less_one * fft.rfft(wrapped)
    if added:
        f_less_one -= (1 + f_less_one) * added / 2 * z_less_one**2 / (1 + z_less_one)
    series = fft.irfft(-np.log(-f_less_one), cells)
    series[0], series[cells // 2 :] = 0, 0
    untilt = np.exp(-tilt * np.arange(cells))
    log_worst = fft.rfft(series) - (series * untilt).sum()
    return fft.irfft(np.expm1(log_worst) / z_less_one, cells) * untilt
