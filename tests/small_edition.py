"""An invented edition of one small paper, to break and correct without touching a real one."""

import json

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from actulib.edition.rerun import rerun

COSTS = '''
caption = "Table I. Costs"
place = "Page 1"
units = "francs"
figures = """
age | rate  | cost
30  | 0.008 | 8000
40  | 0.011 | 14000
50  | 0.020 | 20000
"""
input = { rate = "all" }
[[erratum]]
kind = "slip"
mistake = "four"
note = "A 1 has become a 4."
cells = [[40, "cost", "11000.00", "14000"]]
'''
TOTAL = 'caption = "Total"\nplace = "Page 2"\nunits = "francs"\nfigures = "of | sum\\nall | 39000"'
MISTAKES = '[four]\ntitle = "A 4 for a 1"\nchanges_conclusion = false\norigin = "uncertain"\n'
TEXT = """# Author

Table I gives the costs. The cost at 40 is printed as 14 000. Nothing else is odd.
It has 1<!--= paper.counts()["erratum"] --> erratum.

<!-- given: 40, 14 000 -->"""
CELLS = [
    """import sympy as sp
from actulib.edition import Paper, Step, confirm, notation
paper = Paper("author", keep_going=True)
assured = 1_000_000""",
    """costs = paper.inputs("costs")
costs["cost"] = assured * costs["rate"]
paper.compare("costs", costs)""",
    """q = sp.Symbol("q")
paper.prove("(1)", "Cost.", "Derivative(q**2, q)", "2 * q", at={q: 500_000}, library=assured)""",
    'paper.confirm("the dearest is 20 000", costs["cost"].max(), 20_000)',
    'paper.compare("total", {"all": costs["cost"].sum()})',
    "paper.tally()",
]


class SmallEdition:
    def __init__(self, root):
        self.root = root
        self.notebook = root / "notebooks" / "author.ipynb"
        self.costs = root / "data" / "printed" / "author" / "costs.toml"
        self.mistakes = root / "data" / "mistakes" / "author.toml"

    def write(self):
        """Call it from inside ``root``. The stored outputs have a ledger, and nothing to show."""
        total = self.costs.with_name("total.toml")
        for path, text in ((self.costs, COSTS), (total, TOTAL), (self.mistakes, MISTAKES)):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        cells = [new_code_cell(code, execution_count=1) for code in CELLS]
        notebook = new_notebook(cells=[new_markdown_cell(TEXT), *cells])
        self.notebook.parent.mkdir()
        nbformat.write(notebook, self.notebook)
        stored = {"actulib": rerun(self.notebook).pack()}
        notebook.cells[-1].outputs = [new_output("display_data", {}, metadata=stored)]
        nbformat.write(notebook, self.notebook)
        return self

    def edit(self, path, old, new):
        """In a notebook, ``old`` and ``new`` are as in a cell."""
        if path == self.notebook:
            old, new = (json.dumps(text)[1:-1] for text in (old, new))
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")
