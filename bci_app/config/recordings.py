"""The disk that a person's recordings take."""

import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from bci_app.config.people import check_idle
from bci_app.config.profiles import Profile

MEGABYTE = 1_000_000


def recordings_of(profile: Profile, older_than_days: float | None = None) -> list[Path]:
    found = sorted(path for path in profile.folder.glob("recordings/*.xdf") if path.is_file())
    if older_than_days is None:
        return found
    return [path for path in found if path.stat().st_mtime < time.time() - older_than_days * 86_400]


def size_of(paths: Iterable[Path]) -> int:
    """In bytes."""
    total = 0
    for path in paths:
        with suppress(OSError):
            total += path.stat().st_size
    return total


def room_left(profile: Profile, limit_mb: float | None) -> float:
    """In bytes."""
    return float("inf") if limit_mb is None else limit_mb * MEGABYTE - size_of(recordings_of(profile))


def delete_recordings(profile: Profile, paths: Iterable[Path]) -> None:
    check_idle(profile)
    for path in paths:
        path.unlink(missing_ok=True)
