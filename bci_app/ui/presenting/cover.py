"""Pauses a task while its window can't be seen, and brings the window back for a person who is alone."""

import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QCursor, QGuiApplication, QWindow

from bci_app.output.repeater import Repeater
from bci_app.output.system import Desktop, open_desktop
from bci_app.ui.presenting.cover_policy import CoverPolicy, covered_share

INTERVAL = 0.2  # seconds


class CoverWatch:
    """Calls `hold` on the GUI thread with the `reason` to pause, and with "" to go on.

    An `overlay` raises itself, so only what the system puts over it counts.
    """

    def __init__(
        self, window: QWindow, hold: Callable[[str], None], reason: str, overlay: bool = False
    ) -> None:
        self._overlay = overlay
        self._window = window
        self._hold = hold
        self._reason = reason
        self._policy = CoverPolicy()
        self._share = 0.0
        self._pointer = QCursor.pos()
        self._wanted_forward = threading.Event()
        self._looker: Repeater | None = None
        if desktop := open_desktop(QGuiApplication.platformName()):
            self._looker = Repeater(
                "cover", self._look(desktop, desktop.identify(int(window.winId()))), INTERVAL
            )
        self._timer = QTimer()
        self._timer.timeout.connect(self._judge)
        self._timer.start(round(500 * INTERVAL))

    def close(self) -> None:
        self._timer.stop()
        if self._looker:
            self._looker.close()

    def release(self) -> None:
        """Close, and end the pause if there is one."""
        self.close()
        if self._policy.paused:
            self._hold("")

    def _look(self, desktop: Desktop, window: int) -> Generator[None, None, None]:
        with closing(desktop):
            while True:
                if self._wanted_forward.is_set():
                    self._wanted_forward.clear()
                    desktop.bring_forward(window)
                stacking = desktop.stacking(window)
                if stacking and self._overlay:
                    stacking = replace(stacking, above=[])
                self._share = covered_share(stacking) if stacking else 0.0
                yield

    def _judge(self) -> None:
        window = self._window
        was_paused = self._policy.paused
        minimised = bool(window.windowStates() & Qt.WindowState.WindowMinimized)
        # An old answer must not keep the task paused for ever.
        share = self._share if self._looker and self._looker.alive else 0.0
        if minimised or not window.isExposed():
            share = 1.0
        if self._policy.note(share, was_paused and self._hand_moves(), time.monotonic()):
            self._come_forward(minimised)
        if self._policy.paused != was_paused:
            self._hold(self._reason if self._policy.paused else "")

    def _hand_moves(self) -> bool:
        """This waits for the system's answer, so it is asked only while nothing flashes."""
        before = self._pointer
        self._pointer = QCursor.pos()
        return before != self._pointer

    def _come_forward(self, minimised: bool) -> None:
        self._wanted_forward.set()
        if QGuiApplication.platformName() in ("xcb", "windows") and self._looker:
            return  # Qt would take the focus as well
        if minimised:
            self._window.setWindowStates(self._window.windowStates() & ~Qt.WindowState.WindowMinimized)
        self._window.setFlag(Qt.WindowType.WindowStaysOnTopHint)
        self._window.raise_()
