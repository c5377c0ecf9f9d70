"""The process that asks, for `ControlFinder`. Its argument is the process whose windows are left out.

Asking takes thousands of calls, which in the application would keep the GIL from the flashes.
"""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bci_app.output.controls.geometry import Window, reachable
from bci_app.output.player_link import Link

IDLE = 2.0  # seconds between two signs of life

# Takes the process to leave out, and a function that tells when to stop.
Survey = Callable[[int, Callable[[], bool]], list[Window]]


class Reader:
    def __init__(self, own_process: int) -> None:
        self._own_process = own_process
        self._link = Link()
        self._survey = _system_survey()
        self._newer: dict[str, Any] = {}

    def serve(self) -> None:
        self._link.listen()
        self._link.tell(problem=None)
        while True:
            self._link.alive()
            order = self._newer or self._link.order(IDLE)
            self._newer = {}
            if order:
                self._answer(order["request"], order["until"])

    def _answer(self, request: float, until: float) -> None:
        def enough() -> bool:
            self._newer = self._newer or self._link.order(0)
            return bool(self._newer) or time.monotonic() > until

        windows: list[Window] = []
        # Whatever is wrong with the desktop, the pointer works without its help.
        with suppress(Exception):
            if not enough():
                windows = self._survey(self._own_process, enough)
        self._link.tell(request=request, found=reachable(windows))


def _system_survey() -> Survey:
    with suppress(ImportError, OSError):
        if sys.platform == "win32":
            from bci_app.output.controls.automation import Automation

            return Automation().survey
        else:  # noqa: RET505 - mypy passes over another system's code only in a branch
            from bci_app.output.controls.atspi import survey

            return survey
    return lambda own_process, enough: []


if __name__ == "__main__":
    Reader(int(sys.argv[1])).serve()
