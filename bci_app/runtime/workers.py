"""Runs a handler on its own thread, fed through a queue, or in place when the clock is virtual."""

import threading
import time
from collections.abc import Callable
from queue import SimpleQueue

from acquisition.sources.base import Message


class Worker:
    """Handles messages in order. After an error it keeps that in `error`, and drops what follows."""

    def __init__(self, name: str, handle: Callable[[Message], None], threaded: bool) -> None:
        self.name = name
        self.error: BaseException | None = None
        self._handle = handle
        self._busy_since: float | None = None
        self._queue: SimpleQueue[Message | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True) if threaded else None
        if self._thread:
            self._thread.start()

    @property
    def busy_for(self) -> float:
        """Real seconds that the message in hand has taken so far."""
        since = self._busy_since
        return 0.0 if since is None else time.monotonic() - since

    def put(self, message: Message) -> None:
        if self._thread:
            self._queue.put(message)
        else:
            self._take(message)

    def finish(self) -> None:
        """Returns once all that was put has been handled."""
        if self._thread:
            self._queue.put(None)
            self._thread.join()

    def _run(self) -> None:
        while (message := self._queue.get()) is not None:
            self._busy_since = time.monotonic()
            self._take(message)
            self._busy_since = None

    def _take(self, message: Message) -> None:
        if not self.error:
            try:
                self._handle(message)
            except Exception as error:
                self.error = error
