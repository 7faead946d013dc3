"""The ``actulib`` command.

Each command is a module with ``add_arguments``, ``run`` and an ``EXAMPLE``, and its docstring is
its help. Only ``run`` imports the numerical libraries, so that ``--help`` answers at once.
"""

import argparse
import atexit
import gc
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from actulib import __version__
from actulib.cli import copy, reserves, retention, ruin, table, unearned, verify
from actulib.cli._progress import showing_progress

__all__ = ["main"]

_COMMANDS = {
    "verify": verify,
    "copy": copy,
    "table": table,
    "reserves": reserves,
    "retention": retention,
    "ruin": ruin,
    "unearned": unearned,
}
_ABOUT = """\
A reproducible edition of five actuarial papers: check it, take a copy, or run its
methods on your own numbers."""
_ADVICE = """\
For a command's options and columns: actulib COMMAND --help
For example files, in edition/data/examples: actulib copy edition"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        print(f"actulib {__version__}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    as_written = argparse.RawDescriptionHelpFormatter
    parser = _Parser(prog="actulib", description=_ABOUT, epilog=_ADVICE, formatter_class=as_written)
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, module in _COMMANDS.items():
        about = module.__doc__ or ""
        command = commands.add_parser(
            name,
            help=about.partition("\n")[0],
            description=about,
            epilog=f"example:\n  {module.EXAMPLE}",
            formatter_class=as_written,
            allow_abbrev=False,
        )
        module.add_arguments(command)
    return parser


def _with_negatives_attached(arguments: Sequence[str]) -> list[str]:
    """argparse takes -0.5% and -1e6 for options, unless they follow an equals sign."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.fullmatch("--[a-z-]+", joined[-1]) and re.match(r"-\.?\d", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 1 for drift, or 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A table's name may have accents.
    parser = _parser()
    given = sys.argv[1:] if arguments is None else arguments
    if arguments is None:
        # The process is ours, and most of its objects are modules that live as long as it does.
        # Searching them for garbage, as it runs and as it ends, would take a fifth of its time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        options = parser.parse_args(_with_negatives_attached(given))
    except SystemExit as stop:
        return int(stop.code or 0)
    if options.command is None:
        parser.print_help(sys.stderr)
        return 2
    try:
        return _run(options)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has seen enough. Without this, Python complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except MemoryError:
        problem = "there is not enough memory: split the file"
    except (ValueError, OSError) as error:
        problem = str(error)
    print(f"actulib {options.command}: {problem}", file=sys.stderr)
    return 2


def _run(options: argparse.Namespace) -> int:
    """Notes wait for success, so that a failure is one message."""
    with warnings.catch_warnings(record=True) as notes, showing_progress():
        warnings.filterwarnings("always", category=UserWarning, module="actulib")
        status = _COMMANDS[options.command].run(options)
    sys.stdout.flush()
    for message in dict.fromkeys(str(note.message) for note in notes):
        print(f"Note: {message}", file=sys.stderr)
    return status
