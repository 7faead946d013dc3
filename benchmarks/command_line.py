"""The speed and memory of whole ``actulib`` processes.

Run ``python benchmarks/command_line.py``, on Linux or macOS. The yardstick is a process that only
calls ``pandas.read_csv`` on the same file. The sides take turns, and each is given its best time.
Every total that the command prints is checked against the library, given the policies in memory.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd

from actulib import mortality, paid_up, reserves, surrender
from actulib.basis import Basis
from actulib.contracts import PLANS, Policies

MILLION, ROUNDS = 1_000_000, 5
ACTULIB = [sys.executable, "-m", "actulib.cli"]


class Run(NamedTuple):
    seconds: float
    processor_seconds: float
    gigabytes: float
    output: str


def run(command: list[str]) -> Run:
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, memory / 1e9, output)


def best(commands: list[list[str]], rounds: int = ROUNDS) -> list[Run]:
    turns = [[run(command) for command in commands] for _ in range(rounds)]
    return [min(runs) for runs in zip(*turns, strict=True)]


def million_policies() -> pd.DataFrame:
    """Five plans in random order, with limited premiums, part years, and sums to the unit."""
    random = np.random.default_rng(1915)
    plan = pd.Categorical.from_codes(random.integers(0, 5, MILLION), PLANS)
    years = random.integers(5, 36, MILLION)
    limited = random.random(MILLION) < 0.3
    return pd.DataFrame(
        {
            "policy": pd.Series(np.arange(MILLION)).astype(str).str.zfill(8),
            "plan": plan,
            "entry_age": random.integers(20, 61, MILLION),
            "term": pd.Series(years, dtype="Int64").mask(plan == "whole_life"),
            "premium_term": pd.Series(random.integers(1, years + 1), dtype="Int64").where(limited),
            "duration": (random.random(MILLION) * years).round(2),
            "sum_assured": random.integers(5_000, 500_000, MILLION),
        }
    )


def totals_in_memory(book: pd.DataFrame) -> dict[str, float]:
    basis = Basis(mortality.bundled("hm"), 0.04)
    terms = book[["term", "premium_term"]].astype(float)
    policies = Policies(book.plan, book.entry_age, terms.term, terms.premium_term, book.sum_assured)
    results = reserves.valuation(basis, policies, book.duration, acquisition=0.03)._asdict()
    results["surrender_value"] = surrender.surrender_value(
        basis, policies, book.duration, otherwise=0
    )
    results["paid_up_sum"] = paid_up.reduced_sum(basis, policies, book.duration, otherwise=0)
    return {name: values.sum() for name, values in results.items()}


def valuing(path: Path) -> list[str]:
    basis = ["--table", "hm", "--interest", "4%", "--zillmer", "3%"]
    return [*ACTULIB, "reserves", str(path), *basis, "--json"]


def reading(path: Path, options: str = "") -> list[str]:
    return [sys.executable, "-c", f"import pandas; pandas.read_csv({str(path)!r}, {options})"]


def report(title: str, ours: Run, expected: dict[str, float], copies: int = 1) -> None:
    printed = json.loads(ours.output)["total"]
    for name, total in expected.items():
        np.testing.assert_allclose(printed[name], copies * total, rtol=1e-9, err_msg=name)
    print(f"{title}: {ours.seconds:.2f} s, {ours.gigabytes:.2f} GB, totals equal")


def compare(ours: Run, other: Run, name: str, target: str) -> None:
    print(
        f"  {ours.seconds / other.seconds:.2f} times {name} ({other.seconds:.2f} s), "
        f"{ours.processor_seconds / other.processor_seconds:.2f} in processor time; {target}"
    )


def main() -> None:
    (helped,) = best([[*ACTULIB, "--help"]])
    print(f"actulib --help: {helped.seconds:.2f} s; target under 0.5 s")
    book = million_policies()
    expected = totals_in_memory(book)
    with TemporaryDirectory() as folder:
        plain, french, large = (Path(folder, f"{name}.csv") for name in ("plain", "fr", "large"))
        book.to_csv(plain, index=False)
        million, yardstick = best([valuing(plain), reading(plain)])
        report("A million policies", million, expected)
        compare(million, yardstick, "pandas.read_csv", "target at most 2")

        grouped = book.sum_assured.map("{:,}".format).str.replace(",", " ")
        book.assign(sum_assured=grouped).to_csv(french, index=False, sep=";", decimal=",")
        french_options = "sep=';', decimal=',', thousands=' '"
        ours, yardstick = best([valuing(french), reading(french, french_options)], rounds=3)
        report("The same, with decimal commas and spaced thousands", ours, expected)
        compare(ours, yardstick, "pandas.read_csv, told the format", "no target")

        header, rows = plain.read_bytes().split(b"\n", 1)
        with large.open("wb") as file:
            file.writelines([header + b"\n", *[rows] * 10])
        (ours,) = best([valuing(large)], rounds=2)
        report("Ten million policies", ours, expected, copies=10)
        compare(ours, million, "the million", "target at most 10, and under 3 GB")


if __name__ == "__main__":
    main()
