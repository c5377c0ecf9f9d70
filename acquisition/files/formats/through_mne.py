"""BrainVision, GDF and FIF files, through MNE."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from acquisition.errors import UserError
from acquisition.files.assembly import assemble
from acquisition.files.eeg_signals import Signal, check_rate
from acquisition.files.formats.brainvision import tidy_copy
from acquisition.files.formats.mne_claims import check_fif, check_gdf
from acquisition.files.marked_bad import Span, without_bad_channels, without_bad_spans
from acquisition.files.signal_roles import Role, role_by_name
from acquisition.recording import Marker, Recording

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
    return _read_checked(path, "GDF", check_gdf)


def read_fif(path: Path) -> Recording:
    return _read_checked(path, "FIF", check_fif)


def _read_checked(path: Path, kind: str, check: Callable[[Path], bytes | None]) -> Recording:
    with _mne(path, kind) as mne, TemporaryDirectory() as folder:
        source = path
        warnings = []
        if (sound := check(path)) is not None:
            lost = "; its events, which come last, are lost" if kind == "GDF" else ""
            warnings.append(f"{path} is cut off, or was never closed. Its whole records were read{lost}.")
        # MNE goes by the suffix.
        if sound is not None or path.suffix.lower() != f".{kind.lower()}":
            source = Path(folder) / f"copy_raw.{kind.lower()}"
            source.write_bytes(sound or path.read_bytes())
        raw = (
            mne.io.read_raw_gdf(source)
            if kind == "GDF"
            else mne.io.read_raw_fif(source, allow_maxshield="yes")
        )
        return _recording(path, raw, raw.annotations, warnings)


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
    recording = recording_of_raw(path, raw, annotations, warnings)
    return without_bad_channels(without_bad_spans(recording, spans_of(raw, annotations)), raw.info["bads"])


def spans_of(raw: Any, annotations: Any) -> list[Span]:
    notes = zip(
        annotations.onset, annotations.duration, annotations.description, annotations.ch_names, strict=True
    )
    return [
        Span(float(onset - raw.first_time), seconds, str(text), names)
        for onset, seconds, text, names in notes
    ]


def recording_of_raw(
    path: Path, raw: Any, annotations: Any, warnings: Sequence[str] = (), exclude: Sequence[str] = ()
) -> Recording:
    """The EEG channels of an MNE Raw, but for those in `exclude`, with its markers and no flashes yet."""
    rate = float(raw.info["sfreq"])
    count = int(raw.n_times)
    signals = {}
    scales = {}
    kinds = raw.get_channel_types()
    if "eeg" not in kinds and "misc" in kinds:
        # That is MNE's type for any channel that it was told nothing about.
        kinds = ["eeg" if kind == "misc" else kind for kind in kinds]
        warnings = [*warnings, f"{path} has no channel of the type eeg, so those of the type misc were read."]
    for place, (name, kind) in enumerate(zip(raw.ch_names, kinds, strict=True)):
        if kind == "eeg" and name not in exclude:
            signal = Signal(name, unit="V")
        else:
            signal = Signal(name, kind if kind in ("stim", "misc") else "other")
        if kind not in ("mag", "grad", "ref_meg"):
            signals[place] = signal
            # MNE gives a trigger or a counter in volts if the file gave it a voltage's unit, or none.
            in_volts = kind == "eeg" and role_by_name(signal) is not Role.EEG
            scales[place] = 1e6 if in_volts else 1.0
    values = np.empty((len(signals), count), np.float32)
    step = max(1, _BLOCK_VALUES // len(raw.ch_names))
    for start in range(0, count if signals else 0, step):
        block = raw.get_data(list(signals), start=start, stop=min(count, start + step))
        values[:, start : start + step] = block * np.array([*scales.values()])[:, None]
    for row, signal in enumerate(signals.values()):
        if role_by_name(signal) is Role.TRIGGER:
            values[row] = values[row].round()
    markers = [Marker(span.start, span.text) for span in spans_of(raw, annotations)]
    return assemble(
        path, [*signals.values()], values.__getitem__, rate, warnings, noted={"annotations": markers}
    )
