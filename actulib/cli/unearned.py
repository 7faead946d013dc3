"""Find the unearned premium at the end of a day (Sousselier).

POLICIES is CSV or Excel, with these columns:
  policy    any text
  start     the first day covered
  end       the last day covered
  premium   for the whole period; negative for a refund
  pattern   optional: how the risk is spread over the period. It is uniform (pro rata,
            the default), rising, peaking, falling or delayed.

Prints totals by pattern. --output adds unearned to each row. A cover that has not yet
started is wholly unearned.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from actulib.cli import _options, _output

EXAMPLE = "actulib unearned covers.csv --at 2025-12-31 --output unearned.csv"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("policies", type=Path, metavar="POLICIES", help="the periods of cover")
    parser.add_argument(
        "--at", required=True, metavar="DATE", help="the day at whose end the books close"
    )
    _options.add_output(parser)
    _options.add_json(parser)
    _options.add_reading(parser, dates=True)


def run(options: Namespace) -> int:
    from actulib import files
    from actulib.files._dates import one_date
    from actulib.unearned import unearned_premium

    at = one_date("--at", options.at, options.dates).isoformat()
    _output.check_target(options.output, options.policies)
    covers = files.read_covers(options.policies, **_options.reading(options))
    unearned = unearned_premium(covers.start, covers.end, covers.premium, at, covers.pattern)
    patterns, total = _output.totals(
        covers.pattern, {"premium": covers.premium, "unearned": unearned}
    )
    if options.output:
        _output.write_results(covers, {"unearned": unearned}, options.output)
    if options.json:
        _output.print_json({"at": at, "patterns": patterns, "total": total})
    else:
        print(f"Unearned premium at the end of {at}\n")
        print(_output.totals_table("pattern", patterns, total, list(total)))
    return 0
