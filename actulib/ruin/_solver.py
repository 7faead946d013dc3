"""The largest retention that meets a target for the bound."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from scipy import optimize

from actulib._shared.types import Floats
from actulib.ruin._company import Company, argument, certain_ruin, margin_needed
from actulib.ruin._risk import HEAVY_TAIL, Risk
from actulib.ruin._treaties import Cession, MarginRule, full_retention, reinsure, subject_of

# Trial retentions as fractions of the highest: close together at first, then by decades.
_FRACTIONS: Floats = np.concatenate([1.5 ** -np.arange(18), 10.0 ** -np.arange(4, 16)])
# More trials about the mean, in standard deviations, for risks that hardly vary.
_DEVIATIONS = np.sinh(np.arange(-4, 4.1, 0.5))


@dataclass(frozen=True)
class Solution:
    """The outcome of a search for a retention.

    Attributes
    ----------
    status : str
        ``"solved"``; ``"needless"`` if the company meets the target as it stands;
        ``"unreachable"`` if no retention does; ``"certain_ruin"`` if it has no positive margin;
        ``"no_cumulant"`` if the treaty leaves a heavy tail unlimited.
    message : str
        The same in plain words.
    cession : Cession or None
        The treaty found. If it is needless, one that cedes nothing; in the last three cases, None.
    """

    status: Literal["solved", "needless", "unreachable", "certain_ruin", "no_cumulant"]
    message: str
    cession: Cession | None = None


def solve_retention(
    company: Company, treaty: str, target: float, *, rule: MarginRule | None = None
) -> Solution:
    """The largest retention at which Lundberg's bound on ruin is at most ``target``.

    With R the reserve, and ψ, P and Λ the cumulant function, pure premium and margin kept::

        ψ(s) ≤ (P + Λ) s  at  s = −ln(target) / R

    The target is for the bound, which has no steps; the true probability is then no higher.

    Parameters
    ----------
    company : Company
        Before reinsurance. For an excess of loss, its claims must be :class:`Compound`.
    treaty : str
        ``"quota_share"``, ``"stop_loss"`` or ``"excess_of_loss"``.
    target : float
        The bound to reach, between 0 and 1.
    rule : callable, optional
        How the margin is shared, as in :func:`reinsure`. By default, as the standard deviation is.

    Returns
    -------
    Solution
        Its ``cession.retention`` is a fraction for a quota share, and otherwise money. If no
        retention will do, ``cession`` is None, and ``status`` and ``message`` say why.

    Notes
    -----
    Ceding risk cedes margin too, so the bound may fall and rise again as the retention is lowered.
    The search therefore works downwards from a retention that is too high even with free
    reinsurance, and looks into each dip that it passes. It gives up when the reinsurer takes more
    than the whole margin, or at 1e-15 of where it began.

    References
    ----------
    Amsler, equations (25a) and (25b). The search is ours.

    Examples
    --------
    >>> from actulib.ruin import Gamma, reinsurer_loading
    >>> company = Company(Gamma(100, 400), margin=15, reserve=50)
    >>> round(solve_retention(company, "quota_share", 0.01).cession.retention, 3)
    0.676
    >>> solve_retention(company, "quota_share", 0.01, rule=reinsurer_loading(0.4)).message
    'no retention brings the bound down to 0.01'
    """
    subject, s = subject_of(company, treaty), argument(company, target)
    if margin_needed(company.claims, s) <= company.margin and (
        company.margin > 0 or not company.claims.variance
    ):
        nothing = reinsure(company, treaty, full_retention(treaty))
        return Solution("needless", "no reinsurance is needed", nothing)
    if company.margin <= 0:
        return Solution("certain_ruin", certain_ruin(company))
    if treaty == "quota_share" and subject._heavy_tailed:
        return Solution("no_cumulant", HEAVY_TAIL)

    @cache
    def trial(retention: float) -> tuple[Cession, float]:
        cession = reinsure(company, treaty, retention, rule=rule)
        return cession, margin_needed(cession.kept.claims, s)

    def shortfall(retention: float) -> float:
        """From -1 to 1, so that it stays finite, and does not fade as the retention vanishes."""
        cession, needed = trial(retention)
        margin = cession.kept.margin
        if math.isinf(needed) or not (needed or margin):
            return 1.0
        return (needed - margin) / (needed + abs(margin))

    def hopeless(retention: float) -> bool:
        cession, needed = trial(retention)
        return needed > company.margin + cession.pure_premium

    def worth_trying(trials: Floats) -> Iterator[float]:
        for retention in map(float, trials):
            yield retention
            if trial(retention)[0].kept.margin < 0:
                return

    trials = _FRACTIONS if treaty == "quota_share" else _trial_limits(subject, treaty, hopeless)
    retention = _largest_root(shortfall, worth_trying(trials))
    if retention is None:
        return Solution("unreachable", f"no retention brings the bound down to {target:g}")
    message = f"a retention of {retention:.6g} brings the bound down to {target:g}"
    if retention == trials[0]:
        message += "; higher ones may do so too, but are exceeded too rarely to compute"
    return Solution("solved", message, trial(retention)[0])


def _trial_limits(subject: Risk, treaty: str, hopeless: Callable[[float], bool]) -> Floats:
    """Falling limits, from one above which nothing can meet the target."""
    least, greatest = subject._tabulated._range
    if treaty == "excess_of_loss":
        least = 0.0  # the number of claims varies even when their size does not
    mean, deviation = subject.mean, math.sqrt(subject.variance)
    step = min(deviation, mean) or mean
    for _ in range(60):
        top = min(mean + step, greatest)
        if top == greatest or hopeless(top):
            break
        step *= 4
    limits = np.concatenate(
        [least + (top - least) * _FRACTIONS[1:], mean + deviation * _DEVIATIONS]
    )
    return np.append(top, np.unique(limits[(least < limits) & (limits < top)])[::-1])


def _largest_root(function: Callable[[float], float], falling: Iterable[float]) -> float | None:
    """The largest point found where ``function`` is zero or less, scanning from the top."""
    passed: list[float] = []
    for point in falling:
        if function(point) <= 0:
            return _boundary(function, point, passed[-1]) if passed else point
        if len(passed) > 1:
            top, middle = passed[-2:]
            sides = function(point), function(top)
            if function(middle) <= min(sides) and function(middle) < max(sides) - 1e-6:
                dip = _lowest(function, point, top)
                if function(dip) <= 0:
                    return _boundary(function, dip, top)
        passed.append(point)
    return None


def _lowest(function: Callable[[float], float], low: float, high: float) -> float:
    def along(fraction: float) -> float:
        return function(low + float(fraction) * (high - low))

    return low + float(optimize.fminbound(along, 0, 1, xtol=1e-6)) * (high - low)


def _boundary(function: Callable[[float], float], inside: float, outside: float) -> float:
    """The root between two points, approached from the side where ``function`` is not positive."""
    best = inside

    def watched(point: float) -> float:
        nonlocal best
        value = function(point)
        if value <= 0:
            best = max(best, point)
        return value

    optimize.brentq(watched, inside, outside, xtol=1e-12 * (outside - inside), maxiter=200)
    return best
