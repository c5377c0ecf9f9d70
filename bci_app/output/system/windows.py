"""Windows, through its own libraries. The types have fixed sizes, so that this can be tested anywhere."""

import ctypes
import sys
from collections.abc import Hashable
from ctypes import c_int16, c_size_t, c_uint16, c_uint32, c_void_p
from typing import Any

from acquisition.errors import UserError
from bci_app.output.chords import Chord

VIRTUAL_KEYS = {
    **{"backspace": 0x08, "tab": 0x09, "enter": 0x0D, "esc": 0x1B, "space": 0x20},
    **{"shift": 0x10, "ctrl": 0x11, "alt": 0x12},
    **{f"f{number}": 0x6F + number for number in range(1, 13)},
}
# Unless they are marked as extended, these count as the number pad's keys.
EXTENDED_KEYS = {
    **{"page_up": 0x21, "page_down": 0x22, "end": 0x23, "home": 0x24},
    **{"left": 0x25, "up": 0x26, "right": 0x27, "down": 0x28, "delete": 0x2E, "cmd": 0x5B},
}
INPUT_KEYBOARD = 1
KEYEVENTF_EXTENDEDKEY, KEYEVENTF_KEYUP, KEYEVENTF_UNICODE = 1, 2, 4


class KeyStroke(ctypes.Structure):
    """KEYBDINPUT, padded to the size of the union that holds it."""

    _fields_ = (
        ("key", c_uint16),
        ("scan", c_uint16),
        ("flags", c_uint32),
        ("time", c_uint32),
        ("extra", c_size_t),
        ("padding", c_uint32 * 2),
    )


class Input(ctypes.Structure):
    _fields_ = (("type", c_uint32), ("stroke", KeyStroke))


def library(name: str) -> Any:
    """A copy of our own, so that the types declared on it disturb no other package."""
    if sys.platform == "win32":
        return ctypes.WinDLL(name)
    raise OSError(f"{name} is part of Windows.")


class WindowsKeys:
    def __init__(self) -> None:
        self._user = library("user32")
        self._user.GetForegroundWindow.restype = c_void_p
        self._user.VkKeyScanW.restype = c_int16

    def write(self, character: str) -> None:
        # As a character and not as a key, which Caps Lock and the layout would have a say in.
        for unit in memoryview(character.encode("utf-16-le")).cast("H"):
            self._strike([(0, unit, KEYEVENTF_UNICODE)])

    def press(self, chord: Chord) -> None:
        if len(chord.key) == 1 and not chord.modifiers:
            self.write(chord.key)
        else:
            self._strike([self._key(name) for name in (*chord.modifiers, chord.key)])

    def focus(self) -> Hashable | None:
        return self._user.GetForegroundWindow() or None

    def close(self) -> None:
        """Nothing is held."""

    def _key(self, name: str) -> tuple[int, int, int]:
        if len(name) > 1:
            key = (VIRTUAL_KEYS | EXTENDED_KEYS)[name]
        elif name.isascii() and name.isalnum():
            key = ord(name.upper())
        elif (key := self._user.VkKeyScanW(ord(name))) not in range(0x100):
            raise UserError(f"This keyboard layout has no key for a shortcut with {name!r}.")
        return key, self._user.MapVirtualKeyW(key, 0), KEYEVENTF_EXTENDEDKEY * (name in EXTENDED_KEYS)

    def _strike(self, keys: list[tuple[int, int, int]]) -> None:
        """In one call, so that no modifier can be left down."""
        strokes = [*keys, *((key, scan, flags | KEYEVENTF_KEYUP) for key, scan, flags in reversed(keys))]
        inputs = (Input * len(strokes))(*(Input(INPUT_KEYBOARD, KeyStroke(*each)) for each in strokes))
        if self._user.SendInput(len(inputs), inputs, ctypes.sizeof(Input)) != len(inputs):
            raise UserError("Windows refused the keys. The screen may be locked, or asking for permission.")
