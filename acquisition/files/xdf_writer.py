"""Records a run as XDF while it goes on, so that a crash loses next to nothing."""

import errno
import math
import os
import re
import struct
import threading
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from pathlib import Path

import numpy as np

from acquisition.errors import UserError
from acquisition.events import Event, encode
from acquisition.files.xdf_format import BOUNDARY_SIGNATURE, MAGIC, RECORDER, Tag, pack_chunk, pack_length
from acquisition.signal import Chunk, StreamInfo

FLUSH_SECONDS = 0.2
BOUNDARY_SECONDS = 5.0
SYNC_SECONDS = 2.0

_EEG = 1
_MARKERS = 2
_STAMP_BYTES = 8
_NOT_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass
class _StreamTotals:
    """What a stream's footer reports."""

    first: float = 0.0
    last: float = 0.0
    count: int = 0

    def add(self, first: float, last: float, count: int) -> None:
        if not self.count:
            self.first = first
        self.last = last
        self.count += count


class XdfWriter:
    """Appends EEG and events to a new file. Any thread may call it.

    Less than `FLUSH_SECONDS` of EEG is ever held back, and none once an event follows it. After a failed
    write the file keeps its whole chunks, `write` goes on raising `UserError`, and `close` is quiet.
    """

    def __init__(self, path: Path, info: StreamInfo) -> None:
        self.path = path
        self._sample = np.dtype([("width", "u1"), ("time", "<f8"), ("values", "<f4", (len(info.channels),))])
        self._held = bytearray()
        self._held_since = 0.0
        self._tallies = {_EEG: _StreamTotals(), _MARKERS: _StreamTotals()}
        self._next_boundary = -math.inf
        self._failure: str | None = None
        self._sync_error: OSError | None = None
        self._lock = threading.Lock()
        self._closing = threading.Event()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("xb", buffering=0)
        except OSError as error:
            if os.path.lexists(path):
                raise UserError(
                    f"{path} already exists, and a recording never overwrites a file. Choose another name."
                ) from None
            raise UserError(
                f"The recording {path} can't be created: {error.strerror}. Choose another folder."
            ) from error
        try:
            self._append(_headers(info))
        except UserError:
            self._file.close()
            path.unlink()
            raise
        # A sync can take a slow disk a second, for which no sample or flash should wait.
        self._syncer = threading.Thread(target=self._keep_synced, name="recording-sync", daemon=True)
        self._syncer.start()

    def write(self, message: Chunk | Event) -> None:
        with self._lock:
            if self._failure:
                raise UserError(self._failure)
            if self._closing.is_set():
                raise ValueError(f"{self.path} is closed")
            if isinstance(message, Chunk):
                self._write_samples(message)
            else:
                self._write_event(message)

    def close(self) -> None:
        """Write what is held and the footers. Safe to call twice."""
        with self._lock:
            if self._closing.is_set():
                return
            self._closing.set()
            self._syncer.join()
            with self._file:
                if not self._failure:
                    self._append(self._take_held() + self._footers())
                    self._sync()
                    if self._sync_error:
                        raise self._fail(self._sync_error)

    def _write_samples(self, chunk: Chunk) -> None:
        if not chunk.times.size:
            return
        samples = np.empty(len(chunk.times), self._sample)
        if chunk.data.T.shape != samples["values"].shape:
            raise ValueError(f"expected samples of shape {samples['values'].T.shape}, not {chunk.data.shape}")
        samples["width"] = _STAMP_BYTES
        samples["time"] = chunk.times
        samples["values"] = chunk.data.T
        first = float(chunk.times[0])
        last = float(chunk.times[-1])
        if not self._held:
            self._held_since = first
        self._held += samples.tobytes()
        self._tallies[_EEG].add(first, last, len(samples))
        if last - self._held_since >= FLUSH_SECONDS:
            self._append(self._take_held())

    def _write_event(self, event: Event) -> None:
        text = encode(event).encode()
        sample = struct.pack("<Bd", _STAMP_BYTES, event.time) + pack_length(len(text)) + text
        marker = pack_chunk(Tag.SAMPLES, pack_length(1) + sample, _MARKERS)
        self._tallies[_MARKERS].add(float(event.time), float(event.time), 1)
        self._append(self._take_held() + self._boundary(event.time) + marker)

    def _take_held(self) -> bytes:
        if not self._held:
            return b""
        content = pack_length(len(self._held) // self._sample.itemsize) + self._held
        self._held.clear()
        return self._boundary(self._held_since) + pack_chunk(Tag.SAMPLES, content, _EEG)

    def _boundary(self, time: float) -> bytes:
        """When one is due: the mark at which readers pick up after damage, and the clock offsets."""
        if time < self._next_boundary:
            return b""
        self._next_boundary = time + BOUNDARY_SECONDS
        # Both streams are stamped on one clock, but readers warn about a stream with no offsets.
        offsets = (pack_chunk(Tag.CLOCK_OFFSET, struct.pack("<dd", time, 0), n) for n in self._tallies)
        return pack_chunk(Tag.BOUNDARY, BOUNDARY_SIGNATURE) + b"".join(offsets)

    def _footers(self) -> bytes:
        footers = b""
        for stream, tally in self._tallies.items():
            fields = _fields(first_timestamp=tally.first, last_timestamp=tally.last, sample_count=tally.count)
            footers += pack_chunk(Tag.STREAM_FOOTER, _document(fields), stream)
        return footers

    def _append(self, chunks: bytes) -> None:
        whole = self._file.tell()
        try:
            rest = memoryview(chunks)
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(whole)
            raise self._fail(error) from error
        if self._sync_error:
            raise self._fail(self._sync_error)

    def _fail(self, error: OSError) -> UserError:
        self._failure = (
            f"The recording {self.path} can't be written: {error.strerror}. Whatever was recorded so far is "
            "kept. Free some space on the disk, or record to another one."
        )
        return UserError(self._failure)

    def _keep_synced(self) -> None:
        while not self._closing.wait(SYNC_SECONDS):
            self._sync()

    def _sync(self) -> None:
        try:
            os.fsync(self._file.fileno())
        except OSError as error:
            # Some network and virtual drives take writes but have no sync.
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                self._sync_error = error


def _headers(info: StreamInfo) -> bytes:
    channels = "".join(
        f"<channel>{_fields(label=label, unit='microvolts', type='EEG')}</channel>" for label in info.channels
    )
    eeg = _fields(
        name=info.name,
        type="EEG",
        channel_count=len(info.channels),
        nominal_srate=float(info.rate),
        channel_format="float32",
    )
    facts = {"recorder": RECORDER, "simulated": str(info.simulated).lower()}
    if info.inverted is not None:
        facts["inverted"] = str(info.inverted).lower()
    # `can_drop_samples` stops pyxdf from smoothing the stamps across a gap.
    eeg += (
        f"<desc><channels>{channels}</channels>"
        f"{_fields(**facts)}"
        f"<synchronization>{_fields(can_drop_samples='true')}</synchronization></desc>"
    )
    markers = _fields(
        name=f"{RECORDER} events", type="Markers", channel_count=1, nominal_srate=0, channel_format="string"
    )
    return (
        MAGIC
        + pack_chunk(Tag.FILE_HEADER, _document(_fields(version="1.0")))
        + pack_chunk(Tag.STREAM_HEADER, _document(eeg), _EEG)
        + pack_chunk(Tag.STREAM_HEADER, _document(markers + "<desc/>"), _MARKERS)
    )


def _fields(**values: object) -> str:
    texts = {name: escape(_NOT_XML.sub("\ufffd", str(value))) for name, value in values.items()}
    return "".join(f"<{name}>{text}</{name}>" for name, text in texts.items())


def _document(fields: str) -> bytes:
    return f'<?xml version="1.0"?><info>{fields}</info>'.encode()
