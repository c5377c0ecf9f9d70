"""EEGLAB datasets, with their samples in the .set file or in an .fdt file beside it.

MNE's reader is not used: it allocates for whatever the header claims.
"""

from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from acquisition.errors import UserError
from acquisition.files.assembly import assemble
from acquisition.files.eeg_signals import Signal, check_rate, check_size
from acquisition.files.formats.mat_structs import structs, text_of
from acquisition.files.formats.mne_claims import check_channels
from acquisition.files.marked_bad import Span, without_bad_spans
from acquisition.files.text.encoding import read_bytes
from acquisition.recording import Marker, Recording

FIELDS = ("data", "srate", "nbchan", "pnts", "trials", "chanlocs", "event")
_BOUNDARIES = ("boundary", "-99")  # the second where the types are numbers


def read_eeglab(path: Path, dataset: Mapping[str, Any]) -> Recording:
    """Raises ValueError or TypeError if a field is not what it should be."""
    rate = float(dataset["srate"])
    count = int(dataset["nbchan"])
    check_rate(path, rate)
    check_channels(count)
    if (epochs := int(dataset.get("trials", 1))) > 1:
        raise UserError(
            f"{path} is cut into {epochs} epochs. Choose the continuous dataset that they came from."
        )
    stored = dataset["data"]
    values = _from_fdt(path, stored, count) if isinstance(stored, str) else np.atleast_2d(stored)
    if not values.size:
        raise UserError(f"{path} holds no samples. Choose another recording.")
    if values.ndim != 2 or len(values) != count or values.dtype.kind not in "iuf":
        raise ValueError(f"its data of the shape {values.shape} are not the samples of {count} channels")
    times = np.arange(values.shape[1]) / rate
    warnings = []
    if len(times) != (promised := int(dataset.get("pnts", len(times)))):
        warnings.append(f"{path} promises {promised} samples. The {len(times)} that there are were read.")

    described = structs(dataset.get("chanlocs"))[:count]
    described += [{}] * (count - len(described))
    signals = [Signal(text_of(each.get("labels")), text_of(each.get("type")), "uV") for each in described]

    events = structs(dataset.get("event"))
    # Latencies count samples from 1.
    spans = [
        Span(
            (latency - 1) / rate,
            _samples(event.get("duration")) / rate,
            text_of(event.get("type")) or "untyped",
        )
        for event in events
        if isinstance(latency := event.get("latency"), int | float) and np.isfinite(latency)
    ]
    markers = [Marker(span.start, span.text) for span in spans]
    if untimed := len(events) - len(markers):
        warnings.append(f"{path}: {untimed} of {len(events)} events have no latency, and are left out.")
    if cuts := sum(marker.text in _BOUNDARIES and 0 < marker.time < times[-1] for marker in markers):
        warnings.append(f"{path} was cut or joined at {cuts} boundaries. The EEG may jump there.")
    recording = assemble(path, signals, values.__getitem__, rate, warnings, noted={"events": markers})
    return without_bad_spans(recording, spans)


def _samples(duration: object) -> float:
    return float(duration) if isinstance(duration, int | float) else 0.0


def _from_fdt(path: Path, name: str, channels: int) -> np.ndarray:
    """(channels, samples). People rename the pair of files, and the name inside is then out of date."""
    named = path.parent / PureWindowsPath(name).name
    if named.suffix.lower() != ".fdt":
        raise UserError(
            f"{path} keeps its samples in {named.name[:80]!r}, no .fdt file. Save it again in EEGLAB."
        )
    file = next((file for file in (path.with_suffix(".fdt"), named) if file.exists()), None)
    if not file:
        raise UserError(
            f"{path} keeps its samples in {named.name}, which is missing. Put it in the same folder."
        )
    check_size(file)
    content = read_bytes(file)
    return np.frombuffer(content, "<f4", len(content) // (4 * channels) * channels).reshape(-1, channels).T
