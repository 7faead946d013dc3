"""The errors that a notebook raises when a verdict or a cross-check does not hold."""

from typing import Any

import numpy as np

from actulib.edition.failures import WHERE_TO_EXPERIMENT, Failure


class EditionError(AssertionError):
    """Something that the edition states does not hold."""

    #: What failed, where that is known, for a report.
    failure: Failure | None = None
    #: Whether it only lists failures that were shown as they came.
    repeats_failures = False

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows these lines in place of a traceback through the library."""
        return f"{type(self).__name__}: {self}".splitlines()


def confirm(
    what: str, found: Any, expected: Any = None, *, rel: float = 1e-9, abs: float = 0
) -> None:
    """Raise unless ``found`` is close to ``expected``, or is true if nothing is expected.

    >>> confirm("the two halves make the whole", 0.1 + 0.2, 0.3)
    """
    try:
        _confirm(what, found, expected, rel, abs)
    except EditionError as error:
        error.failure = Failure.of("cross-check", what, error)
        raise


def _confirm(what: str, found: Any, expected: Any, rel: float, abs: float) -> None:
    if np.size(found) == 0:
        raise EditionError(f"Nothing was given to confirm that {what}.")
    if expected is None:
        if np.asarray(found).dtype != bool and found not in (True, False):
            raise TypeError(f"to confirm that {what}, give a condition or two values")
        if not np.all(found):
            raise EditionError(f"It does not hold that {what}. {WHERE_TO_EXPERIMENT}")
        return
    ours, theirs = np.broadcast_arrays(np.asarray(found, float), np.asarray(expected, float))
    apart = ~np.isclose(ours, theirs, rtol=rel, atol=abs)
    if apart.any():
        raise EditionError(
            f"Cross-check failed ({what}): {ours[apart][0]:.10g} against the expected "
            f"{theirs[apart][0]:.10g}. {WHERE_TO_EXPERIMENT}"
        )
