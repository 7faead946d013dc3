"""The root mistakes behind a paper's errata, as described in ``data/mistakes``."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from actulib.edition.ledger import FAULTY, Figure, Formula, Ledger, anchor

#: Surely the author's, or perhaps the printer's or our copy's. A file need not say.
_ORIGINS = ("author", "uncertain", "")
_KEYS = {"title": str, "changes_conclusion": bool, "effect": str, "origin": str, "in_print": str}
_DEFAULTS = {"effect": "", "origin": "", "in_print": ""}


@dataclass(frozen=True)
class Mistake:
    """One wrong step or slip, however many figures it spoils.

    ``in_print`` says who saw that the printed page agrees with our copy, and where.
    """

    paper: str
    name: str
    title: str
    changes_conclusion: bool
    effect: str
    origin: str = ""
    in_print: str = ""

    @property
    def standing(self) -> str:
        """One of "author", "in print" and "doubtful", or empty if the file gives no origin."""
        if self.origin == "author":
            return "author"
        if self.in_print:
            return "in print"
        return "doubtful" if self.origin else ""

    @property
    def anchor(self) -> str:
        return anchor(self.paper, f"mistake {self.name}")


def read_mistakes(root: Path, paper: str) -> dict[str, Mistake]:
    """Those that make a stated claim false come first. A paper may have no such file."""
    path = root / "data" / "mistakes" / f"{paper}.toml"
    try:
        source = tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.is_file() else {}
    except ValueError as error:
        raise ValueError(f"mistakes/{path.name}: {error}") from None
    found = []
    for name, given in source.items():
        entry: dict[str, Any] = _DEFAULTS | given if isinstance(given, dict) else {}
        if {k: type(v) for k, v in entry.items()} != _KEYS or entry["origin"] not in _ORIGINS:
            raise ValueError(
                f"mistakes/{path.name}: {name} needs a title, and changes_conclusion as true or "
                'false. It may have an effect, an origin, "author" or "uncertain", and in_print, '
                "a text that says who saw the page, and no more"
            )
        entry |= {key: " ".join(entry[key].split()) for key in ("title", "effect", "in_print")}
        found.append(Mistake(paper, name, **entry))
    found.sort(key=lambda mistake: not mistake.changes_conclusion)
    return {mistake.name: mistake for mistake in found}


def mistakes_in(root: Path, papers: Iterable[str]) -> list[Mistake]:
    return [mistake for paper in papers for mistake in read_mistakes(root, paper).values()]


def roots(entry: Figure | Formula) -> list[str]:
    return entry.mistake.split("; ") if entry.mistake else []


def accounting_faults(ledger: Ledger, mistakes: Iterable[str]) -> list[str]:
    """Whatever is wrong and has no root, and each root that is not described or never named."""
    entries: list[Figure | Formula] = [*ledger.figures, *ledger.formulas]
    described, named = set(mistakes), {root for entry in entries for root in roots(entry)}
    if not described and not named:
        return []
    rootless = dict.fromkeys(
        entry.anchor for entry in entries if entry.verdict in FAULTY and not entry.mistake
    )
    return [
        *(f"{place} has an erratum that names no mistake" for place in rootless),
        *(f"the mistake {name!r} is not in data/mistakes" for name in sorted(named - described)),
        *(
            f"no entry names the mistake {name!r}: delete it from data/mistakes"
            for name in sorted(described - named)
        ),
    ]
