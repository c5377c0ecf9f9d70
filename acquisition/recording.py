"""A whole recording in memory."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from acquisition.events import Cue, Event, Flash, Start
from acquisition.signal import Chunk, StreamInfo


@dataclass(frozen=True, eq=False)
class Recording:
    """`data` and `times` are as in a `Chunk`. `events` are in the order in which they happened.

    `warnings` are what the reader wants the user to know, such as that the file was cut short.
    """

    path: Path
    info: StreamInfo
    data: np.ndarray
    times: np.ndarray
    events: tuple[Event, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def flashes(self) -> list[Flash]:
        return [event for event in self.events if isinstance(event, Flash)]

    @property
    def cues(self) -> dict[int, str]:
        """The wanted item of each selection for which it is known."""
        return {event.selection: event.item for event in self.events if isinstance(event, Cue)}

    @property
    def start(self) -> Start | None:
        """The opening event; only this application's own recordings have one."""
        return next((event for event in self.events if isinstance(event, Start)), None)

    def chunks(self, samples: int = 4096) -> Iterator[Chunk]:
        for start in range(0, len(self.times), samples):
            yield Chunk(self.data[:, start : start + samples], self.times[start : start + samples])
