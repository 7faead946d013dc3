"""Bound the chance of ruin, and price three treaties (Amsler).

Gives the upper bound on the probability of ruin without reinsurance. Then, for quota
share, stop loss and (given the three claim options) excess of loss, it finds the
largest retention that brings the bound down to the target, and what the treaty cedes.
Amounts are yearly and in any one unit of money.
"""

import math
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from actulib.cli import _options, _output
from actulib.cli._options import not_negative, positive
from actulib.cli._output import money, percent

if TYPE_CHECKING:
    from actulib.ruin import Company, Solution

EXAMPLE = """\
actulib ruin --expected-claims 10e6 --variance 2e12 --margin 1e6 --reserve 3.6e6 \\
    --target 1% --claim-count 5000 --claim-variance 196e6 --structure-variance 0.01"""

_PER_CLAIM = {
    "--claim-count": (positive, "the expected number of claims in a year"),
    "--claim-variance": (positive, "the variance of the size of one claim"),
    "--structure-variance": (not_negative, "the variance of the factor on frequency (0: Poisson)"),
}
_CEDED = ("pure_premium", "margin", "cost")


def add_arguments(parser: ArgumentParser) -> None:
    for name, kind, meaning in (
        ("--expected-claims", positive, "the mean of a year's claims, which is the pure premium"),
        ("--variance", positive, "the variance of a year's claims"),
        ("--margin", _options.number, "the premium beyond the expected claims, in money"),
        ("--reserve", not_negative, "the capital that may be lost before ruin"),
    ):
        parser.add_argument(name, required=True, type=kind, metavar="X", help=meaning)
    parser.add_argument(
        "--target",
        required=True,
        type=_options.positive_share,
        metavar="R",
        help="the bound to reach, as 0.01 or 1%%",
    )
    _options.add_json(parser)
    group = parser.add_argument_group("for excess of loss (all three, or none)")
    for name, (kind, meaning) in _PER_CLAIM.items():
        group.add_argument(name, type=kind, metavar="X", help=meaning)


def run(options: Namespace) -> int:
    from actulib import ruin

    claims = ruin.Gamma(options.expected_claims, options.variance)
    company = ruin.Company(claims, options.margin, options.reserve)
    companies = {"quota_share": company, "stop_loss": company}
    assumptions = [
        "The year's claims follow a gamma distribution.",
        "The margin is shared in proportion to the standard deviation of the claims kept.",
    ]
    if by_claim := _by_claim(options):
        companies["excess_of_loss"] = by_claim
        assumptions.append(
            "For excess of loss, counts are gamma-mixed Poisson and sizes are Pareto."
        )
        if not math.isclose(by_claim.claims.variance, options.variance, rel_tol=0.01):
            assumptions.append(
                f"The three claim options imply a yearly variance of {by_claim.claims.variance:.4g}"
                f", not {options.variance:.4g}, so the treaties' costs are not comparable."
            )
    bound = ruin.ruin_bound(company)
    treaties = {
        treaty: _result(ruin.solve_retention(insurer, treaty, options.target))
        for treaty, insurer in companies.items()
    }
    if options.json:
        stated = {"target": options.target, "assumptions": assumptions}
        _output.print_json({"bound": bound, "treaties": treaties} | stated)
        return 0
    print(
        f"Without reinsurance the probability of ruin is at most {percent(bound)}.\n"
        f"The target is {percent(options.target)}.",
        _table(treaties, _output.places_for(options.expected_claims / 100)),
        _output.prose(
            *(
                f"{name}: {t['message']}."
                for name, t in treaties.items()
                if t["status"] != "solved"
            ),
            "The pure premium and the margin are those ceded each year, and the cost is their sum.",
            " ".join(["The assumptions are Amsler's.", *assumptions]),
        ),
        sep="\n\n",
    )
    return 0


def _by_claim(options: Namespace) -> "Company | None":
    from actulib import ruin

    values = (options.claim_count, options.claim_variance, options.structure_variance)
    missing = [name for name, value in zip(_PER_CLAIM, values, strict=True) if value is None]
    if len(missing) == len(values):
        return None
    if missing:
        raise ValueError(f"excess of loss also needs {' and '.join(missing)}")
    count, variance, structure = values
    mean = options.expected_claims / count
    if variance <= mean * mean:
        raise ValueError(
            f"--claim-variance {variance:g} is too small for Pareto sizes: it must be above the "
            f"square of the mean claim, {mean * mean:g}"
        )
    claims = ruin.Compound(count, ruin.Pareto(mean, variance), structure)
    return ruin.Company(claims, options.margin, options.reserve)


def _result(solution: "Solution") -> dict[str, Any]:
    figures = {name: getattr(solution.cession, name, None) for name in ("retention", *_CEDED)}
    return figures | {"status": solution.status, "message": solution.message}


def _table(treaties: dict[str, dict[str, Any]], places: int) -> str:
    def retention(treaty: str, value: float | None) -> str:
        if value == math.inf:
            return "no limit"
        return (
            percent(value)
            if value is not None and treaty == "quota_share"
            else money(value, places)
        )

    rows = (
        [name, retention(name, result["retention"]), *(money(result[c], places) for c in _CEDED)]
        for name, result in treaties.items()
    )
    return _output.table(["treaty", "retention", *_CEDED], rows)
