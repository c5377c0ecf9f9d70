"""What is asked of each system."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol

from bci_app.output.chords import Chord


@dataclass(frozen=True)
class Box:
    """A part of the desktop, in the system's own pixels."""

    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class Stacking:
    """Where a window is, and what other programs have in front of it.

    Windows that let clicks through are left out: they are tints and overlays, which can be seen through.
    `system` is what the system itself has over it, such as the Start menu. No window can be raised above that.
    """

    window: Box
    above: list[Box]
    system: tuple[Box, ...] = ()


class Keys(Protocol):
    """`focus` may be called while another thread types."""

    def write(self, character: str) -> None:
        """Type just this character, whatever the layout and Caps Lock."""

    def press(self, chord: Chord) -> None: ...

    def focus(self) -> Hashable | None: ...

    def close(self) -> None: ...


class Buttons(Protocol):
    def click(self, meaning: str, count: int = 1) -> None:
        """The meaning is "left" or "right", as for a right hand."""

    def scroll(self, notches: int) -> None:
        """Upwards, if positive."""

    def hold(self) -> None: ...

    def let_go(self) -> None: ...


class Desktop(Protocol):
    """For one thread at a time. A `window` is Qt's `winId()`, until `identify` has translated it."""

    def hears_escape(self) -> bool:
        """Start to listen, and tell whether Esc will be heard whichever window has the focus."""

    def escape_pressed(self) -> bool:
        """Since the last call, which should be no more than 20 ms ago. The key still reaches its window."""

    def hears_switch(self, button: str | None) -> bool:
        """Whether that mouse button, or with None a key, can be asked for whichever window has the focus."""

    def key_down(self, number: int) -> bool:
        """By the system's own number for it."""

    def button_down(self, button: str) -> bool:
        """It is "left", "right", "middle", "back" or "forward", as applications get it."""

    def identify(self, window: int) -> int:
        """Call it on the GUI thread."""

    def stacking(self, window: int) -> Stacking | None:
        """None if it can't be told just now."""

    def bring_forward(self, window: int) -> None:
        """Onto the screen and in front of the rest from now on, leaving the focus where it is."""

    def keep_awake(self) -> None:
        """Start the wait for the screen saver anew."""

    def close(self) -> None: ...
