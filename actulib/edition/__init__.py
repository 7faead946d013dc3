"""The tools that the notebooks use to hold a paper to account."""

from actulib.edition.checks import Checks
from actulib.edition.display import show, show_formula
from actulib.edition.errors import EditionError, confirm
from actulib.edition.examples import locate
from actulib.edition.explorer import Choice, Mark, NoAnswer, Panel, Scene, Slider, explore
from actulib.edition.paper import Paper
from actulib.edition.proofs import ProofError, Solution
from actulib.edition.steps import Step
from actulib.edition.style import COLOURS, figure, thousands
from actulib.edition.verdicts import DriftError
from actulib.edition.written import notation

__all__ = [
    "COLOURS",
    "Checks",
    "Choice",
    "DriftError",
    "EditionError",
    "Mark",
    "NoAnswer",
    "Panel",
    "Paper",
    "ProofError",
    "Scene",
    "Slider",
    "Solution",
    "Step",
    "confirm",
    "explore",
    "figure",
    "locate",
    "notation",
    "show",
    "show_formula",
    "thousands",
]
