"""A workbook of any format, as sheets of plain values."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING
from zipfile import ZipFile

from actulib._shared.formatting import spaced
from actulib.files._cells.workbooks.worksheet import Rows, TooLargeError, Worksheet

if TYPE_CHECKING:
    from actulib.files._cells.workbooks.ods import Ods
    from actulib.files._cells.workbooks.xls import Xls
    from actulib.files._cells.workbooks.xlsx import Xlsx

MAX_UNPACKED_BYTES = 2_000_000_000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    """``hidden`` says of each sheet's title, or only of ``title``, whether the sheet is hidden."""

    def __init__(self, source: str, data: bytes, title: str | None) -> None:
        self.source, self._zipped = source, data.startswith(_ZIP)
        with self._naming_damage():
            self._book = _parser(data)
        every = self._book.hidden
        if not every:
            raise ValueError(f"{source} has no sheet of cells")
        if title is not None and title not in every:
            raise ValueError(f"{source} has no sheet {title!r}, only {', '.join(every)}")
        self.hidden = every if title is None else {title: every[title]}

    def name(self, title: str) -> str:
        """What messages call a sheet."""
        return f"{self.source}, sheet {title}" if len(self._book.hidden) > 1 else self.source

    def worksheet(self, title: str, *, quick: bool = False) -> Worksheet:
        """With ``quick``, a percentage may come as a plain number."""
        with self._naming_damage():
            worksheet = self._book.worksheet(title, quick)
        return worksheet._replace(rows=self._guarded(worksheet.rows))

    def _guarded(self, rows: Rows) -> Rows:
        with self._naming_damage():
            yield from rows

    @contextmanager
    def _naming_damage(self) -> Iterator[None]:
        """The parsers raise errors of every kind at a damaged file, and Rust's panic besides."""
        try:
            yield
        except TooLargeError as error:
            raise ValueError(f"{self.source} {error}") from None
        except (KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError, ImportError):
            raise
        except BaseException as error:
            cause = str(error).partition("\n")[0]
            what = (
                "damaged, or is not an .xlsx or .ods workbook"
                if self._zipped
                else "a damaged, very old or password-protected Excel file"
            )
            raise ValueError(
                f"{self.source} is {what} ({cause}): save it as a plain .xlsx or CSV"
            ) from None


def _parser(data: bytes) -> "Ods | Xls | Xlsx":
    # A text file is spared these imports.
    from actulib.files._cells.workbooks.ods import Ods
    from actulib.files._cells.workbooks.xls import Xls
    from actulib.files._cells.workbooks.xlsx import Xlsx

    if not data.startswith(_ZIP):
        return Xls(data)
    archive = ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = spaced(MAX_UNPACKED_BYTES // 10**6)
        raise TooLargeError(f"unpacks to more than the limit of {limit} MB: save it as CSV")
    return Ods(archive) if "content.xml" in archive.namelist() else Xlsx(data, archive)
