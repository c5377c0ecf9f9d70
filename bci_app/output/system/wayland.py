"""Keys and buttons on Wayland, through the portal."""

import time
from collections.abc import Hashable
from contextlib import ExitStack

from acquisition.errors import UserError
from bci_app.output.chords import Chord
from bci_app.output.system.portal import NOT_ALLOWED, portal
from bci_app.output.system.x11_keys import DWELL, keysym_of

BUTTONS = {"left": 0x110, "right": 0x111}  # as Linux numbers them


class WaylandKeys:
    """The desktop looks each character up in its keyboard layout, and drops one that isn't there."""

    def write(self, character: str) -> None:
        self.press(Chord(character))

    def press(self, chord: Chord) -> None:
        if not portal().wait():
            raise UserError(NOT_ALLOWED)
        with ExitStack() as held:
            for name in chord.modifiers:
                portal().key(keysym_of(name), down=True)
                held.callback(portal().key, keysym_of(name), down=False)
            portal().key(keysym_of(chord.key), down=True)
            portal().key(keysym_of(chord.key), down=False)
            if chord.modifiers:
                time.sleep(DWELL)

    def focus(self) -> Hashable | None:
        """Wayland names no window. But nothing that was typed before this consent has arrived."""
        return portal().session or "no consent"

    def close(self) -> None:
        """The pointer may still need the session."""


class WaylandButtons:
    def __init__(self) -> None:
        self._held = False

    def click(self, meaning: str, count: int = 1) -> None:
        for _ in range(count):
            portal().button(BUTTONS[meaning], down=True)
            portal().button(BUTTONS[meaning], down=False)

    def scroll(self, notches: int) -> None:
        portal().scroll_down(-notches)

    def hold(self) -> None:
        self.let_go()
        portal().button(BUTTONS["left"], down=True)
        self._held = True

    def let_go(self) -> None:
        held = self._held
        self._held = False
        if held:
            portal().button(BUTTONS["left"], down=False)
