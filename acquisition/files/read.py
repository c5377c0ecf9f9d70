"""Opens a recording in any format that the application reads."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.eeg_signals import MAX_RATE, MIN_RATE, check_size
from acquisition.files.events_table import find_events_table, with_events_table
from acquisition.files.formats.bci2000 import read_bci2000
from acquisition.files.formats.bcipy import is_bcipy, is_other_device, read_bcipy, refuse_triggers
from acquisition.files.formats.board_dumps import is_openbci
from acquisition.files.formats.edf import read_edf
from acquisition.files.formats.matlab import read_matlab
from acquisition.files.formats.plain_csv import read_csv
from acquisition.files.formats.through_mne import read_brainvision, read_fif, read_gdf
from acquisition.files.formats.xdf import read_xdf
from acquisition.files.marked_bad import with_channels_table
from acquisition.files.markers import with_markers, with_usual_markers
from acquisition.files.text.encoding import peek_text, read_bytes
from acquisition.files.text.sheet import holds_samples
from acquisition.files.xdf_format import MAGIC
from acquisition.recording import Recording

_Reader = Callable[[Path, float | None], Recording]


@dataclass(frozen=True)
class _Format:
    """A file is known by its first bytes; the suffix serves to find it in a folder."""

    suffix: str
    magic: bytes | tuple[bytes, ...]
    read: _Reader


def _stating_rate(read: Callable[[Path], Recording]) -> _Reader:
    return lambda path, _: read(path)


_FORMATS = (
    _Format(".xdf", MAGIC, _stating_rate(read_xdf)),
    _Format(".edf", (b"0       ", b"0\0\0\0\0\0\0\0"), _stating_rate(read_edf)),
    _Format(".bdf", b"\xffBIOSEMI", _stating_rate(read_edf)),
    _Format(".dat", (b"HeaderLen=", b"BCI2000V="), _stating_rate(read_bci2000)),
    _Format(".mat", b"MATLAB ", read_matlab),
    _Format(".gdf", b"GDF ", _stating_rate(read_gdf)),
    _Format(".fif", b"\0\0\0\x64\0\0\0\x1f", _stating_rate(read_fif)),
)
# What a file that bears a recording's name often turns out to be.
_IMPOSTORS = {
    (b"\x1f\x8b", b"PK\3\4", b"7z\xbc\xaf", b"Rar!"): "is compressed. Unpack it first.",
    (
        b"version https://git-lfs",
        b"/annex/objects",
        b"../.git/annex",
        b"../../.git/annex",
        b"../../../.git/annex",
    ): ("only points to a recording that was not downloaded. Fetch it with git lfs pull, or datalad get."),
    (b"<!DOCTYPE html", b"<!doctype html", b"<html"): "is a web page. Download the recording itself.",
    (bytes(64),): "begins with nothing but zeros, so it was not written or copied in full. Copy it again.",
}
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_NAMES = "XDF, EDF, BDF, BCI2000, BCI Competition, BNCI, EEGLAB, BciPy, BrainVision, GDF, FIF or CSV"
_SUFFIXES = (*(known.suffix for known in _FORMATS), ".vhdr", ".set", *_TEXT_SUFFIXES)


def read_recording(
    path: Path,
    events: Path | None = None,
    rate: float | None = None,
    targets: Sequence[str] = (),
    nontargets: Sequence[str] = (),
) -> Recording:
    """The recording, with its flashes from the table `events`, the table beside it, or else the file itself.
    The markers `targets` and `nontargets` pick them; without any, the table's or the file's convention does.

    `rate` is for files that don't state theirs.
    """
    if rate is not None and not MIN_RATE <= rate <= MAX_RATE:
        raise UserError(f"--rate can't be {rate:g}. Give the samples a second, as in --rate 250.")
    reader = _reader(path)
    # Our own recordings open at any length.
    if not is_xdf(path):
        check_size(path)
    recording = with_channels_table(reader(path, rate))
    if rate and not math.isclose(rate, recording.info.rate, rel_tol=0.01):
        raise UserError(f"{path} states {recording.info.rate:g} Hz, not {rate:g}. Leave out --rate.")
    if table := events or find_events_table(path):
        return with_events_table(recording, table, targets, nontargets)
    if targets or nontargets:
        return with_markers(recording, targets, nontargets)
    if mismatch := recording.clock_mismatch():
        return recording.warned(mismatch)
    return recording if recording.events else with_usual_markers(recording)


def is_xdf(path: Path) -> bool:
    return read_bytes(path, len(MAGIC)) == MAGIC


def find_recordings(paths: Iterable[Path]) -> list[Path]:
    """The paths in the order given, each folder replaced by the sorted recordings in and below it."""
    recordings = []
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
            recordings.append(path)
            continue
        found = sorted(
            file
            for file in path.rglob("*")
            # Hidden names include the `._` twin that macOS leaves beside each file on a memory stick.
            if not any(part.startswith(".") for part in file.relative_to(path).parts)
            and not file.is_dir()
            and _is_recording(file)
        )
        if not found:
            raise UserError(f"The folder {path} holds no {_NAMES} recording. Choose another folder.")
        recordings += found
    return recordings


def _is_recording(path: Path) -> bool:
    """Where other files share the suffix, the content decides."""
    suffix = path.suffix.lower()
    if suffix == ".dat":
        return _format(path) is not None
    if suffix == ".csv" and is_other_device(path):
        return False
    if suffix in _TEXT_SUFFIXES:
        return not _is_events_table(path) and (is_openbci(text := peek_text(path)) or holds_samples(text))
    return suffix in _SUFFIXES


def _is_events_table(path: Path) -> bool:
    return path.stem.endswith("_events")


def _format(path: Path) -> _Format | None:
    head = read_bytes(path, 16)
    return next((known for known in _FORMATS if head.startswith(known.magic)), None)


def _reader(path: Path) -> _Reader:
    if not (head := read_bytes(path, 64)):
        raise UserError(f"{path} is empty. Copy it again, or choose another recording.")
    for starts, cause in _IMPOSTORS.items():
        if head.lstrip().startswith(starts) and path.suffix.lower() not in (".eeg", ".fdt", ".dat"):
            raise UserError(f"{path} {cause}")
    if is_bcipy(peek_text(path)):
        return read_bcipy
    refuse_triggers(path)
    if (
        path.suffix.lower() in _TEXT_SUFFIXES
        and holds_samples(peek_text(path))
        and not _is_events_table(path)
    ):
        # Numbers in padded columns may start as an EDF file does.
        return read_csv
    if known := _format(path):
        return known.read
    if _is_events_table(path):
        raise UserError(f"{path} is an events table. Name the EEG file beside it; the table is then found.")
    suffix = path.suffix.lower()
    text = peek_text(path)
    if suffix == ".vhdr":
        return _stating_rate(read_brainvision)
    if suffix == ".fdt":
        raise UserError(f"{path} is part of an EEGLAB dataset. Name the .set file that goes with it.")
    if suffix in (".eeg", ".vmrk") or (suffix == ".dat" and path.with_suffix(".vhdr").exists()):
        raise UserError(f"{path} is part of a BrainVision recording. Name the .vhdr file that goes with it.")
    if suffix in _TEXT_SUFFIXES or is_openbci(text) or holds_samples(text):
        return read_csv
    if suffix in (".edf", ".bdf") and read_bytes(path, 256)[252:].strip(b" \0").isdigit():
        return _stating_rate(read_edf)  # only its version is odd
    raise UserError(f"{path} is not an {_NAMES} recording. Choose one, or export this file as one.")
