"""Writing a file so that a failure leaves the old one whole."""

import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from . import _checks

_RENAME_PAUSES = (0.01, 0.03, 0.1, 0.3, 1.0)


def check_path(name: str, value: object) -> Path:
    """A file name as a `Path`."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a file name, got {_checks.show(value)}")
    return Path(value).expanduser()


def _target(path: Path) -> Path:
    """Where a write lands: a link's target is replaced, not the link."""
    target = Path(os.path.realpath(path))
    if target.is_symlink():
        raise OSError(f"cannot write {path}: its links form a loop")
    return target


def check_writable(path: Path) -> None:
    """Fails before the work starts if its result would have nowhere to go."""
    if path.is_dir():
        raise IsADirectoryError(f"cannot write {path}: it is a folder")
    if path.exists() and not path.is_file():
        raise OSError(f"cannot write {path}: it is not an ordinary file")
    for folder in (path.parent, _target(path).parent):
        if not folder.is_dir():
            raise FileNotFoundError(f"cannot write {path}: there is no folder {folder}")
    if not os.access(folder, os.W_OK):
        raise PermissionError(f"cannot write {path}: its folder is read-only")
    # Renaming over a file would ignore its own protection.
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(f"cannot write {path}: it is read-only")


def write_atomically(path: Path, content: bytes) -> None:
    """Replaces the file only once all of the new content is on disk."""
    check_writable(path)
    path = _target(path)
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a file system without permissions
            shutil.copymode(path, draft)
        _rename(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(path.parent)


def _rename(draft: Path, path: Path) -> None:
    """Windows and its shares refuse while a reader, such as a virus scanner, has either open."""
    for pause in _RENAME_PAUSES:
        with suppress(PermissionError):
            return os.replace(draft, path)
        time.sleep(pause)
    os.replace(draft, path)


def _sync_folder(folder: Path) -> None:
    """Without this, a power cut can undo a rename."""
    with suppress(OSError):  # Windows and some file systems cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
