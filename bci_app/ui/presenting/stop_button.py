"""The carer's stop for the mouse on Wayland, where neither Esc nor the real mouse can be followed."""

import time
from collections.abc import Callable

from PyQt6.QtCore import QRect, Qt
from PyQt6.QtWidgets import QPushButton

from bci_app.output.own_escapes import OWN_CLICKS
from bci_app.ui.presenting.placement import FILLING, NO_FOCUS

TITLE = "bci-app: stop"
ECHO = 1.0  # seconds that a click of the person's own may take to come back


class StopButton(QPushButton):
    """It lies in the lower right corner of the `screen`. The person's own click on it stops nothing."""

    def __init__(self, label: str, screen: QRect, stop: Callable[[], None]) -> None:
        super().__init__(label)
        self._stop = stop
        self.setProperty("role", "danger")
        self.setWindowTitle(TITLE)
        self.setWindowFlags(FILLING | NO_FOCUS)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setFixedSize(2 * self.sizeHint())
        self.move(screen.bottomRight() - self.rect().bottomRight())
        self.pressed.connect(self._judge)
        self.show()

    def _judge(self) -> None:
        if not OWN_CLICKS.since(time.monotonic() - ECHO):
            self._stop()
