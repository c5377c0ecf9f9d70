"""The pointer on Wayland, which can be put somewhere but never asked where it is."""

import time
from collections.abc import Callable
from contextlib import suppress

from acquisition.errors import UserError
from bci_app.output.buttons import carry_out
from bci_app.output.own_escapes import OWN_CLICKS
from bci_app.output.permission import ask_for_control, require_control
from bci_app.output.screens import screen_areas
from bci_app.output.system.portal import NOT_ALLOWED, portal
from bci_app.output.system.wayland import WaylandButtons
from stimulus.ring import Area, Point, clamp, nearest_area

LANDING = 0.05  # seconds for a press to reach its window, before the ring comes back over that


class WaylandPointer:
    """It keeps to the monitor that was shared. While the desktop withholds its consent, it does nothing."""

    def __init__(self, pressed: Callable[[Point], None] = lambda place: None) -> None:
        require_control()
        ask_for_control()
        if not portal().wait():
            raise UserError(NOT_ALLOWED)
        if not portal().monitor:
            raise UserError("Pointing needs a screen to be shared. Start again, and choose one when asked.")
        self.controls: list[Area] | None = []
        self._pressed = pressed
        self._buttons = WaylandButtons()
        left, top, right, bottom = self.screens[0]
        self.position: Point = (left + right) // 2, (top + bottom) // 2
        self.move_to(self.position)

    @property
    def screens(self) -> list[Area]:
        monitor = portal().monitor
        corner = (monitor.left, monitor.top) if monitor else (0, 0)
        return [nearest_area(corner, list(screen_areas()))]

    def move_to(self, point: Point) -> None:
        left, top, right, bottom = self.screens[0]
        x, y = clamp(point, self.screens[0])
        with suppress(UserError):
            portal().move_to((x - left) / (right - left + 1), (y - top) / (bottom - top + 1))
            self.position = x, y

    def moved_by_hand(self) -> bool:
        return False

    def act(self, item: str) -> None:
        # A hand may have moved it, and the press must land where the person sees the ring.
        self.move_to(self.position)
        if not item.startswith("<scroll"):
            self._pressed(self.position)
        with suppress(UserError), OWN_CLICKS.sending():
            carry_out(item, self._buttons)
            portal().flush()
            time.sleep(LANDING)

    def look_around(self) -> None:
        """Applications don't know where on the screen they are."""

    def close(self) -> None:
        with suppress(UserError):
            self._buttons.let_go()
