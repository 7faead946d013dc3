"""A company's chance of ruin, and the three treaties that would lower it, in one call."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from actulib._shared.checks import number
from actulib._shared.vocabulary import CLAIM_COLUMNS
from actulib.ruin._company import Company, adjustment_coefficient, ruin_bound
from actulib.ruin._compound import Compound
from actulib.ruin._distributions import Gamma, Pareto
from actulib.ruin._observed import Observed
from actulib.ruin._probability import ruin_probability
from actulib.ruin._risk import NoCumulantError
from actulib.ruin._solver import Solution, solve_retention

if TYPE_CHECKING:
    import pandas as pd

_CEDED = ("retention", "pure_premium", "margin", "cost")
_SHARING = "The margin is shared in proportion to the standard deviation of the claims kept."


@dataclass(frozen=True, eq=False)
class Study:
    """The results of :func:`study_company`, :func:`study_claims` and :func:`study_moments`.

    Attributes
    ----------
    company : Company
        The company before reinsurance.
    bound, probability : float
        Lundberg's bound, and the true probability of ruin. A heavy tail has no bound, and NaN.
    adjustment_coefficient : float
        As from :func:`adjustment_coefficient`; NaN for a heavy tail.
    treaties : pandas.DataFrame
        For each treaty, the largest ``retention`` that brings the bound down to the target; the
        ``pure_premium`` and ``margin`` ceded, and their sum, the ``cost``; the true
        ``probability`` of ruin that is left; and the ``status`` and ``message`` of its
        :class:`Solution`. The figures are NaN where no retention will do.
    assumptions : tuple of str
        What the figures rest on, in words.
    """

    company: Company
    bound: float
    probability: float
    adjustment_coefficient: float
    treaties: "pd.DataFrame"
    assumptions: tuple[str, ...]


def study_company(company: Company, target: float, *, by_claim: Compound | None = None) -> Study:
    """The chance of ruin, and what each treaty costs if it is to bring the bound to ``target``.

    The margin is shared in proportion to the standard deviation of the claims kept. Excess of loss
    needs single claims: either the company's own are :class:`Compound`, or ``by_claim`` stands for
    them in that treaty alone.

    >>> from actulib.ruin import Gamma
    >>> study = study_company(Company(Gamma(100, 400), margin=15, reserve=50), target=0.01)
    >>> study.treaties[["retention", "cost"]].round(2)
                 retention   cost
    treaty
    quota_share       0.68  37.27
    stop_loss       133.51   1.65
    """
    import pandas as pd

    companies = {"quota_share": company, "stop_loss": company}
    if by_claim is not None:
        companies["excess_of_loss"] = replace(company, claims=by_claim)
    elif isinstance(company.claims, Compound):
        companies["excess_of_loss"] = company
    probability = ruin_probability(company)
    rows = [
        _row(solve_retention(each, treaty, target), company, probability)
        for treaty, each in companies.items()
    ]
    try:
        bound, coefficient = ruin_bound(company), adjustment_coefficient(company)
    except NoCumulantError:
        bound = coefficient = math.nan
    treaties = pd.DataFrame(rows, pd.Index(list(companies), name="treaty"))
    return Study(company, bound, probability, coefficient, treaties, (_SHARING,))


def study_claims(
    frame: "pd.DataFrame",
    margin: float,
    reserve: float,
    target: float,
    *,
    years: float | None = None,
    claim_count: float | None = None,
    structure_variance: float = 0.0,
) -> Study:
    """The chance of ruin, and the cost of three treaties, from a list of past claims.

    Future claims are drawn from these, so none is larger than the largest seen, and none is
    adjusted for inflation.

    Parameters
    ----------
    frame : pandas.DataFrame
        As from :func:`actulib.files.read_claims`: the ``amount`` of one claim, and perhaps
        ``count``.
    margin : float
        What a year's premiums hold beyond the expected claims and expenses, in money.
    reserve : float
        The free reserve at the start, in money.
    target : float
        The bound on ruin that each treaty is to reach, between 0 and 1.
    years, claim_count : float
        Give one: the years that the claims cover, or the number expected in a year.
    structure_variance : float
        The variance of a gamma factor, of mean 1, on each year's expected number. 0 is Poisson.

    Returns
    -------
    Study
        The ``bound`` and the true ``probability`` without reinsurance, the frame ``treaties`` with
        a row for each treaty, and the ``assumptions`` in words.

    References
    ----------
    The treaties are Amsler's, sections 4 to 7. Drawing on past claims, and the true probability,
    are our additions.

    Examples
    --------
    >>> import pandas as pd
    >>> past = pd.DataFrame({"amount": [1, 2, 10], "count": [60, 30, 10]})
    >>> study = study_claims(past, margin=15, reserve=40, target=0.01, years=2)
    >>> round(study.company.claims.mean), study.probability < study.bound
    (110, True)
    """
    from actulib._shared import frames

    frames.require(frame, ["amount"])
    frames.require_settled(frame)
    frames.query_other_names(frame, ["count", "currency"], CLAIM_COLUMNS)
    frames.require_one_currency(frame)
    weights = frames.counts(frame)
    size = Observed(frame["amount"], weights)
    if years is not None and claim_count is None:
        seen = len(frame) if weights is None else weights.sum()
        claim_count = seen / number("years", years, above=0)
    elif years is not None or claim_count is None:
        raise ValueError("give either the years that the claims cover, or the claim_count a year")
    claims = Compound(claim_count, size, structure_variance)
    study = study_company(Company(claims, margin, reserve), target)
    counts = "gamma-mixed Poisson" if structure_variance else "Poisson"
    assumed = (
        f"The number of claims is {counts}, with a mean of {claims.count:.6g} a year.",
        "Their sizes are drawn from the past ones, with no inflation, so none is above "
        f"{size.amounts[-1]:.12g}: the risk of a larger one is left out.",
    )
    return replace(study, assumptions=(*assumed, _SHARING))


def study_moments(
    expected_claims: float,
    variance: float,
    margin: float,
    reserve: float,
    target: float,
    *,
    claim_count: float | None = None,
    claim_variance: float | None = None,
    structure_variance: float = 0.0,
) -> Study:
    """:func:`study_company` on Amsler's assumptions, from the mean and variance of a year's claims.

    These follow a gamma law. Given the ``claim_count`` in a year and the ``claim_variance`` of one
    claim, excess of loss is priced too, with Pareto sizes.

    >>> round(study_moments(10e6, 2e12, margin=1e6, reserve=3.6e6, target=0.01).bound, 3)
    0.042
    """
    company = Company(Gamma(expected_claims, variance), margin, reserve)
    assumed, by_claim = ["The year's claims follow a gamma distribution.", _SHARING], None
    if claim_count is not None and claim_variance is not None:
        mean = expected_claims / number("claim_count", claim_count, above=0)
        if claim_variance <= mean * mean:
            raise ValueError(
                f"a claim variance of {claim_variance:g} is too small for Pareto sizes: it must be "
                f"above the square of the mean claim, {mean * mean:g}"
            )
        by_claim = Compound(claim_count, Pareto(mean, claim_variance), structure_variance)
        assumed.append("For excess of loss, counts are gamma-mixed Poisson and sizes are Pareto.")
        if not math.isclose(by_claim.variance, variance, rel_tol=0.01):
            assumed.append(
                f"The figures for single claims imply a yearly variance of {by_claim.variance:.4g}"
                f", not {variance:.4g}, so the treaties' costs are not comparable."
            )
    elif claim_count is not None or claim_variance is not None or structure_variance:
        raise ValueError("excess of loss needs both claim_count and claim_variance")
    return replace(study_company(company, target, by_claim=by_claim), assumptions=tuple(assumed))


def _row(solution: Solution, company: Company, unreinsured: float) -> dict[str, Any]:
    cession = solution.cession
    figures = {name: getattr(cession, name, math.nan) for name in _CEDED}
    if cession is None:
        figures["probability"] = math.nan
    elif cession.kept is company:
        figures["probability"] = unreinsured
    else:
        figures["probability"] = ruin_probability(cession.kept)
    return figures | {"status": solution.status, "message": solution.message}
