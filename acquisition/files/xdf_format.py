"""The framing of XDF 1.0 (https://github.com/sccn/xdf/wiki/Specifications), shared by writer and reader."""

import struct
from enum import IntEnum

MAGIC = b"XDF:"
BOUNDARY_SIGNATURE = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
# Stands in the description of the EEG stream of this application's own recordings.
RECORDER = "bci-app"


class Tag(IntEnum):
    FILE_HEADER = 1
    STREAM_HEADER = 2
    SAMPLES = 3
    CLOCK_OFFSET = 4
    BOUNDARY = 5
    STREAM_FOOTER = 6


def pack_length(length: int) -> bytes:
    if length < 1 << 8:
        return bytes((1, length))
    return struct.pack("<BI", 4, length) if length < 1 << 32 else struct.pack("<BQ", 8, length)


def unpack_length(content: bytes, at: int) -> tuple[int, int]:
    """The length that stands at `at`, and where it ends. Raises ValueError if there is none."""
    width = content[at] if at < len(content) else 0
    end = at + 1 + width
    if width not in (1, 4, 8) or end > len(content):
        raise ValueError("not a length")
    return int.from_bytes(content[at + 1 : end], "little"), end


def pack_chunk(tag: Tag, content: bytes, stream: int | None = None) -> bytes:
    head = struct.pack("<H", tag) if stream is None else struct.pack("<HI", tag, stream)
    return pack_length(len(head) + len(content)) + head + content
