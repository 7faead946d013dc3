"""``python -m actulib.cli``, for when the ``actulib`` script is not on the path."""

import sys

from actulib.cli import main

if __name__ == "__main__":
    sys.exit(main())
