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


class SystemPointer:
    def __init__(self) -> None:
        if obstacle := control_obstacle():
            raise UserError(obstacle)
        areas = [screen.geometry() for screen in QGuiApplication.screens()]
        self.screens: list[Area] = [(a.left(), a.top(), a.right(), a.bottom()) for a in areas]
        self.position = self._previous = _cursor()
        self._buttons = subprocess.Popen(
            [sys.executable, "-P", "-m", "bci_app.output.buttons"],
            stdin=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )

    def move_to(self, point: Point) -> None:
        self._previous, self.position = self.position, point
        place = QPoint(round(point[0]), round(point[1]))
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
