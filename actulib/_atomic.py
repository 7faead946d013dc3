"""Writing a file completely or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomic_path(target: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path to write to, which replaces ``target`` if the block ends without error."""
    # Resolving writes through a symbolic link instead of replacing it.
    final = Path(target).resolve()
    if not final.parent.is_dir():
        raise ValueError(f"cannot write {target}: there is no folder {Path(target).parent}")
    if final.exists() and not final.is_file():
        raise ValueError(f"cannot write {target}: it is not an ordinary file")
    # A rename is atomic only within one file system, so the draft lies beside its target.
    draft = final.with_name(f".{final.stem}.{os.urandom(4).hex()}{final.suffix}")
    try:
        try:
            draft.touch(exist_ok=False)
        except OSError as error:
            raise ValueError(f"cannot write {target}: {error.strerror}") from None
        if final.exists():
            shutil.copymode(final, draft)
        yield draft
        draft.replace(final)
    finally:
        draft.unlink(missing_ok=True)
