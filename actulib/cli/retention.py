"""Show a life portfolio's risk and accounts by retention (Robert).

PORTFOLIO is CSV or Excel, with a column sum_assured and, if a row stands for several
policies, a column count. The insurer keeps each sum up to the retention and cedes the
excess. The rates are yearly, on the sum assured, written as 0.011 or 1.1%. With a
column currency, each currency is taken apart.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from actulib._shared.formatting import percent
from actulib.cli import _options, _printing, _taken
from actulib.cli._printing import money

if TYPE_CHECKING:
    from actulib.retention import Limits, Study

EXAMPLE = "actulib retention portfolio.csv --mortality 1% --premium 1.1% --reinsurance-premium 1.3%"

_RISK = (
    "retained_claims",
    "retained_risk",
    "retained_relative_risk",
    "ceded_claims",
    "ceded_risk",
    "ceded_relative_risk",
)
_ACCOUNTS = ("premium", "reinsurance_premium", "cedant_result", "reinsurer_result")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("portfolio", type=Path, metavar="PORTFOLIO", help="the sums assured")
    for name, kind, meaning in (
        ("--mortality", _options.positive_share, "the chance of dying within the year"),
        ("--premium", _options.share, "the risk premium that the insurer receives"),
        ("--reinsurance-premium", _options.share, "the premium that it pays on what it cedes"),
    ):
        parser.add_argument(name, required=True, type=kind, metavar="R", help=meaning)
    parser.add_argument(
        "--retention",
        action="append",
        type=_options.not_negative,
        metavar="X",
        help="a retention to show; may be repeated (default: a range that spans the sums)",
    )
    _options.add_json(parser)
    _options.add_reading(parser)


def run(options: Namespace) -> int:
    from actulib import files, retention

    _options.query_rates(options)
    book = files.read_portfolio(options.portfolio, **_options.reading(options))
    columns = _printing.report_columns(options.portfolio, book)
    terms = (options.mortality, options.premium, options.reinsurance_premium, options.retention)
    each = retention.study_currencies(book, *terms)
    studies = list(each.values()) or [retention.study_portfolio(book, *terms)]
    _taken.report(options, book, _taken.POLICIES)
    if options.json:
        result = _json(studies[0])
        if len(studies) > 1:
            policies = sum(study.policies for study in studies)
            result = dict.fromkeys(result) | {"policies": policies, "rows": []}
        if each:
            result["currencies"] = {currency: _json(study) for currency, study in each.items()}
        _printing.print_json(result | columns)
    else:
        reports = [f"Currency: {c}\n\n{_report(s, options.mortality)}" for c, s in each.items()]
        print("\n\n".join(reports) or _report(studies[0], options.mortality))
    return 0


def _json(study: "Study") -> dict[str, Any]:
    return vars(study.limits) | {
        "policies": study.policies,
        "sum_assured": study.portfolio.total,
        "rows": study.accounts.reset_index().to_dict("records"),
    }


def _report(study: "Study", mortality: float) -> str:
    portfolio, rows = study.portfolio, _json(study)["rows"]
    places = _printing.places_for(max(portfolio.expected_claims, portfolio.sum_assured.max()))
    parts = (
        f"{_printing.count(study.policies)} policies assure {money(portfolio.total, places)}, "
        f"at a mortality of {percent(mortality)}",
        _table(rows, _RISK, places),
        _table(rows, _ACCOUNTS, places),
        _printing.prose(
            "Claims and results are a year's expected values. The risk is the standard deviation "
            "of the claims, and the relative risk is its ratio to them."
        ),
        _limits(study.limits, places),
    )
    return "\n\n".join(parts)


def _table(rows: list[dict[str, float]], columns: Sequence[str], places: int) -> str:
    names = ["retention", *columns]
    cells = ([money(row[n], 3 if "relative" in n else places) for n in names] for row in rows)
    short = [name.replace("relative_risk", "relative") for name in names]
    header = [name.replace("_", "\n") if "_" in name else f"\n{name}" for name in short]
    return _printing.table(header, cells, labels=False)


def _limits(limits: "Limits", places: int) -> str:
    def line(name: str, value: float | None, meaning: str, otherwise: str) -> str:
        return f"{name}: " + (
            f"none. {otherwise}" if value is None else f"{money(value, places)}. {meaning}"
        )

    least, most = limits.minimum_retention, limits.maximum_retention
    apart = least is not None and most is not None and least > most
    return _printing.prose(
        line(
            "Break-even retention",
            limits.break_even,
            "From here up, the cedant expects no loss.",
            "The cedant expects a loss even with no reinsurance.",
        ),
        line(
            "Minimum retention",
            least,
            "From here up, it expects as much as the reinsurer.",
            "Even with no reinsurance it expects less than the reinsurer.",
        ),
        line(
            "Maximum retention",
            most,
            "Up to here, the ceded relative risk is at most 1.",
            "Even the whole portfolio has a relative risk above 1.",
        ),
        "The minimum is above the maximum, so no retention suits both parties." if apart else "",
    )
