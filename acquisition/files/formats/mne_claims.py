"""Holds what a GDF or FIF file claims against its size, before MNE allocates for it. Raises ValueError."""

import struct
from pathlib import Path

from acquisition.files.eeg_signals import MAX_CHANNELS
from acquisition.files.text.encoding import read_bytes

_GDF_BLOCK = 256
_GDF_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}
_GDF_EVENT_BYTES = 6
_FIF_TAG = struct.Struct(">iIii")
_FIF_CHANNEL_COUNT = 200


def check_channels(count: int) -> None:
    if not 0 < count <= MAX_CHANNELS:
        raise ValueError(f"it claims {count} channels; the limit is {MAX_CHANNELS}")


def check_gdf(path: Path) -> None:
    size, header = path.stat().st_size, read_bytes(path, _GDF_BLOCK * (MAX_CHANNELS + 1))
    version = float(header[4:8])
    first = version < 1.9
    (channels,) = struct.unpack_from("<I" if first else "<H", header, 252)
    check_channels(channels)
    length = struct.unpack_from("<q" if first else "<H", header, 184)[0] * (1 if first else _GDF_BLOCK)
    (records,) = struct.unpack_from("<q", header, 236)
    fields = struct.unpack_from(f"<{2 * channels}I", header, _GDF_BLOCK + 216 * channels)
    counts, types = fields[:channels], fields[channels:]
    if unknown := set(types) - set(_GDF_TYPE_BYTES):
        raise ValueError(f"samples of type {min(unknown)}")
    end = length + records * sum(n * _GDF_TYPE_BYTES[kind] for n, kind in zip(counts, types, strict=True))
    if not _GDF_BLOCK <= length < end <= size:
        raise ValueError("it is cut off, or its header claims more than it holds")
    with path.open("rb") as file:
        file.seek(end)
        table = file.read(8)
    events = int.from_bytes(table[4:8] if version < 1.94 else table[1:4], "little")
    if events * _GDF_EVENT_BYTES > size - end:
        raise ValueError(f"it claims {events} events, more than it holds")


def check_fif(path: Path) -> None:
    size, at = path.stat().st_size, 0
    with path.open("rb") as file:
        while 0 <= at < size:
            file.seek(at)
            kind, _, length, following = _FIF_TAG.unpack(file.read(_FIF_TAG.size))
            end = at + _FIF_TAG.size + length
            if length < 0 or end > size:
                raise ValueError("it is cut off, or a tag claims more than it holds")
            if 0 < following < end:
                raise ValueError("its tags run in a circle")
            if kind == _FIF_CHANNEL_COUNT:
                check_channels(int.from_bytes(file.read(4), "big"))
            at = following or end
