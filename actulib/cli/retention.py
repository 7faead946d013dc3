"""Show a life portfolio's risk and accounts by retention (Robert).

PORTFOLIO is CSV or Excel, with a column sum_assured and, if a row stands for several
policies, a column count. The insurer keeps each sum up to the retention and cedes the
excess. The rates are yearly, on the sum assured, written as 0.011 or 1.1%.
"""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from actulib.cli import _options, _output
from actulib.cli._output import money, percent

if TYPE_CHECKING:
    from actulib.retention import Limits

EXAMPLE = "actulib retention portfolio.csv --mortality 1% --premium 1.1% --reinsurance-premium 1.3%"

_MOST_ROWS = 20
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

    book = files.read_portfolio(options.portfolio, **_options.reading(options))
    counts = book[(book["count"] > 0)].groupby("sum_assured")["count"].sum()
    if not (counts.index > 0).any():
        raise ValueError(f"{options.portfolio} has no policy with a sum assured above 0")
    portfolio = retention.Portfolio(counts.index, options.mortality, counts)
    premiums = (options.premium, options.reinsurance_premium)
    shown = sorted(set(options.retention or _retentions(counts.index[counts.index > 0])))
    rows = retention.accounts(portfolio, shown, *premiums).reset_index().to_dict("records")
    limits = retention.limits(portfolio, *premiums)
    policies = int(counts.sum())
    if options.json:
        whole = {"policies": policies, "sum_assured": portfolio.total}
        _output.print_json(vars(limits) | whole | {"rows": rows})
        return 0
    places = _output.places_for(max(portfolio.expected_claims, counts.index[-1]))
    print(
        f"{money(policies, 0)} policies assure {money(portfolio.total, places)}, "
        f"at a mortality of {percent(options.mortality)}",
        _table(rows, _RISK, places),
        _table(rows, _ACCOUNTS, places),
        _output.prose(
            "Claims and results are a year's expected values. The risk is the standard deviation "
            "of the claims, and the relative risk is its ratio to them."
        ),
        _limits(limits, places),
        sep="\n\n",
    )
    return 0


def _retentions(sums: Sequence[float]) -> list[float]:
    """The rising sums themselves if they are few, or else round figures up to the largest."""
    if len(sums) <= _MOST_ROWS:
        return list(sums)
    powers = range(math.floor(math.log10(sums[0])), math.ceil(math.log10(sums[-1])))
    ladder = (step * 10.0**power for power in powers for step in (1, 2, 5))
    return [*(step for step in ladder if sums[0] <= step < sums[-1]), sums[-1]][-_MOST_ROWS:]


def _table(rows: list[dict[str, float]], columns: Sequence[str], places: int) -> str:
    names = ["retention", *columns]
    cells = ([money(row[n], 3 if "relative" in n else places) for n in names] for row in rows)
    short = [name.replace("relative_risk", "relative") for name in names]
    header = [name.replace("_", "\n") if "_" in name else f"\n{name}" for name in short]
    return _output.table(header, cells, labels=False)


def _limits(limits: "Limits", places: int) -> str:
    def line(name: str, value: float | None, meaning: str, otherwise: str) -> str:
        return f"{name}: " + (
            f"none. {otherwise}" if value is None else f"{money(value, places)}. {meaning}"
        )

    least, most = limits.minimum_retention, limits.maximum_retention
    apart = least is not None and most is not None and least > most
    return _output.prose(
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
