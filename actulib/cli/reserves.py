"""Value a file of life policies (Ivanoff, Rosselet).

POLICIES is CSV or Excel, with these columns:
  policy         any text
  plan           whole_life, endowment, term, pure_endowment, fixed_term,
                 pure_endowment_with_return, deferred_annuity or immediate_annuity
  entry_age      in whole years
  term           in whole years; empty for whole_life
  premium_term   empty for the whole term; 1 for a single premium
  duration       years since issue, whole or not
  sum_assured

Prints totals by plan. --output adds premium, reserve, zillmer_reserve, surrender_value
and paid_up_sum to each row. At a whole duration the reserve is taken just before the
premium due; between two it includes the unearned part of the last premium. Reserves
are not floored at zero.
"""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from actulib.cli import _options, _output
from actulib.cli._output import percent

if TYPE_CHECKING:
    from actulib.mortality import LifeTable, SelectTable

EXAMPLE = "actulib reserves policies.csv --table hm --interest 4% --output valued.csv"

# Two tables, to fit a terminal.
_SHOWN = (
    ("policies", "sum_assured", "premium", "reserve"),
    ("zillmer_reserve", "surrender_value", "paid_up_sum"),
)
# Rosselet's terms for a paid-up policy.
_PAID_UP: dict[str, Any] = {"acquisition": 0.03, "administration": 0.002, "qualifying": 3}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("policies", type=Path, metavar="POLICIES", help="the policy file")
    parser.add_argument(
        "--table",
        required=True,
        metavar="NAME_OR_FILE",
        help="hm, seventeen_offices, af, rf, duvillard, german_offices or american_men; "
        "or a file that has age with qx or lx, or is XTbML",
    )
    parser.add_argument(
        "--interest", required=True, type=_options.rate, metavar="R", help="as 0.04 or 4%%"
    )
    parser.add_argument(
        "--zillmer",
        type=_options.share,
        default=0.0,
        metavar="R",
        help="the acquisition cost, as a share of the sum assured (default: 0)",
    )
    parser.add_argument(
        "--deaths",
        choices=["end", "middle"],
        default="end",
        help="when in the year of death a claim is paid (default: end)",
    )
    _options.add_output(parser)
    _options.add_json(parser)
    _options.add_reading(parser)
    table = parser.add_argument_group("reading a table file")
    table.add_argument("--table-sheet", metavar="NAME", help="the sheet of a workbook")
    table.add_argument(
        "--select-by",
        choices=["entry", "attained"],
        help="the age that heads each row of select rates in XTbML (default: entry)",
    )
    table.add_argument(
        "--close-table",
        action="store_true",
        help="let those who outlive the table's rates die in the next year",
    )


def run(options: Namespace) -> int:
    from actulib import files, paid_up, reserves, surrender
    from actulib.basis import Basis
    from actulib.contracts import Policies
    from actulib.files._notices import progress

    _output.check_target(options.output, options.policies, Path(options.table))
    basis = Basis(_table(options), options.interest, deaths=options.deaths)
    book = files.read_policies(options.policies, basis.table, **_options.reading(options))
    policies = Policies(book.plan, book.entry_age, book.term, book.premium_term, book.sum_assured)

    progress("Valuing", len(book))
    results = reserves.valuation(
        basis, policies, book.duration, acquisition=options.zillmer
    )._asdict()
    progress("Finding surrender values", len(book))
    results["surrender_value"] = surrender.surrender_value(
        basis, policies, book.duration, reserve=results["reserve"], otherwise=math.nan
    )
    progress("Finding paid-up sums", len(book))
    results["paid_up_sum"] = paid_up.reduced_sum(
        basis, policies, book.duration, **_PAID_UP, otherwise=math.nan
    )

    plans, total = _output.totals(book.plan, {"sum_assured": book.sum_assured, **results})
    if options.output:
        _output.write_results(book, results, options.output)
    rules = _rules(options.zillmer, surrender.THIRDS)
    if options.json:
        stated = {name: getattr(options, name) for name in ("interest", "zillmer", "deaths")}
        _output.print_json(
            {"table": basis.table.name, **stated, "plans": plans, "total": total, "rules": rules}
        )
        return 0
    print(
        f"{basis.table.name} at {percent(options.interest)}, "
        f"with claims paid at the {options.deaths} of the year of death",
        *(_output.totals_table("plan", plans, total, part) for part in _SHOWN),
        _output.prose(*(f"{column}: {rule}" for column, rule in rules.items())),
        sep="\n\n",
    )
    return 0


def _table(options: Namespace) -> "LifeTable | SelectTable":
    from actulib import files, mortality
    from actulib.files._notices import note

    names, path = mortality.bundled_names(), Path(options.table)
    if options.table.lower() in names:
        if path.is_file():
            note(f"{path} is the bundled table. For the file, say --table ./{path}")
        return mortality.bundled(options.table)
    if not path.exists():
        raise ValueError(f"--table {path} is neither a file nor one of {', '.join(names)}")
    return files.read_table(
        path,
        close=options.close_table,
        select_by=options.select_by,
        encoding=options.encoding,
        sheet=options.table_sheet,
    )


def _rules(zillmer: float, thirds: tuple[float, ...]) -> dict[str, str]:
    acquisition, administration, qualifying = _PAID_UP.values()
    return {
        "premium": "net, yearly or single, whether or not it is still being paid.",
        "zillmer_reserve": (
            f"the reserve less the unamortised part of {percent(zillmer)} of the sum (--zillmer)."
        ),
        "surrender_value": (
            f"Rosselet's scale. The reserve less {', '.join(map(percent, thirds))} of the sum in "
            "the first, second and last third of the term (for whole life, of the years to the end "
            "of the table), and never below 0."
        ),
        "paid_up_sum": (
            "Rosselet's formula (1). The reserve less the unamortised part of "
            f"{percent(acquisition)} of the sum, spent as a single premium loaded by "
            f"{percent(administration)} a year; nothing before {qualifying} years. Only "
            "whole_life, endowment and fixed_term have these last two values."
        ),
    }
