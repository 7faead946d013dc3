"""Progress on standard error, once the work has gone on long enough to wonder about."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

SECONDS_BETWEEN_LINES = 2.0
# So many rows are sure to take a while, so the first line need not wait.
_MANY_ROWS = 2_000_000


class _Throttled(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._started = self._shown = monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        now = monotonic()
        first_of_many = self._shown == self._started and getattr(record, "rows", 0) >= _MANY_ROWS
        if first_of_many or now - self._shown >= SECONDS_BETWEEN_LINES:
            self._shown = now
            print(f"[{now - self._started:3.0f} s] {record.getMessage()}", file=sys.stderr)


@contextmanager
def showing_progress() -> Iterator[None]:
    log, handler = logging.getLogger("actulib.files"), _Throttled()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
