"""The desktop's own pointer. It moves through Qt, whose pixels allow for each screen's scaling."""

import contextlib
import math
import subprocess
import sys
import time
from collections.abc import Callable

from PyQt6.QtGui import QCursor, QGuiApplication

from acquisition.errors import UserError
from acquisition.shell import NO_WINDOW
from bci_app.output.controls.finder import ControlFinder
from bci_app.output.own_escapes import OWN_CLICKS
from bci_app.output.permission import obstruction, require_control, screen_locked
from bci_app.output.screens import ScreenWatch, from_qt, from_system, screen_areas, screen_at, to_qt
from stimulus.ring import Area, Point, clamp, nearest_area

TREMOR = 4.0  # pixels; scaling rounds, and a desk gets knocked
DOUBT = 0.15  # seconds; a change of screens moves the pointer before Qt hears of it
TELLING = ("xcb", "windows")  # Qt's names for the desktops that can be asked for their controls


class SystemPointer:
    """`pressed` is told each place where a button goes down or is let go.

    It neither moves nor presses while the screens change, the system shuts it out, or a hand has just moved it.
    """

    def __init__(self, pressed: Callable[[Point], None] = lambda place: None) -> None:
        require_control()
        self._pressed = pressed
        self.screens: list[Area] = list(screen_areas())
        self.position = _cursor()
        self._previous = self.position
        self._monitor = screen_at(self.position).name()
        self._strayed_at: float | None = None
        self._watch = ScreenWatch()
        self._watch.settled.connect(self._follow_screens)
        self._dragging = False
        self._buttons = subprocess.Popen(
            [sys.executable, "-P", "-m", "bci_app.output.buttons"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            bufsize=0,
            # Out of reach of Ctrl-C and of a closing terminal. Each system has its own way to ask for that.
            start_new_session=True,
            creationflags=NO_WINDOW,
        )
        self._controls: list[Area] | None = []
        self._finder = ControlFinder() if QGuiApplication.platformName() in TELLING else None

    def look_around(self) -> None:
        """Ask anew what can be clicked, in place of any earlier request. It returns at once."""
        if self._finder:
            self._controls = None
            self._finder.ask()

    @property
    def controls(self) -> list[Area] | None:
        """What other applications showed to click when last asked. Empty where the system tells nothing.

        None while the answer is awaited, which is for a second at most.
        """
        if self._finder and self._controls is None and (found := self._finder.answer()) is not None:
            self._controls = from_system(found)
        return self._controls

    def move_to(self, point: Point) -> None:
        if self._in_doubt:
            return
        # A monitor that only stands in for one that is unplugged doesn't become the pointer's own.
        if self._home():
            self._monitor = screen_at(point).name()
        self._previous = self.position
        self.position = point
        self._put(point)

    def moved_by_hand(self) -> bool:
        if self._watch.changing:
            return False
        actual = _cursor()
        if screen_locked():
            self._strayed_at = None
            return False
        if self._strayed_at is None:
            # The system may not have carried out the last move yet.
            if min(math.dist(actual, self.position), math.dist(actual, self._previous)) > TREMOR:
                self._strayed_at = time.monotonic()
            return False
        if time.monotonic() < self._strayed_at + DOUBT:
            return False
        self.position = actual
        self._previous = actual
        self._strayed_at = None
        return True

    def act(self, item: str) -> None:
        assert self._buttons.stdin
        if self._in_doubt and item != "<drop>":
            return
        if item == "<drag>":
            self._dragging = True
        elif item == "<drop>":
            self._dragging = False
        OWN_CLICKS.note(held=self._dragging)
        # Asking also waits for the last move, which the press must not overtake.
        place = _cursor()
        if not item.startswith("<scroll"):
            self._pressed(place)
        try:
            self._buttons.stdin.write(f"{item}\n".encode())
        except OSError:
            raise UserError("The mouse buttons can't be pressed. Run `bci doctor`.") from None

    def close(self) -> None:
        OWN_CLICKS.note(held=False)
        self._watch.close()
        if self._finder:
            self._finder.close()
        with contextlib.suppress(OSError):
            self._buttons.communicate()

    @property
    def _in_doubt(self) -> bool:
        shut_out = screen_locked() or obstruction() is not None
        return shut_out or self._watch.changing or self._strayed_at is not None

    def _home(self) -> Area | None:
        """The monitor that the person last had it on, if that is plugged in."""
        return next((area for area, screen in screen_areas().items() if screen.name() == self._monitor), None)

    def _follow_screens(self) -> None:
        """The ring and the grid go where the pointer is, so it must be where the person can see it."""
        self.screens = list(screen_areas())
        place = _cursor()
        area = self._home() or nearest_area(place, self.screens)
        if clamp(place, area) != place:
            left, top, right, bottom = area
            place = (left + right) // 2, (top + bottom) // 2
            self._put(place)
        self.position = place
        self._previous = place
        self._strayed_at = None

    def _put(self, point: Point) -> None:
        place = to_qt(point)
        if self._dragging and sys.platform == "darwin":
            from bci_app.output.system.macos import drag_to

            drag_to(place.x(), place.y())
        else:
            QCursor.setPos(screen_at(point), place)


def _cursor() -> Point:
    return from_qt(QCursor.pos())
