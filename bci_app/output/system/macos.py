"""macOS, through Quartz. Nothing here listens to the keyboard: beside Qt, a listener crashes the program."""

import os
from collections.abc import Hashable
from ctypes import c_void_p
from typing import Any

import objc
import Quartz

from acquisition.errors import UserError
from bci_app.output.chords import Chord
from bci_app.output.system.base import Box, Stacking

ESCAPE = 53
BUTTONS = ("left", "right", "middle", "back", "forward")
# From the Dock's layer up, the system and its utilities keep clear windows as large as the screen.
DOCK_LAYER = 20
MENU_LAYER = 101


class MacKeys:
    """Make it on the main thread, where alone pynput may read the layout."""

    def __init__(self) -> None:
        from pynput import keyboard

        self._controller = keyboard.Controller()
        self._named = keyboard.Key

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


class MacDesktop:
    def hears_escape(self) -> bool:
        return bool(Quartz.CGPreflightListenEventAccess())

    def escape_pressed(self) -> bool:
        return bool(Quartz.CGEventSourceKeyState(Quartz.kCGEventSourceStateHIDSystemState, ESCAPE))

    def hears_switch(self, button: str | None) -> bool:
        return self.hears_escape()

    def key_down(self, number: int) -> bool:
        return bool(Quartz.CGEventSourceKeyState(Quartz.kCGEventSourceStateHIDSystemState, number))

    def button_down(self, button: str) -> bool:
        return bool(
            Quartz.CGEventSourceButtonState(Quartz.kCGEventSourceStateHIDSystemState, BUTTONS.index(button))
        )

    def identify(self, window: int) -> int:
        return int(objc.objc_object(c_void_p=c_void_p(window)).window().windowNumber())

    def stacking(self, window: int) -> Stacking | None:
        with objc.autorelease_pool():
            if not (ours := _windows(Quartz.kCGWindowListOptionIncludingWindow, window)):
                return None
            above = [
                _box(each)
                for each in _windows(Quartz.kCGWindowListOptionOnScreenAboveWindow, window)
                if each["kCGWindowOwnerPID"] != os.getpid()
                and (each["kCGWindowLayer"] < DOCK_LAYER or each["kCGWindowLayer"] == MENU_LAYER)
            ]
            return Stacking(_box(ours[0]), above)

    def bring_forward(self, window: int) -> None:
        """Only the main thread may order windows, so this is left to Qt."""

    def keep_awake(self) -> None:
        """wakepy does all that is needed here."""

    def close(self) -> None:
        """Nothing is held."""


def may_control() -> bool:
    return bool(Quartz.CGPreflightPostEventAccess())


def may_see_screen() -> bool:
    """Without it, a picture of the screen shows only the wallpaper."""
    return bool(Quartz.CGPreflightScreenCaptureAccess())


def ask_for_permissions() -> None:
    """For Accessibility, Input Monitoring and Screen Recording. None of these waits for the answer."""
    Quartz.CGRequestPostEventAccess()
    Quartz.CGRequestListenEventAccess()
    Quartz.CGRequestScreenCaptureAccess()


def drag_to(x: int, y: int) -> None:
    """Applications follow a held button only through events of this kind, which Qt never posts."""
    event = Quartz.CGEventCreateMouseEvent(
        None, Quartz.kCGEventLeftMouseDragged, (x, y), Quartz.kCGMouseButtonLeft
    )
    Quartz.CGEventPost(Quartz.kCGHIDEventTap, event)


def _box(window: Any) -> Box:
    return Box(*(window["kCGWindowBounds"][side] for side in ("X", "Y", "Width", "Height")))


def _windows(which: int, relative_to: int) -> list[Any]:
    """Those that can be seen, from front to back."""
    listed = Quartz.CGWindowListCopyWindowInfo(which, relative_to) or ()
    return [each for each in listed if each.get("kCGWindowAlpha", 1) > 0]
