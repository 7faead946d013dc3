"""Options that several commands share, and the reading of rates and amounts."""

import math
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

_SIGNS = {"%": 2, "‰": 3}


def rate(text: str) -> float:
    """A fraction, given as ``0.04``, ``4%`` or ``40‰``."""
    figure = text.strip().replace(",", ".")
    places = _SIGNS.get(figure[-1:], 0)
    try:
        # Moving the point in the text makes 3.3% exactly the float that 0.033 is.
        value = float(f"{figure[:-1].strip()}e-{places}" if places else figure)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not a rate such as 0.04 or 4%")
    if abs(value) >= 1 and not places:
        raise ArgumentTypeError(
            f"{text} would mean {100 * value:g}%: write {value:g}% or {value / 100:g}"
        )
    return value


def share(text: str) -> float:
    """A rate from 0 up to, but short of, 100%."""
    value = rate(text)
    if not 0 <= value < 1:
        raise ArgumentTypeError(f"must be at least 0 and below 100%, not {text}")
    return value


def positive_share(text: str) -> float:
    value = rate(text)
    if not 0 < value < 1:
        raise ArgumentTypeError(f"must be above 0 and below 100%, not {text}")
    return value


def number(text: str) -> float:
    """A finite number, whose thousands may be marked by spaces, apostrophes or underscores."""
    try:
        value = float(re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not a number such as 3600000, 3_600_000 or 3.6e6")
    return value


def not_negative(text: str) -> float:
    if number(text) < 0:
        raise ArgumentTypeError(f"must not be negative, not {text}")
    return number(text)


def positive(text: str) -> float:
    if number(text) <= 0:
        raise ArgumentTypeError(f"must be above 0, not {text}")
    return number(text)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_output(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="write each policy's results (.csv or .xlsx)"
    )


def add_reading(parser: ArgumentParser, *, dates: bool = False) -> None:
    group = parser.add_argument_group("reading the file (needed only when a message asks)")
    group.add_argument(
        "--decimal",
        type=lambda mark: {".": "point", ",": "comma"}.get(mark, mark),
        choices=["point", "comma"],
        help="the decimal mark, for a number such as 1.250",
    )
    if dates:
        group.add_argument(
            "--dates", choices=["dmy", "mdy"], help="day or month first, as in 03/04/2025"
        )
    group.add_argument("--encoding", metavar="NAME", help="the code page, such as cp850")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")


def reading(options: Namespace) -> dict[str, Any]:
    """The options of :func:`add_reading`, as a reader's keywords."""
    names = ("decimal", "dates", "encoding", "sheet")
    return {name: getattr(options, name) for name in names if name in options}
