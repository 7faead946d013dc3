"""Advice for tables that may be the pages of one.

They are not joined unasked: under other titles, they may be employees and then pensioners.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from actulib.files._tables.candidate import Candidate
from actulib.files._tables.reading import Place


def joining_advice(candidates: Iterable[Candidate]) -> str:
    """The options that join the first tables to be headed alike with ages that run on, if any."""
    alike = defaultdict(list)
    for candidate in candidates:
        if place := candidate.place:
            line = place.line
            alike[line.grid, line.kind, line.per, len(place.years), candidate.labels].append(place)
    for pages in alike.values():
        if len(pages) > 1 and all(_runs_on(*two) for two in pairwise(pages)):
            return _advice(pages)
    return ""


def _runs_on(page: Place, following: Place) -> bool:
    return bool(following.line.ages[0] == page.line.ages[-1] + 1)


def _advice(pages: list[Place]) -> str:
    cells, first = [found for page in pages if (found := page.cells())], pages[0].line
    if len(cells) < len(pages) or not first.grid.cells:
        return ""
    options = [f'--sheet "{first.grid.name}"'] if first.grid.name else []
    options += [f"--{key} {','.join(page[key] for page in cells)}" for key in ("ages", first.kind)]
    if first.per != 1:
        options.append(f"--per {first.per}")
    if pages[0].years:
        options.append(f"--select-by {pages[0].select_by}")
    return (
        f"{first.grid.source} has {len(pages)} tables whose ages run on. If they are the pages of "
        f"one, give actulib table {' '.join(options)}. --output then writes it as a plain table"
    )
