"""Continuous laws given by two moments, and what becomes of them under a limit."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from actulib._shared.checks import number
from actulib._shared.types import Floats
from actulib.ruin._atoms import Atoms
from actulib.ruin._numerics import GAUSS_NODES, GAUSS_WEIGHTS, log_sum_exp
from actulib.ruin._risk import Risk

_SHRINKING = 5.0 ** -np.arange(1, 11)


@dataclass(frozen=True)
class Law(Risk):
    """A family of laws on the positive numbers, closed under a change of unit."""

    mean: float
    variance: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", number("mean", self.mean, above=0))
        object.__setattr__(self, "variance", number("variance", self.variance, above=0))
        number("variance over squared mean", self._relative_variance, at_least=1e-24, at_most=1e24)

    @property
    def _relative_variance(self) -> float:
        return self.variance / self.mean / self.mean

    def _survival(self, amount: Floats) -> Floats:
        return np.exp(self._log_survival(amount))

    def _capped(self, limit: float) -> Risk:
        return Capped(self, limit)

    def _scaled(self, factor: float) -> "Law":
        return replace(self, mean=self.mean * factor, variance=self.variance * factor * factor)

    @abstractmethod
    def _log_survival(self, amount: Floats) -> Floats: ...

    @abstractmethod
    def _distribution(self, amount: Floats) -> Floats: ...

    @abstractmethod
    def _limited_mean(self, limit: Floats) -> Floats: ...


@dataclass(frozen=True)
class Capped(Risk):
    """The smaller of a continuous amount and a limit.

    With m the mean, E[g(X)] - g(m) is the integral of g' times the survival function above m, less
    that of g' times the distribution function below. For the variance and the cumulant function
    every term is then positive, and a density that is infinite at zero does no harm.
    """

    law: Law
    limit: float

    @cached_property
    def mean(self) -> float:  # type: ignore[override]
        return min(float(self.law._limited_mean(np.asarray(self.limit))), self.limit)

    @cached_property
    def variance(self) -> float:  # type: ignore[override]
        distance, log_weight = self._quadrature
        return 2 * float(np.abs(distance) @ np.exp(log_weight))

    @cached_property
    def _quadrature(self) -> tuple[Floats, Floats]:
        """Gauss nodes as distances from the mean, and ln of weight times tail probability."""
        law, mean, limit = self.law, self.mean, self.limit
        spread = min(math.sqrt(law.variance), mean)
        doublings = math.log2(max(limit, law.mean)) - math.log2(spread)
        steps = np.exp2(math.log2(spread) + np.arange(-1, doublings))
        # Panels narrow towards the bulk of the law, towards zero, and towards the limit, where
        # exp(sx) is steepest.
        inner = [mean + steps, mean - steps, mean * _SHRINKING, limit - (limit - mean) * _SHRINKING]
        edges = np.unique(np.clip(np.concatenate([[0, mean, limit], *inner]), 0, limit))
        widths = np.diff(edges)[:, None]
        nodes = (edges[:-1, None] + widths * GAUSS_NODES).ravel()
        below = np.searchsorted(edges, mean) * GAUSS_NODES.size
        with np.errstate(divide="ignore"):
            tails = np.log(law._distribution(nodes[:below])), law._log_survival(nodes[below:])
            return nodes - mean, np.log(widths * GAUSS_WEIGHTS).ravel() + np.concatenate(tails)

    @property
    def _range(self) -> tuple[float, float]:
        return 0.0, self.limit

    @property
    def _atoms(self) -> Atoms:
        limit = np.array([self.limit])
        return Atoms(limit, self.law._survival(limit))

    def _centred_cumulant(self, s: float) -> float:
        distance, log_weight = self._quadrature
        with np.errstate(divide="ignore", over="ignore"):
            x = s * distance
            log_slope = np.maximum(x, 0) + np.log(-np.expm1(-np.abs(x)))  # ln |exp(x) - 1|
        return float(np.logaddexp(0, math.log(s) + log_sum_exp(log_slope + log_weight)))

    def _survival(self, amount: Floats) -> Floats:
        return np.where(amount < self.limit, self.law._survival(amount), 0.0)

    def _excess(self, amount: Floats) -> Floats:
        ceded = self.law._excess(np.asarray(self.limit))
        return self.law._excess(np.minimum(amount, self.limit)) - ceded

    def _capped(self, limit: float) -> Risk:
        return Capped(self.law, min(limit, self.limit))

    def _scaled(self, factor: float) -> Risk:
        return Capped(self.law._scaled(factor), self.limit * factor)
