"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import secrets
import shutil
from pathlib import Path

from xlrel.errors import InputError


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside `path`, then rename over it."""
    target = path.resolve()
    partial = target.parent / f".xlrel-{secrets.token_hex(6)}.tmp"
    try:
        partial.write_bytes(content)
        if target.is_file():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        remedy = " If a spreadsheet program has it open, close it there." if isinstance(error, PermissionError) else ""
        raise InputError(f"Cannot write {path}: {error.strerror}.{remedy}") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
