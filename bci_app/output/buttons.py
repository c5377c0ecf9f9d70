"""Presses the system's mouse buttons, one action for each line of its input.

It is a process of its own so that it outlives the application: however that ends, even by `kill -9`, the
input closes, and a button that is held is let go.
"""

import sys
from typing import Any

NOTCHES = 5  # of the wheel, for one Scroll


class Buttons:
    """X11 and Windows take a made-up press for one of the real mouse, and swap it for a left hand.

    On macOS the swap, like natural scrolling, comes before the place where our events enter.
    """

    def __init__(self) -> None:
        from pynput.mouse import Button, Controller

        self._names = Button
        self._mouse = Controller()
        self._held: Any = None

    def click(self, meaning: str, count: int = 1) -> None:
        if button := self._button_for(meaning):
            self._mouse.click(button, count)

    def scroll(self, notches: int) -> None:
        """Upwards, if positive."""
        if sys.platform == "linux":  # There the wheel is two buttons, which may be swapped too.
            self.click("scroll_up" if notches > 0 else "scroll_down", abs(notches))
        else:
            self._mouse.scroll(0, notches)

    def hold(self) -> None:
        self.let_go()
        self._held = self._button_for("left")
        if self._held:
            self._mouse.press(self._held)

    def let_go(self) -> None:
        if not self._held:
            return
        # X11 keeps the meaning of a button while it is down. Windows goes by the setting of the moment.
        if sys.platform == "win32":
            self._held = self._button_for("left")
        self._mouse.release(self._held)
        self._held = None

    def _button_for(self, meaning: str) -> Any:
        """The one that has this meaning just now, if any has."""
        usual = self._names[meaning]
        if sys.platform == "win32":
            from bci_app.output.system.windows import buttons_swapped

            if buttons_swapped():
                return self._names["right" if meaning == "left" else "left"]
        elif sys.platform == "linux":
            from bci_app.output.system.x11 import button_for

            number = button_for(usual.value)
            return self._names(number) if number else None
        return usual


def main() -> None:
    buttons = Buttons()
    actions = {
        "<click>": lambda: buttons.click("left"),
        "<double-click>": lambda: buttons.click("left", 2),
        "<right-click>": lambda: buttons.click("right"),
        "<drag>": buttons.hold,
        "<drop>": buttons.let_go,
        "<scroll-up>": lambda: buttons.scroll(NOTCHES),
        "<scroll-down>": lambda: buttons.scroll(-NOTCHES),
    }
    try:
        for line in sys.stdin:
            actions[line.strip()]()
    finally:
        buttons.let_go()


if __name__ == "__main__":
    main()
