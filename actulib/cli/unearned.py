"""Find the unearned premium at the end of a day (Sousselier).

POLICIES is CSV or Excel, with these columns:
  policy    any text
  start     the first day covered
  end       the last day covered
  premium   for the whole period; negative for a refund
  pattern   optional: how the risk is spread over the period. It is uniform (pro rata,
            the default), rising, peaking, falling or delayed.
  count     optional: the number of policies that the row stands for
  currency  optional: each is totalled apart

Prints totals by pattern. --output adds unearned to each row. A cover that has not yet
started is wholly unearned.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from actulib.cli import _options, _printing, _taken

EXAMPLE = "actulib unearned covers.csv --at 2025-12-31 --output unearned.csv"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("policies", type=Path, metavar="POLICIES", help="the periods of cover")
    parser.add_argument(
        "--at", required=True, metavar="DATE", help="the day at whose end the books close"
    )
    ends = parser.add_mutually_exclusive_group()
    for option, exclusive, meaning in (
        ("--end-exclusive", True, "end is the first day not covered"),
        ("--end-inclusive", False, "end is the last day covered: the default, said for certain"),
    ):
        ends.add_argument(
            option, dest="end_exclusive", action="store_const", const=exclusive, help=meaning
        )
    _options.add_output(parser)
    _options.add_json(parser)
    _options.add_reading(parser)


def run(options: Namespace) -> int:
    from actulib import files, unearned

    at = _options.closing_date(options)
    _printing.check_target(options.output, options.policies)
    covers = files.read_covers(options.policies, **_options.reading(options))
    columns = _printing.report_columns(options.policies, covers)
    try:
        valued = unearned.value_covers(covers, at, end_exclusive=options.end_exclusive)
    except ValueError as error:
        place = f"{options.policies}, " if str(error).startswith("row") else ""
        raise ValueError(f"{place}{error}") from None
    totals = unearned.totals(valued)
    if options.output:
        files.write(valued, options.output)
    _taken.report(options, covers, _taken.COVERS)
    if options.json:
        stated = {"at": at, "end_exclusive": bool(options.end_exclusive)}
        _printing.print_json(stated | _printing.totals_json("patterns", totals) | columns)
    else:
        ends = ", with each end as the first day not covered" if options.end_exclusive else ""
        print(f"Unearned premium at the end of {at}{ends}\n")
        print(_printing.totals_tables(totals, list(totals)))
    return 0
