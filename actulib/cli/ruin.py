"""Find the chance of ruin, and price three treaties (Amsler).

Gives the true probability of ruin without reinsurance, and its upper bound. Then, for
quota share, stop loss and excess of loss, it finds the largest retention that brings the
bound down to the target, and what the treaty cedes. Amounts are yearly and in any one
unit of money.

Describe the claims in one of two ways:
  by a file     CLAIMS is CSV or Excel, with a column amount and perhaps count. Add
                --years or --claim-count.
  by moments    --expected-claims and --variance. For excess of loss, add --claim-count,
                --claim-variance and --structure-variance.
"""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from actulib._shared.formatting import percent
from actulib.cli import _options, _printing, _taken
from actulib.cli._options import not_negative, positive
from actulib.cli._printing import money

if TYPE_CHECKING:
    from actulib.ruin import Study

EXAMPLE = "actulib ruin claims.csv --years 2 --margin 50000 --reserve 500000 --target 1%"

_CLAIMS = {
    "--years": (positive, "how many years the file of claims covers"),
    "--expected-claims": (positive, "the mean of a year's claims, which is the pure premium"),
    "--variance": (positive, "the variance of a year's claims"),
    "--claim-count": (positive, "the expected number of claims in a year"),
    "--claim-variance": (positive, "the variance of the size of one claim"),
    "--structure-variance": (not_negative, "the variance of the factor on frequency (0: Poisson)"),
}
_FOR_A_FILE = (
    "--years",
    "--column",
    "--set",
    "--where",
    "--decimal",
    "--dates",
    "--encoding",
    "--sheet",
)
_MOMENTS = ("--expected-claims", "--variance")
_PER_CLAIM = ("--claim-count", "--claim-variance", "--structure-variance")
_CEDED = ("pure_premium", "margin", "cost")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("claims", nargs="?", type=Path, metavar="CLAIMS", help="past claims")
    for name, kind, meaning in (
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
    group = parser.add_argument_group("the claims")
    for name, (kind, meaning) in _CLAIMS.items():
        group.add_argument(name, type=kind, metavar="X", help=meaning)
    _options.add_reading(parser)


def run(options: Namespace) -> int:
    _options.query_rates(options)
    study, columns = _from_file(options) if options.claims else (_from_moments(options), {})
    claims, treaties = study.company.claims, study.treaties.to_dict("index")
    if options.json:
        figures = ("bound", "probability", "adjustment_coefficient")
        _printing.print_json(
            {name: getattr(study, name) for name in figures}
            | {"expected_claims": claims.mean, "variance": claims.variance, "treaties": treaties}
            | {"target": options.target, "assumptions": list(study.assumptions), **columns}
        )
        return 0
    places = _printing.places_for(claims.mean / 100)
    print(
        f"A year's claims have a mean of {money(claims.mean, places)} and a standard deviation "
        f"of {money(math.sqrt(claims.variance), places)}.\n"
        f"Without reinsurance the probability of ruin is {_chance(study.probability)}, and its "
        f"bound is {percent(study.bound)}.\n"
        f"The adjustment coefficient is {study.adjustment_coefficient:.4g}. "
        f"The target for the bound is {percent(options.target)}.",
        _table(treaties, places),
        _printing.prose(
            *(
                f"{name}: {t['message']}."
                for name, t in treaties.items()
                if t["status"] != "solved"
            ),
            "The pure premium and the margin are those ceded each year, and the cost is their sum. "
            "The last column is the true probability of ruin under the treaty.",
            " ".join(study.assumptions),
        ),
        sep="\n\n",
    )
    return 0


def _given(options: Namespace, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if getattr(options, name[2:].replace("-", "_")) is not None]


def _from_file(options: Namespace) -> "tuple[Study, dict[str, Any]]":
    from actulib import files, ruin

    if needless := _given(options, (*_MOMENTS, "--claim-variance")):
        raise ValueError(f"the file gives the claims' sizes: leave out {' and '.join(needless)}")
    if len(_given(options, ("--years", "--claim-count"))) != 1:
        raise ValueError(
            "say either how many years the file covers, with --years, or how many claims to "
            "expect in a year, with --claim-count"
        )
    past = files.read_claims(options.claims, **_options.reading(options))
    study = ruin.study_claims(
        past,
        options.margin,
        options.reserve,
        options.target,
        years=options.years,
        claim_count=options.claim_count,
        structure_variance=options.structure_variance or 0,
    )
    _taken.report(options, past, _taken.CLAIMS)
    return study, _printing.report_columns(options.claims, past)


def _from_moments(options: Namespace) -> "Study":
    from actulib import ruin

    if needless := _given(options, _FOR_A_FILE):
        raise ValueError(f"{needless[0]} is for a file of claims, and none was named")
    if missing := [name for name in _MOMENTS if not _given(options, (name,))]:
        raise ValueError(f"name a file of past claims, or give {' and '.join(missing)}")
    missing = [name for name in _PER_CLAIM if not _given(options, (name,))]
    if 0 < len(missing) < len(_PER_CLAIM):
        raise ValueError(f"excess of loss also needs {' and '.join(missing)}")
    return ruin.study_moments(
        options.expected_claims,
        options.variance,
        options.margin,
        options.reserve,
        options.target,
        claim_count=options.claim_count,
        claim_variance=options.claim_variance,
        structure_variance=options.structure_variance or 0,
    )


def _chance(probability: float) -> str:
    """To three figures, and none beyond what the grid can tell."""
    if math.isnan(probability):
        return "-"
    if probability > 0.99:
        return percent(probability)  # Else it could be rounded to above its bound.
    return "under 0.0001%" if probability < 1e-6 else f"{100 * probability:.3g}%"


def _table(treaties: dict[str, dict[str, Any]], places: int) -> str:
    def retention(treaty: str, value: float) -> str:
        if value == math.inf:
            return "no limit"
        return percent(value) if treaty == "quota_share" and value > 0 else money(value, places)

    rows = (
        [
            name,
            retention(name, result["retention"]),
            *(money(result[column], places) for column in _CEDED),
            _chance(result["probability"]),
        ]
        for name, result in treaties.items()
    )
    return _printing.table(["treaty", "retention", *_CEDED, "ruin"], rows)
