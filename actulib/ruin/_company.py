"""A company, and the equation that balances its risk against its means."""

import math
from dataclasses import dataclass

from scipy import optimize

from actulib._shared.checks import number
from actulib.ruin._risk import HEAVY_TAIL, NoCumulantError, Risk


@dataclass(frozen=True)
class Company:
    """A portfolio and the means that protect it.

    Parameters
    ----------
    claims : Risk
        The total claims of one year. Their mean is the pure premium.
    margin : float
        What a year's premiums hold beyond the pure premium and expenses, in money.
    reserve : float
        The free reserve at the start, in money.
    """

    claims: Risk
    margin: float
    reserve: float

    def __post_init__(self) -> None:
        if not isinstance(self.claims, Risk):
            raise ValueError(f"claims must be a risk, like Gamma or Compound, not {self.claims!r}")
        number("the variance of the claims", self.claims.variance)
        object.__setattr__(self, "margin", number("margin", self.margin))
        object.__setattr__(self, "reserve", number("reserve", self.reserve, at_least=0))


def equilibrium(company: Company, target: float) -> float:
    """The left side of the equilibrium equation: zero or less if the bound meets ``target``.

    It is ψ(s) − (P + Λ)s at s = −ln(target) / R, where ψ is the cumulant function of the claims,
    P their mean, Λ the margin and R the reserve. This is Amsler's (17a).

    Raises
    ------
    NoCumulantError
        If ψ is infinite at s.
    """
    number("reserve", company.reserve, above=0)
    s = argument(company, target)
    company.claims.cumulant(s)  # raises where it does not exist
    return company.claims._centred_cumulant(s) - company.margin * s


def adjustment_coefficient(company: Company) -> float:
    """The positive root s of ψ(s) = (P + Λ)s, per unit of money. The bound is exp(−s × reserve).

    It does not depend on the reserve. It is 0 where ruin is certain, and infinite where no year
    can show a loss.

    Raises
    ------
    NoCumulantError
        If the claims have a heavy tail and no limit.

    Examples
    --------
    >>> from actulib.ruin import Gamma
    >>> round(adjustment_coefficient(Company(Gamma(1, 1), 2 * math.log(2) - 1, reserve=2)), 9)
    0.5
    """
    return positive_root(company.claims, company.margin)


def ruin_bound(company: Company) -> float:
    """Lundberg's upper bound on the probability of ever being ruined.

    With R the reserve, P the mean claims, Λ the margin and ψ the claims' cumulant function::

        ε = exp(−s R),  where s > 0 solves ψ(s) = (P + Λ) s

    Parameters
    ----------
    company : Company
        For the bound under a treaty, pass the ``kept`` company of :func:`reinsure`.

    Returns
    -------
    float
        ε. It is 1 where ruin is certain, for want of a positive margin, and 0 where no year can
        show a loss.

    Raises
    ------
    NoCumulantError
        If the claims have a heavy tail and no limit, so that no such bound holds.

    References
    ----------
    Amsler, equations (12) and (16). His ρ is −s.
    """
    coefficient = positive_root(company.claims, company.margin)
    return 0.0 if math.isinf(coefficient) else math.exp(-coefficient * company.reserve)


def reserve_needed(company: Company, target: float) -> float:
    """The reserve that brings Lundberg's bound down to a target.

    With s the :func:`adjustment_coefficient`::

        R = −ln(target) / s

    Parameters
    ----------
    company : Company
        The reserve that it holds now makes no difference.
    target : float
        The bound to reach, between 0 and 1. The true probability of ruin is then no higher.

    Returns
    -------
    float
        The whole reserve, in the money of the claims.

    Raises
    ------
    ValueError
        If ruin is certain, or the claims have no cumulant function.

    References
    ----------
    Amsler's equation (12), solved for R.

    Examples
    --------
    >>> from actulib.ruin import Gamma
    >>> round(reserve_needed(Company(Gamma(100, 400), margin=15, reserve=50), target=0.01), 1)
    74.0
    """
    exponent = _exponent(target)
    coefficient = positive_root(company.claims, company.margin)
    if not coefficient:
        raise ValueError(f"no reserve is enough: {certain_ruin(company)}")
    return exponent / coefficient


def certain_ruin(company: Company) -> str:
    """Why a company without a positive margin cannot be saved."""
    return f"ruin is certain, because the margin ({company.margin:.12g}) is not positive"


def argument(company: Company, target: float) -> float:
    """Where the cumulant function is read to test the bound against ``target``."""
    exponent = _exponent(target)
    return exponent / company.reserve if company.reserve else math.inf


def margin_needed(claims: Risk, s: float) -> float:
    """The margin that balances the equation at ``s``.

    Dividing by s removes the trivial root at zero, and leaves a function that rises with s.
    """
    if math.isinf(s):
        return claims._range[1] - claims.mean
    return claims._centred_cumulant(s) / s


def positive_root(claims: Risk, margin: float) -> float:
    """The positive root s of the equation; zero if ruin is certain, infinite if impossible."""
    if margin >= margin_needed(claims, math.inf) and (margin > 0 or is_constant(claims)):
        return math.inf
    if margin <= 0:
        return 0.0
    if claims._heavy_tailed:
        raise NoCumulantError(HEAVY_TAIL)
    # The search starts from the root for normal claims, which makes it free of the unit of money.
    unit = 2 * margin / claims.variance if claims.variance else math.inf

    def gap(log_s: float) -> float:
        return math.atan(margin_needed(claims, unit * math.exp(log_s)) / margin - 1)

    if math.isinf(unit) or not unit:
        return unit
    direction = -1.0 if gap(0) > 0 else 1.0
    near, far = 0.0, direction
    while gap(far) * direction < 0:
        if abs(far) > 200:
            return math.inf if direction > 0 else 0.0
        near, far = far, 2 * far
    return unit * math.exp(optimize.brentq(gap, near, far, xtol=1e-14, maxiter=200))


def is_constant(claims: Risk) -> bool:
    """Whether the claims are known in advance."""
    least, greatest = claims._range
    return least == greatest


def _exponent(target: float) -> float:
    return -math.log(number("target", target, above=0, below=1))
