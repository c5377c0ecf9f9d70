"""macOS, through Quartz. Nothing here listens to the keyboard: beside Qt, a listener crashes the program."""

from collections.abc import Hashable
from typing import Any

import Quartz

from acquisition.errors import UserError
from bci_app.output.chords import Chord


class MacKeys:
    """Make it on the main thread, where alone pynput may read the layout."""

    def __init__(self) -> None:
        from pynput import keyboard

        self._controller, self._named = keyboard.Controller(), keyboard.Key

    def write(self, character: str) -> None:
        # As a character and not as a key, which Caps Lock and the layout would have a say in.
        for down in (True, False):
            event = Quartz.CGEventCreateKeyboardEvent(None, 0, down)
            Quartz.CGEventSetFlags(event, 0)
            Quartz.CGEventKeyboardSetUnicodeString(event, len(character.encode("utf-16-le")) // 2, character)
            Quartz.CGEventPost(Quartz.kCGHIDEventTap, event)

    def press(self, chord: Chord) -> None:
        try:
            with self._controller.pressed(*(self._named[name] for name in chord.modifiers)):
                self._controller.tap(chord.key if len(chord.key) == 1 else self._named[chord.key])
        except self._controller.InvalidKeyException:
            raise UserError(f"This keyboard layout has no key for {chord.key!r}.") from None

    def focus(self) -> Hashable | None:
        """The foremost ordinary window. Ours floats on a higher layer while it types elsewhere."""
        windows = _windows(Quartz.kCGWindowListOptionOnScreenOnly, Quartz.kCGNullWindowID)
        return next((each["kCGWindowNumber"] for each in windows if each["kCGWindowLayer"] == 0), None)

    def close(self) -> None:
        """Nothing is held."""


def _windows(which: int, relative_to: int) -> list[Any]:
    """Those that can be seen, from front to back."""
    listed = Quartz.CGWindowListCopyWindowInfo(which, relative_to) or ()
    return [each for each in listed if each.get("kCGWindowAlpha", 1) > 0]
