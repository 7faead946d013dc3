"""The code shared by a reproducible edition of five actuarial papers.

Import the module you need, as in ``from actulib import retention``. Nothing is loaded here, so
that the command line starts at once.
"""

__version__ = "0.4.0"
