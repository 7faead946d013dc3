"""How a treaty shares the claims, the pure premium and the margin."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from actulib._shared.checks import number
from actulib.ruin._company import Company
from actulib.ruin._compound import Compound
from actulib.ruin._risk import Risk

#: The names of the treaties. A quota share keeps a fraction of everything, a stop loss the year's
#: total up to an amount, and an excess of loss each claim up to an amount.
TREATIES = ("quota_share", "stop_loss", "excess_of_loss")

#: From the whole company and the claims that it keeps, the margin that it keeps.
MarginRule = Callable[[Company, Risk], float]


def variance_rule(function: Callable[[float], float] = math.sqrt) -> MarginRule:
    """The rule that keeps ``function(kept variance / whole variance)`` of the margin.

    The square root, which shares it in proportion to the standard deviation, is the rule used
    when no other is given.
    """

    def kept_margin(company: Company, kept: Risk) -> float:
        whole = company.claims.variance
        ratio = min(kept.variance / whole, 1.0) if whole else kept.mean / company.claims.mean
        return company.margin * function(ratio)

    return kept_margin


def reinsurer_loading(loading: float) -> MarginRule:
    """The rule of a reinsurer who charges ``1 + loading`` times the pure premium ceded.

    The company may be left with a negative margin.
    """
    loading = number("loading", loading, at_least=0)

    def kept_margin(company: Company, kept: Risk) -> float:
        return company.margin - loading * _ceded_premium(company, kept)

    return kept_margin


@dataclass(frozen=True)
class Cession:
    """What a treaty leaves to the company, and what it costs each year.

    Attributes
    ----------
    retention : float
        A fraction for a quota share, an amount of money otherwise.
    kept : Company
        The company net of reinsurance, with its reserve intact.
    pure_premium, margin : float
        What goes to the reinsurer.
    """

    retention: float
    kept: Company
    pure_premium: float
    margin: float

    @property
    def cost(self) -> float:
        """The reinsurance premium, which is pure premium plus margin."""
        return self.pure_premium + self.margin


def reinsure(
    company: Company, treaty: str, retention: float, *, rule: MarginRule | None = None
) -> Cession:
    """Apply a treaty at a given retention.

    With P the pure premium and Λ the margin, the company keeps the share α of the expected claims
    and, by default, the share β of their standard deviation. It then pays each year::

        (1 − α) P + (1 − β) Λ

    Parameters
    ----------
    company : Company
        For an excess of loss, its claims must be :class:`Compound`.
    treaty : str
        ``"quota_share"``, ``"stop_loss"`` or ``"excess_of_loss"``.
    retention : float
        What is kept: a fraction for a quota share, the most money in a year for a stop loss, and
        the most on one claim for an excess of loss. A share of 1, or infinity, cedes nothing.
    rule : callable, optional
        How the margin is shared: :func:`variance_rule` (the default), :func:`reinsurer_loading`,
        or any function of the whole company and the kept claims that returns the margin kept.

    Returns
    -------
    Cession
        The ``kept`` company, and in money a year the ``pure_premium`` and ``margin`` ceded, and
        their sum, the ``cost``.

    References
    ----------
    Amsler, equations (20) to (23) and (26).

    Examples
    --------
    >>> from actulib.ruin import Gamma
    >>> cession = reinsure(Company(Gamma(100, 400), margin=16, reserve=50), "quota_share", 0.75)
    >>> cession.pure_premium, cession.margin, cession.kept.margin
    (25.0, 4.0, 12.0)
    """
    subject = subject_of(company, treaty)
    if retention == full_retention(treaty):
        return Cession(full_retention(treaty), company, 0.0, 0.0)
    retention = number("retention", retention, above=0, at_most=full_retention(treaty))
    kept = subject._scaled(retention) if treaty == "quota_share" else subject._capped(retention)
    if treaty == "excess_of_loss" and isinstance(company.claims, Compound):
        kept = replace(company.claims, size=kept)
    margin = (rule or variance_rule())(company, kept)
    net = Company(kept, margin, company.reserve)
    return Cession(retention, net, _ceded_premium(company, kept), company.margin - net.margin)


def subject_of(company: Company, treaty: str) -> Risk:
    """The amount to which a treaty's retention applies."""
    if treaty not in TREATIES:
        raise ValueError(f"treaty must be one of {', '.join(TREATIES)}, not {treaty!r}")
    if treaty != "excess_of_loss":
        return company.claims
    if not isinstance(company.claims, Compound):
        raise ValueError(
            "an excess of loss applies to single claims: give the claims as Compound(count, size), "
            f"not as {company.claims!r}"
        )
    return company.claims.size


def full_retention(treaty: str) -> float:
    """The retention that cedes nothing."""
    return 1.0 if treaty == "quota_share" else math.inf


def _ceded_premium(company: Company, kept: Risk) -> float:
    return max(company.claims.mean - kept.mean, 0.0)
