"""XDF files: this application's own exactly as written, and other programs' brought onto one clock."""

import io
import json
import logging
import threading
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from acquisition.channels import is_trigger
from acquisition.errors import UserError
from acquisition.events import RECORDING_FORMAT, Event, decode
from acquisition.files.eeg_signals import MAX_CHANNELS, pick_eeg, scale_to_microvolts
from acquisition.files.formats.xdf_scan import Scan, Stream, scan_xdf
from acquisition.files.markers import trigger_markers
from acquisition.files.stamps import even_times, in_order
from acquisition.files.text.encoding import read_bytes
from acquisition.files.xdf_format import MAGIC, RECORDER
from acquisition.recording import Marker, Recording
from acquisition.signal import StreamInfo

# pyxdf parses through one buffer that all threads share.
_PYXDF = threading.Lock()


def read_xdf(path: Path) -> Recording:
    content = read_bytes(path)
    scan = scan_xdf(path, content)
    eeg, warnings = _choose_eeg(path, scan)
    texts = [stream for stream in scan.streams.values() if stream is not eeg and _holds_markers(stream)]
    view = memoryview(content)
    content = b"".join([MAGIC, *(view[chunk] for stream in (eeg, *texts) for chunk in stream.chunks)])
    del view
    samples, *marker_streams = _load(path, content, synchronize=not _is_own(eeg))
    del content
    events, markers = _events(path, marker_streams)
    times = samples["time_stamps"]
    warnings += _damage(path, scan, eeg)

    if _is_own(eeg):
        names = tuple(signal.label for signal in eeg.signals)
        values = samples["time_series"]
        if not (sound := in_order(times)).all():
            warnings += (f"{path}: {np.sum(~sound)} of its samples have damaged stamps and are left out.",)
            values, times = values[sound], times[sound]
        data = np.ascontiguousarray(values.T, np.float32)
        if markers:
            warnings += (f"{path}: {len(markers)} of its events can't be read, so a replay may differ.",)
        if not times.size:
            warnings += (f"{path} ends before its first sample of EEG.",)
    else:
        signals = eeg.signals
        channels = pick_eeg(path, signals)
        names = tuple(channels.values())
        with np.errstate(over="ignore", invalid="ignore"):
            data = np.ascontiguousarray(samples["time_series"].T[list(channels)], np.float32)
        warnings += scale_to_microvolts(path, data, [signals[place].unit for place in channels])
        times, doubts = even_times(path, times, eeg.rate)
        warnings += doubts
        for place, signal in enumerate(signals):
            if is_trigger(signal.label, signal.kind):
                markers += trigger_markers(samples["time_series"][:, place], times)
        events.sort(key=lambda event: event.time)
    info = StreamInfo(eeg.text("name") or path.stem, names, eeg.rate, eeg.text("desc/simulated") == "true")
    return Recording(path, info, data, times, tuple(events), warnings, tuple(markers))


def _is_own(stream: Stream) -> bool:
    return stream.text("desc/recorder") == RECORDER


def _holds_eeg(stream: Stream) -> bool:
    if not (stream.value_bytes and stream.rate and 0 < stream.channels <= MAX_CHANNELS):
        return False
    kinds = {kind.strip().casefold() for kind in (stream.text("type"), *(s.kind for s in stream.signals))}
    return _is_own(stream) or bool(stream.samples and kinds & {"eeg", "exg"})


def _holds_markers(stream: Stream) -> bool:
    if not (stream.samples and 0 < stream.channels <= MAX_CHANNELS):
        return False
    return not stream.value_bytes or (
        stream.channels == 1 and (not stream.rate or is_trigger(stream.text("type")))
    )


def _choose_eeg(path: Path, scan: Scan) -> tuple[Stream, tuple[str, ...]]:
    streams = list(scan.streams.values())
    if candidates := [stream for stream in streams if _holds_eeg(stream)]:
        # Amplifiers often send impedances or band powers beside the EEG, under the same channel types.
        eeg = max(candidates, key=lambda s: (s.text("type").casefold() == "eeg", s.samples * s.channels))
        if others := "; ".join(_describe(stream) for stream in candidates if stream is not eeg):
            return eeg, (f"{path} has several EEG streams. Read: {_describe(eeg)}. Left out: {others}.",)
        return eeg, ()
    if (scan.cut or scan.damaged or not streams) and not any(stream.samples for stream in streams):
        raise UserError(f"{path} is cut off or damaged before its first sample. Copy the recording again.")
    raise UserError(
        f"{path} holds no stream of type EEG with samples at a regular rate. Its streams are: "
        f"{'; '.join(map(_describe, streams))}. Record again with the EEG stream selected."
    )


def _describe(stream: Stream) -> str:
    rate = f"{stream.rate:g} Hz" if stream.rate else "irregular"
    return f"{stream.text('name')!r} (type {stream.text('type')!r}, {rate}, {stream.samples} samples)"


def _damage(path: Path, scan: Scan, eeg: Stream) -> tuple[str, ...]:
    warnings = []
    if scan.damaged:
        places = "one place" if scan.damaged == 1 else f"{scan.damaged} places"
        warnings.append(f"{path} is damaged in {places}. The EEG and events there are left out.")
    # LabRecorder writes no footer for a stream whose sender quit first.
    expected = scan.streams.values() if _is_own(eeg) else [eeg]
    if scan.cut or not all(stream.closed for stream in expected):
        warnings.append(
            f"{path} was cut short or never closed. The {eeg.samples / eeg.rate:.1f} s of EEG "
            "that it holds were read."
        )
    return tuple(warnings)


def _load(path: Path, content: bytes, synchronize: bool) -> list[dict[str, Any]]:
    def silence(_: logging.LogRecord) -> bool:
        # With sound chunks, pyxdf logs only remarks on clock segments, which `even_times` words better.
        return False

    logger = logging.getLogger(pyxdf.load_xdf.__module__)
    with _PYXDF, np.errstate(all="ignore"):
        logger.addFilter(silence)
        try:
            file = io.BytesIO(content)
            return pyxdf.load_xdf(file, synchronize_clocks=synchronize, dejitter_timestamps=False)[0]
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise UserError(f"{path} has a damaged stream header ({error}). Copy it again.") from error
        finally:
            logger.removeFilter(silence)


def _events(path: Path, streams: list[dict[str, Any]]) -> tuple[list[Event], list[Marker]]:
    """Our events among the markers, and the markers that are something else."""
    events, markers = [], list[Marker]()
    for stream in streams:
        stamps, values = stream["time_stamps"], stream["time_series"]
        if isinstance(values, list):
            texts = [",".join(sample) for sample in values]
        elif float(stream["info"]["nominal_srate"][0]):
            markers += trigger_markers(values[:, 0], stamps)
            continue
        else:
            texts = [f"{value:.12g}" for value in values[:, 0].tolist()]
        for time, text in zip(stamps.tolist(), texts, strict=True):
            _refuse_newer_format(path, text)
            if (event := decode(time, text)) and np.isfinite(time):
                events.append(event)
            else:
                markers.append(Marker(time, text))
    return events, markers


def _refuse_newer_format(path: Path, marker: str) -> None:
    """Looks at the bare JSON, since the `Start` of a newer format may not decode."""
    try:
        values = json.loads(marker) if '"start"' in marker else None
    except (ValueError, RecursionError):
        return
    match values:
        case {"type": "start", "format": int(version)} if version > RECORDING_FORMAT:
            raise UserError(
                f"{path} is in recording format {version}, and this version of bci-app reads up to "
                f"{RECORDING_FORMAT}. Update bci-app to open it."
            )
