"""The manual's examples give the output shown, and the reference leaves no module out."""

import doctest
import re
from pathlib import Path

import pytest

from actulib._shared.paths import BUNDLED

MANUAL = (BUNDLED / "book" / "manual.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block[2:20])
def test_a_session_at_the_command_line(actulib, block):
    for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        match command.split():
            case ["cat", ">", name, "<<EOF"]:
                Path(name).write_text(shown.removesuffix("EOF\n"), encoding="utf-8")
            case ["head", count, name]:
                assert shown.splitlines() == Path(name).read_text().splitlines()[: -int(count)]
            case ["actulib", *words, ">", _]:
                assert actulib.run(" ".join(words))[::2] == (0, shown)
            case _:
                _, out, err = actulib.run(command.removeprefix("actulib "))
                # A line of three dots stands for lines left out.
                pattern = ".+\n".join(map(re.escape, shown.split("...\n")))
                assert re.fullmatch(pattern, out + err, re.DOTALL), out + err


def test_the_session_in_python(actulib):
    (block,) = blocks("pycon")
    session = doctest.DocTestParser().get_doctest(block, {}, "manual", "manual.md", 0)
    outcome = doctest.DocTestRunner().run(session)
    assert outcome.attempted and not outcome.failed


def test_the_reference_has_every_public_module():
    package = BUNDLED / "actulib"
    public = {path.stem for path in package.glob("[a-z]*.py")}
    public |= {path.parent.name for path in package.glob("[a-z]*/__init__.py")}
    pages = "".join(p.read_text(encoding="utf-8") for p in (BUNDLED / "book" / "api").glob("*.md"))
    assert set(re.findall(r"automodule:: actulib\.(\w+)", pages)) == public
