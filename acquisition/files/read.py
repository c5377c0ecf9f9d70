"""Opens a recording in any format that the application reads."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.edf_reader import read_edf
from acquisition.files.events_table import find_events_table, with_events_table
from acquisition.files.markers import with_markers
from acquisition.files.text import read_bytes
from acquisition.files.xdf_format import MAGIC
from acquisition.files.xdf_reader import read_xdf
from acquisition.recording import Recording


@dataclass(frozen=True)
class _Format:
    """A file is known by its first bytes; the suffix serves to find it in a folder."""

    name: str
    suffix: str
    magic: bytes
    read: Callable[[Path], Recording]


_FORMATS = (
    _Format("XDF", ".xdf", MAGIC, read_xdf),
    _Format("EDF", ".edf", b"0       ", read_edf),
    _Format("BDF", ".bdf", b"\xffBIOSEMI", read_edf),
)
_NAMES = f"{', '.join(known.name for known in _FORMATS[:-1])} or {_FORMATS[-1].name}"


def read_recording(
    path: Path,
    events: Path | None = None,
    rate: float | None = None,
    targets: Sequence[str] = (),
    nontargets: Sequence[str] = (),
) -> Recording:
    """The recording, with the flashes of the table `events`, or of the table beside it, or else its own."""
    recording = _format_of(path).read(path)
    table = events or find_events_table(path)
    if table:
        return with_events_table(recording, table)
    return with_markers(recording, targets, nontargets) if targets or nontargets else recording


def find_recordings(paths: Iterable[Path]) -> list[Path]:
    """The paths in the order given, each folder replaced by the sorted recordings in and below it."""
    suffixes = {known.suffix for known in _FORMATS}
    recordings = []
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
            recordings.append(path)
            continue
        found = sorted(
            file
            for file in path.rglob("*")
            # Hidden names include the `._` twin that macOS leaves beside each file on a memory stick.
            if file.suffix.lower() in suffixes
            and not any(part.startswith(".") for part in file.relative_to(path).parts)
            and not file.is_dir()
        )
        if not found:
            raise UserError(f"The folder {path} holds no {_NAMES} recording. Choose another folder.")
        recordings += found
    return recordings


def _format_of(path: Path) -> _Format:
    head = read_bytes(path, 16)
    if not head:
        raise UserError(f"{path} is empty. Copy it again, or choose another recording.")
    for known in _FORMATS:
        if head.startswith(known.magic):
            return known
    if path.name.endswith("_events.tsv"):
        raise UserError(f"{path} is an events table. Name the EEG file beside it; the table is then found.")
    raise UserError(f"{path} is not an {_NAMES} recording. Choose one, or export this file as one.")
