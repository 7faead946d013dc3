"""List the life tables in a file, or describe one.

SOURCE is a text file, a workbook or XTbML, as its publisher gives it; or one of
hm, seventeen_offices, af, rf, duvillard, german_offices, american_men,
standard_ultimate, us_2000_male and us_2000_female.

If it holds several tables, they are listed by name. For one table, or the one
picked, it prints the cells and the heading that it was read from, the ages, the
select period, how the table closes, and sample rates with the expectation of life.

To read any other layout, name its cells as a spreadsheet shows them. Commas join
the pages of one table: --ages A3:A42,A48:A93 --q B3:B42,B48:B93.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from actulib.cli import _options, _printing, _tables

EXAMPLE = 'actulib table national.xlsx --pick "2020 females" --output mine.csv'

_READING = ("pick", "select_by", "encoding", "sheet", "ages", "q", "l", "per")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help="a file, or the name of a bundled table")
    parser.add_argument(
        "--pick", metavar="TEXT", help="a table's full name, or whole words that only one name has"
    )
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="write the table plainly (.csv or .xlsx)"
    )
    _options.add_json(parser)
    group = parser.add_argument_group("naming the cells (down or across)")
    group.add_argument("--ages", metavar="RANGE", help="the ages, such as A7:A107")
    group.add_argument(
        "--q",
        metavar="RANGE",
        help="the probabilities of death; with --select-by, a column for each year since entry "
        "and then the ultimate",
    )
    group.add_argument("--l", metavar="RANGE", help="the numbers living, in place of --q")
    group.add_argument(
        "--per", type=float, metavar="NUMBER", help="the unit of --q, such as 1000 (default: 1)"
    )
    group = parser.add_argument_group("reading the file (needed only when a message asks)")
    _tables.add_reading(group)
    group.add_argument("--encoding", metavar="NAME", help="the code page, such as cp850")
    group.add_argument("--sheet", "--table-sheet", metavar="NAME", help="read only this sheet")


def run(options: Namespace) -> int:
    from actulib import files

    _printing.check_target(options.output, Path(options.source))
    reading = {name: getattr(options, name) for name in _READING} | {"close": options.close_table}
    result = files.describe_tables(options.source, **reading)
    if options.output:
        files.write_table(files.find_table(options.source, **reading), options.output)
    if options.json:
        _printing.print_json(result)
        return 0
    if "samples" in result["tables"][0]:
        _print_description(result["tables"][0])
    else:
        _print_listing(options.source, result["tables"], result["unusable"])
    if aside := [f"{column['name']} ({column['reason']})" for column in result["left_aside"]]:
        print("", _printing.prose(f"Left aside: {'; '.join(aside)}."), sep="\n")
    return 0


def _print_listing(source: str, tables: list[dict], unusable: list[dict]) -> None:
    rows = (
        [
            t["name"],
            str(t["first_age"]),
            str(t["last_age"]),
            str(t["select_period"] or "-"),
            _cells(t),
        ]
        for t in tables
    )
    print(
        f"{source} holds {len(tables) + len(unusable)} tables. Choose one with --pick.",
        _printing.table(["name", "first age", "last age", "select years", "cells"], rows),
        *(_printing.prose(f"Cannot be used: {table['reason']}") for table in unusable),
        sep="\n\n",
    )


def _cells(table: dict[str, Any]) -> str:
    """In short, the kind of figure, its unit and its place."""
    if not (cells := table["cells"]):
        return "see --pick"
    kind, sheet = "q" if "q" in cells else "l", f"{cells['sheet']}!" if cells["sheet"] else ""
    unit = f" per {cells['per']}" if cells["per"] != 1 else ""
    return f"{kind}{unit} in {sheet}{cells[kind]}"


def _print_description(table: dict[str, Any]) -> None:
    span, period = f"{table['first_age']} to {table['last_entry_age']}", table["select_period"]
    ages, headings = f"Ages {span}, with no select period.", ["age", "q"]
    if period:
        years = f"{period} years" if period > 1 else "1 year"
        ages = f"Ages at entry {span}, with a select period of {years}."
        headings = ["age at entry", "q in first year", "ultimate q"]
    listed = f"The file lists its rates by {table['listed_by']}." if table["listed_by"] else ""
    read = f"Read from the {table['read_from']}." if table["read_from"] else ""
    under = _under(table["headings"])
    rows = (
        [
            str(sample["age"]),
            *(_rate(sample[key]) for key in ("q", "ultimate_q") if key in sample),
            f"{sample['expectation_of_life']:.2f}",
        ]
        for sample in table["samples"]
    )
    print(
        _printing.prose(table["name"], read, under, ages, listed, f"It ends {table['closes']}."),
        _printing.table([*headings, "expectation of life"], rows, labels=False),
        "The expectation of life counts half of the year of death.",
        sep="\n\n",
    )


def _under(headings: list[str]) -> str:
    """The heading of the figures, or those of a select table's columns."""
    if len(headings) > 4:
        return f"Its headings run from {headings[0]!r} to {headings[-1]!r}."
    if len(headings) > 1:
        return f"Its headings are {', '.join(map(repr, headings))}."
    return f"Its heading is {headings[0]!r}." if headings else ""


def _rate(q: float | None) -> str:
    return "-" if q is None else f"{q:.8f}".rstrip("0").rstrip(".")
