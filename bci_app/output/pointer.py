"""The desktop's own pointer. It moves through Qt, whose pixels allow for each screen's scaling."""

import contextlib
import math
import subprocess
import sys

from PyQt6.QtCore import QPoint
from PyQt6.QtGui import QCursor, QGuiApplication

from acquisition.errors import UserError
from bci_app.output.permission import control_obstacle
from stimulus.ring import Area, Point

TREMOR = 4.0  # pixels; scaling rounds, and a desk gets knocked
CREATE_NO_WINDOW = 0x08000000


class SystemPointer:
    def __init__(self) -> None:
        if obstacle := control_obstacle():
            raise UserError(obstacle)
        areas = [screen.geometry() for screen in QGuiApplication.screens()]
        self.screens: list[Area] = [(a.left(), a.top(), a.right(), a.bottom()) for a in areas]
        self.position = self._previous = _cursor()
        self._dragging = False
        self._buttons = subprocess.Popen(
            [sys.executable, "-P", "-m", "bci_app.output.buttons"],
            stdin=subprocess.PIPE,
            bufsize=0,
            # Out of reach of Ctrl-C and of a closing terminal. Each system has its own way to ask for that.
            start_new_session=True,
            creationflags=CREATE_NO_WINDOW if sys.platform == "win32" else 0,
        )

    def move_to(self, point: Point) -> None:
        self._previous, self.position = self.position, point
        place = QPoint(round(point[0]), round(point[1]))
        if self._dragging and sys.platform == "darwin":
            from bci_app.output.system.macos import drag_to

            drag_to(place.x(), place.y())
        else:
            QCursor.setPos(QGuiApplication.screenAt(place), place)

    def moved_by_hand(self) -> bool:
        # The system may not have carried out the last move yet.
        actual = _cursor()
        if min(math.dist(actual, self.position), math.dist(actual, self._previous)) <= TREMOR:
            return False
        self.position = self._previous = actual
        return True

    def act(self, item: str) -> None:
        assert self._buttons.stdin
        self._dragging = item == "<drag>" or (self._dragging and item != "<drop>")
        try:
            self._buttons.stdin.write(f"{item}\n".encode())
        except OSError:
            raise UserError("The mouse buttons can't be pressed. Run `bci doctor`.") from None

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._buttons.communicate()


def _cursor() -> Point:
    place = QCursor.pos()
    return place.x(), place.y()
