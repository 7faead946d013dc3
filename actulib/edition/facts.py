"""The facts that a proof rests on, and where each comes from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

import sympy as sp

#: A source is one of these, or the label of a formula of the chapter.
_UNLABELLED = {"definition": "a definition", "assumption": "an assumption", "": "taken as given"}


@dataclass(frozen=True)
class Fact:
    """An equation as TeX, and its source."""

    tex: str
    source: str = ""

    @property
    def words(self) -> str:
        return f"${self.tex}$ ({attribution(self.source)})"


def attribution(source: str) -> str:
    if source in _UNLABELLED:
        return _UNLABELLED[source]
    return f"by {source}" if source.startswith("(") else f"by “{source}”"


def facts_used(
    given: Mapping, sources: Mapping[Any, str] | str, substituted: Callable[[Mapping], Any]
) -> list[Fact]:
    """Those of ``given`` without which ``substituted`` would come out otherwise."""
    if not isinstance(sources, str) and (strays := [key for key in sources if key not in given]):
        raise ValueError(f"sources names {strays[0]}, which is not in given")
    if not given:
        return []
    needed, with_all = dict(given), substituted(given)
    for key in given:
        rest = {other: value for other, value in needed.items() if other != key}
        if substituted(rest) == with_all:
            needed = rest
    return [
        Fact(_tex(key, value), sources if isinstance(sources, str) else sources.get(key, ""))
        for key, value in needed.items()
    ]


def source_faults(facts: Mapping[str, list[Fact]]) -> list[str]:
    """Each source that is no formula's label, and any circle. ``facts`` has every label."""
    cited = {
        label: [fact.source for fact in found if fact.source not in _UNLABELLED]
        for label, found in facts.items()
    }
    faults = [
        f"{label} cites {source!r}, which is no formula's label, 'definition' or 'assumption'"
        for label, sources in cited.items()
        for source in sources
        if source not in cited
    ]
    try:
        TopologicalSorter(cited).prepare()
    except CycleError as circle:
        faults.append(f"the proofs go in a circle: {' rests on '.join(reversed(circle.args[1]))}")
    return faults


def _tex(key: Any, value: Any) -> str:
    key, value = sp.sympify(key), sp.sympify(value)
    if isinstance(key, sp.FunctionClass) and isinstance(value, sp.Lambda):
        key, value = key(*value.variables), value.expr
    return f"{sp.latex(key)} = {sp.latex(value)}"
