"""BrainVision, GDF and FIF files, through MNE."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from acquisition.channels import is_trigger
from acquisition.errors import UserError
from acquisition.files.eeg_signals import Signal, check_rate, pick_eeg, scale_to_microvolts
from acquisition.files.formats.brainvision import tidy_copy
from acquisition.files.formats.mne_claims import check_fif, check_gdf
from acquisition.files.markers import trigger_markers
from acquisition.recording import Marker, Recording
from acquisition.signal import StreamInfo

# Skipped stretches and slow channels are filled in, so a sound file may yield more values than it stores.
MAX_VALUES_PER_BYTE = 16
_BLOCK_VALUES = 1 << 22


def read_brainvision(path: Path) -> Recording:
    with _mne(path, "BrainVision") as mne, TemporaryDirectory() as folder:
        header, markers, warnings = tidy_copy(path, Path(folder))
        raw = mne.io.read_raw_brainvision(header)
        # Read apart, since MNE would drop the markers beyond the end of the EEG without our knowing.
        annotations = mne.read_annotations(markers, raw.info["sfreq"]) if markers else raw.annotations
        return _recording(path, raw, annotations, warnings)


def read_gdf(path: Path) -> Recording:
    with _mne(path, "GDF") as mne:
        check_gdf(path)
        raw = mne.io.read_raw_gdf(path)
        return _recording(path, raw, raw.annotations)


def read_fif(path: Path) -> Recording:
    with _mne(path, "FIF") as mne:
        check_fif(path)
        raw = mne.io.read_raw_fif(path)
        return _recording(path, raw, raw.annotations)


@contextmanager
def _mne(path: Path, kind: str) -> Iterator[Any]:
    import mne

    try:
        with mne.use_log_level("critical"), np.errstate(all="ignore"):
            yield mne
    except UserError as error:
        raise (error if str(path) in str(error) else UserError(f"{path}: {error}")) from None
    # MNE meets a damaged file with errors of every kind, bare assertions among them.
    except Exception as error:
        cause = " ".join(str(error).split())[:200].rstrip(".") or "it contradicts itself"
        raise UserError(
            f"{path} can't be read as a continuous {kind} recording ({cause}). Copy or export it again."
        ) from error


def _recording(path: Path, raw: Any, annotations: Any, warnings: Sequence[str] = ()) -> Recording:
    count = int(raw.n_times)
    check_rate(path, float(raw.info["sfreq"]))
    stored = sum(Path(name).stat().st_size for name in raw.filenames)
    if not 0 < count * len(raw.ch_names) <= MAX_VALUES_PER_BYTE * stored:
        raise ValueError(f"it claims {count} samples in {stored} bytes")
    return recording_of_raw(path, raw, annotations, warnings)


def recording_of_raw(
    path: Path, raw: Any, annotations: Any, warnings: Sequence[str] = (), exclude: Sequence[str] = ()
) -> Recording:
    """The EEG channels of an MNE Raw, but for those in `exclude`, with its markers and no flashes yet."""
    rate, count = float(raw.info["sfreq"]), int(raw.n_times)
    kinds = raw.get_channel_types()
    signals = [
        Signal(name, "" if kind == "eeg" and name not in exclude else "other")
        for name, kind in zip(raw.ch_names, kinds, strict=True)
    ]
    channels = pick_eeg(path, signals)
    data = np.empty((len(channels), count), np.float32)
    step = max(1, _BLOCK_VALUES // len(signals))
    for start in range(0, count, step):
        data[:, start : start + step] = raw.get_data(
            list(channels), start=start, stop=min(count, start + step)
        )
    warnings = (*warnings, *scale_to_microvolts(path, data, ["V"] * len(channels)))

    times = np.arange(count) / rate
    markers = [
        Marker(float(onset - raw.first_time), str(text))
        for onset, text in zip(annotations.onset, annotations.description, strict=True)
    ]
    for place, (name, kind) in enumerate(zip(raw.ch_names, kinds, strict=True)):
        if kind == "stim" or is_trigger(name):
            # MNE takes a trigger channel that has a voltage's unit for EEG, and gives it in volts.
            values = raw.get_data([place])[0] * (1e6 if kind == "eeg" else 1)
            markers += trigger_markers(values.round(), times)
    info = StreamInfo(path.stem, tuple(channels.values()), rate)
    return Recording(path, info, data, times, warnings=tuple(warnings), markers=tuple(markers))
