"""Writing a file so that a crash leaves the old one or the new one, never half of either."""

import contextlib
import errno
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from acquisition.errors import UserError

RETRY_AFTER = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds
IN_USE = (5, 32)  # Windows' errors: access is denied, and the file is shared

Result = TypeVar("Result")


def write_atomically(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        patiently(lambda: draft.replace(path))
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise unwritable(path, error) from None


def patiently(step: Callable[[], Result]) -> Result:
    """Windows won't replace, rename or delete a file while a virus scanner or OneDrive has it open."""
    for pause in RETRY_AFTER:
        try:
            return step()
        except PermissionError:
            time.sleep(pause)
    return step()


def unwritable(path: Path, error: OSError) -> UserError:
    step = "Choose"
    if is_full(error):
        step = "Free some space, or choose"
    elif getattr(error, "winerror", None) in IN_USE:
        step = "Close any program that has it open, or choose"
    return UserError(f"{path} can't be written: {error.strerror}. {step} another place.")


def is_full(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def set_aside(path: Path) -> Path:
    """Renames a file that can't be read, so that a fresh one doesn't replace it. Raises `OSError`."""
    aside = path.with_name(f"{path.name}.damaged")
    number = 1
    while aside.exists():
        number += 1
        aside = path.with_name(f"{path.name}.damaged-{number}")
    return patiently(lambda: path.rename(aside))
