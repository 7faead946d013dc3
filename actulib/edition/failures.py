"""A check that did not hold, in the form that notebooks, tools and reports share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

#: "records" is a fault in ``data/`` or in the stored outputs, and "crash" any other error.
Kind = Literal["crash", "records", "table", "formula", "cross-check"]
METADATA_KEY = "actulib_failure"
WHERE_TO_EXPERIMENT = (
    "That is expected if you changed the author's data or a test case, which are held fixed: "
    "experiment in the cell tagged 'parameters', or under 'Your own numbers'."
)


@dataclass(frozen=True)
class Failure:
    """``what`` is a table's name, a formula's label or a cross-check's words.

    For a table, ``figures`` has the row, the column and the fault of each figure that is at odds
    with its record.
    """

    kind: Kind
    what: str
    message: str
    figures: list[tuple[str, str, str]] = field(default_factory=list)

    @classmethod
    def of(cls, kind: Kind, what: str, error: Exception) -> "Failure":
        """The error's own words, less those that only repeat ``what`` or console a student."""
        message = str(error).replace(WHERE_TO_EXPERIMENT, "").strip()
        for preamble in (f"{what}: ", f"Cross-check failed ({what}): "):
            message = message.removeprefix(preamble)
        if message == f"It does not hold that {what}.":
            message = "it is false."
        return cls(kind, what, message)

    @property
    def headline(self) -> str:
        return f"“{self.what}”: {self.message}"

    @property
    def in_full(self) -> str:
        return "\n  ".join([self.headline, *(fault for _, _, fault in self.figures)])


def failures_shown(cells: Iterable[Mapping]) -> list[Failure]:
    """Those in the outputs of a notebook's cells."""
    metadata = [output.get("metadata", {}) for cell in cells for output in cell.get("outputs", ())]
    return [Failure(**each[METADATA_KEY]) for each in metadata if METADATA_KEY in each]
