import csv

import openpyxl
import pandas as pd
import pytest

from actulib import files
from actulib._atomic import atomic_path
from actulib._paths import BUNDLED
from actulib.files._notices import BATCH

FORMULAS = ["=1+1", "+41 79 000", "-A1", "@SUM(A1)"]
HARMLESS = ["007", "-12.5", 'a "b", c;\nd', "#N/A", "Zoë"]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("kind", ["policies", "covers", "portfolio"])
def test_what_is_written_reads_back(tmp_path, kind, suffix):
    read = getattr(files, f"read_{kind}")
    frame = read(BUNDLED / "data" / "examples" / f"{kind}.csv")
    files.write(frame, tmp_path / f"out{suffix}")
    pd.testing.assert_frame_equal(read(tmp_path / f"out{suffix}"), frame)


def test_csv_disarms_formulas_and_nothing_else(tmp_path):
    files.write(pd.DataFrame({"=name": FORMULAS + HARMLESS, "x": -0.1 - 0.2}), tmp_path / "o.csv")
    with (tmp_path / "o.csv").open(encoding="utf-8", newline="") as file:
        texts, figures = zip(*csv.reader(file), strict=True)
    assert list(texts) == ["'=name", *("'" + text for text in FORMULAS), *HARMLESS]
    assert float(figures[1]) == -0.1 - 0.2


def test_a_workbook_marks_text_as_text(tmp_path):
    files.write(pd.DataFrame({"=name": FORMULAS + HARMLESS}), tmp_path / "o.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "o.xlsx").active["A"]
    assert [cell.value for cell in cells] == ["=name", *FORMULAS, *HARMLESS]
    assert {cell.data_type for cell in cells} == {"s"}


def test_no_row_is_lost_between_batches(tmp_path):
    frame = pd.DataFrame({"n": range(2 * BATCH + 1)})
    files.write(frame, tmp_path / "o.csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "o.csv"), frame)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("o.xls", [1], "name a .csv or an .xlsx"),
        ("o.xlsx", range(1_048_576), "cannot hold 1 048 576 rows"),
        ("o.xlsx", ["x" * 40_000], "too long"),
        ("absent/o.csv", [1], "there is no folder"),
        (".", [1], "not an ordinary file"),
    ],
)
def test_a_refusal_leaves_nothing(tmp_path, refusal, name, values, message):
    assert message in refusal(files.write, pd.DataFrame({"n": values}), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_an_interruption_leaves_the_old_file(saved):
    target = saved("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(target) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in target.parent.iterdir()] == ["old"]


def test_replacing_keeps_a_link_and_the_permissions(saved, tmp_path):
    target, link = saved("old"), tmp_path / "link.csv"
    target.chmod(0o600)
    link.symlink_to(target)
    with atomic_path(link) as draft:
        draft.write_text("new")
    assert link.is_symlink() and target.read_text() == "new"
    assert target.stat().st_mode & 0o777 == 0o600
