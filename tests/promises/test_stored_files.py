"""The files that a release gave or wrote are read today as they were then."""

import json

import pytest

# Starting Python is most of the cost, so one process does all that is asked of a library.
PRINT_RESULTS = """
import contextlib, io, json, pathlib, sys
from actulib import cli, files

commands, found = {}, {}
for line in sys.argv[1:]:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert cli.main([*line.split(), "--json"]) == 0, line
    commands[line] = json.loads(printed.getvalue())

for path in [*pathlib.Path("../../..").glob("*.*"), *pathlib.Path("..").glob("*/*.csv")]:
    # The select rates are half of a bundled table, and never were a file for the reader.
    if path.name == "american_men_select.csv":
        continue
    if path.stem == "table" or path.parent.name == "mortality":
        table = files.read_table(path, close=True)
        ultimate = getattr(table, "ultimate", table)
        found[str(path)] = [table.first_age, table.q.tolist(), ultimate.q.tolist()]
    else:
        frame = getattr(files, f"read_{path.stem}")(path)
        columns = json.loads(frame.to_json(date_format="iso", double_precision=15))
        found[str(path)] = {"rows": len(frame), **columns}
print(json.dumps({"commands": commands, "files": found}))
"""
RESERVES = "reserves policies.csv --interest 4% --zillmer 3% --table"
UNEARNED = "unearned covers.csv --at 2025-12-31"
COMMANDS = [
    f"{RESERVES} table.csv",
    f"{RESERVES} american_men",
    UNEARNED,
    "retention portfolio.csv --mortality 1% --premium 1.1% --reinsurance-premium 1.3%",
    "ruin --expected-claims 10e6 --variance 2e12 --margin 1e6 --reserve 3.6e6 --target 1%",
]
WRITERS = {"policies": f"{RESERVES} hm", "covers": UNEARNED}
# What each release added to those, and how many files it gave and wrote in all.
ADDED = {
    "8e61290": ([], {}, 16),
    "98b7849": (
        ["ruin claims.csv --years 2 --margin 50000 --reserve 500000 --target 1%"],
        {"table": "table american_men"},
        20,
    ),
}
ADDED["266c7ce"] = ADDED["98b7849"]
# The releases blurred the jumps that a cap puts in the chance of ruin. With these claims, the
# correction is in the seventh digit.
CORRECTED = {"/treaties/stop_loss/probability": 1e-6}


def assert_holds(new, old, where=""):
    """All that ``old`` has is in ``new``, which may have more keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{where}/{key} is gone"
            assert_holds(new[key], value, f"{where}/{key}")
    elif isinstance(old, list):
        for place, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, f"{where}/{place}")
    elif not where.startswith("/rules/"):  # Those are prose, and may be reworded.
        within = CORRECTED.get(where, 1e-9)
        assert new == (pytest.approx(old, rel=within) if isinstance(old, float) else old), where


def test_files_open_whole_and_commands_give_the_same_json(released, today, old_copy):
    more_commands, more_writers, count = ADDED[released.commit]
    commands, examples = COMMANDS + more_commands, old_copy / "data" / "examples"
    writing = [
        f"{line} --output ../../../{name}.{suffix}"
        for name, line in (WRITERS | more_writers).items()
        for suffix in ("csv", "xlsx")
    ]
    old = json.loads(released.python("-c", PRINT_RESULTS, *commands, *writing, cwd=examples))
    new = json.loads(today.python("-c", PRINT_RESULTS, *commands, cwd=examples))
    assert len(old["files"]) == count
    assert_holds(new["files"], old["files"])
    for line in commands:
        assert_holds(new["commands"][line], old["commands"][line])
