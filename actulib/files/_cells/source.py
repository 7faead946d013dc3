"""Opening a file of any kind: its size, its format, and the encoding of its text."""

import os
import re
from pathlib import Path

from actulib._shared.formatting import spaced
from actulib._shared.notices import note, progress

FilePath = str | os.PathLike[str]

MAX_BYTES = 4_000_000_000
MAX_ROWS = 50_000_000

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"\xef\xbb\xbf": "utf-8-sig",
}
_OTHER_FORMATS = {
    rb"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
}
# Many systems export these under the name .xls, and Excel opens them.
_HTML_TAG = rb"<(!doctype html|!--|(html|head|meta|body|style|table|div)[\s>])"
_MARKUP = {
    rb"(?is)MIME-Version:|(<\?xml[^>]*>\s*)?" + _HTML_TAG: "a web page",
    rb"<\?xml": "XML",
}
# Bytes that Windows-1252 lacks, accents in UTF-8, or words of another script.
_NOT_WESTERN = rb"[\x81\x8d\x8f\x90\x9d]|\xc3[\x80-\xbf]|[\xa1-\xff]{4}"
_ASK = "name its encoding with --encoding (encoding= in Python), or save it as UTF-8"


def load(path: FilePath, limit: int = MAX_BYTES) -> bytes:
    """A file's bytes, unless there are more than ``limit``."""
    file = Path(path)
    try:
        with file.open("rb") as stream:
            most = -1 if file.is_file() else limit + 1  # A pipe does not tell its size beforehand.
            if file.stat().st_size <= limit and len(data := stream.read(most)) <= limit:
                return data
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    raise ValueError(f"{path} is larger than the limit of {spaced(limit // 10**6)} MB")


def as_text(source: str, data: bytes, encoding: str | None, sheet: str | None) -> bytes:
    """A file that is no workbook, as UTF-8."""
    if kind := _by_signature(data, _OTHER_FORMATS):
        raise ValueError(f"{source} is {kind}: save it as CSV or as a plain .xlsx workbook")
    # Past any byte-order mark, and without the zeros of UTF-16.
    start = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if kind := _by_signature(start, _MARKUP):
        raise ValueError(
            f"{source} is {kind}, whatever its name: open it in a spreadsheet, and save it as a "
            "workbook (.xlsx) or as CSV"
        )
    if sheet is not None:
        raise ValueError(f"{source} is not a workbook, so it has no sheet {sheet!r}")
    data = _as_utf8(source, data, encoding)
    if len(data) > MAX_ROWS:  # A smaller file cannot have too many rows, or take long.
        rows = (data.count(b"\n") or data.count(b"\r")) - 1
        if rows > MAX_ROWS:
            raise ValueError(f"{source} has more than the limit of {spaced(MAX_ROWS)} rows")
        progress(f"Reading {source}", rows)
    return data


def _as_utf8(source: str, data: bytes, encoding: str | None) -> bytes:
    encoding = _by_signature(data, _MARKS) or _unmarked_utf16(data) or encoding
    if encoding is None and data.isascii():
        return data
    try:
        return data.decode(encoding or "utf-8").encode()
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}: try cp1252, cp850 or mac_roman") from None
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        if encoding is None and not re.search(_NOT_WESTERN, data):
            note(f"{source} is not UTF-8, and was read as Windows-1252. If that is wrong, {_ASK}")
            return data.decode("cp1252").encode()
        raise ValueError(
            f"{source}, row {row}: the byte 0x{error.object[error.start]:02X} is not "
            f"{encoding or 'UTF-8'} text: {_ASK}"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 shows in the zero that pads each Latin letter. A few zeros may be anything."""
    pads = {"utf-16-le": data[1:40:2], "utf-16-be": data[0:40:2]}
    return next((name for name, pad in pads.items() if 2 * pad.count(0) > len(pad)), None)


def _by_signature(data: bytes, kinds: dict[bytes, str]) -> str | None:
    """The first of some kinds whose pattern fits the start of a file."""
    return next((kind for signature, kind in kinds.items() if re.match(signature, data)), None)
