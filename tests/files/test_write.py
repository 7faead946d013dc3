import csv
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest

from actulib import files
from actulib._shared.atomic import atomic_path
from actulib._shared.notices import BATCH
from actulib._shared.paths import BUNDLED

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


def written(frame, path, **options):
    """The rows of the file, by readers that share no code with ours."""
    files.write(frame, path, **options)
    if path.suffix == ".xlsx":
        return [list(row) for row in openpyxl.load_workbook(path).active.values]
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def test_extra_columns_of_a_workbook_come_back_as_they_were(tmp_path):
    rows = [
        ["amount", "insured", "born", "mixed"],
        [1, 7561234567897, datetime(1980, 2, 29), 7],
        [2, None, None, "007"],
        [4.5, 12, datetime(9999, 12, 31), datetime(2001, 2, 3)],
        [5, 12345678901.5, datetime(1980, 3, 1, 6), True],
    ]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "in.xlsx")
    claims = files.read_claims(tmp_path / "in.xlsx")
    assert written(claims, tmp_path / "o.xlsx") == rows
    assert openpyxl.load_workbook(tmp_path / "o.xlsx").active["B2"].number_format == "0"
    assert written(claims, tmp_path / "o.csv")[1:] == [
        ["1", "7561234567897", "1980-02-29", "7"],
        ["2", "", "", "007"],
        ["4.5", "12", "9999-12-31", "2001-02-03"],
        ["5", "12345678901.5", "1980-03-01 06:00:00", "true"],
    ]


def test_any_character_comes_back_from_a_workbook(tmp_path):
    texts = ["a\uffffb", "a\ufffe\x01b", "_x0041_", "<r>&</r>", "{=1}", "http://a.b", "a\r\nb"]
    files.write(pd.DataFrame({"amount": 0, "note": texts}), tmp_path / "o.xlsx")
    assert files.read_claims(tmp_path / "o.xlsx").note.tolist() == texts
    cells = openpyxl.load_workbook(tmp_path / "o.xlsx").active["B"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


@pytest.mark.parametrize(
    ("values", "in_csv", "in_workbook"),
    [
        ([12345678901234567], "12345678901234567", "12345678901234567"),
        ([np.inf], "inf", "inf"),
        ([-1e-7, "=1"], "-0.0000001", -1e-7),
        (["=1", 2], "'=1", "=1"),
        ([np.int64(3), "a"], "3", 3),
        ([Decimal("1.25")], "1.25", 1.25),
        ([[1, 2]], "[1, 2]", "[1, 2]"),
        (pd.to_datetime(["1899-05-06"]), "1899-05-06", "1899-05-06"),
        (pd.to_datetime(["2025-01-01T00:00Z"]), *["2025-01-01 00:00:00+00:00"] * 2),
        (pd.to_timedelta(["36h"]), "1 days 12:00:00", timedelta(hours=36)),
        (pd.cut([1], [0, 5]), "(0, 5]", "(0, 5]"),
        (pd.Categorical([None, "a"]), "", None),
        (pd.array([None, 1], "Int64"), "", None),
        (pd.array([None, True], "boolean"), "", None),
        ([pd.NaT, pd.NA, "a"], "", None),
    ],
)
def test_every_kind_of_column_is_written(tmp_path, values, in_csv, in_workbook):
    frame = pd.DataFrame({"x": values})
    assert written(frame, tmp_path / "o.csv")[1] == [in_csv]
    assert written(frame, tmp_path / "o.xlsx")[1] == [in_workbook]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_index_is_written_if_it_says_anything(tmp_path, suffix):
    path, frame = tmp_path / f"o{suffix}", pd.DataFrame({"retention": [5, 9], "cost": ["a", "b"]})
    indexed = frame.set_index("retention")
    assert written(indexed, path) == written(indexed.cost, path) == written(frame, path)
    assert written(frame.set_index("retention", drop=False), path) == written(frame, path)
    assert written(frame[::-1], path)[0] == ["retention", "cost"]
    assert written(indexed, path, index=False)[0] == ["cost"]
    assert written(frame, path, index=True)[0] == ["index", "retention", "cost"]
    assert written(pd.Series({"=k": "v"}), path)[0] == ["index", "value"]
    summary = frame.assign(n=1).groupby(["cost", "n"]).agg(["min", "max"])
    assert written(summary, path)[0] == ["cost", "n", "retention min", "retention max"]


def test_a_long_double_is_a_number_in_a_workbook(tmp_path):
    assert written(pd.Series([1.5], dtype=np.longdouble), tmp_path / "o.xlsx")[1] == [1.5]


def test_a_long_number_leaves_the_rest_of_its_column_as_numbers(tmp_path):
    files.write(pd.DataFrame({"a": [1e10, -np.inf, -1e-9, -1e25]}), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().split()[1:] == [
        "10000000000",
        "-inf",
        "-1e-9",
        "-1e+25",
    ]


@pytest.mark.parametrize(
    ("suffix", "read"),
    [(".csv", pd.read_csv), (".xlsx", partial(pd.read_excel, engine="openpyxl"))],
)
def test_a_sparse_column_is_written_as_a_full_one(tmp_path, suffix, read):
    full = pd.DataFrame(
        {"n": [0, 3], "x": [np.nan, 1.5], "flag": [False, True], "name": ["a", np.nan]}
    )
    sparse = pd.DataFrame({name: pd.arrays.SparseArray(full[name].to_numpy()) for name in full})
    files.write(sparse, tmp_path / f"o{suffix}")
    pd.testing.assert_frame_equal(read(tmp_path / f"o{suffix}"), full)
