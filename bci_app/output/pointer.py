"""The desktop's own pointer. It moves through Qt, whose pixels allow for each screen's scaling."""

import contextlib
import math
import subprocess
import sys
from collections.abc import Callable

from PyQt6.QtGui import QCursor

from acquisition.errors import UserError
from bci_app.output.permission import control_obstacle
from bci_app.output.screens import from_qt, screen_areas, screen_at, to_qt
from stimulus.ring import Area, Point

TREMOR = 4.0  # pixels; scaling rounds, and a desk gets knocked
CREATE_NO_WINDOW = 0x08000000


class SystemPointer:
    """`pressed` is told each place where a button goes down or is let go."""

    def __init__(self, pressed: Callable[[Point], None] = lambda place: None) -> None:
        if obstacle := control_obstacle():
            raise UserError(obstacle)
        self._pressed = pressed
        self.screens: list[Area] = list(screen_areas())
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
        place = to_qt(point)
        if self._dragging and sys.platform == "darwin":
            from bci_app.output.system.macos import drag_to

            drag_to(place.x(), place.y())
        else:
            QCursor.setPos(screen_at(point), place)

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
        # Asking also waits for the last move, which the press must not overtake.
        place = _cursor()
        if not item.startswith("<scroll"):
            self._pressed(place)
        try:
            self._buttons.stdin.write(f"{item}\n".encode())
        except OSError:
            raise UserError("The mouse buttons can't be pressed. Run `bci doctor`.") from None

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._buttons.communicate()


def _cursor() -> Point:
    return from_qt(QCursor.pos())
