"""A year's claims as a random number of random amounts."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from actulib._shared.checks import number
from actulib._shared.types import Floats
from actulib.ruin._aggregate import NEGLIGIBLE, tabulate
from actulib.ruin._atoms import Atoms
from actulib.ruin._exact_total import exact_total
from actulib.ruin._numerics import LARGEST_EXPONENT, exp_remainder, log_remainder
from actulib.ruin._observed import is_exact
from actulib.ruin._risk import Risk


@dataclass(frozen=True)
class Compound(Risk):
    """The total of a Poisson, or mixed Poisson, number of independent claims.

    For an expected count t, sizes Y and a structure variance w, Amsler's (10) and (11) give::

        mean = t E[Y]        variance = t E[Y²] + w t² E[Y]²

    The moments and the cumulant function are exact. So is the distribution, which only a stop loss
    and the true probability of ruin need, if the sizes are :class:`Observed` and either few or
    multiples of one step, of which the total spans at most 131 072. Otherwise it is tabulated by
    Fourier transform, to about four digits and down to probabilities of 1e-12.

    Parameters
    ----------
    count : float
        The expected number of claims in a year.
    size : Risk
        The amount of one claim.
    structure_variance : float
        The variance of a gamma factor, of mean 1, that multiplies ``count`` and is drawn afresh
        each year. Zero gives Poisson counts, anything more negative binomial ones.

    Examples
    --------
    >>> from actulib.ruin import Gamma
    >>> claims = Compound(100, Gamma(mean=2, variance=4), structure_variance=0.01)
    >>> claims.mean, claims.variance
    (200.0, 1200.0)
    """

    count: float
    size: Risk
    structure_variance: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.size, Risk):
            raise ValueError(f"size must be a risk, such as Gamma or Observed, not {self.size!r}")
        mixing = number("structure_variance", self.structure_variance, at_least=0)
        object.__setattr__(self, "count", number("count", self.count, above=0))
        object.__setattr__(self, "structure_variance", mixing)

    @cached_property
    def mean(self) -> float:  # type: ignore[override]
        return self.count * self.size.mean

    @cached_property
    def variance(self) -> float:  # type: ignore[override]
        second_moment = self.size.variance + self.size.mean * self.size.mean
        return self.structure_variance * self.mean * self.mean + self.count * second_moment

    @property
    def _heavy_tailed(self) -> bool:
        return self.size._heavy_tailed

    @property
    def _atoms(self) -> Atoms:
        return self._tabulated._atoms

    @cached_property
    def _tabulated(self) -> Risk:
        size = self.size._tabulated
        if is_exact(size):
            exact = exact_total(self, self.count, size, self.structure_variance)
            if exact is not None:
                return exact
        return tabulate(self.count, self.size, self.structure_variance, math.sqrt(self.variance))

    def _centred_cumulant(self, s: float) -> float:
        centred = self.size._centred_cumulant(s)
        one_claim = self.size.mean * s + centred
        if one_claim > LARGEST_EXPONENT:
            return math.inf
        poisson = self.count * (float(exp_remainder(one_claim)) + centred)
        if not self.structure_variance:
            return poisson
        argument = self.structure_variance * self.count * math.expm1(one_claim)
        return poisson + log_remainder(argument) / self.structure_variance

    def _survival(self, amount: Floats) -> Floats:
        return self._tabulated._survival(amount)

    def _excess(self, amount: Floats) -> Floats:
        return self._tabulated._excess(amount)

    def _capped(self, limit: float) -> Risk:
        end = self._tabulated._range[1]
        if limit <= end:
            return self._tabulated._capped(limit)
        if self._heavy_tailed:
            raise ValueError(
                f"a limit of {limit:.6g} on the year's claims is too remote to compute: "
                f"they exceed {end:.6g} with a probability under {NEGLIGIBLE:g}"
            )
        return self

    def _scaled(self, factor: float) -> Risk:
        return replace(self, size=self.size._scaled(factor))
