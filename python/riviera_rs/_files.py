"""Writing a file so that a failure leaves the old one whole."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from . import _checks


def check_path(name: str, value: object) -> Path:
    """A file name as a `Path`."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a file name, got {_checks.show(value)}")
    return Path(value).expanduser()


def check_writable(path: Path) -> None:
    """Fails before the work starts if its result would have nowhere to go."""
    if path.is_dir():
        raise IsADirectoryError(f"cannot write {path}: it is a folder")
    if path.exists() and not path.is_file():
        raise OSError(f"cannot write {path}: it is not an ordinary file")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise PermissionError(f"cannot write {path}: its folder is read-only")
    # Renaming over a file would ignore its own protection.
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(f"cannot write {path}: it is read-only")


def write_atomically(path: Path, content: bytes) -> None:
    """Replaces the file only once all of the new content is on disk."""
    check_writable(path)
    path = path.resolve()  # replace a link's target, not the link
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a file system without permissions
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
