"""Asks the desktop something again and again, on a thread, so that a slow answer delays no flash."""

import threading
from collections.abc import Generator
from contextlib import closing


class Repeater:
    """Takes one of the `steps` at once and then every `interval` seconds, and closes them on the same thread."""

    def __init__(self, name: str, steps: Generator[None, None, None], interval: float) -> None:
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(steps, interval), name=name, daemon=True)
        self._thread.start()

    @property
    def alive(self) -> bool:
        return self._thread.is_alive()

    def close(self) -> None:
        self._closing.set()
        # A desktop that has stopped answering must not keep the recording from being closed.
        self._thread.join(3)

    def _run(self, steps: Generator[None, None, None], interval: float) -> None:
        with closing(steps):
            for _ in steps:
                if self._closing.wait(interval):
                    return
