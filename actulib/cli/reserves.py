"""Value a file of life policies (Ivanoff, Rosselet).

POLICIES is CSV or Excel, with these columns:
  policy         any text
  plan           whole_life, endowment, term, pure_endowment, fixed_term,
                 pure_endowment_with_return, deferred_annuity or immediate_annuity
  entry_age      in whole years
  term           in whole years; empty for whole_life
  premium_term   empty or absent for the whole term; 1 for a single premium
  duration       years since issue, whole or not; or duration_months; or issue_date,
                 with --at
  sum_assured    of one policy; for an annuity, the yearly payment
  count          optional: the number of policies that the row stands for
  currency       optional: each is totalled apart

Prints totals by plan. --output adds premium, reserve, zillmer_reserve, surrender_value
and paid_up_sum to each row, for one policy. At a whole duration the reserve is taken
just before the premium due; between two it includes the unearned part of the last
premium. Reserves are not floored at zero.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from actulib._shared.formatting import percent
from actulib.cli import _options, _printing, _tables, _taken

EXAMPLE = "actulib reserves policies.csv --table hm --interest 4% --output valued.csv"

# Two tables, to fit a terminal.
_SHOWN = (
    ("policies", "sum_assured", "premium", "reserve"),
    ("zillmer_reserve", "surrender_value", "paid_up_sum"),
)
# Each is a keyword of value_policies, which holds the defaults.
_TERMS = (
    "zillmer",
    "annuity_base",
    "surrender_scale",
    "paid_up_acquisition",
    "paid_up_administration",
    "qualifying",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("policies", type=Path, metavar="POLICIES", help="the policy file")
    _tables.add_arguments(parser)
    parser.add_argument(
        "--interest", required=True, type=_options.rate, metavar="R", help="as 0.04 or 4%%"
    )
    parser.add_argument(
        "--at", metavar="DATE", help="take the durations from issue_date to this date"
    )
    parser.add_argument(
        "--deaths",
        choices=["end", "middle"],
        default="end",
        help="when in the year of death a claim is paid (default: end)",
    )
    _options.add_output(parser)
    _options.add_json(parser)
    _add_terms(parser)
    _options.add_reading(parser)


def _add_terms(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("costs, surrender and paid-up values")
    group.add_argument(
        "--zillmer",
        type=_options.share,
        default=0.0,
        metavar="R",
        help="the acquisition cost, as a share of the sum assured (default: 0)",
    )
    group.add_argument(
        "--annuity-base",
        choices=["payment", "price"],
        help="for an annuity, --zillmer is a share of one year's payment (the default) or of the "
        "net single premium",
    )
    group.add_argument(
        "--surrender-scale",
        type=_options.shares,
        metavar="R,R,...",
        help="the shares of the sum kept back in equal parts of the term (default: 4%%,3%%,2%%, "
        "which is Rosselet's ceiling)",
    )
    for option, meaning in (
        ("--paid-up-acquisition", "the acquisition cost recovered first (default: 3%% of the sum)"),
        ("--paid-up-administration", "the yearly cost (default: 0.2%% of the paid-up sum)"),
    ):
        group.add_argument(option, type=_options.share, metavar="R", help=meaning)
    group.add_argument(
        "--qualifying",
        type=_options.not_negative,
        metavar="YEARS",
        help="how long a policy must run to have a paid-up sum (default: 3)",
    )


def run(options: Namespace) -> int:
    from actulib import files, valuation
    from actulib.basis import Basis

    _options.query_rates(options)
    by, at = options.by, None if options.at is None else _options.closing_date(options)
    _printing.check_target(options.output, options.policies, *_tables.paths(options))
    tables = _tables.find(options)
    bases = {value: Basis(t, options.interest, options.deaths) for value, t in tables.items()}
    book = files.read_policies(
        options.policies, tables if by else tables[""], by=by, at=at, **_options.reading(options)
    )
    columns = _printing.report_columns(options.policies, book)
    terms = {name: value for name in _TERMS if (value := getattr(options, name)) is not None}
    valued = valuation.value_policies(book, bases if by else bases[""], by=by, **terms)
    totals, rules = valuation.totals(valued), valued.attrs["rules"]
    if options.output:
        files.write(valued, options.output)

    _taken.report(options, book, _taken.POLICIES)
    names = {value: table.name for value, table in tables.items()}
    used = _tables.in_words(options, names)
    if options.json:
        stated = {name: getattr(options, name) for name in ("interest", "zillmer", "deaths")}
        stated |= ({"by": by, "tables": names} if by else {}) | ({"at": at} if at else {})
        _printing.print_json(
            {
                "table": names.get("", used),
                **stated,
                **_printing.totals_json("plans", totals),
                "rules": rules,
            }
            | columns
        )
        return 0
    heading = (
        f"{used} at {percent(options.interest)}, "
        f"with claims paid at the {options.deaths} of the year of death"
    )
    if at:
        heading += f"\nDurations run to {at}"
    print(
        heading,
        _printing.totals_tables(totals, *_SHOWN),
        _printing.prose(*(f"{column}: {rule}" for column, rule in rules.items())),
        sep="\n\n",
    )
    return 0
