"""Checks that may fail without stopping the notebook, and the list of those that did."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from weakref import WeakSet

from actulib.edition import markup
from actulib.edition.display import in_jupyter, publish_failure
from actulib.edition.errors import EditionError, confirm
from actulib.edition.failures import Failure, Kind
from actulib.edition.ledger import Ledger
from actulib.edition.proofs import ProofError
from actulib.edition.verdicts import DriftError

_IF_MEANT = (
    "If you changed the author's data or a formula to see what happens, nothing is broken. Each is "
    "shown in its place above. Undo the change and run all cells to return to the edition."
)


class Checks:
    """The cross-checks of a notebook that has no `Paper`.

    One that fails is shown as such, and the run goes on. `finish` then raises, with the list.

    >>> checks = Checks()
    >>> checks.confirm("the two halves make the whole", 0.1 + 0.2, 0.3)
    >>> checks.finish()
    """

    def __init__(self, *, keep_going: bool = True) -> None:
        self._keep_going = keep_going
        self._failures: list[tuple[str | None, Failure]] = []
        self._crashes: dict[str | None, str] = {}
        _cells.follow(self)

    def confirm(
        self, what: str, found: Any, expected: Any = None, *, rel: float = 1e-9, abs: float = 0
    ) -> None:
        """Require ``found`` to be close to ``expected``, or true if nothing is expected."""
        with self._attempt("cross-check", what):
            confirm(what, found, expected, rel=rel, abs=abs)

    def finish(self) -> None:
        """Raise if any check has failed. This belongs in the notebook's last cell."""
        failures = [failure for _, failure in self._failures]
        if not failures:
            return
        verb = "holds" if len(failures) == 1 else "hold"
        lines = [f"{markup.counted(len(failures), 'check')} no longer {verb}.", _IF_MEANT]
        lines += [f"  {failure.kind} {failure.headline}" for failure in failures]
        error = _gravest(failures)("\n".join(lines))
        error.repeats_failures = True
        raise error

    @contextmanager
    def _attempt(self, kind: Kind, what: str) -> Iterator[None]:
        """Note a failure of the block and show it, or let it out if we are not to keep going."""
        try:
            yield
        except EditionError as error:
            error.failure = Failure.of(kind, what, error)
            if not self._keep_going:
                raise
            self._fail(error.failure, markup.failure(error.failure))

    def _fail(self, failure: Failure, html: str, entries: Ledger | None = None) -> None:
        self._failures.append((_cells.running, failure))
        publish_failure(html, failure, entries)

    def _forget(self, cell: str) -> None:
        self._failures = [(origin, each) for origin, each in self._failures if origin != cell]
        self._crashes.pop(cell, None)


def _gravest(failures: Sequence[Failure]) -> type[EditionError]:
    kinds = {failure.kind for failure in failures}
    if "table" in kinds:
        return DriftError
    return ProofError if kinds == {"formula"} else EditionError


class _Cells:
    """Follows Jupyter from cell to cell, so that a cell mended and run again is forgiven."""

    def __init__(self) -> None:
        self.running: str | None = None
        self._followers: WeakSet[Checks] = WeakSet()

    def follow(self, checks: Checks) -> None:
        self._followers.add(checks)
        if in_jupyter():
            events = sys.modules["IPython"].get_ipython().events
            events.register("pre_run_cell", self._starting)  # IPython registers each only once
            events.register("post_run_cell", self._ended)

    def _starting(self, cell: Any) -> None:
        # Only an editor names its cells. Elsewhere no cell runs twice.
        self.running = getattr(cell, "cell_id", None)
        if self.running is not None:
            for checks in self._followers:
                checks._forget(self.running)

    def _ended(self, result: Any) -> None:
        error = result and (result.error_before_exec or result.error_in_exec)
        if error and not getattr(error, "repeats_failures", False):
            for checks in self._followers:
                checks._crashes.setdefault(self.running, type(error).__name__)


_cells = _Cells()
