"""The ``actulib`` command.

Each command is a module with ``add_arguments`` and ``run``. Only ``run`` imports the numerical
libraries, so that ``--help`` answers at once.
"""

import argparse
import sys
from collections.abc import Sequence

from actulib.cli import verify

__all__ = ["main"]

_COMMANDS = {"verify": verify}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 1 for drift, or 2 for bad input."""
    parser = argparse.ArgumentParser(prog="actulib")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        module.add_arguments(commands.add_parser(name, help=module.__doc__))
    options = parser.parse_args(arguments)
    try:
        return _COMMANDS[options.command].run(options)
    except ValueError as error:
        print(f"actulib {options.command}: {error}", file=sys.stderr)
        return 2
