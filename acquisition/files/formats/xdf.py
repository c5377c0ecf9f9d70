"""XDF files: this application's own exactly as written, and other programs' brought onto one clock."""

import io
import json
import logging
import re
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from acquisition.errors import UserError
from acquisition.events import RECORDING_FORMAT, Cue, Event, Flash, decode
from acquisition.files.assembly import assemble
from acquisition.files.eeg_signals import MAX_CHANNELS
from acquisition.files.formats.xdf_scan import Scan, Stream, scan_xdf
from acquisition.files.markers import join_sources, trigger_markers
from acquisition.files.signal_roles import Role, role_by_name, unicorn_signals
from acquisition.files.stamps import in_order
from acquisition.files.text.encoding import read_bytes
from acquisition.files.xdf_format import MAGIC, RECORDER
from acquisition.recording import Marker, Recording
from acquisition.signal import StreamInfo
from acquisition.sources.lsl import unicorn

_ABOUT_EVENTS = re.compile(r"(?i)mark|trig|event|stim|ttl")
# No task gives markers as fast as this, and no trigger channel is sampled as slowly.
_SAMPLED_RATE = 40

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
    events, sources = _events(path, texts, marker_streams)
    events = _labelled_by_cues(events)
    times = samples["time_stamps"]
    warnings += _damage(path, scan, eeg)
    name = eeg.text("name") or path.stem
    simulated = eeg.text("desc/simulated") == "true"
    unread = [s for s in scan.streams.values() if s.samples and not any(s is read for read in (eeg, *texts))]
    if doubtful := [s for s in unread if not s.rate or (s.channels == 1 and not _holds_eeg(s))]:
        warnings += (f"{path}: not read, though it may hold markers: {'; '.join(map(_describe, doubtful))}.",)

    if not _is_own(eeg):
        values = samples["time_series"]
        signals = unicorn_signals() if _is_unicorn(eeg) else eeg.signals
        read = assemble(path, signals, lambda place: values[:, place], eeg.rate, warnings, stamps=times)
        said = list(read.warnings)
        markers = join_sources(path, sources | {name: read.markers}, said)
        events = sorted(events or read.events, key=lambda event: event.time)
        info = StreamInfo(name, read.info.channels, eeg.rate, simulated)
        return replace(read, info=info, events=tuple(events), warnings=tuple(said), markers=markers)

    values = samples["time_series"]
    markers = tuple(m for found in sources.values() for m in found)
    if not (sound := in_order(times)).all():
        warnings += (f"{path}: {np.sum(~sound)} of its samples have damaged stamps and are left out.",)
        values = values[sound]
        times = times[sound]
    if markers:
        warnings += (f"{path}: {len(markers)} of its events can't be read, so a replay may differ.",)
    if not times.size:
        warnings += (f"{path} ends before its first sample of EEG.",)
    inverted = {"true": True, "false": False}.get(eeg.text("desc/inverted"))
    channels = tuple(signal.label for signal in eeg.signals)
    info = StreamInfo(name, channels, eeg.rate, simulated, inverted=inverted)
    return Recording(
        path, info, np.ascontiguousarray(values.T, np.float32), times, tuple(events), warnings, markers
    )


def _labelled_by_cues(events: list[Event]) -> list[Event]:
    """Another program may cue its selections, and leave it to us which flashes are then targets."""
    if any(isinstance(event, Flash) and event.target is not None for event in events):
        return events
    cues = {event.selection: event.item for event in events if isinstance(event, Cue)}
    return [
        replace(event, target=cues[event.selection] in event.items)
        if isinstance(event, Flash) and event.items and event.selection in cues
        else event
        for event in events
    ]


def _is_unicorn(stream: Stream) -> bool:
    shaped = unicorn.has_its_shape(stream.text("type"), stream.channels, stream.rate)
    return shaped and not any(signal.label for signal in stream.signals)


def _is_own(stream: Stream) -> bool:
    return stream.text("desc/recorder") == RECORDER


def _holds_eeg(stream: Stream) -> bool:
    if not (stream.value_bytes and stream.rate and 0 < stream.channels <= MAX_CHANNELS):
        return False
    kinds = {kind.strip().casefold() for kind in (stream.text("type"), *(s.kind for s in stream.signals))}
    return _is_own(stream) or bool(stream.samples and (kinds & {"eeg", "exg"} or _is_unicorn(stream)))


def _holds_markers(stream: Stream) -> bool:
    if not (stream.samples and 0 < stream.channels <= MAX_CHANNELS):
        return False
    return not stream.value_bytes or _is_for_markers(stream) or bool(_trigger_places(stream))


def _is_for_markers(stream: Stream) -> bool:
    named = _ABOUT_EVENTS.search(stream.text("type")) or (
        _ABOUT_EVENTS.search(stream.text("name")) and not _holds_eeg(stream)
    )
    return bool(named) or (stream.channels == 1 and not stream.rate)


def _trigger_places(stream: Stream) -> list[int]:
    return [place for place, signal in enumerate(stream.signals) if role_by_name(signal) is Role.TRIGGER]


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
    if scan.damaged:
        advice = "It is damaged, which may have cost that stream."
    else:
        advice = "Record again with the EEG stream selected."
    raise UserError(
        f"{path} holds no stream of type EEG with samples at a regular rate. Its streams are: "
        f"{'; '.join(map(_describe, streams))}. {advice}"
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


def _events(
    path: Path, streams: list[Stream], loaded: list[dict[str, Any]]
) -> tuple[list[Event], dict[str, list[Marker]]]:
    """Our events among the markers, and the markers that are something else by their stream."""
    events = []
    sources = dict[str, list[Marker]]()
    for stream, samples in zip(streams, loaded, strict=True):
        stamps = samples["time_stamps"]
        values = samples["time_series"]
        name = stream.text("name") or "markers"
        markers = sources.setdefault(name, [])
        if isinstance(values, list):
            texts = [",".join(sample) for sample in values]
        elif not _is_for_markers(stream) or _is_sampled(stream, stamps, values):
            for place in _trigger_places(stream) or range(stream.channels):
                found = trigger_markers(values[:, place], stamps)
                sources.setdefault(name if stream.channels == 1 else f"{name} {place + 1}", []).extend(found)
            continue
        else:
            texts = [",".join(f"{value:.12g}" for value in sample) for sample in values.tolist()]
        for time, text in zip(stamps.tolist(), texts, strict=True):
            _refuse_newer_format(path, text)
            if (event := decode(time, text)) and np.isfinite(time):
                events.append(event)
            else:
                markers.append(Marker(time, text))
    return events, sources


def _is_sampled(stream: Stream, stamps: np.ndarray, values: np.ndarray) -> bool:
    """Whether the stream is a trigger line. Many that claim a rate send a sample only when there is a marker."""
    if not stream.rate or len(stamps) < 2:
        return False
    rate = (len(stamps) - 1) / max(float(np.ptp(stamps)), 1e-9)
    holds = np.mean(values[1:] == values[:-1]) > 0.5 and np.mean(values == 0) > 0.2
    return bool(holds and rate > stream.rate / 2) or (rate > _SAMPLED_RATE and not values.all())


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
