"""The gamma, Pareto and lognormal laws."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from actulib._shared.types import Floats
from actulib.ruin._continuous import Law
from actulib.ruin._numerics import log_remainder

# Beyond this shape scipy's incomplete gamma function is slow and loses its lower tail, while the
# cube root of a gamma variable is normal to seven places (Wilson and Hilferty).
_NEARLY_NORMAL = 1e5


def _gamma_tail(shape: float, x: Floats) -> Floats:
    """``gammaincc``, which near zero is ten times as slow as its complement."""
    near = (x < 1.1) & (shape > 1e-3)
    tail = np.empty(np.shape(x))
    tail[near] = 1 - special.gammainc(shape, x[near])
    tail[~near] = special.gammaincc(shape, x[~near])
    return tail


@dataclass(frozen=True)
class Gamma(Law):
    """The gamma law with a given mean P and variance V.

    Amsler (section 3) takes it for a year's claims. Its cumulant function is, for s below P / V::

        ψ(s) = −(P² / V) ln(1 − s V / P)

    Parameters
    ----------
    mean : float
        In money, and positive.
    variance : float
        In money squared, and positive.

    Examples
    --------
    >>> exponential = Gamma(mean=1, variance=1)
    >>> round(exponential.cumulant(0.5), 4), round(exponential.capped(1).mean, 4)
    (0.6931, 0.6321)
    """

    @property
    def _shape(self) -> float:
        return 1 / self._relative_variance

    @property
    def _scale(self) -> float:
        return self.variance / self.mean

    def _normal_score(self, amount: Floats) -> Floats:
        deviation = math.sqrt(self._relative_variance) / 3
        with np.errstate(divide="ignore"):
            return np.expm1(np.log(amount / self.mean) / 3) / deviation + deviation

    def _centred_cumulant(self, s: float) -> float:
        return self._shape * log_remainder(s * self._scale)

    def _distribution(self, amount: Floats) -> Floats:
        if self._shape > _NEARLY_NORMAL:
            return special.ndtr(self._normal_score(amount))
        return special.gammainc(self._shape, amount / self._scale)

    def _log_survival(self, amount: Floats) -> Floats:
        shape, x = self._shape, amount / self._scale
        if shape > _NEARLY_NORMAL:
            return special.log_ndtr(-self._normal_score(amount))
        tail = _gamma_tail(shape, x)
        # Where the tail underflows, the first term of its continued fraction takes over.
        far = np.maximum(x, shape + 1)
        log_far = shape * np.log(far) - far - math.lgamma(shape) - np.log(far + 1 - shape)
        return np.where(tail > 1e-300, np.log(np.maximum(tail, 1e-300)), log_far)

    def _excess(self, amount: Floats) -> Floats:
        if self._shape > _NEARLY_NORMAL:
            score = self._normal_score(amount)
            density = np.exp(-(np.clip(score, -40, 40) ** 2) / 2) / math.sqrt(2 * math.pi)
            spread = math.sqrt(self.variance) * np.cbrt(amount / self.mean)
            return (self.mean - amount) * special.ndtr(-score) + spread * density
        above = _gamma_tail(self._shape + 1, amount / self._scale)
        return self.mean * above - amount * self._survival(amount)

    def _limited_mean(self, limit: Floats) -> Floats:
        if self._shape > _NEARLY_NORMAL:
            return np.where(limit < self.mean / 2, limit, self.mean - self._excess(limit))
        below = special.gammainc(self._shape + 1, limit / self._scale)
        return self.mean * below + limit * self._survival(limit)


@dataclass(frozen=True)
class _HeavyLaw(Law):
    @property
    def _heavy_tailed(self) -> bool:
        return True

    def _centred_cumulant(self, s: float) -> float:
        return math.inf


@dataclass(frozen=True)
class Pareto(_HeavyLaw):
    """The Pareto law that starts at zero, with survival function ``(1 + x / b) ** -a``.

    The mean and the variance fix ``a`` and ``b``; the variance must exceed the square of the mean.
    It has no cumulant function until it is capped.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._relative_variance <= 1:
            raise ValueError(
                f"the variance of a Pareto law must exceed the square of its mean "
                f"({self.mean * self.mean:.12g}), not be {self.variance:.12g}"
            )

    @property
    def _index(self) -> float:
        return 2 * self._relative_variance / (self._relative_variance - 1)

    def _log_base(self, amount: Floats) -> Floats:
        return np.log1p(amount / (self.mean * (self._index - 1)))

    def _log_survival(self, amount: Floats) -> Floats:
        return -self._index * self._log_base(amount)

    def _distribution(self, amount: Floats) -> Floats:
        return -np.expm1(self._log_survival(amount))

    def _excess(self, amount: Floats) -> Floats:
        return self.mean * np.exp((1 - self._index) * self._log_base(amount))

    def _limited_mean(self, limit: Floats) -> Floats:
        return -self.mean * np.expm1((1 - self._index) * self._log_base(limit))


@dataclass(frozen=True)
class Lognormal(_HeavyLaw):
    """The lognormal law with a given mean and variance.

    It has no cumulant function until it is capped.
    """

    @property
    def _sigma(self) -> float:
        return math.sqrt(math.log1p(self._relative_variance))

    def _normal_score(self, amount: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(amount / self.mean) / self._sigma + self._sigma / 2

    def _log_survival(self, amount: Floats) -> Floats:
        return special.log_ndtr(-self._normal_score(amount))

    def _distribution(self, amount: Floats) -> Floats:
        return special.ndtr(self._normal_score(amount))

    def _excess(self, amount: Floats) -> Floats:
        score = self._normal_score(amount)
        return self.mean * special.ndtr(self._sigma - score) - amount * special.ndtr(-score)

    def _limited_mean(self, limit: Floats) -> Floats:
        score = self._normal_score(limit)
        return self.mean * special.ndtr(score - self._sigma) + limit * special.ndtr(-score)
