"""The mouse's buttons on Windows and macOS."""

import sys
from typing import Any

from bci_app.output.system.windows import buttons_swapped


class PynputButtons:
    """Windows takes a made-up press for one of the real mouse, and swaps it for a left hand.

    On macOS the swap, like natural scrolling, comes before the place where our events enter.
    """

    def __init__(self) -> None:
        from pynput.mouse import Button, Controller

        self._names = Button
        self._mouse = Controller()
        self._held = False

    def click(self, meaning: str, count: int = 1) -> None:
        self._mouse.click(self._button_for(meaning), count)

    def scroll(self, notches: int) -> None:
        self._mouse.scroll(0, notches)

    def hold(self) -> None:
        self.let_go()
        self._mouse.press(self._button_for("left"))
        self._held = True

    def let_go(self) -> None:
        if self._held:
            self._mouse.release(self._button_for("left"))
        self._held = False

    def _button_for(self, meaning: str) -> Any:
        if sys.platform == "win32" and buttons_swapped():
            return self._names["right" if meaning == "left" else "left"]
        return self._names[meaning]
