"""Writing a file so that a crash leaves the old one or the new one, never half of either."""

import contextlib
import errno
import os
from pathlib import Path

from acquisition.errors import UserError


def write_atomically(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> UserError:
    step = "Free some space, or choose" if error.errno == errno.ENOSPC else "Choose"
    return UserError(f"{path} can't be written: {error.strerror}. {step} another place.")
