"""Rerun the notebooks and check every verdict.

Recomputes each printed figure and prints the verdicts by paper. If anything has moved,
it reports each table, formula and cross-check, and exits with status 1. Inside a checkout
or a copy it checks that edition, and elsewhere the installed one. It needs no Jupyter.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

EXAMPLE = "actulib verify robert amsler --ledger ledger.csv"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "papers", nargs="*", metavar="PAPER", help="an author's name (default: all the papers)"
    )
    parser.add_argument(
        "--ledger", type=Path, metavar="FILE", help="write every verdict to a .csv or .xlsx file"
    )
    parser.add_argument(
        "--json", action="store_true", help="print every change and failure as one JSON object"
    )


def run(options: Namespace) -> int:
    from actulib.edition.verify import verify

    try:
        return 0 if verify(options.papers, options.ledger, as_json=options.json) else 1
    except KeyboardInterrupt:
        print("actulib verify: interrupted", file=sys.stderr)
        raise
