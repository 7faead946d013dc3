"""The numbers in the text, against fresh runs of the notebooks."""

import subprocess
import sys

import pytest

from actulib._shared.paths import BUNDLED
from tools import chapters, prose

NOTEBOOKS = sorted(path.stem for path in (BUNDLED / "notebooks").glob("*.ipynb"))
RESULTS = {"chance": 0.01793, "wait": 196.3, "loss": -1500.2, "fund": 3.61e6}


def faults(text, shown=()):
    computed = {each: prose.evaluate(each, RESULTS) for each in prose.expressions(text)}
    return [fault for _, fault in prose.faults(text, computed, shown)]


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_every_quoted_result_is_what_the_notebook_computes(chapter, fresh_run):
    assert not (found := fresh_run(chapter)["faults"]), "\n".join(found)


def test_every_quoted_count_is_the_ledgers():
    command = [sys.executable, "-m", "tools.chapters", chapters.COUNTS]
    run = subprocess.run(command, cwd=BUNDLED, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize(
    "text",
    [
        "It is 1.79%<!--= chance -->, and 1.79% is too much.",
        "Once in 196<!--= wait --> years, or about 200<!--~ wait -->.",
        "One in fifty-six<!--= 1 / chance -->.",
        "A result of −1 500<!--= loss --> on 3.6 million<!--= fund -->.",
        r"So $\psi = 1.8 \times 10^{-2}$<!--= chance --> and $L = -1\,500$<!--= loss -->.",
        "It is 18 per 1 000<!--= 1000 * chance -->.",
        "A long wait<!--? wait > 100 -->.",
        "At 30, for 20 years.\n\n<!-- given: 30, 20 -->",
        "It is 17.9‰<!--= chance -->, or two per cent<!--= chance -->.",
        "Its three<!--= 3 --> slips are harmless, and one slip in Table 2 is a misprint.",
        "Two columns and a mistake.",
        "Two hundred<!--= wait --> years.",
        "It is 3 610 thousand<!--= fund -->, or 0.004 billion<!--= fund -->.",
        "Twice<!--= 2.4 --> as much, for half<!--= 0.54 --> of ten years.",
        "In 1946, formula (13), Table 4, §7, p. 420, $x^2 + 4y$, `f(3.5)`, [a](b2.md#3), two ways.",
    ],
)
def test_sound_text_passes(text):
    assert faults(text) == []


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("It is 1.78%<!--= chance -->.", "says 1.78%"),
        ("Once in 191<!--= wait --> years.", "says 191"),
        ("Once in 200<!--= wait --> years.", "says 200"),
        ("A result of 1 500<!--= loss -->.", "says 1 500"),
        ("A short wait<!--? wait < 100 -->.", "not true"),
        ("It is 2<!--= gone -->.", "NameError"),
        ("A long wait<!--? wait -->.", "not true"),
        ("No number<!--= wait -->.", "no number comes before"),
        ("It takes 18 years<!--? wait > 100 -->.", "18 is tied to no"),
        ("It takes eleven years.", "eleven is tied to no"),
        ("Its three slips are harmless.", "three counts verdicts"),
        ("Three<!--= 3 --> ways, and three small errata.", "three counts verdicts"),
        ("Four of them are unexplained.", "Four counts verdicts"),
        ("It has 12 mistakes.\n\n<!-- given: 12 -->", "12 counts verdicts"),
        ("Its three<!--= 2 --> slips.", "says three"),
        ("It takes 2 years.", "2 is tied to no"),
        ("It is two per cent.", "two per cent is tied to no"),
        ("It costs 1599 francs.", "1599 is tied to no"),
        ("It costs 2100 francs.", "2100 is tied to no"),
        ("It takes 18 years.", "18 is tied to no"),
        ("It takes eighteen years.", "eighteen is tied to no"),
        ("It fails one time in six.", "six is tied to no"),
        ("It is 1% at most.", "1% is tied to no"),
        ("So $s = 0.0026$.", "0.0026 is tied to no"),
        ("At 31.\n\n<!-- given: 30 -->", "31 is tied to no"),
    ],
)
def test_a_wrong_or_unaccounted_number_is_named(text, named):
    (fault,) = faults(text)
    assert named in fault


@pytest.mark.parametrize(
    ("number", "sign", "lowest", "highest"),
    [
        ("196", "=", 195.5, 196.5),
        ("200", "=", 199.5, 200.5),
        ("200", "~", 150, 250),
        ("0.30", "=", 0.295, 0.305),
        ("1.79%", "=", 0.01785, 0.01795),
        ("−1 500", "=", -1500.5, -1499.5),
        ("3.6 million", "=", 3.55e6, 3.65e6),
    ],
)
def test_a_number_stands_for_just_the_values_that_round_to_it(number, sign, lowest, highest):
    hair = (highest - lowest) / 1e6
    for within, beyond in ((lowest, lowest - hair), (highest, highest + hair)):
        assert faults(f"It is {number}<!--{sign} {within} -->.") == []
        assert len(faults(f"It is {number}<!--{sign} {beyond} -->.")) == 1


@pytest.mark.parametrize(
    ("typed", "output", "found"),
    [
        ("−1 793", "<td>−1 793</td>", True),
        ("1.80", "<td>1.803</td>", True),
        ("1 800", "<td>1 800</td>", False),
        ("793", '<td width="793">1</td>', False),
    ],
)
def test_only_a_telling_number_in_an_output_accounts_for_one_in_the_text(typed, output, found):
    assert (faults(f"It is {typed}.", prose.numbers_in(output)) == []) == found


def test_a_newly_typed_result_is_held_to_the_outputs_of_its_section():
    def chapter(typed):
        table = {"data": {"text/html": "<td>18</td><td>1.793</td>"}}
        return [
            {"cell_type": "markdown", "source": "## Ruin"},
            {"cell_type": "code", "source": "", "outputs": [table]},
            {"cell_type": "markdown", "source": typed},
        ]

    assert not list(chapters.chapter_faults(chapter("It is 1.79%."), {}))
    for typed in ("It is 1.82%.", "It is 18.", "## Elsewhere\nIt is 1.79%."):
        (fault,) = chapters.chapter_faults(chapter(typed), {})
        assert fault.startswith("cell 3, “It is 1")


def test_the_readme_and_the_front_page_are_held_too(tmp_path):
    for folder in ("book", "notebooks"):
        (tmp_path / folder).mkdir()
    (tmp_path / "notebooks" / "robert.ipynb").touch()
    (tmp_path / "README.md").write_text("Once in 191<!--= robert: wait --> years.")
    (tmp_path / "book" / "index.md").write_text("\nIn 18 years, or 9<!--= robrt: wait -->.")
    (stale,) = chapters.page_faults(tmp_path, "robert", RESULTS)
    assert stale.startswith("README.md, line 1")
    misnamed, loose = chapters.page_faults(tmp_path, chapters.COUNTS, {})
    assert "robrt" in misnamed
    assert loose.startswith("book/index.md, line 2")
