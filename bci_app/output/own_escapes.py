"""When this program last pressed Esc, a key or a button for the person, so that it isn't taken for the carer's."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class OwnPresses:
    def __init__(self) -> None:
        self._last = -math.inf

    @contextmanager
    def sending(self) -> Iterator[None]:
        self._last = math.inf
        try:
            yield
        finally:
            self._last = time.monotonic()

    def note(self, held: bool) -> None:
        """For a press that another process makes. One that is `held` lasts until the next note."""
        self._last = math.inf if held else time.monotonic()

    def since(self, moment: float) -> bool:
        """Whether one was on its way at or after this `time.monotonic()`."""
        return self._last >= moment


OWN_ESCAPES = OwnPresses()
OWN_KEYS = OwnPresses()
OWN_CLICKS = OwnPresses()
