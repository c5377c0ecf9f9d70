"""What every source of EEG offers."""

from typing import Protocol

from acquisition.events import Event
from acquisition.signal import Chunk, StreamInfo

Message = Chunk | Event


class Source(Protocol):
    """Opened by its constructor, which raises `UserError` if it can't be."""

    info: StreamInfo

    def read(self, timeout: float) -> list[Message]:
        """All that has come since the last read, waiting at most `timeout` real seconds for it.

        A source that has run out ends with a `Stop`.
        """

    def close(self) -> None:
        """Release the device. Safe to call twice."""
