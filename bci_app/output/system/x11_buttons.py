"""The mouse's buttons on X11, by XTEST."""

from Xlib import X

from bci_app.output.system.x11 import connect

NUMBERS = {"left": 1, "right": 3, "scroll_up": 4, "scroll_down": 5}


class X11Buttons:
    """X11 takes a made-up press for one of the real mouse, and swaps it for a left hand."""

    def __init__(self) -> None:
        self._display = connect()
        self._held: int | None = None

    def click(self, meaning: str, count: int = 1) -> None:
        button = self._button_for(meaning)
        for _ in range(count):
            self._move(X.ButtonPress, button)
            self._move(X.ButtonRelease, button)

    def scroll(self, notches: int) -> None:
        # The wheel is two buttons, which may be swapped too.
        self.click("scroll_up" if notches > 0 else "scroll_down", abs(notches))

    def hold(self) -> None:
        self.let_go()
        self._held = self._button_for("left")
        self._move(X.ButtonPress, self._held)

    def let_go(self) -> None:
        # A button keeps its meaning while it is down.
        self._move(X.ButtonRelease, self._held)
        self._held = None

    def _button_for(self, meaning: str) -> int | None:
        """The one that has this meaning just now, if any has."""
        mapping = list(self._display.get_pointer_mapping())
        return mapping.index(NUMBERS[meaning]) + 1 if NUMBERS[meaning] in mapping else None

    def _move(self, direction: int, button: int | None) -> None:
        if button:
            self._display.xtest_fake_input(direction, button)
            self._display.sync()
