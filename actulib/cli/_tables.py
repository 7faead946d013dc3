"""The options that choose a life table, or one for each class of policy."""

from argparse import ArgumentParser, Namespace, _ArgumentGroup
from pathlib import Path
from typing import TYPE_CHECKING

from actulib.cli import _options

if TYPE_CHECKING:
    from actulib.mortality import LifeTable, SelectTable


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the life table")
    group.add_argument(
        "--table",
        required=True,
        action="append",
        metavar="NAME_OR_FILE",
        help="a file (see actulib table --help), or one of standard_ultimate, us_2000_male, "
        "us_2000_female, hm, seventeen_offices, af, rf, duvillard, german_offices, american_men",
    )
    group.add_argument(
        "--pick",
        action="append",
        metavar="TEXT",
        help="one of several tables in the file: its name, or words that only its name has",
    )
    group.add_argument(
        "--by",
        metavar="COLUMN",
        help="a table for each value of a column, as in --by sex --table M=a.csv --table F=b.csv, "
        "or from one file with --pick M=males --pick F=females",
    )
    group.add_argument("--table-sheet", metavar="NAME", help="the sheet of a workbook")
    add_reading(group)


def add_reading(group: _ArgumentGroup) -> None:
    """The options that say how a table's rates are to be taken."""
    group.add_argument(
        "--select-by",
        choices=["entry", "attained"],
        help="the age that heads each row of select rates (default: as the file shows)",
    )
    group.add_argument(
        "--close-table",
        action="store_true",
        help="let those who outlive the table's rates die in the next year",
    )


def paths(options: Namespace) -> list[Path]:
    """Whatever may be a table's file."""
    return [Path(source) for source in _sources(options).values()]


def find(options: Namespace) -> "dict[str, LifeTable | SelectTable]":
    """The table for each value of ``--by``; without that option, one table under ``""``."""
    from actulib import files

    sources, picks = _sources(options), _by_value("--pick", options.pick or [], options.by)
    values = [value for value in sources | picks if value]
    if options.by and not values:
        raise ValueError(
            f"--by {options.by} needs a table for each value, as in --table M=a.csv --table "
            "F=b.csv, or --pick M=males --pick F=females"
        )
    _refuse_unused_default("--table", sources, values)
    _refuse_unused_default("--pick", picks, values)
    _refuse_pick_without_table(sources, values)
    return {
        value: files.find_table(
            sources.get(value) or sources[""],
            pick=picks.get(value, picks.get("")),
            close=options.close_table,
            select_by=options.select_by,
            encoding=options.encoding,
            sheet=options.table_sheet,
        )
        for value in values or [""]
    }


def _refuse_unused_default(option: str, given: dict[str, str], values: list[str]) -> None:
    """A text with no value before it serves the values that have none, so there must be one."""
    if values and "" in given and all(value in given for value in values):
        raise ValueError(f"{option} {given['']} is for no value: write VALUE={given['']}")


def _refuse_pick_without_table(sources: dict[str, str], values: list[str]) -> None:
    for value in values:
        if value not in sources and "" not in sources:
            raise ValueError(f"there is a --pick for {value}, but no --table")


def in_words(options: Namespace, names: dict[str, str]) -> str:
    """Which table was used for whom, with the file of one that was picked from several."""
    sources, parts = _sources(options), []
    for value, name in names.items():
        file = Path(sources.get(value) or sources[""])
        where = f" ({file.name})" if options.pick and file.is_file() else ""
        parts.append(name + where + (f" for {options.by} {value}" if value else ""))
    return "; ".join(parts)


def _sources(options: Namespace) -> dict[str, str]:
    for source in options.table:
        if not source.rpartition("=")[2].strip():
            raise ValueError(f"--table {source!r} names no table")
        if not options.by and "=" in source and not Path(source).exists():
            raise ValueError(f"--table {source} is no file. A table for each value needs --by")
    return _by_value("--table", options.table, options.by)


def _by_value(option: str, texts: list[str], by: str | None) -> dict[str, str]:
    """Each ``VALUE=TEXT``, and under ``""`` the last text that has no value before it."""
    keyed = [text for text in texts if by and text.find("=") > 0 and not Path(text).exists()]
    pairs = [(value.strip(), rest) for value, _, rest in (text.partition("=") for text in keyed)]
    bare = [("", text) for text in texts if text not in keyed]
    return _options.once_each(option, bare[-1:] + pairs)
