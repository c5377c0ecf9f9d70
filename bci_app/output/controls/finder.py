"""The application's end of the process that asks. `reader` is the other."""

import os
import time
from collections.abc import Iterator
from dataclasses import dataclass

from bci_app.output.controls.geometry import Rect
from bci_app.output.player import Message, Player

TIME_LIMIT = 1.0  # seconds, after which there is an answer
ASKING = 0.8  # seconds of those for the applications; the rest is for handing over what they have told
HUNG = 3.0  # seconds without a word, after which the next request replaces the process


@dataclass
class Request:
    made: float  # on the monotonic clock, which all processes share
    sent: bool = False
    found: list[Rect] | None = None


class ControlFinder(Player):
    """Nothing but `close` waits. Rectangles are in the system's own pixels."""

    def __init__(self) -> None:
        self._request: Request | None = None
        self._silent_since: float | None = None
        super().__init__("The desktop tells nothing.", "bci_app.output.controls.reader", str(os.getpid()))

    def ask(self) -> None:
        now = time.monotonic()
        self._request = Request(now)
        silent_since = self._silent_since
        if self._process and silent_since is not None and now > silent_since + HUNG:
            self._process.kill()
        self._wake()

    def answer(self) -> list[Rect] | None:
        """To the last request. None while it is awaited."""
        if self._urgent():
            return None
        if self._request and self._request.found:
            return self._request.found
        return []

    def _urgent(self) -> bool:
        request = self._request
        return request is not None and request.found is None and time.monotonic() < request.made + TIME_LIMIT

    def _begin(self) -> None:
        self._silent_since = None
        if self._request:
            self._request.sent = False

    def _orders(self) -> Iterator[Message]:
        request = self._request
        if request and not request.sent and self._urgent():
            request.sent = True
            self._silent_since = self._silent_since or time.monotonic()
            yield {"request": request.made, "until": request.made + ASKING}

    def _hear(self, message: Message) -> None:
        super()._hear(message)
        request = self._request
        if "found" in message:
            self._silent_since = None
            # One that is late must not change an answer that has been given.
            if request and request.made == message["request"] and self._urgent():
                request.found = [Rect(*edges) for edges in message["found"]]
