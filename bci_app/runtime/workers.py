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
        self._put_at: float | None = None
        self._abandoned = False
        self._queue: SimpleQueue[tuple[float, Message] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True) if threaded else None
        if self._thread:
            self._thread.start()

    @property
    def busy_for(self) -> float:
        """Real seconds that the message in hand has taken so far."""
        since = self._busy_since
        return 0.0 if since is None else time.monotonic() - since

    @property
    def behind(self) -> float:
        """Real seconds since the message in hand was put."""
        put_at = self._put_at
        return 0.0 if put_at is None else time.monotonic() - put_at

    def put(self, message: Message) -> None:
        if self._thread:
            self._queue.put((time.monotonic(), message))
        else:
            self._take(message)

    def finish(self, timeout: float | None = None) -> bool:
        """Returns once all that was put has been handled. False if that took too long, and the rest is dropped."""
        if self._thread:
            self._queue.put(None)
            self._thread.join(timeout)
            self._abandoned = self._thread.is_alive()
        return not self._abandoned

    def _run(self) -> None:
        while not self._abandoned and (waiting := self._queue.get()) is not None:
            self._put_at, message = waiting
            self._busy_since = time.monotonic()
            self._take(message)
            self._busy_since = None
            if self._queue.empty():
                self._put_at = None

    def _take(self, message: Message) -> None:
        if not self.error:
            try:
                self._handle(message)
            except Exception as error:
                self.error = error
