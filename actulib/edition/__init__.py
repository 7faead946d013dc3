"""The tools that the notebooks use to hold a paper to account."""

from actulib.edition.display import show, show_formula
from actulib.edition.paper import Paper
from actulib.edition.proofs import ProofError, Solution
from actulib.edition.style import COLOURS, figure, thousands
from actulib.edition.verdicts import DriftError

__all__ = [
    "COLOURS",
    "DriftError",
    "Paper",
    "ProofError",
    "Solution",
    "figure",
    "show",
    "show_formula",
    "thousands",
]
