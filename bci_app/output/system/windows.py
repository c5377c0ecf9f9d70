"""Windows, through its own libraries. The types have fixed sizes, so that this can be tested anywhere."""

import ctypes
import os
from collections.abc import Hashable, Iterator
from contextlib import suppress
from ctypes import c_int16, c_int32, c_size_t, c_uint16, c_uint32, c_void_p

from acquisition.errors import UserError
from bci_app.output.chords import Chord
from bci_app.output.own_escapes import OWN_ESCAPES
from bci_app.output.system import windows_guards as guards
from bci_app.output.system.base import Box, Stacking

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
BUTTON_KEYS = {"left": 1, "right": 2, "middle": 4, "back": 5, "forward": 6}
INPUT_KEYBOARD = 1
KEYEVENTF_EXTENDEDKEY = 1
KEYEVENTF_KEYUP = 2
KEYEVENTF_UNICODE = 4
KEY_DOWN = 0x8000
GW_HWNDNEXT = 2
GW_HWNDPREV = 3
SM_SWAPBUTTON = 23
GWL_EXSTYLE = -20
CLICK_THROUGH = 0x80020  # WS_EX_LAYERED and WS_EX_TRANSPARENT
DWMWA_EXTENDED_FRAME_BOUNDS = 9
DWMWA_CLOAKED = 14
HWND_TOPMOST = -1
SW_SHOWNOACTIVATE = 4
ONLY_RESTACK = 0x4013  # SWP_NOSIZE, SWP_NOMOVE, SWP_NOACTIVATE and SWP_ASYNCWINDOWPOS
ES_SYSTEM_REQUIRED = 1
ES_DISPLAY_REQUIRED = 2
MOST_WINDOWS = 2000  # the order may change during the walk, which then need not end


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


def buttons_swapped() -> bool:
    return bool(guards.library("user32").GetSystemMetrics(SM_SWAPBUTTON))


class WindowsKeys:
    def __init__(self) -> None:
        self._user = guards.library("user32")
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
        return guards.foreground()

    def close(self) -> None:
        """Nothing is held."""

    def _key(self, name: str) -> tuple[int, int, int]:
        if len(name) > 1:
            key = (VIRTUAL_KEYS | EXTENDED_KEYS)[name]
        elif name.isascii() and name.isalnum():
            key = ord(name.upper())
        elif (key := self._user.VkKeyScanW(ord(name))) not in range(0x100):
            raise UserError(f"This keyboard layout has no key for a shortcut with {name!r}.")
        flags = KEYEVENTF_EXTENDEDKEY if name in EXTENDED_KEYS else 0
        return key, self._user.MapVirtualKeyW(key, 0), flags

    def _strike(self, keys: list[tuple[int, int, int]]) -> None:
        """In one call, so that no modifier can be left down."""
        if guards.elevated_in_front():
            raise UserError("Windows lets no keys into a program that runs as administrator.")
        strokes = [*keys, *((key, scan, flags | KEYEVENTF_KEYUP) for key, scan, flags in reversed(keys))]
        inputs = (Input * len(strokes))(*(Input(INPUT_KEYBOARD, KeyStroke(*each)) for each in strokes))
        if self._user.SendInput(len(inputs), inputs, ctypes.sizeof(Input)) != len(inputs):
            raise UserError("Windows refused the keys. The screen may be locked, or asking for permission.")


class WindowsDesktop:
    def __init__(self) -> None:
        self._user = guards.library("user32")
        self._compositor = guards.library("dwmapi")
        self._kernel = guards.library("kernel32")
        self._user.GetWindow.restype = c_void_p
        self._user.GetTopWindow.restype = c_void_p
        self._user.GetAsyncKeyState.restype = c_int16

    def hears_escape(self) -> bool:
        return True

    def escape_pressed(self) -> bool:
        # A keyboard hook would make every key on the computer wait for this process.
        return bool(self._user.GetAsyncKeyState(VIRTUAL_KEYS["esc"]) & KEY_DOWN)

    def hears_switch(self, button: str | None) -> bool:
        return True

    def key_down(self, number: int) -> bool:
        return bool(self._user.GetAsyncKeyState(number) & KEY_DOWN)

    def button_down(self, button: str) -> bool:
        # Windows tells of the buttons as they lie, and not as a left hand has swapped them.
        swapped = {"left": "right", "right": "left"} if buttons_swapped() else {}
        return self.key_down(BUTTON_KEYS[swapped.get(button, button)])

    def identify(self, window: int) -> int:
        return window

    def stacking(self, window: int) -> Stacking | None:
        if not (ours := self._box(window)):
            return None
        nearest = self._user.GetWindow(c_void_p(window), GW_HWNDPREV)
        above = [box for _, process, box in self._solid_from(nearest, GW_HWNDPREV) if process != os.getpid()]
        if guards.secure_desktop():
            return Stacking(ours, above, (ours,))
        shell = guards.shell_in_front()
        menu = self._box(shell) if shell else None
        return Stacking(ours, above, (menu,) if menu else ())

    def solid_windows(self) -> Iterator[tuple[int, int, Box]]:
        """The handle, process and place of each that takes clicks, the foremost first."""
        return self._solid_from(self._user.GetTopWindow(None), GW_HWNDNEXT)

    def bring_forward(self, window: int) -> None:
        if guards.shell_in_front():
            with suppress(UserError), OWN_ESCAPES.sending():
                WindowsKeys().press(Chord("esc"))
        if self._user.IsIconic(c_void_p(window)):
            self._user.ShowWindowAsync(c_void_p(window), SW_SHOWNOACTIVATE)
        # A program in the background may not take the foreground, but it may stay on top.
        self._user.SetWindowPos(c_void_p(window), c_void_p(HWND_TOPMOST), 0, 0, 0, 0, ONLY_RESTACK)

    def keep_awake(self) -> None:
        self._kernel.SetThreadExecutionState(ES_SYSTEM_REQUIRED | ES_DISPLAY_REQUIRED)

    def close(self) -> None:
        """Nothing is held."""

    def _solid_from(self, window: int | None, direction: int) -> Iterator[tuple[int, int, Box]]:
        process = (c_uint32 * 1)()
        for _ in range(MOST_WINDOWS):
            if not window:
                return
            if self._solid(window) and (box := self._box(window)):
                self._user.GetWindowThreadProcessId(c_void_p(window), process)
                yield window, process[0], box
            window = self._user.GetWindow(c_void_p(window), direction)

    def _solid(self, window: int) -> bool:
        handle = c_void_p(window)
        cloaked = (c_uint32 * 1)()
        if not self._user.IsWindowVisible(handle) or self._user.IsIconic(handle):
            return False
        # Suspended apps and the windows of other desktops count as visible, but are cloaked.
        self._compositor.DwmGetWindowAttribute(handle, DWMWA_CLOAKED, cloaked, ctypes.sizeof(cloaked))
        style = self._user.GetWindowLongW(handle, GWL_EXSTYLE)
        return not cloaked[0] and style & CLICK_THROUGH != CLICK_THROUGH

    def _box(self, window: int) -> Box | None:
        """Without the shadow."""
        edges = (c_int32 * 4)()
        if self._compositor.DwmGetWindowAttribute(
            c_void_p(window), DWMWA_EXTENDED_FRAME_BOUNDS, edges, ctypes.sizeof(edges)
        ):
            return None
        left, top, right, bottom = edges
        return Box(left, top, right - left, bottom - top)
